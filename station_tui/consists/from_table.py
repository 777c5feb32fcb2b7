"""A list as a table, with whatever title, totals and signatures stand around it."""

import re
from itertools import groupby

from station_tui.consists.columns import Block, blocks_of, names_the_type
from station_tui.consists.contents import CarReader, Contents, at, text_of, within_limit
from station_tui.consists.titles import Titles
from station_tui.formation.cars import MOST_CARS, Car, Consist
from station_tui.formation.fields import NO_TYPE, OF_CAR, name_key
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.spelling import fold, read_number
from station_tui.timetable.sheets import Sheet, column_name
from station_tui.timetable.workbook_child import ERROR

MOST_ROWS, _MOST_NOTES = 5 * MOST_CARS, 30
_TOTALS = re.compile(r"(合|总|小|共)计|全列|(sub|grand)?totals?$|sum$")
_LOOKS_LIKE_A_TYPE = re.compile(r"[a-z]{1,5}\d[\w .-]*|\d{1,2}[a-z]|cfk?|bj|吊臂平车|\?")
_DITTO = ("〃", "同上", "″")
_TICKED, _NOT_TICKED = ("是", "有", "√", "✓", "1", "y", "yes", "true"), ("", "否", "无", "0", "-", "n", "no", "false")
Cells = dict[int, str]


def _type_in(block: Block, cells: Cells) -> str:
    """车种 and 车型 may both be there: C and 70, or 敞车 and C70."""
    parts = list(dict.fromkeys(filter(None, (cells.get(x) for x in block.of("type")))))
    whole = [part for part in parts if _LOOKS_LIKE_A_TYPE.fullmatch(fold(part))]
    if parts[1:] and len(whole) == 1 and not fold(whole[0])[0].isdigit():
        return whole[0]
    return "".join(parts) if len(whole) < 2 else " / ".join(parts)


def _is_a_car(block: Block, cells: Cells) -> bool:
    """A row in doubt is one, so that it is refused rather than left out."""
    name = _type_in(block, cells)
    if _LOOKS_LIKE_A_TYPE.fullmatch(fold(name)) or name == NO_TYPE:
        return True
    if any(_TOTALS.match(name_key(text)) for text in cells.values()) or len(set(cells.values())) == 1 < len(cells):
        return False
    numbered = any(read_number(cells.get(x, "")) for x in (*block.of("number"), block.ordinal) if x is not None)
    has_figures = any(
        OF_CAR[each].value.read(cells.get(x, "")) for each in ("tare", "hc") for x in block.of(OF_CAR[each].name)
    )
    return numbered or bool(
        name and (has_figures or OF_CAR["type"].value.read(name)) and (has_figures or name.isascii())
    )


def _read_car(block: Block, cells: Cells) -> CarReader:
    reader = CarReader()
    if not (name := _type_in(block, cells)):
        raise DeskError("car-without-type")
    for x, field in block.fields.items():
        if cells.get(x) == ERROR:
            raise DeskError("list-error-cell", column=column_name(x))
        reader.take(field, name if field.name == "type" else cells.get(x, ""))
    for x, mark in block.ticks.items():
        if (tick := fold(cells.get(x, ""))) in (*_TICKED, fold(mark)):
            reader.take(OF_CAR["flags"], mark)
        elif tick not in _NOT_TICKED:
            raise DeskError("list-tick", name=mark, value=tick[:40])
    return reader


def _in_order(found: list[tuple[int | None, list[Car]]], notes: list[Msg]) -> list[Car]:
    """By 序号 if each row has its own, as a sheet may have been sorted by another column."""
    ordinals = [ordinal for ordinal, _ in found if ordinal is not None]
    if len(set(ordinals)) == len(found):
        notes += [msg("consist.reordered")] if ordinals != sorted(ordinals) else []
        found = sorted(found, key=lambda each: each[0] or 0)
    cars = [car for _, group in found for car in group]
    if ordinals and len(cars) == len(found) and sorted(ordinals) != list(range(1, len(cars) + 1)):
        notes.append(msg("consist.ordinals", count=len(cars)))
    return cars


def read_table(sheet: Sheet, top: int) -> Contents:
    """`top` is its heading row."""
    if len(sheet.rows) > MOST_ROWS:
        raise DeskError("too-many-list-rows", limit=MOST_ROWS)
    rows = {y: {x: text for x, cell in row.items() if (text := text_of(cell))} for y, row in sheet.rows.items()}
    blocks, notes, found = blocks_of(sheet.rows[top]), list[Msg](), list[tuple[int | None, list[Car]]]()
    others = {y: row for y, row in rows.items() if y < top}
    filled: set[int] = set()
    for index, block in enumerate(blocks):
        first, end = min(block.names) if index else 0, min(blocks[index + 1].names) if blocks[index + 1 :] else None
        above: Cells = {}
        for y, row in rows.items():
            cells = {x: text for x, text in row.items() if y > top and first <= x and (end is None or x < end)}
            cells = {x: above.get(x, "") if text in _DITTO else text for x, text in cells.items()}
            is_only_numbered = cells.keys() == {block.ordinal} and read_number(next(iter(cells.values())))
            if not cells or is_only_numbered or any(names_the_type(cells.get(x)) for x in block.of("type")):
                continue
            if not _is_a_car(block, cells):
                others[y] = others.get(y, {}) | cells
                continue
            with at(place := msg("consist.row", row=y + 1)):
                reader = _read_car(block, cells)
                found.append(
                    (None if block.ordinal is None else read_number(cells.get(block.ordinal, "")), reader.cars())
                )
            notes += [msg("error.in-list", place=place, fault=doubt) for doubt in reader.doubts]
            above, filled = cells, filled | (cells.keys() - block.names.keys()) | (cells.keys() & block.unused.keys())
    titles, unused = Titles(), []
    for y, row in sorted(others.items()):
        # A merged cell stands in each of its columns.
        if left := titles.read([text for text, _ in groupby(row.values())]):
            unused.append(msg("consist.row-unused", row=y + 1, text=left[:60]))
    # An engine by itself has a list with a heading and nothing more.
    if not found and (max(rows) > top or not (titles.train or titles.heading.engines)):
        raise DeskError("list-without-cars")
    if filled:
        names = [f"{column_name(x)} {rows[top].get(x, '')[:20]}".strip() for x in sorted(filled)]
        unused.insert(0, msg("consist.columns-unused", columns=names[:_MOST_NOTES]))
    within_limit(cars := _in_order(found, unused))
    notes = unused + notes
    notes[_MOST_NOTES:] = [msg("consist.more-notes", count=len(notes) - _MOST_NOTES)] if notes[_MOST_NOTES:] else []
    return Contents(Consist(titles.heading, tuple(cars)), titles.train, notes)
