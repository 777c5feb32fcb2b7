"""Two plain panes: a page to read, and a list to pick from."""

from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.railway.spelling import fold
from station_tui.ui.kit.field import Field
from station_tui.ui.kit.lines import Rows
from station_tui.ui.kit.text import padded, wrapped
from station_tui.ui.panes.pane import Pane, S, key, scrolling


class Page(Pane[S]):
    """Typing keeps only the paragraphs that have those words."""

    BINDINGS: ClassVar[list[BindingType]] = scrolling()
    IS_WIDE = True

    def __init__(self, session: S, title: str, paragraphs: Callable[[], list[Text]], search: str = "") -> None:
        super().__init__(session)
        self._heading, self._paragraphs = title, paragraphs
        self._body, self._search = Rows(), Field(search, placeholder=session.words("keys.search"))
        self._laid_out: object = None

    def compose(self) -> ComposeResult:
        yield from (self._body, self._search)

    @property
    def title(self) -> str:
        return self._heading

    def draw(self) -> None:
        wanted = fold(self._search.value)
        kept = [paragraph for paragraph in self._paragraphs() if not wanted or wanted in fold(paragraph.plain)]
        if (content := (kept, self.room, self.session.palette)) != self._laid_out:
            self._laid_out, rows = content, wrapped(kept, self.room.width, indent=4)
            self._body.show([self.nothing_found()] if wanted and not rows else rows)

    def action_move(self, step: int) -> None:
        self._body.scroll_by(step)


class Picker(Pane[S]):
    BINDINGS: ClassVar[list[BindingType]] = [*scrolling("choose"), key("enter", "choose", "open")]

    def __init__(self, session: S, title: str, options: dict[str, Text], then: Callable[[str], None]) -> None:
        super().__init__(session)
        self._heading, self._options, self._then, self._index = title, options, then, 0
        self._searched = ""
        self._list, self._search = Rows(), Field(placeholder=session.words("keys.search"))

    def compose(self) -> ComposeResult:
        yield from (self._list, self._search)

    @property
    def title(self) -> str:
        return self._heading

    def _shown(self) -> list[str]:
        wanted = fold(self._search.value)
        return [name for name, label in self._options.items() if wanted in fold(f"{name} {label.plain}")]

    def draw(self) -> None:
        if self._search.value != self._searched:
            self._searched, self._index = self._search.value, 0
        shown = self._shown()
        self._index = max(min(self._index, len(shown) - 1), 0)
        rows = [Text("> " if i == self._index else "  ") + self._options[name] for i, name in enumerate(shown)]
        self._list.show([padded(row, self.room.width) for row in rows] or [self.nothing_found()])
        self._list.point_at(self._index, self.session.palette.cursor)

    def on_click(self, event: events.Click) -> None:
        if event.widget is self._list:
            self._index = self._list.index_at(event.screen_y - self._list.region.y)

    def action_choose(self) -> None:
        if shown := self._shown():
            self.action_close()
            self._then(shown[min(self._index, len(shown) - 1)])

    def action_move(self, step: int) -> None:
        self._index += step


class NumberedPicker(Picker[S]):
    """A figure opens its row at once."""

    BINDINGS: ClassVar[list[BindingType]] = [key(str(number), f"take({number - 1})") for number in range(1, 10)]

    def __init__(self, session: S, title: str, options: dict[str, Text], then: Callable[[str], None]) -> None:
        numbered = {name: Text(f"{number} ", "bold") + label for number, (name, label) in enumerate(options.items(), 1)}
        super().__init__(session, title, numbered, then)

    def compose(self) -> ComposeResult:
        yield self._list

    def action_take(self, index: int) -> None:
        for name in list(self._options)[index : index + 1]:
            self.action_close()
            self._then(name)
