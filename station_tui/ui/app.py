"""The application: it owns the desk, the reply on screen and the background work. Screens ask it to act."""

import gc
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

from textual.screen import Screen

from station_tui.catalogue import Catalogue
from station_tui.checklists import Checklist
from station_tui.commands.registry import VERBS, verb_of
from station_tui.desk import Desk
from station_tui.messages import DeskError, Msg, msg, word
from station_tui.outcome import Outcome
from station_tui.outcome_text import Tone
from station_tui.phrases import to_report
from station_tui.rules.alarms import Alarm, alarms
from station_tui.rules.case import Case
from station_tui.rules.next_step import Step
from station_tui.store.history import History
from station_tui.store.ledger import Ledger
from station_tui.ui import navigation
from station_tui.ui.actions import ACTIONS, key_label, load_keys
from station_tui.ui.alarm_bell import AlarmBell
from station_tui.ui.base import DeskScreen
from station_tui.ui.conversation import Reply
from station_tui.ui.keyboards import UNREADABLE
from station_tui.ui.main_screen import MainScreen
from station_tui.ui.order_forms import OrderForms
from station_tui.ui.ordered_keys import OrderedKeysApp
from station_tui.ui.palette import DAY, NIGHT, Palette
from station_tui.ui.print_queue import PrintQueue
from station_tui.working import events as e
from station_tui.working.things import Slip

if TYPE_CHECKING:
    from station_tui.drill.practice import Practice
    from station_tui.sync.call import Call
    from station_tui.ui.sync_status import SyncStatus

T = TypeVar("T")
SYNC_LOOK_SECONDS = 3
STRAYS_LOOK_SECONDS = 1
PATIENCE_SECONDS = 0.1


