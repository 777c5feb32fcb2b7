"""Figures on the screen, and writing them, the graph or the register to a file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType

from station_tui.books.export import FORMATS
from station_tui.books.request import find_book, read_request
from station_tui.dispatcher.figures.reports import Sheet, write_sheet
from station_tui.dispatcher.line.paper import write_graph
from station_tui.dispatcher.register import orders_between, row_of
from station_tui.dispatcher.screen.seat import LineSeat
from station_tui.dispatcher.shift import Shift
from station_tui.journal.files import free_name, make_folder
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.spelling import fold
from station_tui.ui.kit.text import side_by_side
from station_tui.ui.panes.pages import Page
from station_tui.ui.panes.pane import EXPORT, key

_BOOKS = ("graph", "orders")


class SheetPage(Page[LineSeat]):
    BINDINGS: ClassVar[list[BindingType]] = [key(EXPORT, "export", "pdf")]

    def __init__(self, seat: LineSeat, sheet: Sheet) -> None:
        super().__init__(seat, seat.words.say(sheet.title), self._rows)
        self._sheet = sheet

    def _rows(self) -> list[Text]:
        words, palette = self.session.words, self.session.palette
        names = [Text(f"{words.say(each.label)} {words.say(each.subject)}") for each in self._sheet.figures]
        widths = max(name.cell_len for name in names), 8
        return [
            side_by_side([name, Text(f"{each.value!s:>8}", "bold")], widths, 1).append(
                f"  {words.say(each.detail)}", palette.dim
            )
            for name, each in zip(names, self._sheet.figures, strict=True)
        ]

    def action_export(self) -> None:
        seat, shift = self.session, self.session.desk.shift()

        def write(folder: Path) -> Path:
            out = free_name(folder / f"{shift.setup.station.station.code}-report-{shift.at:%Y-%m-%d-%H%M%S}.pdf")
            write_sheet(shift, self._sheet, seat.words.in_language("zh"), "pdf", out, seat.lesson is not None)
            return out

        export(seat, write)


def export(seat: LineSeat, write: Callable[[Path], Path]) -> None:
    """On a thread. `write` takes the folder and gives the file."""
    folder = seat.desk.folder.exports.absolute()

    def work() -> Path:
        make_folder(folder)
        return write(folder)

    def written(out: Path | None, failure: Msg | None) -> None:
        seat.tell("refused" if failure else "done", failure or msg("cli.exported", file=str(out)))

    seat.tell("plain", msg("line.exporting"))
    seat.in_background(work, written)


def write_book(seat: LineSeat, shift: Shift, arguments: list[str], folder: Path) -> Path:
    words, is_practice = seat.words.in_language("zh"), seat.lesson is not None
    wanted = next((fold(each) for each in arguments if fold(each) in FORMATS), "pdf")
    book, first, last = [*(each for each in arguments if fold(each) not in FORMATS), None, None, None][:3]
    if (name := find_book(words, book or "graph")) not in _BOOKS:
        known = [msg("cell.either", zh=msg(f"book.{each}"), en=each) for each in _BOOKS]
        raise DeskError("unknown-book", value=(book or "")[:40], known=known)
    request, file_format = read_request(shift.setup, words, shift.at, name or "", first or "today", last, wanted, None)
    request, out = replace(request, practice=is_practice), free_name(folder / request.file_name(file_format))
    if name == "graph":
        write_graph(shift, request, out)
    else:
        orders = orders_between(seat.desk.folder, shift.setup.station, shift.state, request.first, request.last)
        request.write((row_of(order) for order in orders if order.letter.terms), file_format, out)
    return out
