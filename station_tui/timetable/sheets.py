"""CSV and Excel files as rows of cells."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence

from station_tui.messages import DeskError

MOST_ROWS, MOST_COLUMNS = 200_000, 256
LARGEST_UNPACKED = 128 * 2**20
_MOST_CELLS = 5_000_000
Sheet = list[tuple[int, Sequence[object]]]  # each row with its number in the file


def read_csv(text: str, file: str) -> Iterator[Sheet]:
    """The text under each separator that it may have, the likeliest first."""
    if text.count("\n") > MOST_ROWS:
        raise DeskError("too-many-timetable-rows", file=file, limit=MOST_ROWS)
    sample = text[:20_000]
    for separator in sorted(",;\t|，", key=sample.count, reverse=True):
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t", strict=True)
        sheet: Sheet = []
        start, count = 1, 0
        try:
            for cells in reader:
                while len(cells) > MOST_COLUMNS and not cells[-1]:
                    cells.pop()  # a spreadsheet may pad every row to its own last column
                if len(cells) > MOST_COLUMNS or (count := count + len(cells)) > _MOST_CELLS:
                    raise DeskError("too-many-timetable-rows", file=file, limit=MOST_ROWS)
                sheet.append((start, cells))
                start = reader.line_num + 1
        except csv.Error as failure:
            # A quote that is never closed would swallow the rows after it.
            raise DeskError("bad-table", file=file, row=start, cause=str(failure)) from None
        yield sheet


def read_workbook(data: bytes, file: str) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if zipfile.is_zipfile(io.BytesIO(data)):
            _check_size(zipfile.ZipFile(io.BytesIO(data)), file)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in workbook.sheet_names:
            yield list(enumerate(workbook.get_sheet_by_name(name).to_python(skip_empty_area=False), 1))
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, RuntimeError, ValueError, EOFError) as failure:
        raise DeskError("bad-workbook", file=file, cause=str(failure)[:200]) from None


def _check_size(archive: zipfile.ZipFile, file: str) -> None:
    """The reader makes room for every cell up to the furthest one, so one stray cell can cost gigabytes."""
    if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
        raise DeskError("file-too-large", file=file, limit=LARGEST_UNPACKED // 2**20)
    for name in archive.namelist():
        if "worksheets/" in name and name.endswith(".xml"):
            filled = re.findall(
                rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d{1,9})["'][^>]*(?<!/)>""", archive.read(name)
            )
            rows = max((int(row) for _, row in filled), default=0)
            letters = max((column for column, _ in filled), key=lambda column: (len(column), column), default=b"A")
            columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
            if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > _MOST_CELLS:
                raise DeskError("too-many-timetable-rows", file=file, limit=MOST_ROWS)
