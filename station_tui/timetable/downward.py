"""A bureau's tables: trains across the page and stations down it, two rows to a station.

A time leaves out its hour while that is the same as the time's before it. Up trains may read from the bottom, so that
their arrival is the lower cell.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from itertools import pairwise

from msgspec import Struct

from station_tui.railway.messages import msg
from station_tui.railway.timetable import DAY_SECONDS
from station_tui.timetable import cells
from station_tui.timetable.cells import BadRow, looks_timed, minutes_after, read_clock, split_number, text_of
from station_tui.timetable.headings import TIMES, field_of
from station_tui.timetable.sheets import Sheet
from station_tui.timetable.source import Call, Skipped, SourceTrain

_ABOVE = 8  # rows in which a train's two ends are named
_ENDS_A_LIST = ("train", "origin", "terminus", "station")


class Block(Struct):
    """`x` has the stations, and `y` the numbers."""

    sheet: Sheet
    y: int
    x: int
    trains: list[int]
    stations: list[tuple[int, str, bool]]  # the row of each, and whether it has a second

    @property
    def rows(self) -> range:
        return range(self.y, self.stations[-1][0] + 2)


def find_blocks(sheet: Sheet, y: int) -> Iterator[Block]:
    """Of a row that has the trains' heading."""
    row, under = sheet.rows[y], sheet.rows.get(y + 1, {})
    anchors = [x for x in sorted(row) if field_of(row[x]) == "train" and row.get(x - 1) != row[x]]
    if any(field_of(cell) in (*TIMES, "track") for cell in row.values()):
        return
    for x, end in pairwise([*anchors, max(row) + 1]):
        beside = [at for at in range(0 if x == anchors[0] else x, end) if at in row and row.get(at - 1) != row[at]]
        numbered = [at for at in beside if split_number(row[at])[0]]
        trains = [at for at in beside if at in numbered or (at != x and field_of(under.get(at)) in TIMES)]
        has_subheads = any(field_of(cell) in ("station", *TIMES) for at, cell in under.items() if x <= at < end)
        if numbered and (stations := list(_stations(sheet, y + 1 + has_subheads, x))):
            yield Block(sheet, y, x, trains, stations)


def _stations(sheet: Sheet, y: int, x: int) -> Iterator[tuple[int, str, bool]]:
    while (name := text_of(sheet.cell(y, x))) and field_of(name) not in _ENDS_A_LIST and not looks_timed(name):
        has_two = text_of(sheet.cell(y + 1, x)) in ("", name)
        yield y, "".join(name.split()), has_two
        y += 1 + has_two


def read_trains(block: Block) -> Iterator[SourceTrain | Skipped]:
    sheet, under = block.sheet, block.sheet.rows.get(block.y + 1, {})
    for x, end in pairwise([*block.trains, block.trains[-1] + 3]):
        number = sheet.cell(block.y, x)
        at = {field_of(under.get(column)): column for column in reversed(range(x, min(end, x + 3)))}
        calls = []
        for y, name, has_two in block.stations:
            if "arrives" in at and "departs" in at:
                upper, lower = sheet.cell(y, at["arrives"]), sheet.cell(y, at["departs"])
            else:
                upper, lower = sheet.cell(y, x), sheet.cell(y + 1, x) if has_two else None
            tracks = [sheet.cell(row, at["track"]) for row in (y, y + 1)[: 1 + has_two]] if "track" in at else []
            if text_of(upper) or text_of(lower):
                calls.append(Call(y + 1, name, upper, lower, next(filter(text_of, tracks), None)))
        is_upward = _reads_upward(calls, is_labelled="arrives" in at)
        if is_upward is None:
            yield Skipped(block.y + 1, text_of(number)[:40], msg("import.which-way"), sheet.name)
        elif calls:
            if is_upward:
                calls = calls[::-1]
                for call in () if "arrives" in at else calls:
                    call.arrives, call.departs = call.departs, call.arrives
            _give_hours(calls)
            origin, terminus = (_end_named(block, x, field) for field in ("origin", "terminus"))
            yield SourceTrain(block.y + 1, number, calls, origin=origin, terminus=terminus, sheet=sheet.name)


def _end_named(block: Block, x: int, field: str) -> str:
    for y in range(block.y - 1, block.y - _ABOVE - 1, -1):
        if field_of(block.sheet.cell(y, block.x)) == field:
            return text_of(block.sheet.cell(y, x))
    return ""


def _in_full(cell: object) -> int | str | None:
    """Figures alone are minutes here, not an hour and its minutes."""
    if minutes_after(0, cell, with_seconds=True) is None:
        with suppress(BadRow):
            return read_clock(cell)
    return "short" if text_of(cell) else None


def _reads_upward(calls: list[Call], is_labelled: bool) -> bool | None:
    """None if its marks and its times do not agree."""
    pairs, votes = [(_in_full(call.arrives), _in_full(call.departs)) for call in calls], set()
    if not is_labelled:
        # Dots stand for an arrival, and a dash for a departure.
        votes |= {index == 1 for pair in pairs for index in (0, 1) if pair[index] == cells.PASS}
        votes |= {index == 0 for pair in pairs for index in (0, 1) if pair[index] == cells.DASH}
    column = [clock for pair in pairs for clock in (pair[:1] if is_labelled else pair) if isinstance(clock, int)]
    steps = [(later - earlier) % DAY_SECONDS for earlier, later in pairwise(column) if later != earlier]
    if steps:
        votes.add(sum(steps) > sum(DAY_SECONDS - step for step in steps))
    elif not votes:
        timed = [clock for pair in pairs for clock in pair if clock is not None]
        votes.add(timed[:1] == ["short"])
    return votes.pop() if len(votes) == 1 else None


def _give_hours(calls: list[Call]) -> None:
    last: int | None = None
    for call in calls:
        for side in ("arrives", "departs"):
            cell = getattr(call, side)
            clock = _in_full(cell)
            if clock == "short":
                clock = None if last is None else minutes_after(last, cell, with_seconds=True)
                setattr(call, side, f"?:{text_of(cell)}" if clock is None else timedelta(seconds=clock))
                # After a cell that cannot be read, the hour is no longer known.
                last = clock
            elif isinstance(clock, int):
                last = clock
