"""What the neighbours' journals say of our trains. It only ever suggests and warns: the telephone is the authority."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta

from msgspec import Struct

from station_tui.journal.chain import day_file, days_in
from station_tui.railway.messages import Msg, msg
from station_tui.railway.places import section_of
from station_tui.railway.station import Section, Station
from station_tui.railway.terms import RecordPurpose
from station_tui.railway.time import to_minute
from station_tui.railway.trains import read_train, same_train
from station_tui.rules.case import Case
from station_tui.rules.next_step import next_verb
from station_tui.store.folder import DataFolder
from station_tui.sync.call import Call
from station_tui.sync.compare import SAME_RUN, SLACK
from station_tui.sync.keys import trusted_key
from station_tui.sync.mirror import fresh_as_of, mirror_of
from station_tui.sync.passages import Account, Passage, decoded
from station_tui.working.entry import Entry
from station_tui.working.events import AnyEvent, RecordNoted
from station_tui.working.state import Train

_DAYS_WATCHED = 2


class Side(Struct, frozen=True):
    section: Section
    as_of: datetime | None
    passages: list[Passage]

    def latest(self, number: str, outbound: bool, near: datetime) -> Passage | None:
        """`outbound` as the neighbour sees it."""
        for passage in reversed(self.passages):
            if passage.outbound == outbound and same_train(passage.train, number):
                return passage if abs(passage.agreed - near) <= SAME_RUN else None
        return None


class Neighbours:
    """Reads only the local mirrors, never the folder, and only what is new in them."""

    def __init__(self, station: Station, data: DataFolder) -> None:
        self._station, self._data = station, data
        self._read: dict[tuple[str, date], tuple[int, list[Entry]]] = {}
        self._refreshing = threading.Lock()
        self.sides: dict[str, Side] = {}

    def refresh(self) -> None:
        """If another thread is at it, what was last read will do."""
        if self._refreshing.acquire(blocking=False):
            try:
                self.sides = {side.section.to: side for side in self._sides()}
            finally:
                self._refreshing.release()

    def _sides(self) -> Iterator[Side]:
        read_before, self._read = self._read, {}
        for section in self._station.sections:
            with suppress(OSError):
                if not (key := trusted_key(self._data, section)):
                    continue
                mirror = mirror_of(self._data, section.to, key)
                as_of, entries, grew = fresh_as_of(mirror), list[Entry](), section.to not in self.sides
                for day in days_in(mirror.journal)[-_DAYS_WATCHED:]:
                    offset, known = read_before.get((key, day), (0, []))
                    with day_file(mirror.journal, day).open("rb") as file:
                        file.seek(offset)
                        new = file.read().rpartition(b"\n")[0]
                    self._read[key, day] = offset + len(new) + bool(new), [*known, *decoded(new.splitlines())]
                    entries, grew = entries + self._read[key, day][1], grew or bool(new)
                yield Side(section, as_of, self._passages(entries) if grew else self.sides[section.to].passages)

    def _passages(self, entries: list[Entry]) -> list[Passage]:
        account = Account()
        account.read(entries)
        return [p for p in account.toward(self._station.station.code).passages if read_train(p.train) == p.train]

    def clocks(self) -> list[datetime]:
        """What each neighbour's clock showed when it last published."""
        keys = {section.to: trusted_key(self._data, section) for section in self._station.sections}
        return list(filter(None, (fresh_as_of(mirror_of(self._data, code, key)) for code, key in keys.items() if key)))

    def is_stale(self, side: Side, now: datetime) -> bool:
        return side.as_of is None or abs(now - side.as_of) > timedelta(minutes=self._station.sync.stale_minutes)

    def _differs(
        self, line: str, train: str, purpose: RecordPurpose, ours: int, going: bool, now: datetime
    ) -> Msg | None:
        side = self.sides.get(section_of(line))
        passage = side.latest(train, not going, now) if side else None
        if not side or not passage or passage.records.get(purpose, ours) == ours:
            return None
        if purpose == RecordPurpose.BLOCK and (passage.ended or passage.arrived):
            return None  # that block is over; the one that we were just given has not reached us
        number, as_of = passage.records[purpose], side.as_of or passage.agreed
        return msg(
            "caution.record-differs", station=side.section.name, train=train, theirs=number, ours=ours, time=as_of
        )

    def differing_records(self, events: Sequence[AnyEvent], now: datetime) -> Iterator[Msg]:
        heard = [event for event in events if isinstance(event, RecordNoted) and not event.ours and event.train]
        if heard:
            self.refresh()
        differences = (self._differs(e.line, e.train or "", e.purpose, e.number, e.outbound, now) for e in heard)
        return filter(None, differences)

    def standing_differences(self, case: Case) -> Iterator[tuple[Train, Msg]]:
        """For a number that we typed before theirs arrived."""
        for train in case.state.trains.values():
            leg = train.outbound
            if (
                leg
                and leg.record
                and (text := self._differs(leg.line, train.number, RecordPurpose.BLOCK, leg.record, True, case.at))
            ):
                yield train, text

    def calls(self, case: Case) -> list[Call]:
        """Stale data offers nothing."""
        fresh = [side for side in self.sides.values() if not self.is_stale(side, case.at)]
        about_ours = (self._about(case, side, train) for train in case.state.trains.values() for side in fresh)
        return list(filter(None, about_ours))

    def _about(self, case: Case, side: Side, train: Train) -> Call | None:
        verb, code = next_verb(case, train), side.section.to
        leg, number = (train.inbound, train.inbound_number) if verb == "coming" else (train.outbound, train.number)
        theirs = side.latest(number, verb == "coming", train.last_step)
        if theirs is None or theirs.ended or (leg and section_of(leg.line) != code):
            return None

        def call(moment: datetime, line: str, purpose: RecordPurpose | None, timed: bool = True) -> Call:
            record = theirs.records.get(purpose or "")
            usable = timed and to_minute(train.last_step) <= to_minute(moment) <= case.at
            line = f"{moment:%Y-%m-%d %H:%M} " * usable + line + f" record={record}" * bool(record)
            says = msg(f"sync.says-{verb}{'-record' if record else ''}", train=number, time=moment, record=record or 0)
            return Call(side.section.name, says, line, train.number)

        if verb == "offer" and not theirs.arrived:
            line = f" line={theirs.side}" if theirs.wrong and theirs.side in ("up", "down") else ""
            return call(theirs.agreed, f"offer {number} to={code}{line}", RecordPurpose.BLOCK, timed=False)
        if verb == "coming" and theirs.left and not theirs.arrived:
            return call(theirs.left, f"coming {number}", None)
        if verb == "reached" and theirs.arrived and train.departed and theirs.arrived >= train.departed - SLACK:
            return call(theirs.arrived, f"reached {number}", RecordPurpose.ARRIVAL)
        return None
