"""The dispatcher's application."""

from typing import TYPE_CHECKING, ClassVar

from textual.binding import BindingType

from station_tui.dispatcher.desk import DispatcherDesk
from station_tui.dispatcher.screen.actions import ACTIONS
from station_tui.dispatcher.screen.board import LineBoard
from station_tui.dispatcher.screen.forms import LineForm
from station_tui.dispatcher.screen.seat import LineSeat
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.board.shell import Shell, bindings_of
from station_tui.ui.session import requests as r

if TYPE_CHECKING:
    from station_tui.dispatcher.demo.lesson import Lesson

LOOK_SECONDS, PROGRESS_SECONDS = 1, 0.2


class LineApp(Shell[LineSeat, LineBoard]):
    BINDINGS: ClassVar[list[BindingType]] = bindings_of(ACTIONS.values())

    def __init__(self, desk: DispatcherDesk, words: Catalogue, lesson: "Lesson | None" = None) -> None:
        super().__init__()
        seat = LineSeat(desk, words, lesson, ACTIONS, self.ask, self.in_background, self.bell)
        self.seat(seat, LineBoard(seat), desk.station.screen.drawing)

    def begin(self) -> None:
        self.session.begin()
        self.set_interval(LOOK_SECONDS, self.session.look)
        self.set_interval(PROGRESS_SECONDS, self._show_progress)
        self.show_the_change()

    def _show_progress(self) -> None:
        if self.session.planning.is_busy:
            self.board.draw(only_ticks=True)

    async def open_for(self, request: r.OwnPane) -> None:
        assert isinstance(request, r.OpenForm)
        await self.board.open(LineForm(self.session, request))
