"""A book as csv, xlsx, json or pdf. Rows are taken one at a time, except for the PDF."""

import csv
import json
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, time
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from station_tui.books.headings import heading, merged_header
from station_tui.books.layout import BOOKS, Book
from station_tui.books.rows import Mark, Row
from station_tui.journal.files import make_folder, replacing
from station_tui.printing.apart import typeset_pdf
from station_tui.printing.typesetter import typeset
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.progress import Progress
from station_tui.railway.time import on_day
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import Setup

FORMATS = ("csv", "xlsx", "pdf", "json")
MOST_PDF_ROWS = 20_000
_LINE_POINTS, _TALLEST_ROW = 16, 409
_LONGEST_XLSX_CELL = 32_000
# Excel would run these as formulas, or drop their leading zeros.
_NOT_TEXT_TO_EXCEL = re.compile(r"\s*[=+\-@＝＋－＠]|0\d+$|\d{12,}$")
# Programs find a column or sheet by its name, so csv and xlsx keep the words that they were released with.
_RELEASED = {"指令": "命令", "被拒绝的指令": "被拒绝的命令"}
Cell = list[tuple[str, bool]]


def as_released(heading: str) -> str:
    return _RELEASED.get(heading, heading)


def _cell(row: Row, column: str, words: Catalogue) -> Cell:
    if column == "day" and column not in row.cells:
        return [(f"{row.at:%Y-%m-%d}", False)]
    return [(words.say(mark.text), mark.struck) for mark in row.cells.get(column, ())]


def plain_cell(row: Row, column: str, words: Catalogue) -> str:
    return "; ".join(words("cell.struck-text", text=text) if old else text for text, old in _cell(row, column, words))


def json_item(row: Row, words: Catalogue, book: Book | None = None) -> dict[str, Any]:
    cells = {column: _cell(row, column, words) for column in (book or BOOKS[row.book]).columns}
    item: dict[str, Any] = {name: "; ".join(t for t, struck in cell if not struck) for name, cell in cells.items()}
    item["struck"] = {name: old for name, cell in cells.items() if (old := [t for t, struck in cell if struck])}
    return item | {"at": row.at.isoformat(), "irregular": row.irregular, "seqs": row.seqs}


@dataclass(frozen=True)
class Export:
    book: Book
    first: date
    last: date
    setup: Setup
    words: Catalogue
    practice: bool = False
    lacks: tuple[Msg, ...] = ()  # why the journal of these days is not whole
    station_name: str | None = None  # as it was then
    is_blank: bool = False  # to be dated by hand
    typesetting: Progress | None = None

    @property
    def warning(self) -> Msg:
        return msg("cell.not-whole", first=self.lacks[0], count=len(self.lacks))

    @property
    def title(self) -> str:
        title = self.words(f"book.{self.book.name}")
        return self.words("cell.practice-title", title=title) if self.practice else title

    @property
    def period(self) -> str:
        if self.is_blank:
            return self.words("cell.blank-date")
        days = str(self.first) if self.first == self.last else f"{self.first} ~ {self.last}"
        return self.words("cell.period-not-whole", days=days) if self.lacks else days

    def file_name(self, file_format: str) -> str:
        days = str(self.first) if self.first == self.last else f"{self.first}_{self.last}"
        return f"{self.setup.station.station.code}-{self.book.name}-{days}.{file_format}"

    def headings(self, columns: Iterable[str]) -> list[list[str]]:
        return [heading(self.words, self.book.name, column) for column in columns]

    def cell(self, row: Row, column: str) -> Cell:
        return _cell(row, column, self.words)

    @property
    def template(self) -> str:
        return "cards.typ" if self.book.as_cards else "book.typ"

    def typeset(self, rows: Iterable[Row], as_png: bool = False) -> list[bytes]:
        return typeset(self.setup.resources, self.template, _page_content(self, rows), as_png=as_png)

    def write(self, rows: Iterable[Row], file_format: str, path: Path) -> None:
        """An export that fails leaves any earlier file as it was."""
        writer = {"csv": _csv, "xlsx": _xlsx, "json": _json, "pdf": _pdf}[file_format]
        if self.lacks:
            column = "remarks" if "remarks" in self.book.widths else self.book.columns[-1]
            notice = Row(self.book.name, "", on_day(self.first, time()), 0, {column: [Mark(self.warning, 0)]})
            notice.irregular, rows = True, chain([notice], rows)
        try:
            if path.exists() and not path.is_file() and not path.is_dir():
                writer(self, rows, path)  # a pipe or a device is written to, never replaced
                return
            make_folder(path.parent)
            with replacing(path.resolve()) as scratch:
                writer(self, rows, scratch)
        except OSError as failure:
            raise DeskError("cannot-write", file=str(path), cause=failure.strerror or str(failure)) from None


def _csv(export: Export, rows: Iterable[Row], path: Path) -> None:
    def plain(row: Row, column: str) -> str:
        text = plain_cell(row, column, export.words)
        return "'" + text if _NOT_TEXT_TO_EXCEL.match(text) else text

    # Without the byte-order mark Excel reads the file in the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(as_released(" ".join(levels)) for levels in export.headings(export.book.columns))
        writer.writerows([plain(row, column) for column in export.book.columns] for row in rows)


