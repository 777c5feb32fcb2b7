"""A station's train graph and track chart in full."""

from datetime import date, datetime
from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType

from station_tui.railway.time import ONE_DAY, book_day, on_day
from station_tui.timetable.pictures import PICTURES
from station_tui.ui.panes.time_picture import TimePicture, picture_keys
from station_tui.ui.pictures.graph import ZOOMS, Window, fitting_zoom, graph_lines
from station_tui.ui.session.requests import Perform
from station_tui.ui.session.session import Session


class GraphPane(TimePicture[Session]):
    BINDINGS: ClassVar[list[BindingType]] = picture_keys("other-picture")

    def __init__(self, session: Session, day: date | None) -> None:
        session.timeline.follow(at_once=True)
        desk = session.desk
        start = on_day(day - ONE_DAY, desk.station.day_ends) if day and day != desk.today() else None
        super().__init__(session, PICTURES[0], fitting_zoom(desk.view()), start)

    def _now(self) -> datetime:
        return self.session.desk.case().at

    def _lines(self, window: Window, width: int, height: int) -> list[Text]:
        self.session.timeline.follow()
        return graph_lines(self.session, self.session.desk.view(), window, width, height)

    def action_other_picture(self) -> None:
        self._kind = PICTURES[self._kind == PICTURES[0]]
        self._rows.scroll_to_line(0)
        self.action_zoom(ZOOMS.index(fitting_zoom(self.session.desk.view(), self._kind)) - ZOOMS.index(self._zoom))

    def action_export(self) -> None:
        day = book_day(self._middle(), self.session.desk.station.day_ends)
        self.session.ask(Perform("export", [self._kind, str(day), "pdf"]))
