"""Finding the tables of a file by their structure, and naming whatever looks like a time and is in none of them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from msgspec.structs import replace

from station_tui.railway.messages import Argument, DeskError, msg
from station_tui.railway.trains import NUMBER
from station_tui.timetable import across, downward
from station_tui.timetable.across import Table
from station_tui.timetable.cells import BadRow, looks_timed, read_clock, read_numbers, split_number, text_of
from station_tui.timetable.columns import (
    Mappings,
    count_times,
    heading_rows,
    read_columns,
    settled,
    side_by_side,
    with_stations,
)
from station_tui.timetable.headings import FIELDS, TIMES, field_of
from station_tui.timetable.sheets import Row, Sheet, column_name
from station_tui.timetable.source import MOST_CALLS, Column, Layout, Skipped, Source, is_yard_of, name_key

_QETRC = ("train", "station", "arrives", "departs", "track", "note", "origin", "terminus")
_TITLE_ROWS, _FIRST_ROWS = 3, 30
_HOLD_NO_TIME_OF_DAY = ("stop", "note", "days", "first", "last", "period")
_TITLE = re.compile(r"([\u4e00-\u9fff]{2,7}?)站")


class _Finder:
    def __init__(self, file: str, mappings: Mappings) -> None:
        self._file, self._mappings = file, mappings
        self.source, self.tables, self.blocks = Source([]), list[Table](), list[downward.Block]()

    def note(self, sheet: str, key: str, /, **args: Argument) -> None:
        if (note := Skipped(0, "", msg(f"import.{key}", **args), sheet)) not in self.source.notes:
            self.source.notes.append(note)

    def search(self, sheet: Sheet) -> None:
        words = {cell for cell in set().union(*map(dict.values, sheet.rows.values())) if isinstance(cell, str)}
        anchors = {word for word in words if len(word) < 30 and field_of(word) in ("train", "station")}
        heads: list[range] = []
        covered: set[int] = set()
        for y in (y for y, row in sheet.rows.items() if not anchors.isdisjoint(row.values())):
            if blocks := list(downward.find_blocks(sheet, y)):
                self.blocks += blocks
                covered.update(*(block.rows for block in blocks))
            elif (
                y not in covered
                and not (heads and y in heads[-1])
                and _heads_a_table(sheet, head := heading_rows(sheet, y))
            ):
                heads.append(head)
        rows = [(y, row) for y, row in sheet.rows.items() if y not in covered]
        if not heads and not covered:
            self._without_known_headings(sheet, rows, covered)
        for head, following in pairwise([*heads, range(max(sheet.rows, default=0) + 1, 0)]):
            body = [
                (y, sheet.rows[y]) for y in range(head.stop, following.start) if y in sheet.rows and y not in covered
            ]
            while body and following.stop and _is_a_title(body[-1][1]):
                body.pop()
            self._add(sheet, head, body)
            covered.update(y for y, _ in body)
        if strays := [(y, x) for y, row in rows if y not in covered for x in row if looks_timed(row[x])]:
            self.note(
                sheet.name, "stray-times", count=len(strays), cell=f"{column_name(strays[0][1])}{strays[0][0] + 1}"
            )

    def _without_known_headings(self, sheet: Sheet, rows: list[tuple[int, Row]], covered: set[int]) -> None:
        """qETRC's table has none. Any other shows by a column of train numbers with times beside it."""
        if any(_is_of_qetrc(row) for _, row in rows[:_FIRST_ROWS]):
            columns = [Column(x, "", field) for x, field in enumerate(_QETRC)]
            # Rows above the first good one are kept, to be reported if they are bad.
            self.tables.append(Table(sheet.name, -1, "", columns, "", [each for each in rows if len(each[1]) > 1]))
            covered.update(y for y, _ in rows)
        elif timed := [(y, row) for y, row in rows[:_FIRST_ROWS] if any(map(looks_timed, row.values()))]:
            found = Counter(x for _, row in timed for x, cell in row.items() if _is_surely_a_train(cell))
            if found and found.most_common(1)[0][1] * 2 > len(timed):
                above, body = (
                    max((y for y, _ in rows if y < timed[0][0]), default=-1),
                    [r for r in rows if r[0] >= timed[0][0]],
                )
                self._add(sheet, range(above, above + 1), body, found.most_common(1)[0][0])
                covered.update(y for y, _ in body)

    def _add(self, sheet: Sheet, head: range, body: list[tuple[int, Row]], train: int | None = None) -> None:
        cells = [row for _, row in body]
        columns, key = read_columns(sheet, head, cells, self._mappings)
        given = self._mappings.get(key, {})
        if all(column.field != "train" for column in columns):
            columns = [replace(c, field="train") if c.index == train and train not in given else c for c in columns]
        above = [sheet.rows.get(y, {}) for y in range(head.start - _TITLE_ROWS, head.start)]
        titles = [text_of(cell) for row in above if _is_a_title(row) for cell in dict.fromkeys(row.values())]
        numbers = re.findall(rf"(?<![\dA-Z年月])({NUMBER})(?:次|$|\s)", "\n".join(titles).upper())
        for own in map(with_stations, side_by_side(columns)):
            if not any(column.station for column in own):
                own, guesses = settled(own, cells, given)
                for guess in guesses:
                    self.note(sheet.name, "guessed", column=_named(guess), field=msg(f"import.field-{guess.field}"))
            table = Table(sheet.name, head.start, " ".join(titles), own, key, body, numbers[-1] if numbers else "")
            self._check(table, cells, given)
            self.tables.append(table)

    def _check(self, table: Table, cells: list[Row], given: Iterable[int]) -> None:
        fields = [column.field for column in table.columns if not column.station]
        if table.kind != "stop-lists" and len(cells) > 2 * MOST_CALLS * (10 if table.stations else 1):
            raise DeskError("too-many-calls", file=self._file, limit=MOST_CALLS)
        for field in (field for field in ("arrives", "departs") if fields.count(field) > 1):
            self.source.doubt = msg("error.timetable-column-twice", file=self._file, name=FIELDS[field])
        used = {"arrives", "departs", *["time"] * ("arrives" not in fields and "departs" not in fields)}
        lacks_a_time = not table.stations and "time" not in fields and not {"arrives", "departs"} <= set(fields)
        for column in table.columns:
            if column.field not in (*used, *_HOLD_NO_TIME_OF_DAY) and (count := count_times(column, cells)):
                self.note(table.sheet, "unused-times", column=_named(column), count=count)
                if lacks_a_time and not column.field and column.index not in given and count * 2 > len(cells):
                    self.source.doubt = msg("error.unnamed-times", file=self._file, column=_named(column))
        if across.has_decimal_times(table):
            self.note(table.sheet, "decimal-times")


