"""The books by day, with search. Open entries come first."""

from datetime import date
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.books.export import FORMATS
from station_tui.books.headings import heading
from station_tui.books.layout import BOOKS
from station_tui.books.rows import Row
from station_tui.commands.registry import VERBS
from station_tui.railway.messages import Msg, msg
from station_tui.railway.time import ONE_DAY
from station_tui.railway.trains import PASSENGER_CLASSES
from station_tui.store.search import MOST_FOUND, matching, search_every_day
from station_tui.ui.kit.field import Field
from station_tui.ui.kit.lines import Lines, Rows
from station_tui.ui.kit.text import table, wrap
from station_tui.ui.panes.pane import EXPORT, WRITE, Pane, key, scrolling
from station_tui.ui.pictures.help import verb_label
from station_tui.ui.session.jobs import Job
from station_tui.ui.session.requests import Choose, OpenForm, Perform, Read
from station_tui.ui.session.session import Session

_WITH_OPEN_ENTRIES = ("orders", "equipment", "works", "handover", "control")
_VERBS_OF = {
    "journal": "correct strike remark consist delay",
    "records": "correct strike",
    "orders": "order sign decline-order read relay",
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


class BooksPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("tab", "turn_book(1)", "other-book"),
        key("shift+tab", "turn_book(-1)"),
        key("left", "turn_day(-1)", "day", "←→"),
        key("right", "turn_day(1)"),
        key("enter", "view", "view"),
        key(WRITE, "write", "write"),
        key(EXPORT, "export", "export"),
        key("ctrl+f", "search_all", "search-all"),
        *scrolling(""),
    ]
    IS_WIDE = True

    def __init__(self, session: Session, book: str, day: date, search: str = "") -> None:
        super().__init__(session)
        self.book, self.day = book, day
        self._tabs, self._detail, self._list = Lines(), Lines(), Rows(heading=1)
        self._search = Field(search, placeholder=session.words("keys.search"))
        self._laid_out: object = None
        self._all: list[Row] = []
        self._shown: list[Row] = []
        self._open: set[str] = set()
        self._index = 0
        self._note: Msg | None = None
        self._every_day = False
        self._searching: Job | None = None
        self.load()

    def compose(self) -> ComposeResult:
        yield from (self._tabs, self._list, self._detail, self._search)

    @property
    def _books(self) -> list[str]:
        """Without any whose only verb this rulebook lacks."""
        return [name for name in BOOKS if name == self.book or name not in self.session.desk.station.rulebook.verbs_off]

    def on_unmount(self) -> None:
        self.session.day_in_view = None
        self._drop_the_search()

    def load(self) -> None:
        self._drop_the_search()
        reader = self.session.desk.reader()
        first = reader.open_rows(self.book) if self.book in _WITH_OPEN_ENTRIES else []
        self._open, self._every_day, self._note = {row.key for row in first}, False, None
        self._all = first + [row for row in reader.rows(self.book, self.day, self.day) if row.key not in self._open]
        if lacks := reader.gaps(self.day, self.day):
            self._note = msg("cell.not-whole", first=lacks[0], count=len(lacks))
        now = self.session.desk.clock()
        latest = sum(row.at <= now for row in self._all) - (self.book != "plan")
        self._index = 0 if first or self.book == "report" else latest
        self._list.scroll_to_line(self._index - 2)
        self._laid_out = None

    def _cell(self, row: Row, column: str, between: str = " ") -> Text:
        marks = row.cells.get(column, ())
        texts = [
            Text(self.session.words("cell.struck-text", text=mark.text), f"strike {self.session.palette.dim}")
            if mark.struck
            else Text(self.session.words.say(mark.text))
            for mark in marks
        ]
        cell = Text(between).join(texts)
        if column.endswith("train") and marks:
            kind = self.session.desk.setup.numbers.classify(self.session.words.say(marks[-1].text), row.at.date())
            cell.style = self.session.palette.train(kind in PASSENGER_CLASSES)
        return cell

    def _lay_out(self) -> None:
        words = self.session.words
        self._shown = matching(self._all, self._search.value, words)
        columns = BOOKS[self.book].on_screen
        cells = [[Text(), *(Text(self._short_heading(column), self.session.palette.dim) for column in columns)]]
        for row in self._shown:
            flag = words("books.open") if row.key in self._open else words("books.irregular") if row.irregular else ""
            line = [Text(f"{row.at:%m-%d} " * self._every_day + flag, self.session.palette.caution)]
            cells.append(line + [self._cell(row, column, "; " if column == "remarks" else " ") for column in columns])
        trains = [row[1 + i].cell_len for row in cells for i, name in enumerate(columns) if name.endswith("train")]
        lines = table(cells, self.room.width - 1, keep=max([*trains, 5 if self.book in ("journal", "plan") else 16]))
        self._list.show(lines if self._shown else [*lines, Text(f" {words('books.empty')}", self.session.palette.dim)])

    def _short_heading(self, column: str) -> str:
        key = f"books.column-{column}"
        return (
            self.session.words(key)
            if self.session.words.has(key)
            else heading(self.session.words, self.book, column)[-1]
        )

    def _details(self, row: Row, between: str) -> list[Text]:
        parts = [
            Text().append(" ".join(heading(self.session.words, self.book, column)) + ": ", self.session.palette.dim)
            + self._cell(row, column, between)
            for column in BOOKS[self.book].columns
            if row.cells.get(column)
        ]
        seqs = " ".join(f"#{seq}" for seq in row.seqs)
        return parts + [Text(self.session.words("books.seqs", seqs=seqs), self.session.palette.dim)] * bool(seqs)

    @property
    def title(self) -> str:
        words = self.session.words
        when = words("books.every-day") if self._every_day else f"< {self.day} >"
        ends = words("books.day-ends", time=self.session.desk.station.station.day_ends)
        return f"{words(f'book.{self.book}')}  {when}  {ends}  {words('books.count', count=len(self._shown))}"

    def draw(self) -> None:
        words = self.session.words
        if (looks := (self._search.value, self.room.width, words, self.session.palette)) != self._laid_out:
            self._laid_out = looks
            self._lay_out()
        self._index, self.session.day_in_view = max(min(self._index, len(self._shown) - 1), 0), self.day
        tabs = [Text(words(f"books.tab-{name}"), "bold reverse" if name == self.book else "") for name in self._books]
        self._tabs.show(wrap(Text("  " if self.room.width > 90 else " ").join(tabs), self.room.width))
        self._list.point_at(self._index if self._shown else -1, self.session.palette.cursor)
        detail = Text("  ").join(self._details(self._shown[self._index], "; ")) if self._shown else Text()
        note = wrap(Text(words.say(self._note), self.session.palette.caution), self.room.width) if self._note else []
        rule = Text("─" * self.room.width, self.session.palette.frame)
        self._detail.show([rule, *(note or wrap(detail, self.room.width)[: self.room.height // 4])])

    def on_click(self, event: events.Click) -> None:
        if event.widget is self._list:
            self._index = self._list.index_at(event.screen_y - self._list.region.y)

    def action_view(self) -> None:
        if self._shown:
            row, title = self._shown[self._index], self.session.words(f"book.{self.book}")
            if not (self.book == "slips" and self.session.show_slip(row.key)):
                self.session.ask(Read(title, lambda: self._details(row, "\n    ")))

    def action_move(self, step: int) -> None:
        self._index, self._note = self._index + step, None

    def action_turn_book(self, step: int) -> None:
        names = self._books
        self.book = names[(names.index(self.book) + step) % len(names)]
        self.load()

    def action_turn_day(self, step: int) -> None:
        self.day += step * ONE_DAY
        self.load()

    def action_search_all(self) -> None:
        desk, book, words, query = self.session.desk, self.book, self.session.words, self._search.value

        def search(job: Job) -> list[Row]:
            return search_every_day(desk.reader(own_ledger=True), book, query, words, job("job.searching"))

        def found(rows: list[Row] | None, failure: Msg | None) -> None:
            if self._searching is not job:
                return
            self._note = failure
            if rows is not None:
                self._all, self._every_day, self._index, self._laid_out = rows, True, 0, None
                self._note = msg("books.first-found", limit=MOST_FOUND) if len(rows) == MOST_FOUND else None

        self._drop_the_search()
        self._searching = job = self.session.jobs.start(search, found)

    def _drop_the_search(self) -> None:
        if self._searching:
            self._searching.stop()
        self._searching = None

    def action_write(self) -> None:
        row = self._shown[self._index] if self._shown else None
        values = {}
        if row:
            live = {column: self.session.words.say(marks[-1].text) for column, marks in row.cells.items() if marks}
            values = {
                "day": row.key[:10] if row.book == "plan" else "",
                "seq": str(row.seqs[-1] if row.seqs else ""),
                "entry": live.get("entry", ""),
            }
            values |= {
                "serial": live.get("serial", ""),
                "train": next(filter(None, map(live.get, ("out_train", "in_train", "train"))), "").partition("/")[0],
            }

        def chosen(verb: str) -> None:
            order = {"order": live.get("number", "")} if row and verb in ("read", "relay") else {}
            self.session.ask(OpenForm(verb, values | order))

        options = {name: verb_label(self.session, VERBS[name]) for name in _VERBS_OF.get(self.book, "").split()}
        if options:
            self.session.ask(Choose(self.session.words(f"book.{self.book}"), options, chosen))

    def action_export(self) -> None:
        session, words = self.session, self.session.words

        def chosen(file_format: str) -> None:
            session.ask(Perform("export", [self.book, str(self.day), file_format]))

        options = {name: Text(f"{name:<6}{words(f'books.format-{name}')}") for name in FORMATS}
        session.ask(Choose(words("books.export", book=msg(f"book.{self.book}")), options, chosen))
