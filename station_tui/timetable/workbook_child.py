"""Reads a workbook from standard input and writes its sheets, pickled, to standard output.

It is a program of its own because the reader makes room for all that a file claims to hold, and aborts its process
when there is none. It imports nothing of the desk's.
"""

import io
import pickle
import sys
from collections.abc import Iterator, Sequence
from itertools import compress

MOST_MEMORY = 640 * 2**20
MOST_CELLS, MOST_CHARACTERS = 5_000_000, 32 * 2**20
UNREADABLE, TOO_LARGE = 3, 4
ERROR = "#ERROR"


def _cap_memory() -> None:
    if sys.platform == "win32":
        import ctypes
        import struct
        from ctypes import wintypes

        kernel, process_memory, extended_limits = ctypes.WinDLL("kernel32"), 0x100, 9
        kernel.CreateJobObjectW.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        limits = struct.pack("16xI92xQ24x", process_memory, MOST_MEMORY)  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION
        kernel.SetInformationJobObject(job, extended_limits, limits, len(limits))
        kernel.AssignProcessToJobObject(job, wintypes.HANDLE(-1))
    else:
        import resource
        from contextlib import suppress

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # a lower cap is in force
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))


def _errors(data: bytes) -> Iterator[tuple[str, int, int]]:
    """The sheet, row and column of each error in an xlsx, such as #N/A, which the reader gives as an empty cell."""
    if not data.startswith(b"PK"):
        return
    import html
    import re
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" not in archive.namelist():
        return

    def tags(member: str, name: str) -> Iterator[dict[str, str]]:
        for tag in re.findall(rf"<(?:\w+:)?{name} [^>]*>", archive.read(member).decode(errors="replace")):
            yield {key: html.unescape(value) for key, value in re.findall(r'(\w+)="([^"]*)"', tag)}

    files = {tag.get("Id"): tag.get("Target", "") for tag in tags("xl/_rels/workbook.xml.rels", "Relationship")}
    for tag in tags("xl/workbook.xml", "sheet"):
        member = "xl/" + files.get(tag.get("id"), "").removeprefix("/xl/")
        if member in archive.namelist() and b' t="e"' in archive.read(member):
            for cell in (cell for cell in tags(member, "c") if cell.get("t") == "e"):
                if place := re.fullmatch(r"([A-Z]?)([A-Z])(\d+)", cell.get("r", "")):
                    yield tag.get("name", ""), int(place[3]) - 1, (ord(place[1] or "@") - 64) * 26 + ord(place[2]) - 65


def _filled(row: Sequence[object], kept: dict[object, object]) -> dict[int, object]:
    """Equal cells become one object, which is sent once. Not so numbers, as 1 equals 1.0 and True."""
    columns = list(compress(range(len(row)), row))
    if len(columns) + row.count("") < len(row):  # it has a zero
        columns = [x for x, cell in enumerate(row) if cell != ""]
    return {x: row[x] if isinstance(row[x], (int, float)) else kept.setdefault(row[x], row[x]) for x in columns}


def main() -> int:
    data = sys.stdin.buffer.read()
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _cap_memory()
    sheets, cells, kept = [], 0, dict[object, object]()
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        errors = list(_errors(data))
        for about in (about for about in workbook.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            if (cells := cells + (last_row + 1) * (last_column + 1)) > MOST_CELLS:
                return TOO_LARGE
            rows = sheet.to_python(skip_empty_area=False)
            for name, y, x in errors:
                if name == about.name and y < len(rows) and x < len(rows[y]) and rows[y][x] == "":
                    rows[y][x] = ERROR
            filled = [(y, cells_of_row) for y, row in enumerate(rows) if (cells_of_row := _filled(row, kept))]
            if sum(len(cell) for cell in kept if isinstance(cell, str)) > MOST_CHARACTERS:
                return TOO_LARGE
            sheets.append(
                (about.name, about.visible != SheetVisibleEnum.Visible, filled, sheet.merged_cell_ranges or [])
            )
    except (CalamineError, OSError, RuntimeError, ValueError, EOFError, KeyError) as failure:
        sys.stdout.buffer.write(str(failure).encode(errors="replace"))
        return TOO_LARGE if "limit exceeded" in str(failure) else UNREADABLE
    sys.stdout.buffer.write(pickle.dumps((workbook.sheet_names, sheets)))
    return 0