def _named(column: Column) -> str:
    return f"{column_name(column.index)} {' '.join(column.heading.split())[:20]}".strip()


def _heads_a_table(sheet: Sheet, head: range) -> bool:
    fields = {field_of(cell) for y in head for cell in sheet.rows.get(y, {}).values()}
    return not fields.isdisjoint(TIMES) and not any(map(looks_timed, sheet.rows[head.start].values()))


def _is_a_title(row: Row) -> bool:
    return len(set(row.values())) <= 3 and not any(
        looks_timed(cell) or text_of(cell) in ("停运", "停开") for cell in row.values()
    )


def _is_surely_a_train(cell: object) -> bool:
    return len(split_number(cell)[0] or "") > 3 or (bool(split_number(cell)[0]) and not text_of(cell).isdigit())


def _is_of_qetrc(row: Row) -> bool:
    try:
        read_numbers(row.get(0))
        is_timed = any(isinstance(read_clock(row.get(x)), int) for x in (2, 3))
    except BadRow:
        return False
    return is_timed and not looks_timed(row.get(1)) and any(character.isalpha() for character in text_of(row.get(1)))


def _ours(finder: _Finder, here: set[str]) -> Iterator[Table]:
    """A table without stations is taken for this one's, unless the titles show that there is one for each."""

    def owner(table: Table) -> str:
        title = "".join(f"{table.title} {table.sheet}".split()) if table.kind in ("rows", "two-rows") else ""
        match = _TITLE.search(re.sub(r".*?[\d年月日]+|本站|各站|车站|始发站|终到站", " ", title, count=0))
        return next((name for name in here if name and name in title), match[1] if match else "")

    owners = [owner(table) for table in finder.tables]
    has_several, has_detail = len(set(owners) - {""}) > 1, any(t.kind != "whole-runs" for t in finder.tables)
    for table, name in zip(finder.tables, owners, strict=True):
        if name and name not in here:
            finder.note(table.sheet, "another-stations" if has_several else "titled-for", station=name)
            finder.source.stations += [name] * has_several
        if table.kind == "whole-runs" and (has_detail or finder.blocks):
            finder.note(table.sheet, "whole-runs-unused")
        elif not (has_several and name and name not in here):
            yield table


def read_table(sheets: Iterable[Sheet], file: str, all_sheets: bool, names: list[str], mappings: Mappings) -> Source:
    """Every sheet of a workbook is searched; of a CSV's readings, the first that holds a table is taken."""
    finder = _Finder(file, mappings)
    for sheet in sheets:
        if sheet.is_hidden:
            finder.note(sheet.name, "hidden-sheet") if sheet.rows else None
            continue
        finder.search(sheet)
        if not all_sheets and (finder.tables or finder.blocks):
            break
        finder.source.notes *= all_sheets
    source, here = finder.source, set(map(name_key, names))
    if not finder.tables and not finder.blocks:
        hidden = [note.sheet for note in source.notes if note.reason.key == "import.hidden-sheet"]
        raise DeskError("only-hidden-sheets" if hidden else "no-timetable-header", file=file, sheets=hidden)
    here |= {
        name_key(each) for t in finder.tables for each in t.stations if any(is_yard_of(name_key(each), n) for n in here)
    }
    for table in _ours(finder, here):
        source.trains += across.read_trains(table, here)
        source.stations += table.stations
        shown = tuple(c for c in table.columns if not c.station or name_key(c.station) in here)
        if all((other.sheet, other.columns) != (table.sheet, shown) for other in source.layouts):
            source.layouts.append(Layout(table.sheet, table.row + 1, table.kind, shown, table.key))
    for block in finder.blocks:
        for train in downward.read_trains(block):
            source.skipped.append(train) if isinstance(train, Skipped) else source.trains.append(train)
        if all(other.sheet != block.sheet.name or other.columns for other in source.layouts):
            source.layouts.append(Layout(block.sheet.name, block.y + 1, "stations-down"))
    return source
