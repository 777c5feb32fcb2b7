"""Once the time is known: new times for the entries that a wrong clock dated, as corrections of them."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict, replace

from station_tui.clock.keeper import LONGEST_SILENCE, SLACK
from station_tui.commands.vocabulary import CLOCK_REASON
from station_tui.railway.time import ONE_DAY, Stamp, latest, to_minute
from station_tui.railway.timetable import Schedule
from station_tui.rules.amending import Past
from station_tui.working.clock import Doubt
from station_tui.working.entry import Amendment, Entry, Version
from station_tui.working.events import ClockSettled, SlipIssued, SlipPrinted
from station_tui.working.letters import Bookmark, Letter
from station_tui.working.things import Order

_HOUR = timedelta(hours=1)
_AS_THEY_ARE = (SlipIssued, SlipPrinted, Schedule, Letter, Bookmark)  # printed, or not of this clock


def repairs(pasts: Sequence[Past], true: datetime, error: timedelta | None) -> Iterator[Amendment]:
    """Newest first. `error` is what the desk's time was short of `true` just now, where that is known."""
    good, runs = _suspects(pasts, true, error or timedelta())
    until = true
    for run in reversed(runs):
        entries = [past.entry for past in run]
        shift = _shift(entries, good, until, true, error if run is runs[-1] else None)
        for past in reversed(run):
            typed = min(max(past.entry.typed + shift, good), until) if shift else past.entry.typed
            if past.version and past.version.at == past.entry.at and (at := _new_time(past.entry, typed)):
                yield Amendment(past.entry.seq, CLOCK_REASON, _moved(past.version, at))
        until = max(min(entries[0].typed + shift, until), good)


def _suspects(pasts: Sequence[Past], true: datetime, error: timedelta) -> tuple[datetime, list[list[Past]]]:
    """The last good time, and the entries since, in runs over which the clock kept going."""
    runs: list[list[Past]] = []
    for past in (past for past in reversed(pasts) if not past.entry.amends):
        entry = past.entry
        after = runs[0][0].entry if runs else None
        room = after.typed + error if after and error < -SLACK and not after.doubted else true
        # An error that nothing had shown is taken to be an hour old at least: as long as any interval runs.
        is_late = (
            not (runs and runs[-1][-1].entry.doubted) and abs(error) > SLACK and true - error - entry.typed < _HOUR
        )
        was_settled = any(isinstance(event, ClockSettled) for event in entry.events)
        if not entry.doubted and entry.typed <= room + SLACK and (was_settled or not is_late):
            return min(entry.typed, true), runs
        if not runs or not _follows(entry, runs[0][0].entry):
            runs.insert(0, [])
        runs[0].insert(0, past)
    return true - len(pasts) * ONE_DAY, runs


def _kind(entry: Entry) -> Doubt | None:
    return entry.doubted.kind if entry.doubted else None


def _follows(entry: Entry, later: Entry) -> bool:
    return _kind(entry) == _kind(later) and -SLACK <= later.typed - entry.typed <= LONGEST_SILENCE


def _shift(run: list[Entry], good: datetime, until: datetime, true: datetime, error: timedelta | None) -> timedelta:
    """Where nothing tells the error, the latest times that fit: no interval is then taken to be over too soon."""
    first, last, kind = run[0].typed, run[-1].typed, _kind(run[-1])
    if error is not None and -SLACK <= true - error - last <= LONGEST_SILENCE:
        return error
    # A run that begins before the last good time may be right, if the clock can have caught up by merely running.
    has_caught_up = first >= good - SLACK or until - last < good - first
    if last <= until + SLACK and has_caught_up and kind != Doubt.RESET:
        return timedelta()
    whole_days = (until + SLACK - last).days * ONE_DAY
    return whole_days if kind != Doubt.RESET and first + whole_days >= good - SLACK else until - last


def _new_time(entry: Entry, typed: datetime) -> datetime | None:
    """A time that the officer typed stands, but not the date that the clock gave it."""
    if not timedelta() < entry.typed - entry.at < ONE_DAY:
        at = typed if entry.at >= entry.typed else entry.at
    else:
        at = latest(entry.at.time(), typed + SLACK)
    return at if typed != entry.typed and at != entry.at else None


def _moved(version: Version, at: datetime) -> Version:
    days = at.date() - version.at.date()

    def moved(value: Any) -> Any:
        if isinstance(value, datetime) and value in (version.at, to_minute(version.at)):
            return at
        if isinstance(value, date):
            return value if f"{value:%Y-%m-%d}" in version.command else value + days
        if isinstance(value, Stamp):
            return Stamp.of(moved(value.minute), value.seq)
        if isinstance(value, Order) and value.letter:
            return value
        if isinstance(value, Struct) and not isinstance(value, _AS_THEY_ARE):
            return replace(value, **{name: moved(part) for name, part in asdict(value).items()})
        return tuple(map(moved, value)) if isinstance(value, tuple) else value

    return replace(version, at=at, events=moved(version.events))
