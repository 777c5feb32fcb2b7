"""The line's train graph on the screen. It is drawn on a thread, as a busy line has thousands of strokes."""

from datetime import date, datetime
from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType

from station_tui.dispatcher.line.picture import Drawing
from station_tui.dispatcher.screen.latest import Latest
from station_tui.dispatcher.screen.seat import LineSeat
from station_tui.railway.time import book_day
from station_tui.ui.panes.time_picture import TimePicture, picture_keys
from station_tui.ui.pictures.graph import Window, picture_lines
from station_tui.ui.session.requests import Perform

KIND, BEHIND = "line", 0.25
_LEAST_ROWS_A_SECTION = 2


def zoom_for(seat: LineSeat, width: int) -> float:
    """A metro's trains are minutes apart."""
    return 0.5 if seat.desk.station.rulebook.name == "metro" else 1 if width > 100 else 2


class Graph:
    def __init__(self, seat: LineSeat) -> None:
        self._seat, self._lines = seat, Latest[list[Text]](seat.in_background)

    def lines(self, window: Window, now: datetime, width: int, height: int, as_booked: bool = True) -> list[Text]:
        """A row of times, and all the stations, though that may be more than `height`."""
        seat, desk = self._seat, self._seat.desk
        near, draft, span = seat.scene(now), desk.survey.draft, window.reach(width)

        def make() -> list[Text]:
            assert near
            is_near = near.traffic.span[0] <= span[0] and span[1] <= near.traffic.span[1]
            scene = near if is_near else desk.survey.scene(desk.state, span, now)
            drawing = Drawing(scene.traffic.layout, span, now, seat.words)
            drawing.everything(scene.traffic.journeys, scene.restrictions, draft, as_booked)
            return picture_lines(seat, drawing.picture, window, now, width, height, _LEAST_ROWS_A_SECTION)

        given = near, draft, window, width, height, as_booked, seat.words, seat.palette
        lines = self._lines.get(given, make) if near and width > 20 else None
        return lines or [
            Text(),
            Text(seat.words.say(self._lines.failure or "") or seat.words("line.reading"), seat.palette.dim),
        ]


class GraphPane(TimePicture[LineSeat]):
    BINDINGS: ClassVar[list[BindingType]] = picture_keys("booked-or-not")
    BEHIND = BEHIND

    def __init__(self, seat: LineSeat, day: date | None) -> None:
        super().__init__(seat, KIND, zoom_for(seat, 160), seat.desk.survey.day(day)[0] if day else None)
        self._graph, self._as_booked = Graph(seat), True

    def _now(self) -> datetime:
        return self.session.desk.clock()

    def _lines(self, window: Window, width: int, height: int) -> list[Text]:
        return self._graph.lines(window, self._now(), width, height, self._as_booked)

    def action_other_picture(self) -> None:
        self._as_booked = not self._as_booked

    def action_export(self) -> None:
        self.session.ask(
            Perform("export", ["graph", str(book_day(self._middle(), self.session.desk.station.day_ends))])
        )
