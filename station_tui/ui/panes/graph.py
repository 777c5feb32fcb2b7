"""The train graph and the track chart in full, to zoom and scroll."""

from datetime import date, datetime, timedelta
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.railway.time import ONE_DAY, book_day, on_day
from station_tui.timetable.pictures import PICTURES
from station_tui.ui.kit.lines import Lines, Rows
from station_tui.ui.kit.text import wrap
from station_tui.ui.panes.pane import EXPORT, Pane, key, scrolling
from station_tui.ui.pictures.graph import ZOOMS, Window, around_now, fitting_zoom, graph_lines, minutes_across
from station_tui.ui.session.requests import Perform
from station_tui.ui.session.session import Session


class GraphPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("left", "pan(-1)", "pan", "←→"),
        key("right", "pan(1)"),
        key("shift+left", "turn_day(-1)", "day", "Shift+←→"),
        key("shift+right", "turn_day(1)"),
        key("plus,equals_sign", "zoom(-1)", "zoom", "+ -"),
        key("minus", "zoom(1)"),
        key("home", "now", "now"),
        key("tab,shift+tab", "other_picture", "other-picture"),
        key(EXPORT, "export", "pdf"),
        *scrolling(""),
    ]
    IS_WIDE = True

    def __init__(self, session: Session, day: date | None) -> None:
        super().__init__(session)
        session.timeline.follow(at_once=True)
        desk = session.desk
        self._kind, self._zoom = PICTURES[0], fitting_zoom(desk.view())
        # None while it follows the clock.
        self._start = on_day(day - ONE_DAY, desk.station.day_ends) if day and day != desk.today() else None
        self._rows, self._legend = Rows(heading=1), Lines()

    def compose(self) -> ComposeResult:
        yield from (self._rows, self._legend)

    @property
    def title(self) -> str:
        return f"{self.session.words(f'book.{self._kind}')}  {self._window().start:%Y-%m-%d %H:%M}"

    def _window(self) -> Window:
        if self._start:
            return Window(self._kind, self._start, self._zoom)
        return around_now(self._kind, self.session.desk.case(), self._zoom, self.room.width)

    def _across(self) -> timedelta:
        return minutes_across(self._zoom, self.room.width)

    def _move_to(self, start: datetime) -> None:
        self._start = start.replace(second=0, microsecond=0)

    def draw(self) -> None:
        session, (width, height) = self.session, self.room
        session.timeline.follow()
        legend = wrap(Text(session.words(f"report.legend-{self._kind}"), session.palette.dim), width)
        self._rows.show(graph_lines(session, session.desk.view(), self._window(), width, height - len(legend)))
        self._legend.show(legend)

    def action_move(self, step: int) -> None:
        if len(self._rows.lines) > self._rows.size.height:
            self._rows.scroll_by(step)
        else:
            self.action_pan(step / 3)

    def action_pan(self, quarters: float) -> None:
        self._move_to(self._window().start + self._across() * quarters / 4)

    def action_turn_day(self, days: int) -> None:
        self._move_to(self._window().start + days * ONE_DAY)

    def action_zoom(self, step: int) -> None:
        middle = self._window().start + self._across() / 2
        self._zoom = ZOOMS[min(max(ZOOMS.index(self._zoom) + step, 0), len(ZOOMS) - 1)]
        if self._start:
            self._move_to(middle - self._across() / 2)

    def action_now(self) -> None:
        self._start = None

    def action_other_picture(self) -> None:
        self._kind = PICTURES[self._kind == PICTURES[0]]
        self._rows.scroll_to_line(0)
        self.action_zoom(ZOOMS.index(fitting_zoom(self.session.desk.view(), self._kind)) - ZOOMS.index(self._zoom))

    def action_export(self) -> None:
        day = book_day(self._window().start + self._across() / 2, self.session.desk.station.day_ends)
        self.session.ask(Perform("export", [self._kind, str(day), "pdf"]))
