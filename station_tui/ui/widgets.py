"""House widgets. They take Rich `Text` only: Textual would read a plain string such as [K123] as markup."""

from collections.abc import Sequence
from typing import ClassVar

from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment
from rich.style import Style
from rich.text import Span, Text
from textual import events
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget
from textual.widgets import Input

_CONSOLE = Console(width=200)
_STRIPS_KEPT = 200
_OPENING = "（「“第"
_CLOSING = "，。；：、！？）」”"


def wrap(text: Text, width: int, indent: int = 0) -> list[Text]:
    """Breaks between Chinese characters and at spaces, so never inside a train number that fits."""
    lines: list[Text] = []
    for paragraph in text.split("\n", allow_blank=True):
        plain, start = paragraph.plain, 0
        while True:
            margin = indent if start else 0
            end = _break_point(plain, start, max(width - margin, 2))
            lines.append(Text(" " * margin) + paragraph[start:end] if margin else paragraph[start:end])
            start = end + (len(plain[end:]) - len(plain[end:].lstrip(" ")))
            if start >= len(plain):
                break
    return lines


def _break_point(plain: str, start: int, width: int) -> int:
    used, end = 0, start
    while end < len(plain) and used + (size := cell_len(plain[end])) <= width:
        used, end = used + size, end + 1
    if end == len(plain):
        return end
    for point in range(end, start, -1):
        before, after = plain[point - 1], plain[point]
        if after in _CLOSING or before in _OPENING or (before.isdigit() and after in "条号次道"):
            continue
        if " " in (before, after) or cell_len(before) == 2 or cell_len(after) == 2:
            return point
    return max(end, start + 1)


def padded(text: Text, width: int) -> Text:
    fitted = text.copy()
    fitted.truncate(max(width, 1), overflow="ellipsis", pad=True)
    return fitted


def table(rows: Sequence[Sequence[Text]], width: int, keep: int = 12) -> list[Text]:
    """Columns up to `keep` cells wide are never cut; wider ones share what is left."""
    widths = [max(cell_len(cell.plain) for cell in column) for column in zip(*rows, strict=True)]
    gap = 2 if sum(widths) + 2 * len(widths) <= width else 1
    while sum(widths) + gap * (len(widths) - 1) > width and max(widths) > keep:
        widths[widths.index(max(widths))] = max(min(max(widths) - 1, width), keep)
    return [side_by_side(row, widths, gap) for row in rows]


def side_by_side(cells: Sequence[Text], widths: Sequence[int], gap: int) -> Text:
    """Builds the line in one go, as joining padded copies takes several times as long."""
    plain, spans = "", []
    for cell, width in zip(cells, widths, strict=True):
        fitted = cell if cell_len(cell.plain) <= width else padded(cell, width)
        text = fitted.plain + " " * (width - cell_len(fitted.plain))
        spans += [Span(len(plain), len(plain) + len(text), fitted.style)] if fitted.style else []
        spans += [span.move(len(plain)) for span in fitted.spans]
        plain += text + " " * gap
    return Text(plain[:-gap], spans=spans)


class Lines(Widget):
    """Ready-made lines, drawn with the Line API. Nothing is repainted unless they change."""

    DEFAULT_CSS: ClassVar[str] = "Lines { height: auto; }"
    ALLOW_SELECT: ClassVar[bool] = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.lines: list[Text] = []
        self._strips: dict[object, Strip] = {}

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
        text, base, width = self.line_at(y), self.rich_style, self.size.width
        key = text.plain, text.style, tuple(text.spans), base, width
        if key not in self._strips:
            if len(self._strips) > _STRIPS_KEPT:
                self._strips.clear()
            base += Style.parse(text.style) if isinstance(text.style, str) else text.style
            self._strips[key] = Strip(Segment.apply_style(text.render(_CONSOLE), base)).adjust_cell_length(width, base)
        return self._strips[key]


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


WIDE_SPACE = "\u3000"  # what the space bar gives while an input method is on
SPACES = (" ", WIDE_SPACE)


class Field(Input):
    """One line of typing."""

    DEFAULT_CSS: ClassVar[str] = """
    Field, Field:focus { height: 1; border: none; padding: 0; width: 1fr; background: $panel; }
    """

    def __init__(self, value: str = "", *, password: bool = False, id: str | None = None) -> None:
        super().__init__(value, password=password, id=id, select_on_focus=False, compact=True)
        self.cursor_blink = False

    def put(self, text: str) -> None:
        self.value = text
        self.cursor_position = len(text)

    async def _on_key(self, event: events.Key) -> None:
        if event.character == WIDE_SPACE:  # the stock field drops it
            self.insert_text_at_cursor(" ")
            event.stop()

    def _on_paste(self, event: events.Paste) -> None:
        # The stock field keeps only the first line of a paste.
        event.prevent_default()
        event.stop()
        self.replace(" ".join(event.text.split())[:20_000], *self.selection)

    def anchor_cursor(self) -> None:
        """The input method opens its candidates at the terminal's cursor, which Textual misplaces after a layout."""
        if self.has_focus and self.app.cursor_position != self.cursor_screen_offset:
            self.app.cursor_position = self.cursor_screen_offset
            self.refresh()

    def on_resize(self) -> None:
        self.call_after_refresh(self.anchor_cursor)
