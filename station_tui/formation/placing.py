"""Where a vehicle may stand in its train: the rules that moving a car can satisfy. They look only at traits."""

from collections.abc import Iterator

from station_tui.formation import isolation
from station_tui.formation.cars import CarFlag, ConsistClass, ConsistFlag
from station_tui.formation.tables import Hazard, Kind
from station_tui.formation.train import FREIGHT, Breach, Role, Rule, Train, runs

_BRAKED_AT_THE_HEAD, _MOST_CUT_OUT_IN_A_ROW = 3, 2


def barrier_car(train: Train) -> Iterator[Breach]:
    """The first car of a passenger train carries nobody."""
    is_wanted = train.heading.kind is ConsistClass.PASSENGER and not train.has(ConsistFlag.BARRIER_WAIVED)
    if is_wanted and train.first_car in train.places[Hazard.PEOPLE]:
        yield Breach(248, "no-barrier", (train.first_car,), lifted_by=ConsistFlag.BARRIER_WAIVED)


def coaches_in_freight(train: Train) -> Iterator[Breach]:
    """Not in the front third; and at most one other car runs behind tight-lock coaches."""
    if train.heading.kind not in FREIGHT:
        return
    count, tight = len(train.vehicles), train.places[Role.TIGHT_LOCK]
    if ahead := [place for place in train.places[Role.COACH] if 3 * (place + 1) <= count]:
        yield Breach(253, "coach-in-front", ahead, {"first": count // 3 + 1})
    if tight and (behind := count - tight[0] - len(tight)) > 1:
        yield Breach(253, "behind-tight-lock", tight, {"count": behind})


def hand_brakes(train: Train) -> Iterator[Breach]:
    """A wagon's hand-brake end is not coupled to a coach, unless the wagon is a flat."""
    for end, step in ((Role.BRAKE_AT_FRONT, -1), (Role.BRAKE_AT_REAR, 1)):
        for place in train.places[end]:
            if place + step in train.places[Role.COACH]:
                yield Breach(253, "hand-brake-end", (place, place + step))


def engines_at_the_head(train: Train) -> Iterator[Breach]:
    """The working engines come first, then those being returned."""
    working = train.places[Hazard.ENGINE]
    if inside := [place for index, place in enumerate(working) if place != index]:
        yield Breach(257, "working-engine-inside", inside)
    if astray := [place for place in train.places[Role.RETURNED_ENGINE] if place > train.first_car]:
        yield Breach(258, "returned-engine-inside", astray)


def cranes_at_the_rear(train: Train) -> Iterator[Breach]:
    """In the last third, or with nothing behind them but other cranes and jib cars."""
    count = len(train.vehicles)
    for place in train.places[Kind.CRANE]:
        is_last = all(each.traits & {Kind.CRANE, Kind.JIB} for each in train.vehicles[place:])
        if 3 * (place + 1) <= 2 * count and not is_last:
            yield Breach(258, "crane-not-at-rear", (place,), {"first": 2 * count // 3 + 1})


def cut_out_places(train: Train) -> Iterator[Breach]:
    cut_out, last = train.places[CarFlag.CUT_OUT], len(train.vehicles) - 1
    if not cut_out or train.heading.kind in (ConsistClass.LIGHT_ENGINE, ConsistClass.EMU):
        return
    is_freight = train.heading.kind in FREIGHT
    if last in cut_out:
        if not is_freight or last not in train.places[CarFlag.TAIL_ONLY]:
            yield Breach(263, "cut-out-last", (last,))
        elif last not in train.places[CarFlag.SECURED]:
            yield Breach(263, "tail-car-not-secured", (last,))
    if not is_freight:
        return
    for place in cut_out:
        if place < train.first_car + _BRAKED_AT_THE_HEAD:
            yield Breach(263, "cut-out-at-head", (place,))
    for run in runs(cut_out):
        if len(run) > _MOST_CUT_OUT_IN_A_ROW:
            yield Breach(263, "cut-outs-in-a-row", run)
    if last - 1 in cut_out and last - 2 in cut_out:
        yield Breach(263, "cut-outs-before-last", (last - 2, last - 1))


def tail_only(train: Train) -> Iterator[Breach]:
    """Only one car can be the last, so this also holds their number to one."""
    for place in train.places[CarFlag.TAIL_ONLY]:
        if place != len(train.vehicles) - 1:
            yield Breach(263, "tail-only-inside", (place,))


RULES: tuple[Rule, ...] = (
    barrier_car, isolation.distances, isolation.gas_groups, coaches_in_freight, hand_brakes, engines_at_the_head,
    cranes_at_the_rear, cut_out_places, tail_only,
)  # fmt: skip
