"""The one door: a line goes in, an outcome comes out, and anything accepted is on disk by then."""

import os
import traceback
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from station_tui.books.rows import Row
from station_tui.catalogue import Catalogue
from station_tui.commands.parser import read_command, take_time, write
from station_tui.commands.registry import Command
from station_tui.commands.secrets import HIDDEN, may_hold_a_pin, names_a_pin, texts_at_risk, texts_of, without_values
from station_tui.commands.station import Correct, Duty, Strike
from station_tui.commands.tokens import split
from station_tui.commands.trains import TrainCommand, Why
from station_tui.commands.values import Moment
from station_tui.journal.files import disk_cause
from station_tui.messages import DeskError, msg
from station_tui.outcome import Outcome
from station_tui.railway.places import section_of
from station_tui.railway.time import BEIJING, book_day, on_day
from station_tui.rules.amending import amend
from station_tui.rules.case import Case
from station_tui.rules.engine import Decision, decide
from station_tui.rules.findings import Caution, Impossible, caution
from station_tui.rules.next_step import obstacles
from station_tui.rules.settling import settle
from station_tui.settings.station_file import Setup
from station_tui.store.folder import DataFolder
from station_tui.store.history import History
from station_tui.store.pins import Pins
from station_tui.store.recorder import Recorder
from station_tui.store.refusals import Reason, RefusalRecord, Refused
from station_tui.store.timetables import TimetableShelf
from station_tui.working import events as e
from station_tui.working.entry import Amendment, Entry
from station_tui.working.state import State

if TYPE_CHECKING:
    from station_tui.sync.neighbours import Neighbours
    from station_tui.timetable.library import Library

CLOCK_SLACK = timedelta(seconds=2)
LONG_AGO = timedelta(hours=12)


def beijing_now() -> datetime:
    return datetime.now(BEIJING).replace(microsecond=0)


