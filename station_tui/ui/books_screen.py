"""The books by day, with search. Open entries come first."""

from datetime import date
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from station_tui.books.export import FORMATS
from station_tui.books.headings import heading
from station_tui.books.layout import BOOKS
from station_tui.books.rows import Row
from station_tui.commands.registry import VERBS
from station_tui.messages import Msg, msg
from station_tui.railway.time import ONE_DAY
from station_tui.railway.trains import PASSENGER_CLASSES
from station_tui.store.search import MOST_FOUND, matching, search_every_day
from station_tui.ui.base import DeskScreen
from station_tui.ui.help_text import verb_label
from station_tui.ui.pages import SCROLLING, Page, Picker
from station_tui.ui.widgets import Field, Lines, Rows, table, wrap

_WITH_OPEN_ENTRIES = ("orders", "equipment", "works", "handover", "control")
_VERBS_OF = {
    "journal": "correct strike remark consist delay",
    "records": "correct strike",
    "orders": "order read relay",
    "equipment": "fault told attended restrict repaired inspection button counter seal crank",
    "works": "works-request works-start works-extend works-end",
    "handover": "duty acknowledge skid skid-off",
    "slips": "reprint by-hand withdraw",
    "control": "control",
    "incidents": "incident",
    "plan": "plan",
    "report": "delay",
    "entries": "correct strike",
}


