"""Each station as it last published. Only the local mirrors are read, and only what is new in them."""

import threading
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from station_tui.dispatcher.replay import Mark
from station_tui.journal.chain import FORMAT
from station_tui.journal.files import disk_cause, read_whole, write_whole
from station_tui.railway.area import Area
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.station import Station
from station_tui.rules.amending import Past, take
from station_tui.store.folder import DataFolder
from station_tui.store.history import History
from station_tui.store.shelf import SHELF_VERSION
from station_tui.sync.keys import pinned_keys
from station_tui.sync.mirror import Tail, description_in, fresh_as_of, mirror_of
from station_tui.sync.passages import decoded
from station_tui.timetable.actuals import Actuals, read_actuals, read_on
from station_tui.working.state import State

_VERSION = f"{FORMAT}.{SHELF_VERSION}.1"


class Published(Struct, frozen=True):
    """It is never changed, but replaced: so the screen can read it while a thread makes the next."""

    code: str
    station: Station | None = None  # None: it has never published, and may have no desk
    as_of: datetime | None = None
    state: State = field(default_factory=State)
    actuals: Actuals = field(default_factory=Actuals)  # of its last few days
    seq: int = 0
    trouble: Msg | None = None

    def is_stale(self, now: datetime, minutes: int) -> bool:
        return self.as_of is None or abs(now - self.as_of) > timedelta(minutes=minutes)


class _Snapshot(Struct):
    version: str
    mark: Mark
    seq: int
    state: State
    actuals: Actuals


def _shallow_copy(actuals: Actuals, pasts: list[Past]) -> Actuals:
    """Only what those entries can change is copied: a day has hundreds of visits, and they speak of few."""
    named = {getattr(event, "visit", None) for past in pasts for event in past.events}
    visits = actuals.visits | {key: replace(actuals.visits[key]) for key in actuals.visits.keys() & named if key}
    spells = [replace(spell) if spell.end is None else spell for spell in actuals.spells]
    copies = {name: getattr(actuals, name).copy() for name in actuals.__struct_fields__}
    return replace(Actuals(**copies), visits=visits, spells=spells)


