"""A train's runs over lines, into the station and out of it."""

from datetime import datetime
from typing import assert_never

from msgspec.structs import replace

from station_tui.railway.places import LineId, PlaceId, track_place
from station_tui.railway.terms import Allowance, Flag, Guide, HoldKind, Method, Proof
from station_tui.railway.time import Stamp, to_minute
from station_tui.working.events.base import TrainEvent
from station_tui.working.events.visits import begin, finish, place_hold, train_at_step
from station_tui.working.state import SAME_TRAIN, Line, Sent, State, Train, concerns
from station_tui.working.things import Facts, Hold, Leg, Right, Route

_ALL = tuple(Proof)


class Accepted(TrainEvent, frozen=True, tag="accepted"):
    leg: Leg


class Approaching(TrainEvent, frozen=True, tag="approaching"):
    line: LineId


class RoutedIn(TrainEvent, frozen=True, tag="routed-in"):
    route: Route


class Arrived(TrainEvent, frozen=True, tag="arrived"):
    line: LineId
    track: int | None = None
    incomplete: bool = False
    basis: int | None = None  # the arrival record on which the next ticket may rest (第321条)
    proves: tuple[Proof, ...] = _ALL  # format 1 does not say


class Offered(TrainEvent, frozen=True, tag="offered"):
    leg: Leg


class RoutedOut(TrainEvent, frozen=True, tag="routed-out"):
    track: int
    locked: bool = False
    guide: Guide | None = None
    lit: bool = False


class Departed(TrainEvent, frozen=True, tag="departed"):
    line: LineId
    track: int | None = None
    passed: bool = False
    passenger: bool = False
    orders: tuple[int, ...] = ()


class ReachedNeighbour(TrainEvent, frozen=True, tag="reached"):
    line: LineId
    basis: int | None = None
    inferred: bool = False  # settled by the arrival of a train behind it
    incomplete: bool = False
    proves: tuple[Proof, ...] = _ALL


class TurnedBack(TrainEvent, frozen=True, tag="turned-back"):
    """It runs back to where it came from. If that is here, `new_visit` is its way in."""

    new_visit: int | None = None
    number: str | None = None
    leg: Leg | None = None
    facts: Facts | None = None


class Cancelled(TrainEvent, frozen=True, tag="cancelled"):
    outbound: bool
    route_only: bool = False


RunEvent = (
    Accepted | Approaching | RoutedIn | Arrived | Offered | RoutedOut | Departed | ReachedNeighbour | TurnedBack
    | Cancelled
)  # fmt: skip


def fold_run(state: State, event: RunEvent, seq: int, at: datetime) -> None:
    train = train_at_step(state, event, at, begins=isinstance(event, Accepted))
    match event:
        case Accepted():
            train.inbound = event.leg
            _agree(state, train, event.leg, Stamp.of(at, seq))
        case Approaching():
            train.approaching, train.place_in_line = at, seq
            _line(state, event.line).last_out_of_section = None
        case RoutedIn():
            train.route_in, train.track = event.route, event.route.track
        case Arrived():
            _arrive(state, train, event, seq, at)
        case Offered():
            train.outbound = event.leg
            _agree(state, train, event.leg, Stamp.of(at, seq))
        case RoutedOut():
            late = state.phones_down and state.was_without_phones(at)
            train.route_out = Route(
                event.track, guide=event.guide, locked=event.locked, after_failure=late, lit=event.lit
            )
            train.routed = train.routed or Stamp.of(at, seq)
        case Departed():
            _depart(state, train, event, seq, at)
        case ReachedNeighbour():
            _spoken_of(state, event.line, at)
            _come_out(state, train, event, Stamp.of(at, seq))
            finish(state, train)
        case TurnedBack():
            _turn_back(state, train, event, seq, at)
        case Cancelled():
            _cancel(state, train, event)
        case _:
            assert_never(event)


def _line(state: State, line: LineId) -> Line:
    return state.lines.setdefault(line, Line())


def _agree(state: State, train: Train, leg: Leg, now: Stamp) -> None:
    train.admitted = now if leg.method == Method.CLOSED else train.admitted
    _spoken_of(state, leg.line, now.minute)


def _spoken_of(state: State, line: LineId, at: datetime) -> None:
    """The right to send stays as it is until the two ends have spoken of that line again."""
    if state.has_had_phones_since(at):
        _line(state, line).right = None


