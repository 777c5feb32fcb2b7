"""Pages that are no slips: what to keep by the desk for a spell on paper, and a printer's test page."""

from collections.abc import Iterator
from dataclasses import replace as with_changes
from datetime import datetime
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from station_tui.books.export import Export
from station_tui.books.handover import compile_handover
from station_tui.books.layout import BOOKS
from station_tui.books.rows import Mark, Row, stamp
from station_tui.journal.files import disk_cause, free_name, write_whole
from station_tui.printing.job import SHEETS, Sheet, Size
from station_tui.printing.outstanding import spooler_of
from station_tui.printing.press import Press
from station_tui.printing.printer import Render, send_pages
from station_tui.printing.typesetter import typeset
from station_tui.railway.messages import DeskError, Msg, Words, msg
from station_tui.railway.station import Colour
from station_tui.settings.catalogue import Catalogue
from station_tui.working.state import State

_LANDSCAPE, _BLANK_ROWS = (297, 210), 20
_JOURNAL = (
    "in_train in_from in_track in_agreed in_left in_actual in_record_block in_record_arrival "
    "out_train out_to out_track out_agreed out_actual out_reached out_record_block out_record_arrival remarks"
)
_BLANK_BOOKS = {"journal": _JOURNAL, "records": "time number side purpose train place officer", "orders": ""}
_OF_THE_STATE = "time tracks sections papers orders faults works skids counters numbers notices"
_OF_EVERY_RULEBOOK = ("order", "shunting-plan")
_PERMIT_SIZE = (130, 90)


class Pages(Struct, frozen=True):
    name: str
    render: Render
    size: Size = SHEETS["a4"]
    colour: Colour = "white"

    def save(self, folder: Path) -> Path:
        path = free_name(folder.absolute() / f"{self.name}.pdf")
        try:
            write_whole(path, self.render(None, False)[0])
        except OSError as failure:
            raise DeskError("cannot-write", file=str(path), cause=disk_cause(failure)) from None
        return path

    def print(self, press: Press) -> list[Msg]:
        return send_pages(press, self.name, self.size, self.colour, self.render, spooler_of())


def _book(export: Export, columns: str, rows: list[Row], name: str) -> Pages:
    widths = {column: export.book.widths[column] for column in columns.split()} or export.book.widths
    size = SHEETS["a4"] if export.book.as_cards else _LANDSCAPE
    export = with_changes(export, book=replace(export.book, widths=widths, paper_mm=(int(size[0]), int(size[1]))))
    return Pages(name, lambda _, as_png: export.typeset(rows, as_png), size)


def _state_row(state: State, now: datetime) -> Row:
    items: list[tuple[str, Words]] = [("time", f"{stamp(now)} {state.officer or ''}"), *compile_handover(state)]
    used = sorted(state.records_used(now.date()))
    firsts, lasts = ([n for n in used if n + step not in used] for step in (-1, 1))
    runs = [str(first) if first == last else f"{first}-{last}" for first, last in zip(firsts, lasts, strict=True)]
    items += [("numbers", msg("cell.records-used", numbers=runs))] * bool(runs)
    row = Row("state", "", now, 0)
    for column, text in items:
        row.cells.setdefault(column, []).append(Mark(text, 0))
    return row


def kit(press: Press, state: State, now: datetime, words: Catalogue) -> Iterator[Pages]:
    """The station as it stands, a page of each book that cannot wait, and the slips with nothing filled in."""
    setup, today = press.setup, now.date()
    standing = Export(replace(BOOKS["handover"], name="state"), today, today, setup, words, press.practice)
    yield _book(standing, _OF_THE_STATE, [_state_row(state, now)], "state")
    for name, columns in _BLANK_BOOKS.items():
        empty = Row(name, "", now, 0, {column: [Mark("\u3000", 0)] for column in BOOKS[name].columns})
        empty.cells |= {column: [] for column in BOOKS[name].under_remarks}
        export = Export(BOOKS[name], today, today, setup, words, press.practice, is_blank=True)
        yield _book(export, columns, [empty] * _BLANK_ROWS, f"blank-{name}")
    for name, form in press.forms.items():
        if setup.station.rulebook.tickets_and_permits or name in _OF_EVERY_RULEBOOK:
            yield Pages(f"blank-{name}", press.blank(name), colour=form.colour)


def test_page(press: Press, colour: Colour, words: Catalogue) -> Pages:
    fields = {"serial": "", "title": words("printing.test-title"), "text": words("printing.test-text")}
    content: dict[str, object] = {"size_mm": _PERMIT_SIZE, "copies": [""], "fields": fields, "lines": {}, "stamps": []}
    content |= {"shows_serial": True, "reprint": 0, "practice": False}

    def render(sheet: Sheet | None, as_png: bool) -> list[bytes]:
        return typeset(press.setup.resources, "test-page.typ", content | press.on_sheet(sheet), as_png=as_png)

    return Pages("test-page", render, _PERMIT_SIZE, colour)