class _Follower:
    def __init__(self, data: DataFolder, code: str) -> None:
        self._data, self._lock = data, threading.Lock()
        self._mirror: DataFolder | None = None
        self._tail: Tail | None = None
        self._described, self._saved = b"", 0
        self.published = Published(code)

    def refresh(self, with_entries: bool) -> None:
        with self._lock:
            code = self.published.code
            try:
                self._describe()
                if self._mirror and with_entries:
                    as_of = fresh_as_of(self._mirror)  # first, so that it is never later than the entries
                    self._follow(self._mirror)
                    if (as_of, None) != (self.published.as_of, self.published.trouble):
                        self.published = replace(self.published, as_of=as_of, trouble=None)
            except (OSError, DeskError, msgspec.MsgspecError) as failure:
                cause = disk_cause(failure) if isinstance(failure, OSError) else getattr(failure, "message", "?")
                self._tail = None
                self.published = replace(self.published, trouble=msg("sync.unreadable", station=code, detail=cause))

    def _describe(self) -> None:
        code = self.published.code
        mirror = next((mirror_of(self._data, code, key) for key in reversed(pinned_keys(self._data, code))), None)
        if mirror != self._mirror:
            self._mirror, self._tail, self._described, self.published = mirror, None, b"", Published(code)
        with suppress(FileNotFoundError):
            if mirror and (described := description_in(mirror).read_bytes()) != self._described:
                self.published = replace(self.published, station=msgspec.json.decode(described, type=Station))
                self._described = described

    def _follow(self, mirror: DataFolder) -> None:
        tail = self._tail = self._tail or self._recall(mirror)
        day = tail.day if tail else None
        lines = [line for _, lines in tail.read() for line in lines] if tail else []
        new = [entry for entry in decoded(lines) if entry.seq > self.published.seq]
        # A correction changes the past, and with a new day the oldest one is let go.
        if not tail or tail.day != day or any(entry.amends for entry in new):
            self._read_anew(mirror)
        elif new:
            pasts, state = [Past(entry, entry.version) for entry in new], self.published.state.copy()
            read_on(actuals := _shallow_copy(self.published.actuals, pasts), pasts)
            self._take(state, actuals, pasts)

    def _take(self, state: State, actuals: Actuals, pasts: list[Past]) -> None:
        for past in pasts:
            take(state, past)
        seq = pasts[-1].entry.seq if pasts else 0
        self.published = replace(self.published, state=state, actuals=actuals, seq=seq)

    def _read_anew(self, mirror: DataFolder) -> None:
        history = History(mirror)
        self._tail = Tail(mirror, history.days[-1] if history.days else date.min)
        if history.days:
            self._tail.read()  # to its end; what comes meanwhile is known by its seq
            recent = history.recent(0)
            state, pasts = recent.since(recent.first)
            self._take(state, read_actuals(state, pasts), pasts)
            self._save()

    def _path(self, mirror: DataFolder) -> Path:
        return mirror.books / "published.snapshot"

    def _recall(self, mirror: DataFolder) -> Tail | None:
        with suppress(OSError, DeskError, msgspec.MsgspecError):
            kept = msgspec.json.decode(read_whole(self._path(mirror)), type=_Snapshot)
            if kept.version == _VERSION and kept.mark.is_in(mirror):
                self.published = replace(self.published, state=kept.state, actuals=kept.actuals, seq=kept.seq)
                self._saved = kept.seq
                return Tail(mirror, kept.mark.day, kept.mark.offset)
        return None

    def _save(self) -> None:
        now = self.published
        if self._mirror and self._tail and now.seq != self._saved:
            with suppress(OSError):
                mark = Mark.at(self._mirror, self._tail.day, self._tail.offset)
                snapshot = _Snapshot(_VERSION, mark, now.seq, now.state, now.actuals)
                write_whole(self._path(self._mirror), msgspec.json.encode(snapshot))
                self._saved = now.seq

    def save(self) -> None:
        if self._lock.acquire(blocking=False):
            try:
                self._save()
            finally:
                self._lock.release()

    @property
    def is_read(self) -> bool:
        return self._tail is not None


class LineView:
    """A station's entries are read when they are first wanted, so that a desk opens at once however long its line."""

    def __init__(self, area: Area, data: DataFolder) -> None:
        self._area, self._given = area, {code for code, name in area.names.items() if name != code}
        self._data = data
        self._followers = {code: _Follower(data, code) for code in area.codes}
        self.is_kept_fresh = False  # by a thread, so that no command need look
        self.version = 0
        self._refresh(area.codes, with_entries=False)

    def at(self, code: str) -> Published:
        """As last read."""
        return self._followers[code].published if code in self._followers else Published(code)

    def mirror(self, code: str) -> DataFolder | None:
        """For days long past: it is read as any data directory is."""
        return next((mirror_of(self._data, code, key) for key in pinned_keys(self._data, code)[-1:]), None)

    def all(self) -> list[Published]:
        return [follower.published for follower in self._followers.values()]

    def latest(self, code: str) -> Published:
        if code in self._followers and not (self.is_kept_fresh and self._followers[code].is_read):
            self._refresh((code,), with_entries=True)
        return self.at(code)

    def refresh(self) -> None:
        self._refresh(self._area.codes, with_entries=True)

    def describe(self) -> None:
        self._refresh(self._area.codes, with_entries=False)

    def _refresh(self, codes: tuple[str, ...], with_entries: bool) -> None:
        for follower in (self._followers[code] for code in codes):
            before = follower.published
            follower.refresh(with_entries)
            self.version += follower.published is not before
            if (station := follower.published.station) and station is not before.station:
                self._learn_names(before.code, station)

    def _learn_names(self, code: str, station: Station) -> None:
        """A station's own name for itself wins, then the line file's, then a neighbour's."""
        names = self._area.names
        names.update({other: name for other, name in station.names.items() if other not in self._given})
        names[code] = station.name
        self._given.add(code)

    def save(self) -> None:
        for follower in self._followers.values():
            follower.save()
