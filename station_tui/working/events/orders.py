"""Orders. One that waits takes effect through an event of its own, so a replay needs no railway logic."""

from copy import deepcopy
from datetime import datetime, timedelta
from typing import assert_never

from msgspec.structs import replace

from station_tui.railway.places import WHOLE_STATION, LineId, PlaceId, lines_in, section_of
from station_tui.railway.terms import BLOCK_CHANGES, Allowance, OrderKind
from station_tui.railway.time import Stamp
from station_tui.working.events.base import Event
from station_tui.working.state import OrderInHand, State, TimedEnd
from station_tui.working.things import Order

ORDERS_REMEMBERED = timedelta(days=2)
_RESTRICTING = (OrderKind.SPEED, OrderKind.CLOSE, OrderKind.POWER_OFF, OrderKind.BAD_WEATHER)
_LIFTING = (OrderKind.REVOKE, OrderKind.OPEN, OrderKind.POWER_ON, OrderKind.NORMAL_WEATHER)


class OrderReceived(Event, frozen=True, tag="order-received"):
    order: Order
    summary: str  # in words, as the station file stood then
    triggered: bool = True  # False while its `after` train is still on the way
    number_again: bool = False


class OrderApplied(Event, frozen=True, tag="order-applied"):
    key: int
    place: PlaceId


class OrderEnded(Event, frozen=True, tag="order-ended"):
    key: int
    place: PlaceId
    by: str | None = None  # number of the order that ended it


class OrderRead(Event, frozen=True, tag="order-read"):
    key: int
    by: str


class OrdersPutBack(Event, frozen=True, tag="orders-put-back"):
    """The time that ended them has not come after all."""

    key: int


OrderEvent = OrderReceived | OrderApplied | OrderEnded | OrderRead | OrdersPutBack


def fold_order(state: State, event: OrderEvent, at: datetime) -> None:
    match event:
        case OrderReceived(order, _, triggered):
            order = replace(order, unrecorded=order.spoken and state.recorder_is_out)
            _receive(state, OrderInHand(order, list(order.places), triggered=triggered, received=at), at)
            if order.letter:
                state.post.answer(order.letter, signed=True)
        case OrderApplied(key, place):
            held = state.orders[key]
            if held.order.kind in _LIFTING and held.order.start and held.order.start > held.since.minute:
                state.timed_ends.setdefault(key, TimedEnd(held.order.start, [deepcopy(held)]))
            held.waiting.remove(place)
            held.active.append(place)
            _next_train_is_the_first(state, held, place)
        case OrderEnded(key, place, by):
            _end(state, state.orders[key], place, by, at)
        case OrdersPutBack(key):
            _put_back(state, key)
        case OrderRead():
            pass
        case _:
            assert_never(event)


def _receive(state: State, held: OrderInHand, at: datetime) -> None:
    """It is bound here to the visits and closures that it was given for."""
    order = held.order
    if order.train and (train := state.find(order.train)):
        held.visit = train.visit
    if order.after:
        held.triggered |= state.has_cleared(order.after, order.places, at)
        held.after_visit = awaited.visit if (awaited := state.find(order.after)) else None
    state.orders[order.key] = held
    for leave in state.orders.values():
        # One that came before its closure takes the next, unless a closure has ended meanwhile.
        is_early = order.kind == OrderKind.CLOSE and (not state.reopened or state.reopened < leave.since.minute)
        if leave.order.allowance == Allowance.CLOSED_SECTION and not leave.closures and (leave is held or is_early):
            leave.closures = _closures_for(state, leave, held.since)
    state.past_orders = {key: past for key, past in state.past_orders.items() if past[1] > at - ORDERS_REMEMBERED}
    state.timed_ends = {key: end for key, end in state.timed_ends.items() if end.due > at - ORDERS_REMEMBERED}


def _closures_for(state: State, leave: OrderInHand, until: Stamp) -> tuple[int, ...]:
    closures = [held for held in state.orders.values() if held.order.kind == OrderKind.CLOSE and held.since <= until]
    places = set(leave.places)
    if WHOLE_STATION in places:
        # An order that names no place is for the closed section, if there is only one.
        lines = [line for held in closures for line in lines_in(held.places)]
        places = set(lines) if len(set(map(section_of, lines))) == 1 else set()
    return tuple(held.order.key for held in closures if places.intersection(held.places))


def _end(state: State, held: OrderInHand, place: PlaceId, by: str | None, at: datetime) -> None:
    order = held.order
    is_run_out = order.steps and not order.kmh and held.trains >= len(order.steps)
    # A limit lasts its time, although format 1 ended it with its train's run, or a clock did that was put right since.
    if order.kind == OrderKind.SPEED and order.until and at < order.until and not (by or is_run_out):
        return
    _keep_in_case(state, held, by, at)
    (held.active if place in held.active else held.waiting).remove(place)
    _next_train_is_the_first(state, held, place)
    if order.kind == OrderKind.CLOSE:
        state.reopened = max(state.reopened or at, at)
    for works in state.works.values():
        if works.order == order.key:
            works.opened_by = by
    if not held.places:
        del state.orders[order.key]
        state.past_orders[order.key] = (order.number, order.issued)


def _keep_in_case(state: State, held: OrderInHand, by: str | None, at: datetime) -> None:
    order = held.order
    if order.kind == OrderKind.SPEED and order.until and order.until < at and not by:
        state.timed_ends.setdefault(order.key, TimedEnd(order.until, [deepcopy(held)]))
    for key, end in state.timed_ends.items() if by and order.kind in _RESTRICTING else ():
        is_by_it = key in state.orders and end.orders[0].order.number == by
        if is_by_it and all(kept.order.key != order.key for kept in end.orders):
            end.orders.append(deepcopy(held))


def _put_back(state: State, key: int) -> None:
    end = state.timed_ends.pop(key, None)
    for kept in end.orders if end else ():
        state.orders[kept.order.key] = kept
        state.past_orders.pop(kept.order.key, None)
    state.orders = dict(sorted(state.orders.items(), key=lambda pair: abs(pair[0])))


def changes_the_method(order: Order) -> bool:
    return order.kind in (*BLOCK_CHANGES, OrderKind.CLOSE)


def _next_train_is_the_first(state: State, held: OrderInHand, place: PlaceId) -> None:
    if changes_the_method(held.order) and (line := state.lines.get(LineId(place))):
        line.basis = None
