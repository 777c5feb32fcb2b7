"""Checks a consist list against 第248-278条."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial

from station_tui.formation import makeup, placing
from station_tui.formation.brakes import Braking, braking
from station_tui.formation.cars import MARGIN_M, METRES_PER_HC, Car, Consist, ConsistFlag
from station_tui.formation.fields import figure
from station_tui.formation.mending import Mend, find_move
from station_tui.formation.naming import cars_at, one_car
from station_tui.formation.prompts import Prompt, prompts_for
from station_tui.formation.tables import CarTables, Kind
from station_tui.formation.train import Breach, Train, train_of
from station_tui.railway.messages import Argument, Msg, msg

MOST_MENDED = 10
_COUPLED = "重联"


@dataclass(frozen=True)
class Finding:
    article: int
    positions: tuple[int, ...]  # from 1; none for the train as a whole
    text: Msg
    lifted_by: ConsistFlag | None = None
    search: Callable[[], Mend | None] | None = field(default=None, compare=False, repr=False)

    @cached_property
    def mend(self) -> Mend | None:
        """Looked for when it is first asked for, and only for the first findings of a list."""
        return self.search() if self.search else None


@dataclass(frozen=True)
class Report:
    cars: int
    weight_t: float  # of the cars
    converted_length: float  # likewise
    length_m: float  # with the engines, and without the margin
    brake_kn_per_100t: float | None
    speed_limit_kmh: int | None
    findings: tuple[Finding, ...]
    prompts: tuple[Prompt, ...]


def _totals(train: Train) -> tuple[float, float, float]:
    """Weight, 换长 and length. Sums are rounded, so that 80 cars of 1.1 come to 88.0."""
    tables, vehicles = train.tables, train.vehicles
    weight, hc = math.fsum(each.weight_t for each in vehicles), math.fsum(each.hc for each in vehicles)
    if len(vehicles) == len(train.places[Kind.EMU]) == 2 and vehicles[0].car.type == vehicles[1].car.type:
        pair = tables.type_of(vehicles[0].car.type + _COUPLED)
        if pair.tare_t and not any(each.car.tare_t for each in vehicles):
            weight = pair.tare_t
        if pair.hc and not any(each.car.hc for each in vehicles):
            hc = pair.hc
    with_engines = hc + math.fsum(tables.hc(Car(name)) for name in train.engines)
    return round(weight, 6), round(hc, 6), round(with_engines * METRES_PER_HC, 6)


def _of_the_whole(train: Train, weight_t: float, length_m: float, brakes: Braking) -> Iterator[Breach]:
    track_m, rated_t = train.heading.track_m, train.heading.max_weight_t
    if track_m and length_m + MARGIN_M > track_m and not train.has(ConsistFlag.OVERLENGTH):
        args: dict[str, Argument] = {"length": figure(length_m), "margin": MARGIN_M, "track": track_m}
        yield Breach(248, "overlength", (), args, ConsistFlag.OVERLENGTH)
    if rated_t and weight_t > rated_t and not train.has(ConsistFlag.OVERWEIGHT):
        args = {"weight": figure(weight_t), "most": figure(rated_t)}
        yield Breach(248, "overweight", (), args, ConsistFlag.OVERWEIGHT)
    for rule in makeup.RULES:
        yield from rule(train)
    # No table has the force of an EMU, and 第249条 has already barred it.
    yield from () if train.places[Kind.EMU] else brakes.breaches


def _of_places(train: Train) -> Iterator[Breach]:
    return (breach for rule in placing.RULES for breach in rule(train))


def _mend(train: Train, breach: Breach, breaches: list[Breach]) -> Mend | None:
    if (move := find_move(train, breach, breaches)) is None:
        return None
    start, end = move
    return Mend(start + 1, end + 1, msg("formation.mend", car=one_car(train, start), to=end + 1))


def _finding(train: Train, breach: Breach, search: Callable[[], Mend | None] | None = None) -> Finding:
    cars = cars_at(train, breach.places)
    names: dict[str, Argument] = {"cars": cars, "one": cars[0], "another": cars[-1]} if cars else {}
    text = msg(f"finding.{breach.key}", **breach.args, **names)
    return Finding(breach.article, tuple(sorted(place + 1 for place in breach.places)), text, breach.lifted_by, search)


def check(consist: Consist, tables: CarTables) -> Report:
    train = train_of(consist, tables)
    weight_t, hc, length_m = _totals(train)
    brakes, misplaced = braking(train, weight_t, hc), list(_of_places(train))
    findings = [_finding(train, breach) for breach in _of_the_whole(train, weight_t, length_m, brakes)]
    for index, breach in enumerate(misplaced):
        findings.append(
            _finding(train, breach, partial(_mend, train, breach, misplaced) if index < MOST_MENDED else None)
        )
    findings.sort(key=lambda finding: finding.article)
    cranes = (train.vehicles[place] for place in train.places[Kind.CRANE])
    limit = min(
        filter(None, (brakes.limit_kmh, *(each.car.max_kmh or each.type.max_kmh for each in cranes))), default=None
    )
    prompts = tuple(prompts_for(train))
    return Report(len(consist.cars), weight_t, hc, length_m, brakes.kn_per_100t, limit, tuple(findings), prompts)


def is_lawful(consist: Consist, tables: CarTables) -> bool:
    """Whether `check` would find nothing. It stops at the first breach, and makes no texts."""
    train = train_of(consist, tables)
    if next(_of_places(train), None):
        return False
    weight_t, hc, length_m = _totals(train)
    return next(_of_the_whole(train, weight_t, length_m, braking(train, weight_t, hc)), None) is None
