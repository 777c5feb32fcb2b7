"""What stands and goes on at the station and in its sections, other than trains."""

from datetime import datetime
from typing import assert_never

from msgspec.structs import replace

from station_tui.railway.places import LineId
from station_tui.railway.station import ControlMode
from station_tui.railway.terms import HoldKind, Sky, SlipKind
from station_tui.railway.time import Stamp, to_minute
from station_tui.railway.trains import Direction
from station_tui.working.events.base import Event
from station_tui.working.events.visits import place_hold
from station_tui.working.state import Line, SkidInUse, State
from station_tui.working.things import Hold, Right, Vehicles


class Stabled(Event, frozen=True, tag="stabled"):
    track: int
    vehicles: Vehicles


class TrackCleared(Event, frozen=True, tag="track-cleared"):
    track: int


class SkidSet(Event, frozen=True, tag="skid-set"):
    number: int
    track: int
    under_vehicles: bool = False


class SkidRemoved(Event, frozen=True, tag="skid-removed"):
    number: int


class ShuntingChanged(Event, frozen=True, tag="shunting-changed"):
    end: Direction
    active: bool


class HoldPlaced(Event, frozen=True, tag="hold-placed"):
    hold: Hold


class HoldLifted(Event, frozen=True, tag="hold-lifted"):
    hold: Hold


class WeatherChanged(Event, frozen=True, tag="weather-changed"):
    sky: Sky


class PhonesChanged(Event, frozen=True, tag="phones-changed"):
    down: bool


class DispatcherChanged(Event, frozen=True, tag="dispatcher-changed"):
    down: bool


class ControlChanged(Event, frozen=True, tag="control-changed"):
    entry: int
    mode: ControlMode
    dispatcher: str
    reason: str | None = None
    emergency: bool = False


class RightChanged(Event, frozen=True, tag="right-changed"):
    line: LineId
    right: Right


class ServiceChecked(Event, frozen=True, tag="service-checked"):
    pass


StationEvent = (
    Stabled | TrackCleared | SkidSet | SkidRemoved | ShuntingChanged | HoldPlaced | HoldLifted
    | WeatherChanged | PhonesChanged | DispatcherChanged | ControlChanged | RightChanged | ServiceChecked
)  # fmt: skip


def fold_station(state: State, event: StationEvent, seq: int, at: datetime) -> None:
    match event:
        case Stabled(track, vehicles):
            state.stabled[track] = replace(vehicles, seq=seq)
        case TrackCleared(track):
            del state.stabled[track]
        case SkidSet(number, track, under_vehicles):
            state.skids[number] = SkidInUse(track, under_vehicles)
        case SkidRemoved(number):
            del state.skids[number]
        case ShuntingChanged(end, active):
            state.shunting = [other for other in state.shunting if other != end] + ([end] if active else [])
            for train in state.trains.values():
                if train.stood_from == end and not active:
                    train.moving_from = None
            for held in state.shunts.values():
                held.paused |= held.sheet.end == end and not active
        case HoldPlaced(hold):
            _place(state, hold, Stamp.of(at, seq))
        case HoldLifted(hold):
            _lift(state, hold, Stamp.of(at, seq))
        case WeatherChanged(sky):
            state.sky = sky
        case PhonesChanged(down):
            _change_phones(state, down, at)
        case DispatcherChanged(down):
            state.dispatcher_down = down
        case ControlChanged(entry, mode):
            state.control, state.control_entry = mode, entry if mode == "local" else None
        case RightChanged(name, right):
            line = state.lines.setdefault(name, Line())
            line.right = right
            if not right.ours and (line.last_came or at) <= at:
                line.last_out_of_section = None
        case ServiceChecked():
            state.checked = at
        case _:
            assert_never(event)


def _place(state: State, hold: Hold, now: Stamp) -> None:
    place_hold(state, hold, now)
    if hold.kind == HoldKind.SHUNT and hold.record:
        state.lines.setdefault(hold.line, Line()).basis = None
    if hold.kind == HoldKind.STOPPED and (train := state.trains.get(hold.visit or 0)):
        train.first_stop = train.first_stop or now


def _lift(state: State, hold: Hold, now: Stamp) -> None:
    # What a divided train fouls is fouled by its rear part. Format 1 lifted that when the front came in.
    if hold.kind == HoldKind.FOULED and state.holds_of(hold.visit, HoldKind.REMAINDER):
        return
    with_it = state.holds_of(hold.visit, HoldKind.FOULED) if hold.kind == HoldKind.REMAINDER else []
    state.holds = [other for other in state.holds if not hold.is_same(other) and other not in with_it]
    state.papers.pop(hold.serial or "", None)
    if hold.kind == HoldKind.STOPPED and (train := state.trains.get(hold.visit or 0)) and not train.standing:
        train.resumed = now


def _change_phones(state: State, down: bool, at: datetime) -> None:
    state.phones_down, state.dispatcher_down = down, False
    state.outage = (at, None) if down else (state.outage[0] if state.outage else at, at)
    for line in state.lines.values():
        line.basis = None
    for serial, paper in list(state.papers.items()):
        if paper.slip.kind == SlipKind.RED_NOTICE and paper.visit is None:
            del state.papers[serial]
    if down:
        _date_from(state, to_minute(at))


def _date_from(state: State, failure: datetime) -> None:
    """The failure may be entered after things that happened later."""
    for train in state.trains.values():
        train.left_without_phones |= bool(train.departed and to_minute(train.departed) > failure)
        if train.route_out and train.routed and train.routed.minute > failure:
            train.route_out = replace(train.route_out, after_failure=True)
    for sent in (line.last_sent for line in state.lines.values() if line.last_sent):
        sent.without_phones |= to_minute(sent.at) > failure