def _json(export: Export, rows: Iterable[Row], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("[")
        for index, row in enumerate(rows):
            item = json_item(row, export.words, export.book)
            file.write(("," if index else "") + "\n" + json.dumps(item, ensure_ascii=False))
        file.write("\n]\n")


def _height(texts: list[str], widths: list[int]) -> float:
    """In points. Not every spreadsheet fits a row to its wrapped text on opening. A Chinese character is two wide."""

    def lines(text: str, width: int) -> int:
        sizes = ((len(line) + len(line.encode(errors="replace"))) // 2 for line in text.split("\n"))
        # A line breaks before a word that does not fit, so it is not quite filled.
        return sum(1 if size <= width - 1 else math.ceil(size / (0.85 * width)) for size in sizes)

    return min(_LINE_POINTS * max(map(lines, texts, widths)) + 2, _TALLEST_ROW)


def _xlsx(export: Export, rows: Iterable[Row], path: Path) -> None:
    import xlsxwriter

    # The rows wait in a file, which XlsxWriter removes only if it gets to the end.
    with TemporaryDirectory(prefix="station-tui-", ignore_cleanup_errors=True) as scratch:
        _fill_workbook(export, rows, xlsxwriter.Workbook(str(path), {"constant_memory": True, "tmpdir": scratch}))


def _fill_workbook(export: Export, rows: Iterable[Row], workbook: Any) -> None:
    import xlsxwriter

    columns = export.book.columns
    sheet = workbook.add_worksheet(as_released(export.title)[:31])
    boxed = {"border": 1, "text_wrap": True, "valign": "top", "num_format": "@"}
    normal, struck = workbook.add_format(boxed), workbook.add_format(boxed | {"font_strikeout": True})
    head = workbook.add_format(boxed | {"bold": True, "align": "center", "valign": "vcenter", "bg_color": "#F2F2F2"})
    # One heading row, not merged ones, so that Excel can sort and filter.
    widths = [max(export.book.widths[column], 7) + 2 for column in columns]
    headings = [as_released("\n".join(levels)) for levels in export.headings(columns)]
    sheet.set_row(0, _height(headings, widths))
    for x, title in enumerate(headings):
        sheet.set_column(x, x, widths[x])
        sheet.write_string(0, x, title, head)
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    for y, row in enumerate(rows, 1):
        cells = [export.cell(row, column) for column in columns]
        texts = ["\n".join(text for text, _ in cell) for cell in cells]
        sheet.set_row(y, _height(texts, widths))
        for x, (cell, text) in enumerate(zip(cells, texts, strict=True)):
            if len(text) > _LONGEST_XLSX_CELL:
                raise DeskError("cell-too-long", limit=_LONGEST_XLSX_CELL)
            kinds = {is_struck for _, is_struck in cell}
            # XlsxWriter takes a string that is wrapped in <r> for its own markup, unless it comes in pieces.
            looks_like_markup = text.startswith("<r>") and text.endswith("</r>")
            if len(kinds) < 2 and not looks_like_markup:
                sheet.write_string(y, x, text, struck if True in kinds else normal)
                continue
            pieces = [(text + "\n" * (index < len(cell) - 1), old) for index, (text, old) in enumerate(cell)]
            pieces[:1] = [(pieces[0][0][:1], pieces[0][1]), (pieces[0][0][1:], pieces[0][1])]
            runs = [part for text, old in pieces if text for part in (struck if old else normal, text)]
            sheet.write_rich_string(y, x, *runs, normal)
    try:
        workbook.close()
    except xlsxwriter.exceptions.FileCreateError as failure:
        raise OSError(str(failure)) from None


def _pdf(export: Export, rows: Iterable[Row], path: Path) -> None:
    content = _page_content(export, rows)
    path.write_bytes(typeset_pdf(export.setup.resources, export.template, content, export.typesetting))


def _page_content(export: Export, rows: Iterable[Row]) -> dict[str, object]:
    book, words = export.book, export.words
    columns = [column for column in book.columns if column not in book.under_remarks]
    table: list[list[Cell]] = []
    for row in rows:
        if len(table) == MOST_PDF_ROWS:
            raise DeskError("too-many-rows", limit=MOST_PDF_ROWS)
        table.append([export.cell(row, column) for column in columns])
        if book.under_remarks:
            table[-1][columns.index("remarks")][:0] = [t for c in book.under_remarks for t in export.cell(row, c)]
    headings, widths = export.headings(columns), [book.widths[column] for column in columns]
    signatures = {"handover": ("outgoing", "incoming"), "incidents": ("officer",)}.get(book.name, ())
    return {
        "title": export.title,
        "station": export.station_name or export.setup.station.name,
        "period": export.period,
        "language": words.language,
        "size_mm": book.paper_mm,
        "font_pt": 9.5 if book.as_cards else min(9.0, 4.6 * (book.paper_mm[0] - 20) / sum(widths)),
        "widths": widths,
        "header": merged_header(headings),
        "labels": [" ".join(levels) for levels in headings],
        "signatures": [words("cell.signature", who=words(f"column.{who}")) for who in signatures],
        "rows": table,
    }