class Desk:
    def __init__(
        self, setup: Setup, data: Path, clock: Callable[[], datetime] = beijing_now, accept_damage: bool = False
    ) -> None:
        self.setup, self.clock, self.folder = setup, clock, DataFolder(data)
        self.station = setup.station
        try:
            self._recorder = Recorder(self.folder, clock(), accept_damage)
        except OSError as failure:
            raise DeskError("cannot-open", folder=str(data), cause=disk_cause(failure)) from None
        self._refusals = RefusalRecord(self.folder)
        self._words = Catalogue("zh", setup.station, setup.resources)
        self.notices = self._recorder.notices
        self._shelf = TimetableShelf(self.folder, self.station)
        self._shelf.current()
        self.notices += self._shelf.problems + [msg("damage.unfinished-station")] * setup.unfinished
        if self.folder.restored_at() == self._recorder.ledger.tip.seq:
            self.notices.append(msg("sync.just-restored"))
        self.copy_as_of: datetime | None = None  # set on a copy that is only to be looked at
        try:
            self._check_station_fits()
        except DeskError:
            self.close()
            raise
        self._recorder.lock.name_officer(self.state.officer)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._refusals.close()
        self._recorder.close()

    @property
    def state(self) -> State:
        return self._recorder.ledger.state

    def today(self) -> date:
        """The day of the books, which need not end at midnight."""
        return book_day(self.clock(), self.station.day_ends)

    @property
    def open_rows(self) -> dict[str, Row]:
        """The rows of the books that the current day file has written in, or may."""
        return self._recorder.ledger.books.rows

    @cached_property
    def neighbours(self) -> "Neighbours":
        from station_tui.sync.neighbours import Neighbours

        return Neighbours(self.station, self.folder)

    def case(self, at: datetime | None = None) -> Case:
        seq = self._recorder.ledger.tip.seq + 1
        return Case(
            self.station,
            self.setup.numbers,
            self.state,
            at or self.copy_as_of or self.clock(),
            seq,
            timetables=self._shelf.current(),
            timed=False,
        )

    def view(self) -> Case:
        """The station as the next command will find it, with orders whose time has come."""
        return settle(self.case(), [])[0]

    def reader(self, own_ledger: bool = False) -> "Library":
        """A thread needs a ledger of its own: the desk's changes under it."""
        from station_tui.timetable.library import Library

        return Library(self.folder, self.setup, self.clock, None if own_ledger else self._recorder.ledger)

    def submit(self, line: str, day: date | None = None) -> Outcome:
        """A bare time falls on `day`, or without one at its latest occurrence. Never raises."""
        outcome, now = Outcome(), self.clock()
        try:
            moment, tokens = take_time(split(line))
            outcome.at = self._resolve(moment, day, now, outcome)
            outcome.command = self._without_stray_pin(read_command(tokens, self.station))
            self._carry_out(outcome, now, timed=moment is not None)
        except DeskError as error:
            is_secret = may_hold_a_pin(line, self.station)
            outcome.error, outcome.cautions = without_values(error.message) if is_secret else error.message, []
        except Exception as failure:
            self.log(failure)
            outcome.error = msg("error.internal", file=str(self.folder.log))
            if outcome.entry:  # it is on disk, so the officer must not enter it again
                outcome.cautions, outcome.error = [Caution(outcome.error, None)], None
        return outcome

    def _without_stray_pin(self, command: Command) -> Command:
        if self.station.station.require_pin:
            pins = Pins(self.folder.pins)
            if any(map(names_a_pin, texts_of(command))):
                raise DeskError("pin-misplaced")
            if any(pins.stands_in(text) for text in texts_at_risk(command) if not pins.knows(text)):
                raise DeskError("pin-misplaced")
        return command

    def _resolve(self, moment: Moment | None, day: date | None, now: datetime, outcome: Outcome) -> datetime:
        if moment is None:
            return now
        if day and not moment.day:
            return on_day(day, moment.clock)
        at = moment.behind(now)
        if not moment.day and now - at > LONG_AGO:
            outcome.cautions.append(caution("long-ago", None, time=f"{at:%Y-%m-%d %H:%M}"))
        return at

    def _carry_out(self, outcome: Outcome, now: datetime, timed: bool) -> None:
        command, at = outcome.command, outcome.at
        assert command and at
        if not timed and isinstance(command, TrainCommand) and (train := self.state.find(command.train)):
            at = max(at, train.last_step)  # a clock that was put back must not stop the train
        case = replace(self.case(at), draw=int.from_bytes(os.urandom(4)), timed=timed)
        rulebook = self.station.rulebook
        try:
            if timed and at > now:
                raise Impossible("future", 229, time=f"{at:%Y-%m-%d %H:%M}")
            if isinstance(command, Why):
                outcome.why = obstacles(case, case.train(command.train))
                return
            if self.copy_as_of:
                raise DeskError("only-a-view")
            decision, amendment = self._decide(case, command, now)
        except Impossible as stop:
            decision, amendment = Decision(refusals=[stop.objection.cited(rulebook)]), None
        for failure in decision.failures:
            self.log(failure)
        outcome.refusals = decision.refusals
        outcome.cautions += decision.cautions
        if decision.refusals:
            self._keep_refusal(outcome, at, now)
        else:
            self._record(outcome, case, decision, amendment, now)

    def _decide(self, case: Case, command: Command, now: datetime) -> tuple[Decision, Amendment | None]:
        if isinstance(command, Duty) and self.station.station.require_pin:
            case = replace(case, pin=Pins(self.folder.pins).check(command.name, command.pin, now))
        if not isinstance(command, Correct | Strike) or self.state.officer is None:
            return decide(case, command), None
        history = History(self.folder)
        if command.seq >= case.seq:
            raise Impossible("no-such-entry", seq=command.seq)
        if command.seq < history.oldest_amendable():
            raise Impossible("too-old-to-amend", seq=command.seq)
        before, pasts = history.since(command.seq)
        if not pasts or pasts[0].entry.seq != command.seq:
            raise Impossible("no-such-entry", seq=command.seq)
        return amend(case, command, before, pasts)

    def _record(
        self, outcome: Outcome, case: Case, decision: Decision, amendment: Amendment | None, now: datetime
    ) -> None:
        assert outcome.command
        duty = next((event for event in decision.events if isinstance(event, e.DutyTaken)), None)
        entry = Entry(
            case.seq, self.station.station.code, case.at, now, duty.name if duty else self.state.officer or "",
            write(outcome.command), tuple(decision.events), decision.irregular, amendment,
            duty.without_pin is not None if duty else self.state.without_pin, tuple(self._recorder.to_accept),
        )  # fmt: skip
        last_typed, cite = self._recorder.ledger.typed, self.station.rulebook.cite
        if last_typed and now < last_typed - CLOCK_SLACK:
            outcome.cautions.append(caution("clock-back", cite(229), last=f"{last_typed:%Y-%m-%d %H:%M:%S}"))
        self._append(entry, outcome)
        events = amendment.version.events if amendment and amendment.version else entry.events
        if any(isinstance(event, e.RecordNoted) for event in events) and self.folder.neighbours.is_dir():
            outcome.cautions[:0] = [
                Caution(text, cite(322)) for text in self.neighbours.differing_records(events, case.at)
            ]
        if duty:
            self._recorder.lock.name_officer(duty.name)

    def _append(self, entry: Entry, outcome: Outcome) -> None:
        try:
            self._recorder.write(entry)
        except OSError as failure:
            raise DeskError("not-recorded", cause=disk_cause(failure)) from None
        outcome.entry = entry
        self._recorder.take(entry)

    def accept_damage(self, name: str) -> Outcome:
        """Records that `name` has seen the damage found on opening, so that the desk opens again."""
        now, outcome = self.clock(), Outcome()
        if accepts := tuple(self._recorder.to_accept):
            entry = Entry(self.case().seq, self.station.station.code, now, now, name, "recover", accepts=accepts)
            self._append(entry, outcome)
        return outcome

    def _keep_refusal(self, outcome: Outcome, at: datetime, now: datetime) -> None:
        assert outcome.command
        chinese, english = self._words, self._words.in_language("en")
        reasons = tuple(Reason(chinese.say(r.text), english.say(r.text), r.article) for r in outcome.refusals)
        command = outcome.command
        if isinstance(command, Correct) and self.station.station.require_pin:
            command = replace(command, changes=((None, HIDDEN),))  # they may not have been read at all
        try:
            self._refusals.add(Refused(0, at, now, write(command), reasons, self.state.officer))
        except OSError as failure:
            outcome.cautions.append(caution("refusal-not-kept", None, cause=disk_cause(failure)))

    def _check_station_fits(self) -> None:
        """The data belongs to this station, and its station file still has every place that is in use."""
        state, station, owner = self.state, self.station, self._recorder.ledger.station
        if owner not in (None, station.station.code):
            raise DeskError("other-station", folder=str(self.folder.root), owner=owner or "", code=station.station.code)
        lines = {line for section in station.sections for line in section.line_ids()}
        trains = state.trains.values()
        used = {leg.line for train in trains for leg in (train.inbound, train.outbound) if leg}
        used |= {hold.line for hold in state.holds} | {train.came_by for train in trains if train.came_by}
        tracks = {train.track for train in trains if train.track} | state.stabled.keys()
        gone = [section_of(line) for line in used - lines]
        gone += [str(number) for number in tracks - {track.number for track in station.tracks}]
        if gone:
            raise DeskError("place-in-use", places=sorted(gone))

    def log(self, failure: BaseException) -> None:
        with suppress(OSError), self.folder.log.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{self.clock()}\n{''.join(traceback.format_exception(failure))}\n")
