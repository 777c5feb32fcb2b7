"""The one door: a line goes in, an outcome comes out, and anything accepted is on disk by then."""

import os
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from station_tui.books.rows import Row
from station_tui.clerk.corrections import Verdict, weigh
from station_tui.clerk.door import keep_refusal, log_failure, own_up, time_of_line
from station_tui.clerk.opening import fitted, given_elsewhere, witnesses_of
from station_tui.clerk.scribe import Scribe
from station_tui.clock.keeper import Timekeeper, beijing_now, seconds_running
from station_tui.commands.parser import read_command, take_time, write
from station_tui.commands.registry import Command, verb_of
from station_tui.commands.secrets import HIDDEN, may_hold_a_pin, names_a_pin, texts_at_risk, texts_of, without_values
from station_tui.commands.station import Clock, Correct, Duty, Strike
from station_tui.commands.tokens import split
from station_tui.commands.trains import TrainCommand, Why
from station_tui.journal.files import disk_cause
from station_tui.outcome import Outcome
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.time import ONE_DAY, book_day
from station_tui.rules.actions.common import not_honoured
from station_tui.rules.alarms import letter_alarm
from station_tui.rules.case import Case
from station_tui.rules.engine import Decision, decide
from station_tui.rules.findings import Caution, Impossible, caution
from station_tui.rules.next_step import obstacles
from station_tui.rules.settling import settle
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import Setup
from station_tui.store.folder import DataFolder
from station_tui.store.pins import Pins
from station_tui.store.recorder import Recorder
from station_tui.store.refusals import RefusalRecord, Refused
from station_tui.store.timetables import TimetableShelf
from station_tui.working import events as e
from station_tui.working.clock import Doubt
from station_tui.working.entry import Amendment
from station_tui.working.state import State

if TYPE_CHECKING:
    from station_tui.sync.neighbours import Neighbours
    from station_tui.sync.post import Letterbox
    from station_tui.timetable.library import Library

__all__ = ["Desk", "Outcome", "beijing_now"]

CLOCK_SLACK = timedelta(seconds=2)
_LONGEST_CATCH_UP = timedelta(minutes=15)  # for which a step may borrow a later time than the clock's


