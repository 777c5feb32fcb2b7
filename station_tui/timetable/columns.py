"""The columns of a table that has its trains one under another: what each holds, and for which station."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat

from msgspec.structs import replace

from station_tui.timetable.cells import looks_timed, text_of
from station_tui.timetable.headings import TIMES, field_of, guessed_time, plain
from station_tui.timetable.sheets import Row, Sheet
from station_tui.timetable.source import Column

Mappings = Mapping[str, Mapping[int, str]]  # by a layout's key: the fields that the officer gave its columns
_OF_A_CALL = ("arrives", "track", "departs")
_PLANNED, _NOT_PLANNED = ("图定", "计划", "规定"), ("实际", "调整", "变更", "预计", "原")
_SAMPLED = 40


def heading_rows(sheet: Sheet, y: int) -> range:
    """A row with the trains' heading, and the one under it if that divides some of its headings."""
    below = sheet.rows.get(y + 1, {})
    divides = any(field_of(cell) in (*_OF_A_CALL, "time") for cell in below.values())
    return range(y, y + 1 + (divides and not any(map(looks_timed, below.values()))))


def read_columns(sheet: Sheet, head: range, body: Sequence[Row], mappings: Mappings) -> tuple[list[Column], str]:
    """With the layout's key."""
    upper, lower = sheet.rows.get(head.start - (len(head) == 1), {}), sheet.rows.get(head[-1], {})
    own = {x: text_of(cell) for y in head for x, cell in sheet.rows.get(y, {}).items()}
    key = hashlib.sha256(repr(sorted((x, plain(text)) for x, text in own.items())).encode()).hexdigest()[:16]
    columns = []
    for x in sorted({*own, *(x for row in body[:_SAMPLED] for x in row)}):
        above = upper.get(x) if len(head) > 1 else None
        field = field_of(lower.get(x)) or (field_of(above) if x not in lower or field_of(above) not in TIMES else "")
        label = text_of(upper.get(x)) if field in _OF_A_CALL and not field_of(upper.get(x)) else ""
        columns.append(Column(x, own.get(x, ""), field, label))
    given = mappings.get(key, {})
    return [replace(column, field=given.get(column.index, column.field)) for column in columns], key


def side_by_side(columns: list[Column]) -> Iterator[list[Column]]:
    """Each further column of train numbers begins another table, with what stands before the first as its own."""
    trains = [i for i, column in enumerate(columns) if column.field == "train"]
    starts = [0]
    for at in trains[1:]:
        if not any(column.field in TIMES for column in columns[starts[-1] : at]):
            continue
        lead = next(
            (n for n in range(trains[0]) if not _is_alike(columns[at - n - 1], columns[trains[0] - n - 1])), trains[0]
        )
        starts.append(at - lead)
    for start, end in zip(starts, [*starts[1:], len(columns)], strict=True):
        yield columns[start:end]


def _is_alike(one: Column, other: Column) -> bool:
    return plain(one.heading) == plain(other.heading)


def with_stations(columns: list[Column]) -> list[Column]:
    """Where arrival, track and departure come round again, each round is a station's, named anywhere above it."""
    rounds: list[list[Column]] = []
    for column in (column for column in columns if column.field in _OF_A_CALL):
        last = rounds[-1] if rounds else []
        is_renamed = bool(column.station) and any(other.station not in ("", column.station) for other in last)
        if (
            not last
            or is_renamed
            or any(other.field == column.field for other in last)
            or column.index > last[-1].index + 3
        ):
            rounds.append([])
        rounds[-1].append(column)
    names = [next((column.station for column in each if column.station), "") for each in rounds]
    timed = [name for name, each in zip(names, rounds, strict=True) if any(column.field in TIMES for column in each)]
    if len(set(timed) - {""}) < 2:
        return [replace(column, station="") for column in columns]
    named = {column.index: name for name, each in zip(names, rounds, strict=True) for column in each}
    if any(name.startswith(_PLANNED) for name in names):  # not stations, but the plan beside what was run
        unused = {x for x, name in named.items() if name.startswith(_NOT_PLANNED)}
        return [replace(c, station="", field="" if c.index in unused else c.field) for c in columns]
    return [
        replace(column, station=named[column.index] or "?") if column.index in named else column for column in columns
    ]


def settled(columns: list[Column], body: Sequence[Row], given: Mapping[int, str]) -> tuple[list[Column], list[Column]]:
    """Of one station's table: without the columns that lose to another, and with those that had to be guessed."""
    fields = {column.index: column.field for column in columns}
    station = next((column.index for column in columns if column.field == "station"), -1)
    for field in (*_OF_A_CALL, "time"):
        rivals = [x for x in fields if fields[x] == field]
        filled = [x for x in rivals if any(x in row for row in body)]
        # A stop list may begin with the times of the whole run.
        best = [x for x in rivals if x in given] or [x for x in filled if x > station] or filled or rivals[:1]
        fields |= {x: "" for x in rivals if x not in (best[:1] if field == "track" else best)}
    guesses = []
    for column in (column for column in columns if not column.field and column.index not in given):
        guess = guessed_time(column.heading)
        if guess and guess not in fields.values() and count_times(column, body[:_SAMPLED]):
            fields[column.index] = guess
            guesses.append(replace(column, field=guess))
    return [replace(column, field=fields[column.index]) for column in columns], guesses


def count_times(column: Column, body: Sequence[Row]) -> int:
    cells = Counter(map(dict.get, body, repeat(column.index)))
    return sum(count for cell, count in cells.items() if looks_timed(cell))