def _leave_section(state: State, train: Train, name: LineId, at: datetime) -> None:
    line = _line(state, name)
    line.basis, line.last_out_of_section = None, train.inbound_number if train.inbound else train.number
    if line.last_sent and line.last_sent.visit == train.visit and train.departed:
        line.last_sent.reached = True
    for number in (*train.numbers, train.number):
        line.cleared.pop(number, None)
        line.cleared[number] = at
    while at - line.cleared[oldest := next(iter(line.cleared))] > SAME_TRAIN:
        del line.cleared[oldest]
    for held in state.orders.values():
        held.triggered |= held.awaits(train) and concerns(held.order.places, name)


def _come_out(state: State, train: Train, event: Arrived | ReachedNeighbour, now: Stamp) -> None:
    _leave_section(state, train, event.line, now.minute)
    line = _line(state, event.line)
    if state.has_had_phones_since(now.minute):
        line.basis = event.basis
    if event.incomplete:
        # The vehicles have been there since the train stopped.
        stops = [hold.since for hold in state.holds_of(train.visit, HoldKind.STOPPED) if hold.since]
        rear = Hold(HoldKind.REMAINDER, event.line, event.train, train.visit, isinstance(event, ReachedNeighbour))
        place_hold(state, rear, min([*stops, now]))
    for worked in line.worked:
        if now.minute >= to_minute(worked.ended):
            worked.proved = tuple(proof for proof in Proof if proof in worked.proved + event.proves)
    if Proof.ROLLED in event.proves:
        _roll(state, event.line)


def _roll(state: State, place: PlaceId) -> None:
    state.unrolled = [other for other in state.unrolled if other != place]


def _arrive(state: State, train: Train, event: Arrived, seq: int, at: datetime) -> None:
    _come_out(state, train, event, Stamp.of(at, seq))
    line = _line(state, event.line)
    if line.right and line.right.after and train.answers_to(line.right.after):
        line.right = Right(ours=True)
    if train.inbound and not train.inbound.returning:
        line.last_came = max(line.last_came or at, at)
    train.inbound = train.route_in = train.approaching = train.first_stop = train.resumed = None
    train.standing, train.track, train.came_by, train.stood = True, event.track, event.line, seq
    train.came_to_rest = at


def _depart(state: State, train: Train, event: Departed, seq: int, at: datetime) -> None:
    assert train.outbound
    train.standing, train.route_out, train.departed, train.place_in_line = False, None, at, seq
    train.left_without_phones = state.was_without_phones(at)
    train.plans_to_return = train.has(Flag.RETURNS)
    line = _line(state, event.line)
    if not line.last_sent or to_minute(line.last_sent.at) <= at:
        line.last_sent = Sent(train.number, train.visit, at, without_phones=train.left_without_phones)
    line.basis = line.last_out_of_section = None
    if train.right and state.phones_down:
        line.right = train.right
    for key in event.orders:
        state.orders[key].trains += 1
        train.left_on_an_order |= state.orders[key].order.allowance == Allowance.ENTER_SECTION
    if not event.passenger:
        _roll(state, track_place(event.track or 0))


def _turn_back(state: State, train: Train, event: TurnedBack, seq: int, at: datetime) -> None:
    finish(state, train, event.new_visit)
    if event.new_visit and event.number and event.leg:
        back = Train(event.new_visit, event.number, at, event.facts or Facts(), inbound=event.leg)
        back.approaching, back.place_in_line, back.numbers = at, seq, (*train.numbers, train.number)
        back.admitted = train.admitted
        begin(state, back)
        # A stop protects the line until the train is in, under whatever number it now runs.
        for hold in state.holds_of(train.visit, HoldKind.STOPPED, HoldKind.FOULED):
            state.holds[state.holds.index(hold)] = replace(hold, train=back.number, visit=back.visit)
        if (sent := _line(state, event.leg.line).last_sent) and sent.visit == train.visit:
            sent.came_back = True
    elif train.inbound:
        _leave_section(state, train, train.inbound.line, at)


def _cancel(state: State, train: Train, event: Cancelled) -> None:
    if event.outbound:
        train.route_out = train.routed = None
        if not event.route_only:
            train.outbound = None
    elif event.route_only:
        train.route_in = train.track = None
    else:
        state.worked.discard(train.schedule.key if train.schedule else "")
        # The train may well be offered again, and is still electric or overlength then.
        if train.facts != Facts():
            state.expected[train.inbound_number] = train.facts
        finish(state, train)