class Desk:
    """`watchful` is for a station's real data: a copy is kept outside it, and lost entries are brought back."""

    def __init__(
        self,
        setup: Setup,
        data: Path,
        clock: Callable[[], datetime] = beijing_now,
        accept_damage: bool = False,
        watchful: bool = False,
        mend: bool = False,
    ) -> None:
        self.folder = DataFolder(data)
        try:
            witnesses = witnesses_of(setup, self.folder, mend) if watchful else None
            self._recorder = Recorder(self.folder, clock(), accept_damage, witnesses)
        except OSError as failure:
            raise DeskError("cannot-open", folder=str(data), cause=disk_cause(failure)) from None
        self._refusals = RefusalRecord(self.folder)
        try:
            self.setup, self.edit_set_aside = fitted(setup, self._recorder, watchful)
        except DeskError:
            self.close()
            raise
        self.station = station = self.setup.station
        ledger = self._recorder.ledger
        self.time = Timekeeper(clock, lambda: ledger.clock, seconds_running if clock is beijing_now else None)
        self.clock = self.time.now
        self._scribe = Scribe(self._recorder, station, self.time)
        self.copy_as_of: datetime | None = None  # set on a copy that is only to be looked at
        self._words = Catalogue("zh", station, setup.resources)
        self._shelf = TimetableShelf(self.folder, station)
        self._weighed: Verdict | None = None
        self._recorder.on_new_file = self._index_the_day
        if self.folder.neighbours.is_dir():
            self.time.hear(self.neighbours.clocks())
        self._scribe.skips, self.notices = given_elsewhere(self._recorder, self.case())
        self.notices += self._recorder.notices + self._shelf.problems
        self.notices += [msg("damage.unfinished-station")] * setup.unfinished + list(
            filter(None, [self.edit_set_aside])
        )
        if self.folder.restored_at() == ledger.tip.seq:
            self.notices.append(msg("sync.just-restored"))
        if ledger.tip.seq and not accept_damage:
            with suppress(DeskError):  # the first command tries again, and says why
                self._scribe.skip_numbers(self.clock())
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
        return self._recorder.whole_ledger().books.rows

    @property
    def books(self) -> Recorder:
        """For the screen, which renews them on a thread after a correction."""
        return self._recorder

    @cached_property
    def neighbours(self) -> "Neighbours":
        from station_tui.sync.neighbours import Neighbours

        return Neighbours(self.station, self.folder)

    @cached_property
    def letterbox(self) -> "Letterbox | None":
        if not (dispatcher := self.station.sync.dispatcher):
            return None
        from station_tui.sync.post import Letterbox

        return Letterbox(self.station.station.code, dispatcher, self.folder)

    def take_post(self) -> list[Msg]:
        """Enters what has come from the dispatcher, and says so. Every command is preceded by this."""
        if self.copy_as_of or not self.letterbox:
            return []
        now, news = self.clock(), []
        try:
            arrivals = self.letterbox.new(self.state.post, now)
        except OSError as failure:
            return [msg("sync.unreadable", station=self.station.sync.dispatcher or "", detail=disk_cause(failure))]
        for arrival in arrivals:
            self._scribe.append(self._scribe.entry(now, f"received {arrival.letter.number}", [arrival]))
            news.append(letter_alarm(arrival.letter).text)
        return news + list(filter(None, [self.letterbox.trouble]))

    def case(self, at: datetime | None = None) -> Case:
        seq = self._recorder.ledger.tip.seq + 1
        at = at or self.copy_as_of or self.clock()
        doubted = None if self.copy_as_of else self.time.mark()
        return Case(
            self.station, self.setup.numbers, self.state, at, seq,
            timetables=self._shelf.current(), timed=False, doubt=doubted.trusted if doubted else None,
            cars=self.setup.cars,
        )  # fmt: skip

    def view(self) -> Case:
        """The station as the next command will find it, with orders whose time has come."""
        return settle(self.case(), [])[0]

    def reader(self, own_ledger: bool = False) -> "Library":
        """A thread needs a ledger of its own: the desk's changes under it."""
        from station_tui.timetable.library import Library

        return Library(self.folder, self.setup, self.clock, None if own_ledger else self._recorder.whole_ledger())

    def _index_the_day(self, ended: date) -> None:
        from station_tui.store.index import index_closed_days

        index_closed_days(self.reader(), self._words, ended - ONE_DAY)

    def submit(self, line: str, day: date | None = None) -> Outcome:
        """A bare time falls on `day`, or without one at its latest occurrence. Never raises."""
        outcome, now = Outcome(), self.clock()
        try:
            moment, tokens = take_time(split(line))
            outcome.at = time_of_line(moment, day, now, outcome)
            outcome.command = self._without_stray_pin(read_command(tokens, self.station))
            is_dated = moment is not None and bool(moment.day or day)
            if self.time.doubt == Doubt.AHEAD and is_dated and abs(now - outcome.at) < ONE_DAY:
                self.time.vouch()
            if not self.copy_as_of:
                self._scribe.skip_numbers(now)
                if self.time.has_news() and not isinstance(outcome.command, Clock):
                    self._scribe.settle_the_clock(outcome, now, self.time.put_right_by)
                outcome.cautions += [Caution(news, None) for news in self.take_post()]
            self._carry_out(outcome, now, timed=moment is not None, is_dated=is_dated)
        except DeskError as error:
            is_secret = may_hold_a_pin(line, self.station)
            outcome.error, outcome.cautions = without_values(error.message) if is_secret else error.message, []
        except Exception as failure:
            self.log(failure)
            own_up(outcome, self.folder)
        if not self.copy_as_of and (warning := self.time.warning()):
            outcome.cautions.append(Caution(warning, self.station.rulebook.cite(229)))
        return outcome

    def weigh(self, line: str) -> Callable[[], None] | None:
        """For a correction: its slow part, which may be run on another thread before the line is submitted."""
        try:
            command = read_command(take_time(split(line))[1], self.station)
        except DeskError:
            return None
        if not isinstance(command, Correct | Strike) or self._is_weighed(command):
            return None
        work = weigh(self._recorder, self.case(), command)
        return lambda: setattr(self, "_weighed", work())

    def _is_weighed(self, command: Command) -> bool:
        return bool(self._weighed and (self._weighed.command, self._weighed.seq) == (command, self.case().seq))

    def _without_stray_pin(self, command: Command) -> Command:
        if self.station.station.require_pin:
            pins = Pins(self.folder.pins)
            if any(map(names_a_pin, texts_of(command))):
                raise DeskError("pin-misplaced")
            if any(pins.stands_in(text) for text in texts_at_risk(command) if not pins.knows(text)):
                raise DeskError("pin-misplaced")
        return command

    def _carry_out(self, outcome: Outcome, now: datetime, timed: bool, is_dated: bool) -> None:
        command, at = outcome.command, outcome.at
        assert command and at
        if not timed and isinstance(command, TrainCommand) and (train := self.state.find(command.train)):
            at = max(at, train.last_step)  # a clock that was put back must not stop the train
        case = replace(self.case(at), draw=int.from_bytes(os.urandom(4)), timed=timed)
        if is_dated and self.time.doubt == Doubt.AHEAD:
            case = replace(case, doubt=None)  # the time is the officer's word, not the clock's
        try:
            if timed and at > now:
                raise Impossible("future", 229, time=f"{at:%Y-%m-%d %H:%M}")
            if isinstance(command, Why):
                outcome.why = obstacles(case, case.train(command.train))
                return
            if verb_of(command).nature == "question":
                answer = decide(case, command)
                outcome.refusals, outcome.cautions = answer.refusals, answer.cautions
                return
            if self.copy_as_of:
                raise DeskError("only-a-view")
            decision, amendment = self._decide(case, command, now)
            if isinstance(command, Clock) and not decision.refusals:
                self._take_the_time(outcome, command, now, timed)
                return
        except Impossible as stop:
            decision, amendment = Decision(refusals=[stop.objection.cited(self.station.rulebook)]), None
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
        if case.doubt and (isinstance(command, TrainCommand) or verb_of(command).nature == "permission"):
            # Who is ahead of whom in a section is told by the times.
            steps = [train.last_step for train in self.state.trains.values()]
            if (last := max(steps, default=now)) > now + _LONGEST_CATCH_UP:
                raise Impossible("clock-first", 229, last=f"{last:%Y-%m-%d %H:%M}")
        if not isinstance(command, Correct | Strike) or self.state.officer is None:
            return decide(case, command), None
        verdict = self._weighed if self._is_weighed(command) else weigh(self._recorder, case, command)()
        assert verdict
        self._weighed = None
        if verdict.recent:
            self._recorder.remember(verdict.recent)
        return verdict.decision, verdict.amendment

    def _record(
        self, outcome: Outcome, case: Case, decision: Decision, amendment: Amendment | None, now: datetime
    ) -> None:
        assert outcome.command
        duty = next((event for event in decision.events if isinstance(event, e.DutyTaken)), None)
        entry = self._scribe.entry(now, write(outcome.command), decision.events)
        entry = replace(entry, at=case.at, irregular=decision.irregular, amends=amendment)
        if duty:
            entry = replace(entry, officer=duty.name, without_pin=duty.without_pin is not None)
        last, cite = self._recorder.ledger.clock.trusted, self.station.rulebook.cite
        if last and now < last - CLOCK_SLACK and not entry.doubted:
            outcome.cautions.append(caution("clock-back", cite(229), last=f"{last:%Y-%m-%d %H:%M:%S}"))
        self._scribe.append(entry, outcome)
        if amendment:
            self._recorder.refold()
        events = amendment.version.events if amendment and amendment.version else entry.events
        if any(isinstance(event, e.RecordNoted) for event in events) and self.folder.neighbours.is_dir():
            outcome.cautions[:0] = [
                Caution(text, cite(322)) for text in self.neighbours.differing_records(events, case.at)
            ]
        if duty:
            self._recorder.lock.name_officer(duty.name)

    def accept_damage(self, name: str) -> Outcome:
        """Records that `name` has seen the damage found on opening, so that the desk opens again."""
        now, outcome = self.clock(), Outcome()
        if self._recorder.to_accept:
            self._scribe.append(replace(self._scribe.entry(now, "recover"), officer=name, without_pin=False), outcome)
        self._scribe.skip_numbers(now)
        return outcome

    def _take_the_time(self, outcome: Outcome, command: Clock, now: datetime, timed: bool) -> None:
        if timed:
            raise not_honoured("time", "cause.time-after-the-verb")
        if (true := self.time.told(command.true_day, command.true_time)) is None:
            raise Impossible("clock-cannot-be", 229, time=f"{self.time.shown:%Y-%m-%d %H:%M}")
        outcome.at = true
        self._scribe.settle_the_clock(outcome, true, true - now, write(command))

    def _keep_refusal(self, outcome: Outcome, at: datetime, now: datetime) -> None:
        assert outcome.command
        command = outcome.command
        if isinstance(command, Correct) and self.station.station.require_pin:
            command = replace(command, changes=((None, HIDDEN),))  # they may not have been read at all
        keep_refusal(self._refusals, self._words, outcome, Refused(0, at, now, write(command), (), self.state.officer))

    def log(self, failure: BaseException) -> None:
        log_failure(self.folder, self.clock(), failure)
