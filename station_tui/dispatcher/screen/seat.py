"""A spell at the dispatcher's screen: the desk, the line as last read, the stage plan, sync and printing."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING

from station_tui.commands.parser import read_command, take_time
from station_tui.commands.registry import Command
from station_tui.commands.tokens import split
from station_tui.dispatcher.desk import DispatcherDesk
from station_tui.dispatcher.figures import verbs as figures
from station_tui.dispatcher.line import verbs as v
from station_tui.dispatcher.line.actions import seconds_for
from station_tui.dispatcher.line.survey import Scene
from station_tui.dispatcher.screen.latest import Latest
from station_tui.dispatcher.screen.planning import Planning
from station_tui.outcome import Outcome
from station_tui.printing.outstanding import Outstanding
from station_tui.printing.press import Press
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.places import station_name
from station_tui.railway.time import to_minute
from station_tui.rules.alarms import Alarm
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.kit.internals import UNREADABLE
from station_tui.ui.session.background import InBackground
from station_tui.ui.session.keys import Action, Keys
from station_tui.ui.session.reply import Reply
from station_tui.ui.session.requests import Perform, Request
from station_tui.ui.session.seat import Seat
from station_tui.working.events import SlipPrinted

if TYPE_CHECKING:
    from station_tui.dispatcher.demo.lesson import Lesson


class LineSeat(Seat):
    def __init__(
        self,
        desk: DispatcherDesk,
        words: Catalogue,
        lesson: "Lesson | None",
        actions: "dict[str, Action[LineSeat]]",
        ask: Callable[[Request], None],
        in_background: InBackground,
        ring: Callable[[], None],
    ) -> None:
        keys = Keys(actions, desk.setup.resources, desk.station.screen.keys)
        super().__init__(words, keys, desk.notices, ask, in_background, ring)
        self.desk, self.lesson, self.sync = desk, lesson, desk.background()
        self.planning = Planning(desk, in_background, self._hear_of_the_plan)
        self.press = Press(desk.setup, desk.folder.slips, practice=lesson is not None)
        self.outstanding = Outstanding(self.press.jobs)
        self.has_begun = False
        self._scene, self._mirrors = Latest[Scene](in_background), Latest[None](in_background)
        self._current: tuple[object, bool] = None, False
        self._looks = 0

    def begin(self) -> None:
        def remarked(remarks: list[Msg] | None, _: Msg | None) -> None:
            self.reply.notes += [("caution", remark) for remark in remarks or ()]

        self.has_begun = self.desk.line.is_kept_fresh = True
        if self.sync:
            self.sync.start()
        self.in_background(lambda: list(self.desk.survey.remarks()), remarked)

    def look(self) -> None:
        """Each second. With no folder of its own to sync, it shows what the subcommand has brought."""
        self._looks += 1
        if not self.sync:
            self._mirrors.get(self._looks // 3, self.desk.line.refresh)
        with suppress(DeskError):  # they are found again
            if self.desk.take_receipts() and self.sync:
                self.sync.nudge()
        while self.sync and self.sync.news:
            self.reply.notes.append(("caution", self.sync.news.pop(0)))

    def news(self, now: datetime) -> tuple[object, ...]:
        """It differs whenever the trains may."""
        desk = self.desk
        return desk.seq, to_minute(now), desk.survey.layout(), [each.seq for each in desk.line.all()]

    def scene(self, now: datetime) -> Scene | None:
        desk = self.desk
        return self._scene.get(self.news(now), lambda: desk.survey.around(desk.state, now)) if self.has_begun else None

    def plan_is_current(self, now: datetime) -> bool:
        draft = self.desk.survey.draft
        if (given := (draft, self.news(now))) != self._current[0]:
            self._current = given, draft is not None and self.desk.survey.is_current(draft, self.desk.state, now)
        return self._current[1]

    def command_in(self, line: str) -> Command | None:
        try:
            return read_command(take_time(split(line))[1], self.desk.station)
        except DeskError:
            return None

    def submit(self, line: str) -> Outcome:
        """What would take long is only begun."""
        desk, command = self.desk, self.command_in(line)
        try:
            if isinstance(command, v.Replan):
                self.planning.start(seconds_for(desk.shift(), command))
                self.tell("plain", msg("line.planning-begun"))
                return self._noticed(Outcome(command))
            if isinstance(command, figures.Calculation | figures.Report):
                self.ask(Perform("figures", [line]))
                return self._noticed(Outcome(command))
        except DeskError as error:
            outcome = Outcome(error=error.message)
        else:
            outcome = Outcome(error=msg("error.keyboard-encoding")) if UNREADABLE in line else desk.submit(line)
        self.replies.append(Reply(outcome))
        self._follow_up(outcome) if outcome.ok else self._ring()
        return self._noticed(outcome)

    def _noticed(self, outcome: Outcome) -> Outcome:
        if self.lesson and outcome.ok:
            self.lesson.notice(outcome)
        return outcome

    def _follow_up(self, outcome: Outcome) -> None:
        desk, draft = self.desk, self.desk.survey.draft
        if self.sync:
            self.sync.nudge()
        for printed in outcome.to_print:
            self._print(printed)
        is_decided = isinstance(outcome.command, v.AboutATrain) and not isinstance(outcome.command, v.ReportTime)
        is_overtaken = not draft or not desk.survey.is_current(draft, desk.state, draft.plan.now)
        if isinstance(outcome.command, v.AddExtra) or (self.planning.is_wanted and (is_decided or is_overtaken)):
            self.planning.start(desk.survey.rules.seconds)

    def _hear_of_the_plan(self, news: Msg, is_bad: bool) -> None:
        self.reply.notes.append(("refused" if is_bad else "done", news))
        if is_bad:
            self._ring()

    def _print(self, printed: SlipPrinted) -> None:
        from station_tui.printing.printer import send

        def sent(notes: list[Msg] | None, failure: Msg | None) -> None:
            file = str(self.press.path(printed.slip, printed.reprint))
            said = msg("line.not-printed", why=failure, file=file) if failure else msg("printing.printed", file=file)
            self.tell("refused" if failure else "done", said)
            self.reply.notes += [("caution", note) for note in notes or ()]

        self.reply.notes.append(("plain", msg("printing.printing")))
        self.in_background(
            lambda: send(self.press, printed.slip, printed.reprint, is_wanted=lambda: not self.is_over), sent
        )

    def alarms(self, now: datetime) -> Iterator[Alarm]:
        desk, sync = self.desk, self.sync
        yield from desk.alarms()
        minutes = desk.station.sync.stale_minutes
        if stale := [station_name(each.code) for each in desk.line.all() if each.as_of and each.is_stale(now, minutes)]:
            yield Alarm("stale", msg("alarm.stale", stations=stale), urgent=False)
        troubles = {"plan": self.planning.failure, "scene": self._scene.failure, "sync": sync.failure if sync else None}
        yield from (Alarm(name, text, urgent=False) for name, text in troubles.items() if text)
        yield from (Alarm(f"sync {p.kind} {p.station}", p.message, False) for p in (sync.problems if sync else ()))

    def log(self, failure: Exception) -> Msg:
        self.desk.log(failure)
        return msg("error.internal", file=str(self.desk.folder.log))

    def close(self) -> None:
        self.is_over = True
        self.planning.stop()
        if self.sync:
            self.sync.stop()
