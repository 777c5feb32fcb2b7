"""The dispatcher's door: a line goes in, an outcome comes out, and anything accepted is on disk by then."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Self

from msgspec import Struct, field

from station_tui.clerk.door import keep_refusal, log_failure, own_up, time_of_line
from station_tui.clerk.opening import witnesses_of
from station_tui.clock.keeper import beijing_now
from station_tui.commands.parser import read_command, take_time, write
from station_tui.commands.registry import Command
from station_tui.commands.tokens import split
from station_tui.dispatcher import sending
from station_tui.dispatcher.acts import Act, LineEntry
from station_tui.dispatcher.line import actions as line_actions
from station_tui.dispatcher.line_file import LineSetup
from station_tui.dispatcher.published import LineView
from station_tui.dispatcher.receipts import Receipts
from station_tui.dispatcher.replay import Replay
from station_tui.dispatcher.shift import ACTIONS, Shift
from station_tui.dispatcher.state import LineState, fold
from station_tui.dispatcher.verbs import TakeDuty
from station_tui.journal.files import disk_cause
from station_tui.outcome import Outcome
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.places import station_name
from station_tui.rules.alarms import Alarm
from station_tui.rules.findings import Advice, Impossible, Objection, caution
from station_tui.settings.catalogue import Catalogue
from station_tui.store.folder import DataFolder
from station_tui.store.recorder import Recorder
from station_tui.store.refusals import RefusalRecord, Refused
from station_tui.sync.background import BackgroundSync
from station_tui.sync.branch import RECENT_DAYS
from station_tui.sync.exchange import Round, exchange
from station_tui.sync.post import Sent
from station_tui.working.events import AnyEvent, DutyTaken, SerialUsed, SlipPrinted

# Importing them registers their verbs and actions.
__all__ = ["DispatcherDesk", "line_actions", "sending"]

SIGNED_WITHIN = timedelta(minutes=3)
_CLOCK_SLACK = timedelta(minutes=2)


class _Decided(Struct):
    events: list[AnyEvent] = field(default_factory=list)
    acts: list[Act] = field(default_factory=list)


class DispatcherDesk:
    """One that is `read_only` takes no lock and writes nothing, so it can be looked at while another is open."""

    def __init__(
        self,
        setup: LineSetup,
        data: Path,
        clock: Callable[[], datetime] = beijing_now,
        read_only: bool = False,
        watchful: bool = False,
        accept_damage: bool = False,
    ) -> None:
        self.setup, self.station, self.folder, self.clock = setup, setup.station, DataFolder(data), clock
        self._recorder: Recorder | None = None
        self._refusals, self._words = RefusalRecord(self.folder), Catalogue("zh", self.station, setup.resources)
        try:
            if not read_only:
                witnesses = witnesses_of(setup, self.folder, accept_damage) if watchful else None
                self._recorder = Recorder(self.folder, clock(), accept_damage, witnesses)
            self._open()
        except BaseException as failure:
            if self._recorder:
                self._recorder.close()
            if isinstance(failure, OSError):
                raise DeskError("cannot-open", folder=str(data), cause=disk_cause(failure)) from None
            raise

    def _open(self) -> None:
        recorder, code = self._recorder, self.station.station.code
        if recorder and (owner := recorder.ledger.station) and (owner != code or recorder.ledger.layouts.latest):
            raise DeskError("other-station", folder=str(self.folder.root), owner=owner, code=code)
        self.notices: list[Msg] = list(recorder.notices) if recorder else []
        self._replay, self._receipts = Replay(self.folder), Receipts(self.folder)
        self.line = LineView(self.station, self.folder)
        if recorder:
            recorder.lock.name_officer(self.state.officer)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._refusals.close()
        if recorder := self._recorder:
            self._recorder = None
            self._replay.save()
            self.line.save()
            recorder.close()

    @property
    def state(self) -> LineState:
        return self._replay.state

    @property
    def seq(self) -> int:
        return self._recorder.ledger.tip.seq if self._recorder else 0

    def shift(self, at: datetime | None = None, given: object = None) -> Shift:
        return Shift(self.setup, self.state, self.line, at or self.clock(), self.seq + 1, given)

    def submit(self, line: str, day: date | None = None, given: object = None, trial: bool = False) -> Outcome:
        """A bare time falls on `day`, or at its latest occurrence. A trial records nothing. Never raises."""
        outcome, now = Outcome(), self.clock()
        try:
            moment, tokens = take_time(split(line))
            at = outcome.at = time_of_line(moment, day, now, outcome)
            command = outcome.command = read_command(tokens, self.station)
            if not trial:
                self.take_receipts()
            decided = self._decide(self.shift(at, given), command, now, outcome)
            if outcome.refusals:
                outcome.cautions, outcome.notes, outcome.to_print = [], [], ()
            if outcome.refusals and self._recorder and not trial:
                refused = Refused(0, at, now, write(command), (), self.state.officer)
                keep_refusal(self._refusals, self._words, outcome, refused)
            elif not (trial or outcome.refusals) and (decided.events or decided.acts):
                self._record(at, write(command), decided, outcome)
        except DeskError as error:
            outcome.error, outcome.cautions, outcome.notes = error.message, [], []
        except Exception as failure:
            self.log(failure)
            own_up(outcome, self.folder)
        return outcome

    def _decide(self, shift: Shift, command: Command, now: datetime, outcome: Outcome) -> _Decided:
        decided, rulebook = _Decided(), self.station.rulebook
        try:
            if shift.at > now:
                raise Impossible("future", 229, time=f"{shift.at:%Y-%m-%d %H:%M}")
            if self.state.officer is None and not isinstance(command, TakeDuty):
                raise Impossible("no-one-on-duty")
            for step in ACTIONS[type(command)](shift, command):
                if isinstance(step, Objection):
                    outcome.refusals.append(step.cited(rulebook))
                elif isinstance(step, Advice):
                    outcome.cautions.append(step.cited(rulebook))
                elif isinstance(step, Msg):
                    outcome.notes.append(step)
                elif isinstance(step, SlipPrinted):
                    outcome.to_print += (step,)
                elif isinstance(step, DutyTaken | SerialUsed):
                    decided.events.append(step)
                else:
                    decided.acts.append(step)
        except Impossible as stop:
            outcome.refusals.append(stop.objection.cited(rulebook))
        if command.anyway is not None:
            outcome.cautions.append(caution("no-override"))
        return decided

    def _record(self, at: datetime, command: str, decided: _Decided, outcome: Outcome) -> None:
        if (recorder := self._recorder) is None:
            raise DeskError("only-a-view")
        now, last = self.clock(), recorder.ledger.clock.trusted
        officer = next((event.name for event in decided.events if isinstance(event, DutyTaken)), self.state.officer)
        entry = LineEntry(
            self.seq + 1, self.station.station.code, at, now, officer or "", command, tuple(decided.events),
            accepts=tuple(recorder.to_accept), acts=tuple(decided.acts),
        )  # fmt: skip
        try:
            recorder.write(entry)
        except OSError as failure:
            raise DeskError("not-recorded", cause=disk_cause(failure)) from None
        outcome.entry = entry
        outcome.order = next((act.letter.number for act in decided.acts if isinstance(act, Sent)), None)
        if last and now < last - _CLOCK_SLACK:
            cited = self.station.rulebook.cite(229)
            outcome.cautions.append(caution("clock-back", cited, last=f"{last:%Y-%m-%d %H:%M:%S}"))
        recorder.take(entry)
        self._replay.read_on()
        if any(isinstance(event, DutyTaken) for event in entry.events):
            recorder.lock.name_officer(officer)
            self._replay.save()

    def take_receipts(self) -> Sequence[Act]:
        """Enters what the stations' journals say of our letters. Every command is preceded by this."""
        if heard := list[Act](self._receipts.new(self.state)):
            now = self.clock()
            if self._recorder:
                self._record(now, "receipts", _Decided(acts=heard), Outcome())
            else:
                fold(self.state, LineEntry(0, "", now, now, "", "", acts=tuple(heard)))
        return heard

    def accept_damage(self, name: str) -> bool:
        """Records that `name` has seen the damage found on opening, so that the desk opens again."""
        if is_damaged := bool(self._recorder and self._recorder.to_accept):
            self._record(self.clock(), "recover", _Decided([DutyTaken(name)]), Outcome())
        return is_damaged

    def sync(self, folder: Path, reread: int = RECENT_DAYS, anew: bool = False) -> Round:
        result = exchange(self.station, self.folder, folder, self.clock(), reread, anew)
        self.line.describe()
        with suppress(DeskError):  # they are found again
            self.take_receipts()
        return result

    def background(self) -> BackgroundSync | None:
        if not (folder := self.setup.sync_folder):
            return None
        self.line.is_kept_fresh = True
        return BackgroundSync(self.station, self.folder, folder, self.line, self.clock, self.log)

    def alarms(self) -> Iterator[Alarm]:
        now = self.clock()
        for order in self.state.orders.values():
            letter, waiting = order.letter, order.waiting
            for code in (code for code in order.declined if code in waiting and not order.revoked_by):
                reason = order.heard[code].reason or ""
                text = msg("alarm.declined", number=letter.number, station=station_name(code), reason=reason)
                yield Alarm(f"declined {letter.id} {code}", text)
            silent = [code for code in waiting if code not in order.declined]
            if silent and not order.revoked_by:
                text = msg("alarm.unsigned", number=letter.number, stations=map(station_name, silent))
                yield Alarm(f"unsigned {letter.id}", text, bool(letter.terms) and now - letter.issued > SIGNED_WITHIN)
        yield from (Alarm(f"unread {each.code}", each.trouble, False) for each in self.line.all() if each.trouble)

    def log(self, failure: BaseException) -> None:
        log_failure(self.folder, self.clock(), failure)
