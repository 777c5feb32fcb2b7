"""The application around either desk's board: keys, colours, background work, and the requests that both answer."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, ClassVar, Generic, TypeVar

from textual import events
from textual.binding import Binding, BindingType
from textual.filter import LineFilter, NoColor
from textual.message import Message
from textual.screen import Screen
from textual.widget import Widget

from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.ui.board.frame import Frame
from station_tui.ui.kit.ascii_lines import AsciiLines
from station_tui.ui.kit.ordered_keys import OrderedKeysApp
from station_tui.ui.kit.palette import Depth, palette_for
from station_tui.ui.panes.pages import Page, Picker
from station_tui.ui.panes.pane import Pane
from station_tui.ui.session import requests as r
from station_tui.ui.session.jobs import GRACE_SECONDS
from station_tui.ui.session.keys import Action
from station_tui.ui.session.seat import Seat

T = TypeVar("T")
S = TypeVar("S", bound=Seat)
B = TypeVar("B", bound=Frame[Any])
_NO_KEY = "no-key"


class Asked(Message):
    def __init__(self, request: r.Request) -> None:
        super().__init__()
        self.request = request


def bindings_of(actions: Iterable[Action[Any]]) -> list[BindingType]:
    """The typing field has keys of its own, which a drill's and the alarm's need more."""
    return [
        Binding(f"{_NO_KEY}-{a.name}", f"perform('{a.name}')", id=a.name, priority=a.in_drill or a.name == "silence")
        for a in actions
    ]


class Shell(OrderedKeysApp, Generic[S, B]):
    ENABLE_COMMAND_PALETTE: ClassVar[bool] = False

    def seat(self, session: S, board: B, drawing: str) -> None:
        """The last step of making one, since the session needs the application's own `ask` and `bell`."""
        self.session, self.board, self._drawing = session, board, drawing
        self._line_filters: list[LineFilter] = [NoColor()] * self.no_color
        self._use_the_palette()

    def get_default_screen(self) -> Screen[None]:
        return self.board

    def on_mount(self) -> None:
        self.update_keymap({name: ",".join(keys) for name, keys in self.session.keys.of.items() if keys})
        if self._drawing == "ascii":
            self._use_ascii(keeps_braille=False)
        elif self._drawing == "auto":
            self.measure_a_line()

    def on_ready(self) -> None:
        self.begin()

    def begin(self) -> None:
        """The work that waits for the first screen."""

    def on_unmount(self) -> None:
        self.session.jobs.stop(GRACE_SECONDS)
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

    def action_help_quit(self) -> None:
        if self.session.jobs.running:
            self.session.jobs.stop()
        else:
            self.session.tell("plain", msg("screen.how-to-quit"))

    def action_perform(self, name: str, arguments: Sequence[str] = ()) -> None:
        if self.check_action("perform", (name,)):
            self.session.keys.actions[name].handler(self.session, list(arguments))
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
            case r.Choose(title, options, then):
                await board.open(Picker(session, title, options, then), over_another=True)
            case r.Read(title, paragraphs):
                await board.open(Page(session, title, paragraphs), over_another=True)
            case r.Show(pane):
                assert isinstance(pane, Pane)
                await board.open(pane)
            case r.Close(pane):
                await board.close(*(each for each in board.panes if each is pane))
            case _:
                await self.open_for(request)

    async def open_for(self, request: r.OwnPane) -> None:
        raise NotImplementedError

    def in_background(self, work: Callable[[], T], then: Callable[[T | None, Msg | None], None]) -> None:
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
                failure = self.session.log(error)
            with suppress(RuntimeError):  # the desk was closed meanwhile
                self.call_from_thread(finish, result, failure)

        self.run_worker(run, thread=True)
