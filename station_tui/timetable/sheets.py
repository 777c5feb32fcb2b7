"""CSV and Excel files as rows of cells."""

import csv
import io
import pickle
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from msgspec import Struct

from station_tui.child import Child
from station_tui.railway.messages import DeskError
from station_tui.railway.progress import UNKNOWN, Progress
from station_tui.settings.textfile import read_bytes
from station_tui.timetable import workbook_child as child

MOST_ROWS, MOST_COLUMNS = 200_000, 256
LARGEST_FILE, LARGEST_UNPACKED = 32 * 2**20, 128 * 2**20
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_READING_SECONDS = 15
_MOST_MERGED = 1_000_000
# Those that begin a sheet, hold an error, or hold a formula that came to one.
_XLS_RECORDS = re.compile(
    rb"\x09\x08\x10\x00(\x00)\x06[\x10\x20]\x00|\x05\x02\x08\x00(..)(.)\x00...\x01"
    rb"|\x06\x00.\x00(..)(.)\x00..\x02\x00.\x00\x00\x00\xff\xff",
    re.DOTALL,
)
Row = dict[int, object]  # the cells that hold something, by column
Corner = tuple[int, int]


class Sheet(Struct):
    name: str
    rows: dict[int, Row]  # those that hold something, from 0
    is_hidden: bool = False

    def cell(self, y: int, x: int) -> object:
        return self.rows.get(y, {}).get(x)

    def spread(self, merged: list[tuple[Corner, Corner]]) -> None:
        """A merged cell's value stands for all that it covers."""
        room = _MOST_MERGED
        for (top, left), (bottom, right) in merged:
            columns = range(left, min(right + 1, MOST_COLUMNS))
            if (value := self.cell(top, left)) is not None and (room := room - (bottom - top + 1) * len(columns)) > 0:
                for y in range(top, bottom + 1):
                    self.rows.setdefault(y, {}).update(dict.fromkeys(columns, value))
        self.rows = dict(sorted(self.rows.items()))


def column_name(x: int) -> str:
    return (chr(64 + x // 26) if x >= 26 else "") + chr(65 + x % 26)


def read_csv(text: str, file: str) -> Iterator[Sheet]:
    """The text under each separator that it may have, the likeliest first."""
    if text.count("\n") > MOST_ROWS:
        raise DeskError("too-many-timetable-rows", file=file, limit=MOST_ROWS)
    sample = text[:20_000]
    for separator in sorted(",;\t|，", key=sample.count, reverse=True):
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t", strict=True)
        sheet = Sheet("", {})
        start, count = 1, 0
        try:
            for cells in reader:
                while len(cells) > MOST_COLUMNS and not cells[-1]:
                    cells.pop()  # a spreadsheet may pad every row to its own last column
                if len(cells) > MOST_COLUMNS or (count := count + len(cells)) > child.MOST_CELLS:
                    raise DeskError("too-many-timetable-rows", file=file, limit=MOST_ROWS)
                if row := {x: cell for x, cell in enumerate(cells) if cell.strip()}:
                    sheet.rows[start - 1] = dict(row)
                start = reader.line_num + 1
        except csv.Error as failure:
            # A quote that is never closed would swallow the rows after it.
            raise DeskError("bad-table", file=file, row=start, cause=str(failure)) from None
        yield sheet


class Opened:
    """A file that is being read. A workbook's reader starts at once, so that other work can go on beside it."""

    def __init__(self, path: Path) -> None:
        """By what the file holds, not by its name."""
        self.path, self.data = path, read_bytes(path, LARGEST_FILE)
        self._reader = _start_reader(self.data, str(path)) if self.data.startswith(_WORKBOOK_MARKS) else None

    def sheets(self, progress: Progress | None = None) -> list[Sheet] | None:
        """None if it is no workbook. `progress` is given the seconds so far."""
        return list(_sheets_from(self._reader, self.data, str(self.path), progress)) if self._reader else None

    def close(self) -> None:
        if self._reader:
            self._reader.close()


def read_workbook(data: bytes, file: str) -> Iterator[Sheet]:
    return _sheets_from(_start_reader(data, file), data, file, None)


def _start_reader(data: bytes, file: str) -> Child:
    if _unpacked_size(data) > LARGEST_UNPACKED:
        raise DeskError("file-too-large", file=file, limit=LARGEST_UNPACKED // 2**20)
    return Child(child.__name__, data)


def _sheets_from(reader: Child, data: bytes, file: str, progress: Progress | None) -> Iterator[Sheet]:
    too_large = DeskError("workbook-too-large", file=file, cells=child.MOST_CELLS, memory=child.MOST_MEMORY // 2**20)

    def meanwhile(seconds: float) -> None:
        if seconds > _READING_SECONDS:
            raise too_large
        if progress:
            progress(int(seconds), UNKNOWN)

    errors = list(islice(_errors_of_an_xls(data), MOST_ROWS))
    code, output, complaint = reader.wait(meanwhile)
    if code == child.UNREADABLE or (code and b"panicked" in complaint):
        raise DeskError("bad-workbook", file=file, cause=output.decode(errors="replace")[:200] or "?")
    if code:
        raise too_large
    names, sheets = pickle.loads(output)
    for name, is_hidden, rows, merged in sheets:
        if len(rows) > MOST_ROWS or any(max(row) >= MOST_COLUMNS for _, row in rows):
            raise DeskError("too-many-timetable-rows", file=file, limit=MOST_ROWS)
        sheet, number = Sheet(name, dict(rows), is_hidden), names.index(name)
        for _, y, x in (error for error in errors if error[0] == number):
            sheet.rows[y] = dict(sorted(({x: child.ERROR} | sheet.rows.get(y, {})).items()))
        sheet.spread(merged)
        yield sheet


def _errors_of_an_xls(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The sheet, row and column of each error such as #N/A, which the reader gives as an empty cell."""
    sheet = -1
    for found in () if data.startswith(b"PK") else _XLS_RECORDS.finditer(data):
        begins, row, column, formula_row, formula_column = found.groups()
        sheet += bool(begins)
        if not begins:
            yield sheet, int.from_bytes(row or formula_row, "little"), ord(column or formula_column)


def _unpacked_size(data: bytes) -> int:
    try:
        return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return 0  # the old binary format, or damage that the reader will name
