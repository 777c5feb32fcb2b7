"""A spell at the screen: the desk, its replies, its alarms, and what the officer has picked."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, cast

from station_tui.commands.dangers import AllClear
from station_tui.desk import Desk
from station_tui.guidance import checklists
from station_tui.guidance.calls import Calls, load_calls
from station_tui.outcome import Outcome
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.trains import Direction
from station_tui.rules.alarms import Alarm, alarms
from station_tui.rules.case import Case
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources
from station_tui.store.history import History
from station_tui.store.ledger import Ledger
from station_tui.ui.kit.internals import UNREADABLE
from station_tui.ui.session import checking
from station_tui.ui.session.background import InBackground
from station_tui.ui.session.keys import Action, Keys
from station_tui.ui.session.order_forms import OrderForms
from station_tui.ui.session.print_queue import PrintQueue
from station_tui.ui.session.reply import Reply
from station_tui.ui.session.requests import Perform, Request, ShowHandover, ShowOrder, ShowSlips
from station_tui.ui.session.seat import Seat
from station_tui.working import events as e

if TYPE_CHECKING:
    from station_tui.drill.drill import Drill
    from station_tui.drill.practice import Practice
    from station_tui.sync.call import Call
    from station_tui.ui.session.sync_status import SyncStatus
    from station_tui.ui.session.timeline import Timeline

PATIENCE_SECONDS = 0.1


class Session(Seat):
    def __init__(
        self,
        desk: Desk,
        words: Catalogue,
        practice: "Practice | None",
        actions: "dict[str, Action[Session]]",
        ask: Callable[[Request], None],
        in_background: InBackground,
        ring: Callable[[], None],
    ) -> None:
        keys = Keys(actions, desk.setup.resources, desk.station.screen.keys)
        super().__init__(words, keys, desk.notices, ask, in_background, ring)
        self.desk, self.practice = desk, practice
        self.drill = cast("Drill", practice) if practice and practice.is_drill else None
        self.hints = practice is None or practice.hints
        self.printing = PrintQueue(desk, self.replies, in_background, ring, practice is not None)
        self.checklist = checklists.kept(desk.folder.checklist)
        self.sync: SyncStatus | None = None
        self.order_forms = OrderForms(ask)
        self.picked: str | None = None  # a name in the train list; without one the cursor follows the plan
        self.at_cursor: str | None = None  # the number of the train there, if it is in working
        self.direction: Direction | None = None
        self.day_in_view: date | None = None  # of the book that is open
        self._weighing = ThreadPoolExecutor(1)

    @cached_property
    def timeline(self) -> "Timeline":
        from station_tui.ui.session.timeline import Timeline

        return Timeline(self.desk, self.in_background)

    @cached_property
    def script(self) -> Calls:
        try:
            return Calls(load_calls(self.desk.setup.resources, self.desk.station.rulebook))
        except DeskError as error:
            self.tell("refused", error.message)
            return Calls(load_calls(Resources(), self.desk.station.rulebook))

    def log(self, failure: Exception) -> Msg:
        self.desk.log(failure)
        return msg("error.internal", file=str(self.desk.folder.log))

    def keep_checklist(self, checklist: checklists.Checklist | None) -> None:
        self.checklist = checklist
        if checklist and (failed := checking.report_steps(self.desk, self.words, checklist)):
            self.replies.append(Reply(failed))
        checklists.keep(checklist, self.desk.folder.checklist)

    def submit(self, line: str) -> Outcome:
        outcome = Outcome(error=msg("error.keyboard-encoding")) if UNREADABLE in line else self.desk.submit(line)
        script = self.script.after(self.desk.case(), checking.as_if_typed(outcome))
        reply = Reply(outcome, [("plain", prompt) for prompt in script.prompts if self.hints], script.say)
        if self.practice:
            self.practice.notice(outcome)
        self.replies.append(reply if self.hints else reply.without_hints())
        if outcome.ok:
            self._follow_up(outcome)
        else:
            self._ring()
        return outcome

    def _follow_up(self, outcome: Outcome) -> None:
        state = self.desk.state
        self._renew_books()
        if self.sync and self.sync.background:
            self.sync.background.nudge()
        if self.hints and (ticked := checking.ticked_by(self.desk, self.checklist, checking.as_if_typed(outcome))):
            self.keep_checklist(ticked.interrupted if isinstance(outcome.command, AllClear) else ticked)
        if (number := getattr(outcome.command, "train", None)) and (train := state.find(number)):
            self.picked = train.number
        self.printing.make(outcome.slips)
        for event in outcome.events:
            if isinstance(event, e.SlipPrinted):
                self.printing.print(event.slip, event.reprint)
        if outcome.slips:
            self.ask(ShowSlips(outcome.slips))
        elif outcome.entry and state.unacknowledged == outcome.entry.seq:
            self.ask(ShowHandover())
        elif self.order_forms.waiting:
            self.order_forms.open_next(outcome)
        elif self.drill and self.drill.ended:
            self.ask(Perform("debrief"))

    def enter(self, line: str) -> Outcome:
        """Submits a line. A correction that takes long to check is checked on a thread, while work goes on."""
        if (work := self.desk.weigh(line)) is None:
            return self.submit(line)
        job = self._weighing.submit(work)
        if not wait([job], PATIENCE_SECONDS).not_done:
            return self.submit(line)

        def weighed(_: None, failure: Msg | None) -> None:
            self.tell("refused", failure) if failure else self.enter(line)

        self.tell("plain", msg("screen.weighing", line=line))
        self.in_background(job.result, weighed)
        return Outcome()

    def _renew_books(self) -> None:
        def renewed(ledger: Ledger | None, _: Msg | None) -> None:
            if ledger:
                self.desk.books.renew_books(ledger)
                self._renew_books()

        if self.desk.books.books_are_stale:
            self.in_background(History(self.desk.folder).now, renewed)

    def show_slip(self, serial: str) -> bool:
        papers = self.desk.state.papers
        if paper := papers.get(serial):
            others = [other.slip for other in papers.values() if paper.visit and other.visit == paper.visit]
            self.ask(ShowSlips([paper.slip, *(slip for slip in others if slip != paper.slip)]))
        return paper is not None

    def show_order(self, text: str, given: dict[str, str] | None = None) -> None:
        from station_tui.orders.reading import read_order

        now = self.desk.clock()
        try:
            self.ask(ShowOrder(read_order(text, self.desk.setup, now.date(), now), given or {}))
        except DeskError as error:
            self.tell("refused", error.message)

    def calls(self, case: Case) -> "list[Call]":
        source = self.practice or self.sync
        return source.calls(case) if source else []

    def follow_the_sync(self) -> None:
        if self.sync is None and (self.desk.setup.sync_folder or self.desk.folder.neighbours.is_dir()):
            from station_tui.ui.session import sync_status

            self.sync = sync_status.SyncStatus(self.desk)
            if self.sync.background:
                self.sync.background.start()
        if self.sync and (numbers := self.sync.take_post()):
            self.reply.notes.append(
                ("caution", msg("post.has-come", numbers=numbers, key=self.keys.for_action("inbox")))
            )
        if self.sync and not self.sync.background:
            self.in_background(self.desk.neighbours.refresh, lambda *_: None)
        if self.sync and (sides := self.desk.neighbours.sides):
            self.desk.time.hear([side.as_of for side in sides.values() if side.as_of])
        while self.sync and self.sync.background and self.sync.background.news:
            self.reply.notes.append(("caution", self.sync.background.news.pop(0)))

    def close(self) -> None:
        self.printing.is_closing = True
        if self.sync and self.sync.background:
            self.sync.background.stop()

    def alarms(self, case: Case) -> list[Alarm]:
        current = [*self._own_alarms(), *alarms(case), *(self.sync.alarms(case) if self.sync else ())]
        return [alarm for alarm in current if self.hints or alarm.urgent]

    def _own_alarms(self) -> Iterator[Alarm]:
        desk, time = self.desk, self.desk.time
        if desk.copy_as_of:
            return
        if warning := time.warning():
            yield Alarm("clock", warning)
        elif time.offset:
            yield Alarm("clock-told", msg("alarm.clock-told", shown=f"{time.shown:%Y-%m-%d %H:%M}"), urgent=False)
        yield from (Alarm(f"job {text.args['serial']}", text) for text in self.printing.unsure)
        if desk.edit_set_aside:
            yield Alarm("station-file", desk.edit_set_aside, urgent=False)
