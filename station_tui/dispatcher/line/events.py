"""What the dispatcher has noted and decided about trains. These shapes are part of the journal format.

Train numbers recur, so each event has the time at which that train `begins` on the line.
"""

from datetime import datetime, timedelta
from typing import assert_never

from msgspec import Struct

from station_tui.dispatcher.stage.ranks import Rank
from station_tui.working.events.base import Event

KEPT = timedelta(days=3)


class AboutATrain(Event, frozen=True):
    train: str
    begins: datetime


class TimeReported(AboutATrain, frozen=True, tag="time-reported"):
    """报点, heard by telephone."""

    station: str
    arrived: datetime | None = None
    departed: datetime | None = None
    track: int | None = None


class DelayExpected(AboutATrain, frozen=True, tag="delay-expected"):
    until: datetime
    seen: datetime | None  # its last report then. Once it has moved on, this holds it no longer
    reason: str = ""


class Pinned(AboutATrain, frozen=True, tag="pinned"):
    station: str
    arrives: datetime | None = None
    departs: datetime | None = None
    track: int | None = None
    before: str | None = None  # a train that takes its next section only after it
    toward: str | None = None  # the far end of that section


class Unpinned(AboutATrain, frozen=True, tag="unpinned"):
    station: str | None = None  # None: everywhere, and its expected delay and its being left out too


class Ranked(AboutATrain, frozen=True, tag="ranked"):
    rank: Rank


class ExtraAdded(AboutATrain, frozen=True, tag="extra-added"):
    origin: str
    to: str


class LeftOut(AboutATrain, frozen=True, tag="left-out"):
    pass


Decision = DelayExpected | Pinned | Ranked | ExtraAdded | LeftOut
StageEvent = TimeReported | Decision | Unpinned


class StageState(Struct):
    """Its tuples are replaced and never changed, so another thread may read them."""

    reports: tuple[TimeReported, ...] = ()
    decisions: tuple[Decision, ...] = ()


def fold_stage(state: StageState, event: StageEvent, seq: int, at: datetime) -> None:
    if state.reports and state.reports[0].begins < at - KEPT:
        state.reports = tuple(each for each in state.reports if each.begins >= at - KEPT)
    match event:
        case TimeReported():
            state.reports += (event,)
        case DelayExpected() | Pinned() | Ranked() | ExtraAdded() | LeftOut() | Unpinned():
            kept = tuple(old for old in state.decisions if old.begins >= at - KEPT and not ends(event, old))
            state.decisions = kept if isinstance(event, Unpinned) else (*kept, event)
        case _:
            assert_never(event)


def ends(new: Decision | Unpinned, old: Decision) -> bool:
    """Whether the new decision takes the old one's place."""
    if isinstance(new, Pinned) and isinstance(old, Pinned) and (new.train, new.before) == (old.before, old.train):
        return {new.station, new.toward} == {old.station, old.toward}
    if (new.train, new.begins) != (old.train, old.begins):
        return False
    match new, old:
        case Unpinned(station=None), _:
            return isinstance(old, Pinned | DelayExpected | LeftOut)
        case Unpinned(station=station), Pinned():
            return station == old.station
        case Pinned(), Pinned():
            return new.station == old.station and _about(new) == _about(old)
        case LeftOut(), ExtraAdded():
            return True
        case ExtraAdded(), LeftOut():
            return True
        case _:
            return type(new) is type(old)


def _about(pin: Pinned) -> tuple[object, ...]:
    """One event pins one thing."""
    return pin.arrives is None, pin.departs is None, pin.track is None, pin.before
