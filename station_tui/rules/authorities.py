"""Which orders in hand let a train do what. Each is good only for the visit, place and cause that it was given for."""

from collections.abc import Iterator

from station_tui.railway.places import WHOLE_STATION, LineId, OnLine, Place, PlaceId, id_of, lines_in, tracks_in
from station_tui.railway.terms import Allowance, OrderKind, OrderSource
from station_tui.railway.time import Stamp
from station_tui.railway.trains import TrainClass
from station_tui.rules.case import Case
from station_tui.working.state import OrderInHand, State, Train

RESCUERS = (TrainClass.RESCUE, TrainClass.LIGHT_ENGINE, TrainClass.RAIL_CAR, TrainClass.BANKER)
# These are asked for once the route is set, and are good for that route alone (high-speed 第273, 283条).
AFTER_THE_ROUTE = (Allowance.ENTER_SECTION, Allowance.PASS_ROUTE_SIGNAL)
# These are about a line, so an order that names only a track gives none of them.
ABOUT_A_LINE = (
    Allowance.WRONG_LINE, Allowance.RETURNS, Allowance.BANKER_RETURNS, Allowance.STOPS_IN_SECTION, Allowance.TO_BRANCH,
)  # fmt: skip


def _allowing(state: State, what: Allowance) -> Iterator[OrderInHand]:
    return (held for held in reversed(state.orders.values()) if held.order.allowance == what and held.active)


def is_stale(held: OrderInHand, train: Train) -> bool:
    return held.order.allowance in AFTER_THE_ROUTE and not (train.routed and train.routed < held.since)


def allowance(
    state: State, what: Allowance, train: Train | None, line: LineId | None, track: int | None = None
) -> OrderInHand | None:
    """The newest order that allows it there. Without a train, whichever train it names; without a line, on any."""
    for held in _allowing(state, what):
        lines, tracks = lines_in(held.active), tracks_in(held.active)
        if train and (not held.is_for(train) or is_stale(held, train)):
            continue
        on_line = line is None or line in lines if lines else not (tracks and what in ABOUT_A_LINE)
        if on_line and (not tracks or not track or track in tracks):
            return held
    return None


def admissions(state: State, train: Train | None, place: Place) -> list[OrderInHand]:
    """The orders that let this very train into that place although it is shut (第374, 382条)."""
    name = id_of(place)
    if train is None or name == WHOLE_STATION:
        return []
    return [
        held for held in _allowing(state, Allowance.CLOSED_SECTION) if held.names(train) and _opens(state, held, name)
    ]


def _opens(state: State, leave: OrderInHand, name: PlaceId) -> bool:
    if WHOLE_STATION in leave.active:
        return any(name in closure.places for closure in closures_of(state, leave))
    return name in leave.active


def closures_of(state: State, held: OrderInHand) -> list[OrderInHand]:
    return [state.orders[key] for key in held.closures if key in state.orders]


def is_sent_as(case: Case, train: Train, held: OrderInHand, *classes: TrainClass) -> bool:
    """It is of that class, and was when the order was made: a new number makes no rescue of a goods train's order."""
    named_as = train.facts.train_class or case.classify(held.order.train or "")
    return case.class_of(train) in classes and named_as in classes


def is_rescue(case: Case, train: Train, place: Place) -> bool:
    """A rescue train on its order, or an engine that the officer has sent as one."""
    return any(
        is_sent_as(case, train, held, TrainClass.RESCUE) or held.order.source == OrderSource.OFFICER
        for held in admissions(case.state, train, place)
    )


def is_sent_for(case: Case, train: Train, place: Place, since: Stamp) -> bool:
    """An engine or rail car whose order was made after the trouble began, and so for it."""
    return any(
        since < held.since and is_sent_as(case, train, held, *RESCUERS) for held in admissions(case.state, train, place)
    )


def speed_limits(case: Case, train: Train | None, place: Place) -> Iterator[OrderInHand]:
    """Those that hold there now for this train; without one, for every train. A line has to be named."""
    names = {id_of(place)} if isinstance(place, OnLine) else {id_of(place), WHOLE_STATION}
    for held in case.state.orders.values():
        has_begun = (held.order.start or case.sure) <= case.sure
        if held.order.kind == OrderKind.SPEED and has_begun and names.intersection(held.active) and held.is_for(train):
            yield held


def is_held_to(case: Case, train: Train | None, place: Place, kmh: int) -> bool:
    return any(limit_for_next(held) <= kmh for held in speed_limits(case, train, place))


def limit_for_next(held: OrderInHand) -> int:
    steps = held.order.steps
    return steps[held.trains] if held.trains < len(steps) else held.order.kmh or 0