class DeskApp(OrderedKeysApp):
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, desk: Desk, words: Catalogue, practice: "Practice | None" = None) -> None:
        super().__init__()
        self.desk, self.words, self.practice = desk, words, practice
        self.drill = practice.drill if practice else None
        self.hints = practice is None or practice.hints
        self.keys = load_keys(desk.setup.resources)
        self.printing = PrintQueue(self)
        self.replies = deque([Reply(notes=[("refused", notice) for notice in desk.notices])], maxlen=200)
        self.checklist: Checklist | None = None
        self.failure: Exception | None = None
        self.sync: SyncStatus | None = None
        self.main = MainScreen()
        self.alarm_bell = AlarmBell(self.bell)
        self.order_forms = OrderForms(self)
        self._weighing = ThreadPoolExecutor(1)
        for palette in (DAY, NIGHT):
            self.register_theme(palette.theme())
        self.use_palette(NIGHT)
        for name in ACTIONS.keys() & self.keys.keys():
            in_drill = ACTIONS[name].in_drill
            for key in self.keys[name] if self.drill or not in_drill else ():
                # The typing field has keys of its own, which these need more.
                self._bindings.bind(key, f"perform('{name}')", priority=in_drill or name == "silence")

    def get_default_screen(self) -> Screen[None]:
        return self.main

    def on_ready(self) -> None:
        # What was made on the way to the first screen is here to stay, so the collector need never look at it.
        gc.freeze()
        gc.enable()
        self.set_timer(0.05, self.printing.warm_up)
        if self.drill:
            from station_tui.ui import drill_pages

            drill_pages.begin(self, self.drill)
        self._follow_the_sync()
        self.set_interval(SYNC_LOOK_SECONDS, self._follow_the_sync)
        self.printing.look_for_strays()
        self.set_interval(STRAYS_LOOK_SECONDS, self.printing.look_for_strays)

    def _follow_the_sync(self) -> None:
        if self.sync is None and (self.desk.setup.sync_folder or self.desk.folder.neighbours.is_dir()):
            from station_tui.ui import sync_status

            self.sync = sync_status.SyncStatus(self.desk)
            if self.sync.background:
                self.sync.background.start()
        if self.sync and not self.sync.background:
            self.in_background(self.desk.neighbours.refresh, lambda *_: None)
        if self.sync and (sides := self.desk.neighbours.sides):
            self.desk.time.hear([side.as_of for side in sides.values() if side.as_of])
        while self.sync and self.sync.background and self.sync.background.news:
            self.reply.notes.append(("caution", self.sync.background.news.pop(0)))

    def on_unmount(self) -> None:
        self.printing.is_closing = True
        if self.sync and self.sync.background:
            self.sync.background.stop()

    def calls(self, case: Case) -> "list[Call]":
        source = self.practice or self.sync
        return source.calls(case) if source else []

    def key_for(self, action: str) -> str:
        """An action without a key is typed by its name."""
        return key_label(self.keys[action][0]) if self.keys.get(action) else action

    def use_palette(self, palette: Palette) -> None:
        self.palette = palette
        self.theme = palette.name

    def _handle_exception(self, error: Exception) -> None:
        # Textual would print a traceback. The command line says it in one sentence instead.
        self.desk.log(error)
        self.failure = error
        self.exit(return_code=2)

    def action_help_quit(self) -> None:
        self.tell("plain", msg("screen.how-to-quit"))

    def action_perform(self, action: str) -> None:
        self.perform(action, [])

    def perform(self, action: str, arguments: list[str]) -> None:
        navigation.perform(self, action, arguments)
        self._redraw()

    def _redraw(self) -> None:
        if self.screen_stack and isinstance(self.screen, DeskScreen) and self.screen.is_mounted:
            self.screen.draw()

    # Replies

    @property
    def reply(self) -> Reply:
        return self.replies[-1]

    def tell(self, tone: Tone, note: Msg, phrase: Msg | None = None) -> None:
        self.replies.append(Reply(notes=[(tone, note)], phrase=phrase))
        self._redraw()

    def submit(self, line: str) -> Outcome:
        outcome = Outcome(error=msg("error.keyboard-encoding")) if UNREADABLE in line else self.desk.submit(line)
        reply = Reply(outcome, phrase=to_report(self.desk.station, outcome, self.desk.case()))
        if self.practice:
            self.practice.notice(outcome)
        self.replies.append(reply if self.hints else reply.without_hints())
        if not outcome.ok:
            self.bell()
            return outcome
        self._renew_books()
        if self.sync and self.sync.background:
            self.sync.background.nudge()
        if self.checklist:
            self.checklist.notice(outcome)
        if (number := getattr(outcome.command, "train", None)) and (train := self.desk.state.find(number)):
            self.main.pick(train.number)
        self.printing.make(outcome.slips)
        for event in outcome.events:
            if isinstance(event, e.SlipPrinted):
                self.printing.print(event.slip, event.reprint)
        if outcome.slips:
            self._show_slips(outcome.slips)
        elif self.desk.state.unacknowledged and outcome.entry and self.desk.state.unacknowledged == outcome.entry.seq:
            from station_tui.ui.handover_page import HandoverPage

            self.open_over_desk(HandoverPage(self))
        elif self.order_forms.waiting:
            self.order_forms.open_next()
        elif self.drill and self.drill.ended:
            self.perform("debrief", [])
        return outcome

    def enter(self, line: str, then: Callable[[Outcome], None]) -> None:
        """Submits a line. A correction that takes long to check is checked on a thread, while work goes on."""
        if (work := self.desk.weigh(line)) is None:
            then(self.submit(line))
            return
        job = self._weighing.submit(work)
        if not wait([job], PATIENCE_SECONDS).not_done:
            then(self.submit(line))
            return
        then(Outcome())
        self.tell("plain", msg("screen.weighing", line=line))

        def weighed(_: None, failure: Msg | None) -> None:
            self.tell("refused", failure) if failure else self.enter(line, lambda _: self._redraw())

        self.in_background(job.result, weighed)

    def _renew_books(self) -> None:
        def renewed(ledger: Ledger | None, _: Msg | None) -> None:
            if ledger:
                self.desk.books.renew_books(ledger)
                self._renew_books()

        if self.desk.books.books_are_stale:
            self.in_background(History(self.desk.folder).now, renewed)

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

    def watch_alarms(self, case: Case) -> list[Alarm]:
        current, was_ringing = self.alarms(case), bool(self.alarm_bell.ringing)
        self.alarm_bell.watch(current)
        if was_ringing != bool(self.alarm_bell.ringing) and not self.main.is_current:
            self._redraw()
        return current

    # Screens

    def back_to_desk(self) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()

    def open_over_desk(self, screen: Screen[Any], then: Callable[[Any], None] | None = None) -> None:
        self.back_to_desk()
        self.main.bar.disarm()
        self.push_screen(screen, then)

    def open_form(
        self, verb: str, values: dict[str, str] | None = None, note: Msg | None = None, about_chosen_train: bool = False
    ) -> None:
        from station_tui.ui.form_screen import FormScreen

        def filled(line: str | None) -> None:
            if line is None:
                self.order_forms.waiting = []
            elif verb == "duty":  # its PIN must not show in the bar
                self.submit(line)
            else:
                self.main.offer(self.words.respell(line))

        item, fields = self.main.item, VERBS[verb].fields
        about_train = about_chosen_train and fields[0].name == "train" and verb not in ("accept", "place")
        chosen = {"train": item.name} if about_train and item and item.train else {}
        self.open_over_desk(FormScreen(VERBS[verb], chosen | (values or {}), self.desk.station, note), filled)

    def ask_for(self, step: Step, phrase: Msg | None) -> None:
        """A next step with something in it that only the officer knows."""
        if len(step.blanks) > 1:
            self.main.bar.reset()
            verb = verb_of(step.command)
            known = {f.name: getattr(step.command, f.name) for f in verb.fields if f.key.word not in step.blanks}
            self.open_form(verb.name, {name: value for name, value in known.items() if isinstance(value, str)})
        else:
            self.tell("plain", msg(f"screen.blank-{step.blanks[0]}", name=word(step.blanks[0])), phrase)

    def _show_slips(self, slips: list[Slip]) -> None:
        from station_tui.ui.slip_screen import SlipScreen

        self.open_over_desk(SlipScreen(list(slips)))

    def show_slip(self, serial: str) -> bool:
        papers = self.desk.state.papers
        if paper := papers.get(serial):
            others = [other.slip for other in papers.values() if paper.visit and other.visit == paper.visit]
            self._show_slips([paper.slip, *(slip for slip in others if slip != paper.slip)])
        return paper is not None

    # Background work

    def in_background(self, work: Callable[[], T], then: Callable[[T | None, Msg | None], None]) -> None:
        def run() -> None:
            result, failure = None, None
            try:
                result = work()
            except DeskError as error:
                failure = error.message
            except Exception as error:
                self.desk.log(error)
                failure = msg("error.internal", file=str(self.desk.folder.log))
            with suppress(RuntimeError):  # the desk was closed meanwhile
                self.call_from_thread(then, result, failure)

        self.run_worker(run, thread=True)

    def printing_moved_on(self, slip: Slip, failed: bool) -> None:
        from station_tui.ui.slip_screen import SlipScreen

        if failed:
            self.bell()
            content = msg("caution.copy-by-hand", text=self.printing.press.plain_text(slip))
            self.replies.append(Reply(notes=[("refused", self.printing.news[slip.serial][1]), ("caution", content)]))
            if isinstance(self.screen, SlipScreen):
                self.screen.turn_to(slip)
        self._redraw()
