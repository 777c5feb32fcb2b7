"""Widgets of ready-made lines. They take Rich `Text` only: Textual would read a plain [K123] as markup."""

from collections.abc import Sequence
from typing import ClassVar

from rich.console import Console
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

from station_tui.ui.kit.text import padded

_CONSOLE = Console(width=200)
_KEPT = 600
_rendered: dict[object, list[Segment]] = {}


def segments(text: Text, base: Style, width: int) -> list[Segment]:
    """Exactly that wide."""
    key = text.plain, text.style, tuple(text.spans), base, width
    if key not in _rendered:
        if len(_rendered) > _KEPT:
            _rendered.clear()
        base += Style.parse(text.style) if isinstance(text.style, str) else text.style
        parts = [Segment(part, base + style if style else base) for part, style, _ in text.render(_CONSOLE)]
        _rendered[key] = Segment.adjust_line_length(parts, width, base)
    return _rendered[key]


class Lines(Widget):
    """Ready-made lines, drawn with the Line API. Nothing is repainted unless they change."""

    DEFAULT_CSS: ClassVar[str] = "Lines { height: auto; }"
    ALLOW_SELECT: ClassVar[bool] = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.lines: list[Text] = []

    def show(self, lines: Sequence[Text]) -> None:
        # Text's own comparison leaves out the base style.
        if [(line, line.style) for line in lines] != [(line, line.style) for line in self.lines]:
            resized = len(lines) != len(self.lines)
            self.lines = list(lines)
            self.refresh(layout=resized)

    def on_unmount(self) -> None:
        # Textual keeps what the last thousand widgets drew, even once they are gone. This empties it.
        self.refresh()

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.lines)

    def line_at(self, y: int) -> Text:
        return self.lines[y] if y < len(self.lines) else Text()

    def render_line(self, y: int) -> Strip:
        return Strip(segments(self.line_at(y), self.rich_style, self.size.width), self.size.width)


class Rows(Lines):
    """Lines under a fixed heading, scrolled to keep one of them in view."""

    DEFAULT_CSS: ClassVar[str] = "Rows { height: 1fr; }"

    def __init__(self, id: str | None = None, heading: int = 0) -> None:
        super().__init__(id)
        self._heading, self._top, self._cursor = heading, 0, 0
        self._cursor_style: str | None = None

    @property
    def page(self) -> int:
        return max(self.size.height - self._heading, 1)

    def index_at(self, y: int) -> int:
        return y - self._heading + self._top

    def point_at(self, index: int, style: str) -> None:
        if (index, style) != (self._cursor, self._cursor_style):
            self._cursor, self._cursor_style = index, style
            self.refresh()

    def scroll_to_line(self, index: int) -> None:
        self._top = index
        self.refresh()

    def scroll_by(self, lines: int) -> None:
        self._top += lines
        self.refresh()

    def line_at(self, y: int) -> Text:
        count = len(self.lines) - self._heading
        if self._cursor_style:
            self._top = min(max(self._top, self._cursor - self.page + 1), self._cursor)
        self._top = max(min(self._top, count - self.page), 0)
        line = super().line_at(y if y < self._heading else y + self._top)
        if self._cursor_style and y >= self._heading and y - self._heading + self._top == self._cursor < count:
            line = line.copy()
            line.style = self._cursor_style
        hidden = {self._heading: self._top, self.size.height - 1: count - self._top - self.page}.get(y, 0)
        if hidden > 0:
            more = Text(f" +{hidden}", "reverse")
            line = padded(line, self.size.width - more.cell_len) + more
        return line
