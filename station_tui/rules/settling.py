"""Orders and works that were waiting for a clear line, a train or a time."""

from collections.abc import Iterator

from msgspec.structs import replace

from station_tui.railway.places import WHOLE_STATION, PlaceId, place_of, section_of
from station_tui.railway.terms import ASKED_FOR, BLOCK_CHANGES, OF_THE_PLAN, Allowance, OrderKind
from station_tui.railway.time import to_minute
from station_tui.rules.authorities import closures_of, is_held_to
from station_tui.rules.case import Case
from station_tui.rules.lines import holders, works_on
from station_tui.working.events import (
    AnyEvent,
    OrderApplied,
    OrderEnded,
    OrderReceived,
    OrdersPutBack,
    WorksClosed,
    WorksEnded,
)
from station_tui.working.events.orders import changes_the_method
from station_tui.working.fold import fold
from station_tui.working.lateness import last_ordered, last_reopened
from station_tui.working.state import SAME_TRAIN, OrderInHand, State, WorksInHand
from station_tui.working.things import Order

# Orders that only end others, and the kinds that they end.
ENDS = {
    OrderKind.BASIC_BLOCK: (OrderKind.TELEPHONE_BLOCK, OrderKind.SEMI_AUTOMATIC),
    OrderKind.OPEN: (OrderKind.CLOSE,),
    OrderKind.DOUBLE_LINE: (OrderKind.SINGLE_LINE,),
    OrderKind.POWER_ON: (OrderKind.POWER_OFF,),
    OrderKind.NORMAL_WEATHER: (OrderKind.BAD_WEATHER,),
    OrderKind.REVOKE: (),
}
_REPLACES = {OrderKind.SEMI_AUTOMATIC: (OrderKind.TELEPHONE_BLOCK,), OrderKind.SINGLE_LINE: (OrderKind.SINGLE_LINE,)}
# A closure or a change of block never ends by the clock: someone has to say that the line is fit.
_EXPIRING = (OrderKind.ALLOW, OrderKind.SPEED, OrderKind.SPECIAL_METHOD, OrderKind.OTHER)
_TO_BE_KEPT = (OrderKind.SPEED, OrderKind.OTHER)


def settle(case: Case, events: list[AnyEvent]) -> tuple[Case, list[AnyEvent]]:
    """What follows once `events` have happened, and the case after it. The given state is left alone."""
    state = case.state
    may_follow = any(isinstance(event, OrderReceived | WorksEnded) for event in events) or (
        events and (state.works or any(held.waiting for held in state.orders.values()))
    )
    if not may_follow and not any(_next_due(case)):
        return case, []
    trial = replace(case, state=state.copy())
    fold(trial.state, events, case.seq, case.at)
    followed: list[AnyEvent] = []
    while due := next(_next_due(trial), None):
        fold(trial.state, due, case.seq, case.at)
        followed += due
    return trial, followed


def needs_clear_line(state: State, order: Order, place: PlaceId) -> bool:
    if revoked := state.orders.get(order.revokes or 0):
        return place in revoked.active and revoked.order.kind in (*BLOCK_CHANGES, OrderKind.CLOSE)
    return order.kind in (*BLOCK_CHANGES, OrderKind.OPEN)


def _next_due(case: Case) -> Iterator[list[AnyEvent]]:
    state = case.state
    if case.doubt or not case.timed:
        for key in (key for key, end in state.timed_ends.items() if end.due > case.sure):
            yield [OrdersPutBack(key)]
    for held in state.orders.values():
        if _has_lapsed(case, held):
            yield end_order(held)
        for place in held.waiting:
            if _is_ready(case, held, place):
                yield [OrderApplied(held.order.key, place), *_ended_by(state, held.order, place)]
    for entry, works in state.works.items():
        if works.ended and _may_close(case, works):
            yield [WorksClosed(entry, works.opened_by)]


def _has_lapsed(case: Case, held: OrderInHand) -> bool:
    order = held.order
    if order.subject in OF_THE_PLAN or (held.closures and not closures_of(case.state, held)):
        return True
    if order.until:
        return order.kind in _EXPIRING and order.until < (case.sure if order.kind in _TO_BE_KEPT else case.at)
    # Its train has not come, and tomorrow's train of that number must not find it.
    unclaimed = order.kind == OrderKind.ALLOW and order.train and not held.visit
    return bool(unclaimed) and case.at - (order.start or held.since.minute) > SAME_TRAIN


