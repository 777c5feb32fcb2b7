"""Two plain screens: a page to read, and a list to pick from."""

from collections.abc import Callable
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from station_tui.railway.spelling import fold
from station_tui.ui.base import DeskScreen
from station_tui.ui.widgets import Field, Lines, Rows, padded, wrap

SCROLLING: list[BindingType] = [
    Binding("escape", "dismiss"),
    Binding("up", "move(-1)"),
    Binding("down", "move(1)"),
    Binding("pageup", "move(-15)"),
    Binding("pagedown", "move(15)"),
]


def _nothing_found(screen: DeskScreen[Any]) -> Text:
    return Text(f" {screen.words('screen.nothing-found')}", screen.palette.dim)


class Page(DeskScreen[None]):
    """Typing keeps only the paragraphs that have those words."""

    BINDINGS: ClassVar[list[BindingType]] = SCROLLING

    def __init__(self, title: str, paragraphs: Callable[[], list[Text]], search: str = "", keys: str = "page") -> None:
        super().__init__()
        self._heading, self._paragraphs, self._key_text = title, paragraphs, keys
        self._title, self._body, self._search, self._keys = Lines("title"), Rows(), Field(search), Lines("keys")

    def compose(self) -> ComposeResult:
        yield from (self._title, self._body, self._search, self._keys)

    def draw(self) -> None:
        wanted = fold(self._search.value)
        kept = [paragraph for paragraph in self._paragraphs() if wanted in fold(paragraph.plain)]
        self._title.show(self.title_lines(self._heading))
        rows = [row for paragraph in kept for row in wrap(paragraph, self.width - 5, indent=4)]
        self._body.show([_nothing_found(self)] if wanted and not rows else rows)
        self._keys.show(self.key_lines(self._key_text))

    def on_input_changed(self) -> None:
        self.draw()

    def action_move(self, step: int) -> None:
        self._body.scroll_by(step)


class Picker(DeskScreen[str]):
    BINDINGS: ClassVar[list[BindingType]] = SCROLLING

    def __init__(self, title: str, options: dict[str, Text]) -> None:
        super().__init__()
        self._heading, self._options, self._index = title, options, 0
        self._title, self._list, self._search, self._keys = Lines("title"), Rows(), Field(), Lines("keys")

    def compose(self) -> ComposeResult:
        yield from (self._title, self._list, self._search, self._keys)

    def _shown(self) -> list[str]:
        wanted = fold(self._search.value)
        return [name for name, label in self._options.items() if wanted in fold(f"{name} {label.plain}")]

    def draw(self) -> None:
        shown = self._shown()
        self._index = max(min(self._index, len(shown) - 1), 0)
        rows = [Text("> " if i == self._index else "  ") + self._options[name] for i, name in enumerate(shown)]
        self._title.show(self.title_lines(self._heading))
        self._list.show([padded(row, self.width) for row in rows] or [_nothing_found(self)])
        self._list.point_at(self._index, f"on {self.palette.cursor}")
        self._keys.show(self.key_lines("picker"))

    def on_input_changed(self) -> None:
        self._index = 0
        self.draw()

    def on_input_submitted(self) -> None:
        if self.is_current and (shown := self._shown()):
            self.dismiss(shown[min(self._index, len(shown) - 1)])

    def action_move(self, step: int) -> None:
        self._index += step
        self.draw()
