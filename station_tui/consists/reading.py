"""Reading a list by what its file or paste holds: a workbook, JSON, a table of text, or the notation."""

import re
from pathlib import Path

from station_tui.consists.columns import MOST_TITLE_ROWS, blocks_of, heading_row, names_the_type
from station_tui.consists.contents import Contents, at
from station_tui.consists.from_json import read_json
from station_tui.consists.from_table import MOST_ROWS, read_table
from station_tui.formation.cars import Consist, Heading
from station_tui.formation.fields import OF_HEADING, name_key
from station_tui.formation.notation import read_cars, read_heading
from station_tui.railway.messages import DeskError, msg
from station_tui.settings.textfile import decode, read_bytes
from station_tui.timetable.sheets import Sheet, read_csv, read_workbook

LARGEST_FILE = 2 * 2**20
# Excel would run these as formulas, or drop their leading zeros. An export puts an apostrophe before them.
NEEDS_APOSTROPHE = re.compile(r"'*(?:[=+\-@＝＋－＠]|0\d+$|\d{12,}$)")
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SEPARATORS = re.compile(r"[,;\t|，]")


def _of_sheets(sheets: list[Sheet]) -> Contents:
    """The first that has a list; a hidden one only if no other has."""
    for sheet in sorted(sheets, key=lambda each: each.is_hidden):
        if (top := heading_row(sheet)) is not None:
            contents = read_table(sheet, top)
            if others := [each.name for each in sheets if each.rows and each is not sheet]:
                contents.notes.insert(0, msg("consist.sheets-unused", sheet=sheet.name, others=others[:20]))
            return contents
    raise DeskError("list-without-heading")


def _by_spaces(text: str) -> Contents | None:
    """An empty cell leaves no trace here, so a car must fill every column, or all but the last ones of free text."""
    sheet = Sheet("", {y: dict(enumerate(line.split())) for y, line in enumerate(text.split("\n")) if line.strip()})
    if (top := heading_row(sheet)) is None:
        return None
    block = blocks_of(sheet.rows[top])[0]
    least = max(
        x for x, field in block.fields.items() if field.name == "number" or not (field.is_text or field.name == "flags")
    )
    for y, row in sheet.rows.items():
        if y > top and len(row) <= least and any(str(row[x]).isascii() for x in block.of("type") if x in row):
            raise DeskError("list-short-row", row=y + 1)
    return read_table(sheet, top)


def _unguarded(cell: object) -> object:
    return cell[1:] if isinstance(cell, str) and cell.startswith("'") and NEEDS_APOSTROPHE.match(cell) else cell


def _of_table(text: str, name: str) -> Contents | None:
    lines = text.lstrip().split("\n", MOST_TITLE_ROWS)[:MOST_TITLE_ROWS]
    if any(names_the_type(cell) for line in lines if _SEPARATORS.search(line) for cell in _SEPARATORS.split(line)):
        for sheet in read_csv(text, name):
            sheet.rows = {y: {x: _unguarded(cell) for x, cell in row.items()} for y, row in sheet.rows.items()}
            if (top := heading_row(sheet)) is not None:
                return read_table(sheet, top)
    return _by_spaces(text)


def _of_notation(text: str) -> Contents:
    """Its first line may be the heading."""
    first, _, rest = text.strip().partition("\n")
    key, is_keyed, _ = first.replace("＝", "=").partition("=")
    has_heading = is_keyed and name_key(key) in OF_HEADING
    try:
        heading, cars = (read_heading(first), read_cars(rest)) if has_heading else (Heading(), read_cars(text))
    except DeskError as error:
        if error.message.key == "error.too-many-cars":
            raise
        raise DeskError("list-not-understood", fault=error.message) from None
    return Contents(Consist(heading, cars))


def read_pasted(text: str, name: str = "-") -> Contents:
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    if len(text) > LARGEST_FILE:
        raise DeskError("file-too-large", file=name, limit=LARGEST_FILE // 2**20)
    if not text.strip():
        raise DeskError("list-empty")
    if text.lstrip().startswith(("{", "[")):
        return read_json(text)
    if text.rstrip(" \t\n,;").count("\n") > MOST_ROWS:
        raise DeskError("too-many-list-rows", limit=MOST_ROWS)
    return _of_table(text, name) or _of_notation(text)


def read_data(data: bytes, name: str) -> Contents:
    if len(data) > LARGEST_FILE:
        raise DeskError("file-too-large", file=name, limit=LARGEST_FILE // 2**20)
    held = list(read_workbook(data, name)) if data.startswith(_WORKBOOK_MARKS) else decode(data, name)
    with at(msg("consist.file", file=name)):
        return read_pasted(held, name) if isinstance(held, str) else _of_sheets(held)


def read_file(path: Path) -> Contents:
    return read_data(read_bytes(path, LARGEST_FILE), str(path))