class BooksScreen(DeskScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        *SCROLLING,
        Binding("tab", "turn_book(1)", priority=True),
        Binding("shift+tab", "turn_book(-1)", priority=True),
        Binding("left", "turn_day(-1)", priority=True),
        Binding("right", "turn_day(1)", priority=True),
        Binding("f2", "write"),
        Binding("f4", "export"),
        Binding("ctrl+f", "search_all", priority=True),
    ]

    def __init__(self, book: str, day: date, search: str = "") -> None:
        super().__init__()
        self.book, self.day = book, day
        self._title, self._tabs, self._detail, self._keys = Lines("title"), Lines(), Lines(), Lines("keys")
        self._list, self._search = Rows(heading=1), Field(search)
        self._all: list[Row] = []
        self._shown: list[Row] = []
        self._open: set[str] = set()
        self._index = 0
        self._note: Msg | None = None
        self._every_day = False

    def compose(self) -> ComposeResult:
        yield from (self._title, self._tabs, self._list, self._detail, self._search, self._keys)

    @property
    def _books(self) -> list[str]:
        """Without any whose only verb this rulebook lacks."""
        return [name for name in BOOKS if name == self.book or name not in self.host.desk.station.rulebook.verbs_off]

    def on_mount(self) -> None:
        self.load()

    def load(self) -> None:
        reader = self.host.desk.reader()
        first = reader.open_rows(self.book) if self.book in _WITH_OPEN_ENTRIES else []
        self._open, self._every_day, self._note = {row.key for row in first}, False, None
        self._all = first + [row for row in reader.rows(self.book, self.day, self.day) if row.key not in self._open]
        if lacks := reader.gaps(self.day, self.day):
            self._note = msg("cell.not-whole", first=lacks[0], count=len(lacks))
        now = self.host.desk.clock()
        latest = sum(row.at <= now for row in self._all) - (self.book != "plan")
        self._index = 0 if first or self.book == "report" else latest
        self._list.scroll_to_line(self._index - 2)
        self._lay_out()

    def _cell(self, row: Row, column: str, between: str = " ") -> Text:
        marks = row.cells.get(column, ())
        texts = [
            Text(self.words("cell.struck-text", text=mark.text), f"strike {self.palette.dim}")
            if mark.struck
            else Text(self.words.say(mark.text))
            for mark in marks
        ]
        cell = Text(between).join(texts)
        if column.endswith("train") and marks:
            kind = self.host.desk.setup.numbers.classify(self.words.say(marks[-1].text), row.at.date())
            cell.style = self.palette.danger if kind in PASSENGER_CLASSES else self.palette.freight
        return cell

    def _lay_out(self) -> None:
        words = self.words
        self._shown = matching(self._all, self._search.value, words)
        columns = BOOKS[self.book].on_screen
        cells = [[Text(), *(Text(self._short_heading(column), self.palette.dim) for column in columns)]]
        for row in self._shown:
            flag = words("books.open") if row.key in self._open else words("books.irregular") if row.irregular else ""
            line = [Text(f"{row.at:%m-%d} " * self._every_day + flag, self.palette.caution)]
            cells.append(line + [self._cell(row, column, "; " if column == "remarks" else " ") for column in columns])
        trains = [row[1 + i].cell_len for row in cells for i, name in enumerate(columns) if name.endswith("train")]
        lines = table(cells, self.width - 1, keep=max([*trains, 5 if self.book in ("journal", "plan") else 16]))
        self._list.show(lines if self._shown else [*lines, Text(f" {words('books.empty')}", self.palette.dim)])
        self.draw()

    def _short_heading(self, column: str) -> str:
        key = f"books.column-{column}"
        return self.words(key) if self.words.has(key) else heading(self.words, self.book, column)[-1]

    def _details(self, row: Row, between: str) -> list[Text]:
        parts = [
            Text().append(" ".join(heading(self.words, self.book, column)) + ": ", self.palette.dim)
            + self._cell(row, column, between)
            for column in BOOKS[self.book].columns
            if row.cells.get(column)
        ]
        seqs = " ".join(f"#{seq}" for seq in row.seqs)
        return parts + [Text(self.words("books.seqs", seqs=seqs), self.palette.dim)] * bool(seqs)

    def draw(self) -> None:
        words = self.words
        self._index = max(min(self._index, len(self._shown) - 1), 0)
        when = words("books.every-day") if self._every_day else f"< {self.day} >"
        ends = words("books.day-ends", time=self.host.desk.station.station.day_ends)
        count = words("books.count", count=len(self._shown))
        self._title.show(self.title_lines(f"{words(f'book.{self.book}')}  {when}  {ends}  {count}"))
        tabs = [Text(words(f"books.tab-{name}"), "bold reverse" if name == self.book else "") for name in self._books]
        self._tabs.show(wrap(Text("  " if self.width > 90 else " ").join(tabs), self.width))
        self._list.point_at(self._index if self._shown else -1, f"on {self.palette.cursor}")
        detail = Text("  ").join(self._details(self._shown[self._index], "; ")) if self._shown else Text()
        note = wrap(Text(words.say(self._note), self.palette.caution), self.width) if self._note else []
        rows = self.app.size.height // 4
        self._detail.show([Text("-" * self.width, self.palette.dim), *(note or wrap(detail, self.width)[:rows])])
        self._keys.show(self.key_lines("plan" if self.book == "plan" else "books"))

    def on_resize(self) -> None:
        self._lay_out()

    def on_input_changed(self) -> None:
        self._lay_out()

    def on_input_submitted(self) -> None:
        if self._shown and self.is_current:
            row = self._shown[self._index]
            if self.book == "slips" and self.host.show_slip(row.key):
                return
            self.app.push_screen(Page(self.words(f"book.{self.book}"), lambda: self._details(row, "\n    ")))

    def tell(self, note: Msg) -> None:
        self._note = note
        self.draw()

    def action_move(self, step: int) -> None:
        self._index, self._note = self._index + step, None
        self.draw()

    def action_turn_book(self, step: int) -> None:
        names = self._books
        self.book = names[(names.index(self.book) + step) % len(names)]
        self.load()

    def action_turn_day(self, step: int) -> None:
        self.day += step * ONE_DAY
        self.load()

    def action_search_all(self) -> None:
        desk, book, words, query = self.host.desk, self.book, self.words, self._search.value

        def search() -> list[Row]:
            return search_every_day(desk.reader(own_ledger=True), book, query, words)

        def found(rows: list[Row] | None, failure: Msg | None) -> None:
            if self.is_attached and self.book == book:
                self._all, self._every_day, self._index = rows or [], True, 0
                self._note = failure or (
                    msg("books.first-found", limit=MOST_FOUND) if len(self._all) == MOST_FOUND else None
                )
                self._lay_out()

        self.tell(msg("books.searching"))
        self.host.in_background(search, found)

    def action_write(self) -> None:
        row = self._shown[self._index] if self._shown else None
        values = {}
        if row:
            live = {column: self.words.say(marks[-1].text) for column, marks in row.cells.items() if marks}
            values = {
                "day": row.key[:10] if row.book == "plan" else "",
                "seq": str(row.seqs[-1] if row.seqs else ""),
                "entry": live.get("entry", ""),
            }
            values |= {
                "serial": live.get("serial", ""),
                "train": next(filter(None, map(live.get, ("out_train", "in_train", "train"))), "").partition("/")[0],
            }

        def chosen(verb: str | None) -> None:
            if verb:
                order = {"order": live.get("number", "")} if row and verb in ("read", "relay") else {}
                self.host.open_form(verb, values | order)

        options = {name: verb_label(self.host, VERBS[name]) for name in _VERBS_OF.get(self.book, "").split()}
        if options:
            self.app.push_screen(Picker(self.words(f"book.{self.book}"), options), chosen)

    def action_export(self) -> None:
        def chosen(file_format: str | None) -> None:
            if file_format:
                self.host.perform("export", [self.book, str(self.day), file_format])

        options = {name: Text(f"{name:<6}{self.words(f'books.format-{name}')}") for name in FORMATS}
        self.app.push_screen(Picker(self.words("books.export", book=msg(f"book.{self.book}")), options), chosen)