def _may_close(case: Case, held: WorksInHand) -> bool:
    places = held.works.places
    if held.order in case.state.orders and case.state.order_on(OrderKind.CLOSE, *places or (WHOLE_STATION,)):
        return False
    return not held.kmh or all(is_held_to(case, None, place, held.kmh) for place in map(place_of, places) if place)


def _is_ready(case: Case, held: OrderInHand, place: PlaceId) -> bool:
    state, order = case.state, held.order
    # A driver must know of a speed limit before it begins.
    now = case.at if order.kind in (OrderKind.POWER_OFF, OrderKind.BAD_WEATHER) else case.sure
    if not held.triggered or (order.start and order.start > now and order.kind != OrderKind.SPEED):
        return False
    if order.kind == OrderKind.SINGLE_LINE and order.timed and _went_out_since(state, order, place):
        return False
    # Applying an overtaken closure ends it, and that takes a clear line.
    reopens = order.kind == OrderKind.CLOSE and was_overtaken(state, order, place)
    return not (reopens or needs_clear_line(state, order, place)) or not (
        holders(state, place) or works_on(state, place)
    )


def _went_out_since(state: State, order: Order, place: PlaceId) -> bool:
    """A shunt or light vehicle that went out after the order may be on its line, whichever the desk gave it."""
    holds = (hold for hold in state.holds if hold.kind in ASKED_FOR and section_of(hold.line) == section_of(place))
    return any(hold.since and hold.since.minute > order.issued for hold in holds)


def is_older(held: OrderInHand, order: Order) -> bool:
    """By the time of issue where the officer gave one, so that the order of typing does not matter."""
    other = held.order
    if order.arrival and other.arrival:
        return other.arrival < order.arrival
    if order.arrival:
        return abs(other.key) < order.key and other.key not in order.spares
    if (order.timed or other.timed) and to_minute(other.issued) != to_minute(order.issued):
        # Typed in time, the order would not have met one that was signed after it.
        return other.issued < order.issued and not (other.arrival and held.since.minute > order.issued)
    return abs(other.key) < order.key


def was_overtaken(state: State, order: Order, place: PlaceId) -> bool:
    """It is typed after the order that ended it. Left in force, it would let in what nobody expects."""
    if not order.timed or order.arrival:  # `sign` has seen to that, without trusting two clocks to agree
        return False
    endings = [last_ordered(state, OrderKind.REVOKE, where, order.number) for where in (place, WHOLE_STATION)]
    if changes_the_method(order) and not (order.start or order.after):
        # One that still waits for the line ends it in its turn.
        waiting = [held.order.kind for held in state.orders.values() if place in held.waiting]
        endings += [
            last_ordered(state, kind, place) for kind in ENDS if order.kind in ENDS[kind] and kind not in waiting
        ]
    if order.allowance == Allowance.CLOSED_SECTION and not (order.start or order.after):
        endings.append(last_reopened(state, place))
    return any(issued and to_minute(issued) > order.issued for issued in endings)


def kinds_ended_by(kind: OrderKind) -> tuple[OrderKind, ...]:
    return ENDS.get(kind) or _REPLACES.get(kind, ())


def _ended_by(state: State, order: Order, place: PlaceId) -> Iterator[AnyEvent]:
    kinds = kinds_ended_by(order.kind)
    for other in state.orders.values():
        if other.order.key == order.revokes and place in other.places:
            yield OrderEnded(other.order.key, place, order.number)
        elif other.order.kind in kinds and is_older(other, order):
            same = section_of if order.kind == OrderKind.SINGLE_LINE else str
            # An order that is still to come is not undone by one that is due now.
            ends = [each for each in other.active if place == WHOLE_STATION or same(each) == same(place)]
            yield from (OrderEnded(other.order.key, each, order.number) for each in ends)
    if order.kind in ENDS or was_overtaken(state, order, place):
        yield OrderEnded(order.key, place)


def end_order(held: OrderInHand) -> list[AnyEvent]:
    return [OrderEnded(held.order.key, place) for place in held.places]
