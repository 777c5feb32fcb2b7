"""A picture along the time of day, to zoom and scroll. Each desk draws its own."""

from datetime import datetime, timedelta
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.railway.time import ONE_DAY
from station_tui.ui.kit.lines import Lines, Rows
from station_tui.ui.kit.text import wrap
from station_tui.ui.panes.pane import EXPORT, Pane, S, key, scrolling
from station_tui.ui.pictures.graph import ZOOMS, Window, around_now, minutes_across


def picture_keys(other: str) -> list[BindingType]:
    """`other` is the key bar's word for what Tab does."""
    return [
        key("left", "pan(-1)", "pan", "←→"),
        key("right", "pan(1)"),
        key("shift+left", "turn_day(-1)", "day", "Shift+←→"),
        key("shift+right", "turn_day(1)"),
        key("plus,equals_sign", "zoom(-1)", "zoom", "+ -"),
        key("minus", "zoom(1)"),
        key("home", "now", "now"),
        key("tab,shift+tab", "other_picture", other),
        key(EXPORT, "export", "pdf"),
        *scrolling(""),
    ]


class TimePicture(Pane[S]):
    IS_WIDE = True
    BEHIND: ClassVar[float] = 0.4  # the part of its width that lies before now

    def __init__(self, session: S, kind: str, zoom: float, start: datetime | None) -> None:
        """Without a start it follows the clock."""
        super().__init__(session)
        self._kind, self._zoom, self._start = kind, zoom, start
        self._rows, self._legend = Rows(heading=1), Lines()

    def _now(self) -> datetime:
        raise NotImplementedError

    def _lines(self, window: Window, width: int, height: int) -> list[Text]:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        yield from (self._rows, self._legend)

    @property
    def title(self) -> str:
        return f"{self.session.words(f'book.{self._kind}')}  {self._window().start:%Y-%m-%d %H:%M}"

    def _window(self) -> Window:
        if self._start:
            return Window(self._kind, self._start, self._zoom)
        return around_now(self._kind, self._now(), self._zoom, self.room.width, self.BEHIND)

    def _across(self) -> timedelta:
        return minutes_across(self._zoom, self.room.width)

    def _middle(self) -> datetime:
        return self._window().start + self._across() / 2

    def _move_to(self, start: datetime) -> None:
        self._start = start.replace(second=0, microsecond=0)

    def draw(self) -> None:
        session, (width, height) = self.session, self.room
        legend = wrap(Text(session.words(f"report.legend-{self._kind}"), session.palette.dim), width)
        self._rows.show(self._lines(self._window(), width, height - len(legend)))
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
        middle = self._middle()
        self._zoom = ZOOMS[min(max(ZOOMS.index(self._zoom) + step, 0), len(ZOOMS) - 1)]
        if self._start:
            self._move_to(middle - self._across() / 2)

    def action_now(self) -> None:
        self._start = None
