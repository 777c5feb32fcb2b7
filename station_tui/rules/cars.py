"""Questions about cars: which a train or a track has, in what order, and how much room they take."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from msgspec.structs import replace

from station_tui.formation.cars import METRES_PER_HC, Car, Consist, ConsistClass, ConsistFlag
from station_tui.formation.shunts import Cars, tally
from station_tui.railway.terms import Allowance
from station_tui.railway.trains import Direction, TrainClass, direction_of, opposite
from station_tui.rules.authorities import allowance
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Facts, Leg, Vehicles

if TYPE_CHECKING:
    from station_tui.formation.check import Report
    from station_tui.formation.tables import CarTables

USUAL_CAR_M = 14.3  # a C70. A car of no known type is refused only at the least, 11 m
USUAL_ENGINE_HC = 1.9  # an HXD3, for a train whose engine is not named
_BY_ORDER = {ConsistFlag.OVERLENGTH: Allowance.OVERLENGTH, ConsistFlag.OUT_OF_GAUGE: Allowance.OUT_OF_GAUGE}


@lru_cache(64)
def checked(consist: Consist, tables: "CarTables") -> "Report":
    """The board asks again whenever it is drawn. A station without lists never loads the check."""
    from station_tui.formation.check import check

    return check(consist, tables)


def metres(case: Case, cars: Cars, unknown: float = METRES_PER_HC) -> float:
    return round(sum(case.car_tables.hc(car) * METRES_PER_HC if car.type else unknown for car in cars), 2)


def head_of(case: Case, train: Train) -> Direction:
    """The end of the station toward which the first car of its list stands."""
    if train.facts.head:
        return train.facts.head
    if came := train.inbound.line if train.inbound else train.came_by:
        return opposite(case.station.end_of(came))
    return case.station.end_of(train.outbound.line) if train.outbound else direction_of(train.number)


def is_counted(case: Case, train: Train) -> bool:
    return train.facts.cars is not None or case.class_of(train) == TrainClass.LIGHT_ENGINE


def cars_from(case: Case, train: Train, end: Direction) -> Cars:
    if not is_counted(case, train):
        raise Impossible("count-the-train", 288, train=train.number)
    cars = train.facts.listed or (Car(),) * (train.facts.cars or 0)
    return cars if end == head_of(case, train) else cars[::-1]


def stabled_from(case: Case, track: int, end: Direction) -> Cars:
    vehicles = case.state.stabled.get(track, Vehicles(0))
    if vehicles.cars is None:
        raise Impossible("count-the-track", 288, track=track)
    cars = vehicles.listed or (Car(),) * vehicles.cars
    return cars if end == "up" else cars[::-1]


def as_vehicles(cars: Cars, end: Direction, secured: str | None, side: Direction | None = None) -> Vehicles:
    """The cars are given from that end."""
    return Vehicles(len(cars), secured, side, listed=_worth_listing(cars if end == "up" else cars[::-1]))


def _worth_listing(cars: Cars) -> Cars:
    return cars if any(car.type for car in cars) else ()


def reckoned(case: Case, facts: Facts) -> Facts:
    """With the count, weight and length that its consist list gives."""
    if not (consist := facts.consist):
        return facts
    report = checked(consist, case.car_tables)
    unnamed = not consist.heading.engines and consist.heading.kind != ConsistClass.EMU
    length = math.ceil(round(report.length_m + unnamed * USUAL_ENGINE_HC * METRES_PER_HC, 2))
    return replace(
        facts, cars=len(consist.cars), length=length, reckoned=True,
        hc=report.converted_length, weight=round(report.weight_t),
    )  # fmt: skip


def with_cars(case: Case, train: Train, cars: Cars, end: Direction) -> Facts:
    """Its facts once it has these cars, given from that end. A length that was only told never gets shorter."""
    old, head = train.facts, head_of(case, train)
    cars = cars if end == head else cars[::-1]
    if old.heading:
        return reckoned(case, replace(old, listed=cars, head=head))
    grown = metres(case, cars, USUAL_CAR_M) - metres(case, cars_from(case, train, head), USUAL_CAR_M)
    length, listed = old.length and old.length + max(math.ceil(grown), 0), _worth_listing(cars)
    return replace(old, cars=len(cars), length=length, listed=listed, head=head if listed else old.head)


def tallied(train: Train, detached: Cars, attached: Cars) -> Iterator[e.ConsistNoted]:
    """The journal's 摘车 and 挂车 columns, so far in this visit. A car of no known type cannot be put in one."""

    def added(before: tuple[int, ...], cars: Cars) -> tuple[int, ...]:
        if not cars or not all(car.type for car in cars):
            return ()
        return tuple(old + new for old, new in zip((*before, 0, 0, 0), tally(cars), strict=False))

    counts = added(train.detached, detached), added(train.attached, attached)
    if any(counts):
        yield e.ConsistNoted(train.visit, train.number, *counts)


def as_it_would_leave(case: Case, train: Train, leg: Leg | None) -> Consist | None:
    """The block is the section's, and only an order in hand counts as held."""
    if not (consist := train.facts.consist):
        return None
    line, heading = leg.line if leg else None, consist.heading
    flags = [flag for flag in heading.flags if flag not in _BY_ORDER]
    flags += [flag for flag, what in _BY_ORDER.items() if allowance(case.state, what, train, line, train.track)]
    block = case.station.section(line).block if line else heading.block
    block = "semi-automatic" if block == "telephone" else block
    return replace(consist, heading=replace(heading, flags=tuple(flags), block=block))


def room_on(case: Case, track: int, besides: Train | Vehicles | None) -> float:
    """What is left for the cars of `besides`, of the track's useful length."""
    taken = 0.0
    for train in case.state.trains_at(track):
        cars = metres(case, train.facts.listed or (Car(),) * (train.facts.cars or 0))
        length = max(train.facts.length or 0, cars)
        taken += length if train is not besides else length - cars if train.facts.heading else 0
    if (vehicles := case.state.stabled.get(track)) and vehicles is not besides:
        taken += metres(case, vehicles.listed or (Car(),) * (vehicles.cars or 0))
    return case.station.track(track).length_m - taken
