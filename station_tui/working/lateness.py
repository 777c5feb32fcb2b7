"""An entry that is typed late must not undo what happened after it.

So the state keeps when each subject last changed, and an event that relaxes one may not be dated before that.
"""

from datetime import datetime, timedelta

from msgspec import Struct
from msgspec.structs import astuple

from station_tui.railway.places import WHOLE_STATION, LineId, PlaceId
from station_tui.railway.terms import ASKED_FOR, FaultKind, FaultStep, OrderKind, Sky
from station_tui.railway.time import to_minute
from station_tui.working import events as e
from station_tui.working.state import State
from station_tui.working.things import Facts

_KEPT, _REMEMBERED = 100, timedelta(days=1)
_OF_THE_BLOCK = (FaultKind.BLOCK, FaultKind.BLOCK_SIGNAL)


class _Change(Struct, frozen=True):
    subject: str
    relaxes: bool = False


def _change(state: State, event: e.AnyEvent) -> _Change | None:
    match event:
        case e.TrainEvent():
            return _Change(f"right {event.line}") if isinstance(event, e.Departed) and state.phones_down else None
        case e.FactsNoted(number, facts, visit):
            old = state.trains[visit].facts if visit in state.trains else state.facts_of(number)
            return _Change(f"facts {number}", _takes_back(old, facts))
        case e.HoldPlaced(hold) | e.HoldLifted(hold):
            return _Change(f"{hold.kind} {hold.line} {hold.train}", isinstance(event, e.HoldLifted))
        case e.Stabled(track) | e.TrackCleared(track):
            return _Change(f"track {track}", relaxes=True)  # cars, too, are something that a plan can count on
        case e.SkidSet(number) | e.SkidRemoved(number):
            return _Change(f"skid {number}", isinstance(event, e.SkidRemoved))
        case e.ShuntingChanged(end, active):
            return _Change(f"shunting {end}", not active)
        case e.ShuntPlanned(entry) | e.ShuntResumed(entry) | e.ShuntEnded(entry):
            return _Change(f"plan {entry}", entry in state.shunts)
        case e.WeatherChanged(sky):
            return _Change("weather", sky == Sky.CLEAR)
        case e.PhonesChanged(down):
            return _Change("phones", not down)
        case e.DispatcherChanged(down):
            return _Change("dispatcher", down)
        case e.ControlChanged(_, mode):
            return _Change("control", mode == "local")
        case e.RightChanged(line, right):
            return _Change(f"right {line}", right.ours or bool(right.after))
        case e.FaultReported(entry):
            return _Change(f"fault {entry}")
        case e.FaultNoted(entry, FaultStep.RESTRICTED | FaultStep.REPAIRED):
            return _Change(f"fault {entry}", not event.out_of_use)
        case e.DangerReported(entry) | e.DangerEnded(entry):
            return _Change(f"danger {entry}", isinstance(event, e.DangerEnded))
        case e.WorksStarted(entry) | e.WorksEnded(entry):
            return _Change(f"works {entry}", isinstance(event, e.WorksEnded))
        case e.OrderApplied(key, place) | e.OrderEnded(key, place):
            order = state.orders[key].order
            return _Change(f"method {place}") if e.changes_the_method(order) or order.kind == OrderKind.OPEN else None
    return None


def _takes_back(old: Facts, new: Facts) -> bool:
    pairs = zip(astuple(old), astuple(new), strict=True)
    changed = any(was not in (None, (), now) for was, now in pairs if was is not old.flags and was is not False)
    return changed or not set(old.flags) <= set(new.flags)


def _also_changed(state: State, event: e.AnyEvent, at: datetime) -> dict[str, datetime]:
    """Subjects that are asked about, but that no event relaxes."""
    match event:
        case e.OrderReceived(order):
            at_once = () if order.start or order.after else order.places
            return {"orders": at} | {f"{order.kind} {order.revokes_number} {place}": order.issued for place in at_once}
        case e.OrderEnded(key, place) if state.orders[key].order.kind == OrderKind.CLOSE:
            return {f"reopened {place}": at, f"reopened {WHOLE_STATION}": at}
        case e.TurnedBack(new_visit=None) | e.Cancelled(outbound=False, route_only=False):
            leg = state.trains[event.visit].inbound
            return {f"given up {leg.line}": at} if leg else {}
        case e.PhonesChanged():
            return {"dispatcher": at}
        case e.ShuntPlanned(_, sheet):
            return {f"shunting {sheet.end}": at}
        case e.FaultNoted(entry, FaultStep.REPAIRED) if (item := state.faults[entry].equipment).kind in _OF_THE_BLOCK:
            return {f"block {place}": at for place in item.lines or (WHOLE_STATION,)}
    return {}


def note_change(state: State, event: e.AnyEvent, at: datetime) -> None:
    changes = _also_changed(state, event, at) | ({change.subject: at} if (change := _change(state, event)) else {})
    for subject, when in changes.items():
        if len(state.changed) > _KEPT:
            state.changed = {subject: when for subject, when in state.changed.items() if when > at - _REMEMBERED}
        state.changed[subject] = max(state.changed.get(subject, when), when)


def last_ordered(state: State, kind: OrderKind, place: PlaceId, of: str | None = None) -> datetime | None:
    """When the latest order of that kind was issued, of those that were to act at once."""
    return state.changed.get(f"{kind} {of} {place}")


def last_reopened(state: State, place: PlaceId) -> datetime | None:
    return state.changed.get(f"reopened {place}")


def last_given_up(state: State, line: LineId) -> datetime | None:
    """When a train of the neighbour's was last cancelled, or went back."""
    return state.changed.get(f"given up {line}")


def later_change(state: State, event: e.AnyEvent, at: datetime) -> datetime | None:
    """The time of what the event would undo. A line, too, is given only under the method in force at that time."""
    if line := _line_given(event):
        subjects = ["phones", f"method {line}", f"block {line}", f"block {WHOLE_STATION}"]
    elif isinstance(event, e.WorksStarted):  # a change of method would have waited for them
        subjects = [f"method {place}" for place in state.works[event.entry].works.places]
    elif isinstance(event, e.ShuntPlanned):  # it counts on the cars as they stand now
        subjects = [f"plan {event.entry}", *(f"track {track}" for track in event.sheet.tracks)]
    elif isinstance(event, e.OrderReceived) and event.order.letter:  # what it does depends on the orders in hand
        subjects = ["orders", *(f"method {place}" for place in event.order.places)]
    elif isinstance(event, e.OrderApplied | e.OrderEnded):
        return None
    else:
        subjects = [change.subject] if (change := _change(state, event)) and change.relaxes else []
    latest = max((state.changed[subject] for subject in subjects if subject in state.changed), default=at)
    return latest if to_minute(latest) > at else None


def _line_given(event: e.AnyEvent) -> LineId | None:
    if isinstance(event, e.HoldPlaced):
        return event.hold.line if event.hold.kind in ASKED_FOR else None
    return event.leg.line if isinstance(event, e.Accepted | e.Offered) else None
