"""The application: it binds the keys, runs background work, and answers the requests of the board and the panes."""

import gc
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, ClassVar, TypeVar, assert_never

from textual import events
from textual.binding import Binding, BindingType
from textual.filter import LineFilter, NoColor
from textual.message import Message
from textual.screen import Screen
from textual.widget import Widget

from station_tui.desk import Desk
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.actions import ACTIONS
from station_tui.ui.board.screen import Board
from station_tui.ui.errands import drilling, studying
from station_tui.ui.kit.ascii_lines import AsciiLines
from station_tui.ui.kit.ordered_keys import OrderedKeysApp
from station_tui.ui.kit.palette import Depth, palette_for
from station_tui.ui.panes.handover import HandoverPage
from station_tui.ui.panes.pages import Page, Picker
from station_tui.ui.panes.pane import Pane
from station_tui.ui.session import requests as r
from station_tui.ui.session.session import Session

if TYPE_CHECKING:
    from station_tui.drill.practice import Practice

T = TypeVar("T")
SYNC_LOOK_SECONDS = 3
STRAYS_LOOK_SECONDS = 1
_NO_KEY = "no-key"


class Asked(Message):
    def __init__(self, request: r.Request) -> None:
        super().__init__()
        self.request = request


class DeskApp(OrderedKeysApp):
    ENABLE_COMMAND_PALETTE = False
    # The typing field has keys of its own, which a drill's and the alarm's need more.
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(f"{_NO_KEY}-{name}", f"perform('{name}')", id=name, priority=action.in_drill or name == "silence")
        for name, action in ACTIONS.items()
    ]

    def __init__(self, desk: Desk, words: Catalogue, practice: "Practice | None" = None) -> None:
        super().__init__()
        self.session = Session(desk, words, practice, ACTIONS, self.ask, self.in_background, self.bell)
        self.board = Board(self.session)
        self._line_filters: list[LineFilter] = [NoColor()] * self.no_color
        self._use_the_palette()

    def get_default_screen(self) -> Screen[None]:
        return self.board

    def on_mount(self) -> None:
        self.update_keymap({name: ",".join(keys) for name, keys in self.session.keys.of.items() if keys})
        if (drawing := self.session.desk.station.screen.drawing) == "ascii":
            self._use_ascii(keeps_braille=False)
        elif drawing == "auto":
            self.measure_a_line()

    def on_ready(self) -> None:
        # What was made on the way to the first screen is here to stay, so the collector need never look at it.
        gc.freeze()
        gc.enable()
        session = self.session
        self.set_timer(0.05, session.printing.warm_up)
        if session.drill:
            drilling.begin(session)
        elif session.practice and session.practice.opens_with:
            self.ask(r.Perform(session.practice.opens_with))
        for look, seconds in (
            (session.follow_the_sync, SYNC_LOOK_SECONDS),
            (session.printing.look_for_strays, STRAYS_LOOK_SECONDS),
        ):
            look()
            self.set_interval(seconds, look)

    def on_unmount(self) -> None:
        self.session.close()

    # The terminal

    def on_cursor_position(self, event: events.CursorPosition) -> None:
        if event.x > 1:
            self._use_ascii(keeps_braille=True)

    def _use_ascii(self, keeps_braille: bool) -> None:
        self.session.in_ascii = True
        self._line_filters.append(AsciiLines(keeps_braille))
        for widget in self.board.walk_children(Widget, with_self=True):
            widget.refresh()

    def get_line_filters(self) -> Sequence[LineFilter]:
        return self._line_filters

    def _use_the_palette(self) -> None:
        has_sixteen = self.console.color_system in ("standard", "windows")
        depth: Depth = "none" if self.no_color else "sixteen" if has_sixteen else "full"
        self.session.palette = palette = palette_for(depth, self.session.is_dark)
        if self.theme != palette.name:
            self.register_theme(palette.theme())
            self.theme = palette.name

    # Actions and requests

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "perform" or not ACTIONS[str(parameters[0])].in_drill or self.session.drill is not None

    def action_help_quit(self) -> None:
        self.session.tell("plain", msg("screen.how-to-quit"))

    def action_perform(self, name: str, arguments: Sequence[str] = ()) -> None:
        if self.check_action("perform", (name,)):
            ACTIONS[name].handler(self.session, list(arguments))
        else:
            self.session.tell("plain", msg("drill.only-in-a-drill"))
        self._use_the_palette()
        if self.session.is_over:
            self.exit()

    def show_the_change(self) -> None:
        if self.board.is_mounted and self.board.is_attached:
            self.board.draw()

    def ask(self, request: r.Request) -> None:
        self.requests_open += self.post_message(Asked(request))

    async def on_asked(self, message: Asked) -> None:
        try:
            await self._answer(message.request)
        finally:
            self.requests_open -= 1
        self.show_the_change()

    async def _answer(self, request: r.Request) -> None:
        session, board = self.session, self.board
        match request:
            case r.Perform(action, arguments):
                self.action_perform(action, arguments)
            case r.Offer(line):
                await board.close(*board.panes)
                board.dialogue.offer(session.words.respell(line))
            case r.OpenForm():
                from station_tui.ui.panes.form import FormPane

                await board.open(FormPane(session, request))
            case r.ShowSlips(slips):
                from station_tui.ui.panes.slip import SlipPane

                await board.open(SlipPane(session, slips))
            case r.ShowHandover():
                await board.open(HandoverPage(session))
            case r.ShowOrder(reading, given):
                from station_tui.ui.panes.order import OrderPane

                await board.open(OrderPane(session, reading, given))
            case r.Choose(title, options, then):
                await board.open(Picker(session, title, options, then), over_another=True)
            case r.Read(title, paragraphs):
                await board.open(Page(session, title, paragraphs), over_another=True)
            case r.LookUp(typed):
                await self._look_up(typed)
            case r.Show(pane):
                assert isinstance(pane, Pane)
                await board.open(pane)
            case r.Close(pane):
                await board.close(*(each for each in board.panes if each is pane))
            case _:
                assert_never(request)

    async def _look_up(self, typed: str) -> None:
        from station_tui.ui.panes.lookup import LookupPane

        session, board = self.session, self.board
        if any(isinstance(pane, LookupPane) for pane in board.panes):
            return
        try:
            pane = LookupPane(session, studying.library_of(session), typed, board.dialogue.cited())
        except DeskError as error:
            session.tell("refused", error.message)
        else:
            await board.open(pane, over_another=True)

    def in_background(self, work: Callable[[], T], then: Callable[[T | None, Msg | None], None]) -> None:
        desk = self.session.desk

        def finish(result: T | None, failure: Msg | None) -> None:
            then(result, failure)
            self.show_the_change()

        def run() -> None:
            result, failure = None, None
            try:
                result = work()
            except DeskError as error:
                failure = error.message
            except Exception as error:
                desk.log(error)
                failure = msg("error.internal", file=str(desk.folder.log))
            with suppress(RuntimeError):  # the desk was closed meanwhile
                self.call_from_thread(finish, result, failure)

        self.run_worker(run, thread=True)
