"""CSV and Excel files as rows of cells."""

import csv
import io
import pickle
import subprocess
import sys
import zipfile
from collections.abc import Iterator

from msgspec import Struct

from station_tui.railway.messages import DeskError
from station_tui.timetable import workbook_child as child

MOST_ROWS, MOST_COLUMNS = 200_000, 256
LARGEST_UNPACKED = 128 * 2**20
_READING_SECONDS = 15
_MOST_MERGED = 1_000_000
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


def read_workbook(data: bytes, file: str) -> Iterator[Sheet]:
    if _unpacked_size(data) > LARGEST_UNPACKED:
        raise DeskError("file-too-large", file=file, limit=LARGEST_UNPACKED // 2**20)
    too_large = DeskError("workbook-too-large", file=file, cells=child.MOST_CELLS, memory=child.MOST_MEMORY // 2**20)
    try:
        command = [sys.executable, "-P", child.__file__]
        done = subprocess.run(command, input=data, capture_output=True, timeout=_READING_SECONDS)
    except subprocess.TimeoutExpired:
        raise too_large from None
    if done.returncode == child.UNREADABLE or (done.returncode and b"panicked" in done.stderr):
        raise DeskError("bad-workbook", file=file, cause=done.stdout.decode(errors="replace")[:200] or "?")
    if done.returncode:
        raise too_large
    for name, is_hidden, rows, merged in pickle.loads(done.stdout):
        if len(rows) > MOST_ROWS or any(max(row) >= MOST_COLUMNS for _, row in rows):
            raise DeskError("too-many-timetable-rows", file=file, limit=MOST_ROWS)
        sheet = Sheet(name, dict(rows), is_hidden)
        sheet.spread(merged)
        yield sheet


def _unpacked_size(data: bytes) -> int:
    try:
        return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return 0  # the old binary format, or damage that the reader will name
