"""The look-up: a line to type in, what it finds, and the picked entry in full."""

from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.lookup import shown
from station_tui.lookup.entries import Entry
from station_tui.lookup.library import Library
from station_tui.ui.kit.field import Field
from station_tui.ui.kit.lines import Lines, Rows
from station_tui.ui.kit.text import padded, wrapped
from station_tui.ui.panes.pane import Pane, key
from station_tui.ui.session.requests import Read
from station_tui.ui.session.session import Session


class LookupPane(Pane):
    """Until something is typed, it lists the articles that the desk has just cited."""

    BINDINGS: ClassVar[list[BindingType]] = [
        key("up", "move(-1)", "choose", "↑↓"),
        key("down", "move(1)"),
        key("pagedown", "page(1)", "scroll", "PgUp/PgDn"),
        key("pageup", "page(-1)"),
        key("enter", "open", "open"),
    ]

    def __init__(self, session: Session, library: Library, typed: str, cited: list[str]) -> None:
        super().__init__(session)
        self._library, self._cited = library, library.cited(cited)
        self._list, self._body = Lines(), Rows()
        self._search = Field(typed, placeholder=session.words("lookup.examples"))
        self._searched: str | None = None
        self._found: list[Entry] = []
        self._index = self._first = 0
        self._laid_out: object = None

    def compose(self) -> ComposeResult:
        yield from (self._list, self._body, self._search)

    def on_mount(self) -> None:
        self._search.put(self._search.value)

    @property
    def title(self) -> str:
        place = f" {self._index + 1}/{len(self._found)}" if self._found else ""
        return self.session.words("action.lookup") + place

    def draw(self) -> None:
        if (typed := self._search.value.strip()) != self._searched:
            self._searched, self._index = typed, 0
            self._found = self._library.find(typed) if typed else self._cited
        self._index = max(min(self._index, len(self._found) - 1), 0)
        session = self.session
        if (content := (typed, self._index, self.room, session.palette, session.in_ascii)) != self._laid_out:
            self._laid_out = content
            self._draw_list()
            self._draw_body(typed)

    def _draw_list(self) -> None:
        words, palette, (width, height) = self.session.words, self.session.palette, self.room
        most = max(height // 3, 1)
        self._first = min(max(self._first, self._index - most + 1), self._index)
        rows = wrapped([Text(words.say(problem), palette.danger) for problem in self._library.problems], width)[:2]
        for index, entry in enumerate(self._found[self._first : self._first + most], self._first):
            dots = shown.dots(entry.lamps, self.session.in_ascii)
            row = Text("> " if index == self._index else "  ", palette.cursor if index == self._index else "")
            row.append(f"{words.say(entry.source)} ", palette.dim).append_text(dots).append(words.say(entry.title))
            rows.append(padded(row, width))
        self._list.show([*rows, Text("─" * width, palette.frame)] if rows else [])

    def _draw_body(self, typed: str) -> None:
        if self._found:
            page = self._page()
        else:
            page = [Text(self.session.words("lookup.nothing" if typed else "lookup.how"), self.session.palette.dim)]
        self._body.show(wrapped(page, self.room.width, indent=0))
        # The words may lie far down a long article.
        is_copy = bool(self._found) and self._found[self._index].kind == "copy"
        hit = next((n for n, text in enumerate(page) if is_copy and any(w in text.plain for w in typed.split())), 0)
        self._body.scroll_to_line(len(wrapped(page[:hit], self.room.width, indent=0)))

    def _page(self) -> list[Text]:
        entry, words = self._found[self._index], self.session.words
        page = shown.paragraphs(entry, words, self.session.in_ascii)
        for paragraph in page if entry.kind == "copy" else ():
            paragraph.highlight_words(self._search.value.split(), "bold underline")
        if entry.kind == "checklist":
            page.append(Text(words("lookup.to-work-it", key=self.session.keys.for_action("failure")), "bold"))
        return [shown.heading(entry, words), *page]

    def on_click(self, event: events.Click) -> None:
        if event.widget is self._list:
            rows = len(self._found[self._first :][: max(self.room.height // 3, 1)])
            row = event.screen_y - self._list.region.bottom + 1 + rows
            self._index = self._first + row if 0 <= row < rows else self._index

    def action_move(self, step: int) -> None:
        self._index += step

    def action_page(self, step: int) -> None:
        self._body.scroll_by(step * max(self._body.page - 1, 1))

    def action_open(self) -> None:
        if self._found:
            page = self._page()
            self.session.ask(Read(self.session.words("action.lookup"), lambda: page))
