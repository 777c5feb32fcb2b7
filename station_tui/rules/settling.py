"""Orders and works that were waiting for a clear line, a train or a time."""

from collections.abc import Iterator
from datetime import datetime

from station_tui.railway.station import WHOLE_STATION, section_of
from station_tui.rules.lines import holders, works_on
from station_tui.working.events import AnyEvent, OrderApplied, OrderEnded, OrderReceived, WorksClosed, WorksEnded
from station_tui.working.fold import fold
from station_tui.working.state import OrderInHand, State
from station_tui.working.things import Order

BLOCK_CHANGES = ("telephone-block", "basic-block", "semi-automatic", "single-line", "double-line")
# Orders that only end others, and the kinds that they end.
_ENDS = {
    "basic-block": ("telephone-block", "semi-automatic"),
    "open": ("close",),
    "double-line": ("single-line",),
    "power-on": ("power-off",),
    "normal-weather": ("bad-weather",),
    "revoke": (),
}
_REPLACES = {"semi-automatic": ("telephone-block",), "single-line": ("single-line",)}
# A closure or a change of block never ends by the clock: someone has to say that the line is fit.
_EXPIRING = ("allow", "speed", "special-method", "other")


def settle(state: State, events: list[AnyEvent], seq: int, at: datetime) -> tuple[State, list[AnyEvent]]:
    """What follows once `events` have happened, and the state after it. The given state is left alone."""
    may_follow = any(isinstance(event, OrderReceived | WorksEnded) for event in events) or (
        events and (state.works or any(held.waiting for held in state.orders.values()))
    )
    if not may_follow and not any(_next_due(state, at)):
        return state, []
    trial = state.copy()
    fold(trial, events, seq, at)
    followed: list[AnyEvent] = []
    while due := next(_next_due(trial, at), None):
        fold(trial, due, seq, at)
        followed += due
    return trial, followed


def needs_clear_line(state: State, order: Order, place: str) -> bool:
    if revoked := state.orders.get(order.revokes or 0):
        return place in revoked.active and revoked.order.kind in (*BLOCK_CHANGES, "close")
    return order.kind in (*BLOCK_CHANGES, "open")


def _next_due(state: State, at: datetime) -> Iterator[list[AnyEvent]]:
    for held in state.orders.values():
        order = held.order
        if order.until and order.until < at and order.kind in _EXPIRING:
            yield end_order(held)
        for place in held.waiting:
            if _is_ready(state, held, place, at):
                yield [OrderApplied(order.key, place), *_ended_by(state, order, place)]
    for entry, works in state.works.items():
        places = works.works.places
        still_closed = works.order in state.orders and state.order_on("close", *places or (WHOLE_STATION,))
        if works.ended and not still_closed and (not works.kmh or _is_slowed(state, places, works.kmh)):
            yield [WorksClosed(entry, works.opened_by)]


def _is_slowed(state: State, places: tuple[str, ...], kmh: int) -> bool:
    return all(
        any(
            not order.train and (order.steps or (order.kmh or 0,))[0] <= kmh
            for order in state.in_force("speed", place, WHOLE_STATION)
        )
        for place in places
    )


def _is_ready(state: State, held: OrderInHand, place: str, at: datetime) -> bool:
    order = held.order
    # A driver must know of a speed limit before it begins.
    if not held.triggered or (order.start and order.start > at and order.kind != "speed"):
        return False
    return not needs_clear_line(state, order, place) or not (holders(state, place) or works_on(state, place))


def _ended_by(state: State, order: Order, place: str) -> Iterator[AnyEvent]:
    kinds = _ENDS.get(order.kind) or _REPLACES.get(order.kind, ())
    for other in state.orders.values():
        if other.order.key == order.revokes:
            yield from (OrderEnded(other.order.key, p, order.number) for p in _places(other) if p == place)
        elif other.order.kind in kinds and abs(other.order.key) < order.key:
            same = section_of if order.kind == "single-line" else str
            ends = [p for p in _places(other) if place == WHOLE_STATION or same(p) == same(place)]
            # An order that is still to come is not undone by one that is due now.
            yield from (OrderEnded(other.order.key, p, order.number) for p in ends if p in other.active)
    if order.kind in _ENDS:
        yield OrderEnded(order.key, place)


def _places(held: OrderInHand) -> list[str]:
    return held.active + held.waiting


def end_order(held: OrderInHand) -> list[AnyEvent]:
    return [OrderEnded(held.order.key, place) for place in _places(held)]
