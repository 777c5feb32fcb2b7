"""Tables with a row, two rows or a stop list for each train, for one station or for many across the page."""

import re
from collections.abc import Iterator, Sequence
from datetime import time

from msgspec import Struct

from station_tui.railway.spelling import fold
from station_tui.railway.timetable import DAY_SECONDS
from station_tui.timetable.cells import BadRow, looks_timed, read_stay, text_of
from station_tui.timetable.sheets import Row
from station_tui.timetable.source import Call, Column, SourceTrain, name_key

_WHOLE = re.compile(r"\d{1,4}", re.ASCII)


class Table(Struct):
    sheet: str
    row: int  # of its headings, from 0
    title: str
    columns: list[Column]
    key: str
    body: list[tuple[int, Row]]
    number: str = ""  # of the train whose stop list it is

    def where(self, field: str) -> int | None:
        return next((column.index for column in self.columns if column.field == field and not column.station), None)

    @property
    def stations(self) -> list[str]:
        return list(dict.fromkeys(column.station for column in self.columns if column.station))

    @property
    def kind(self) -> str:
        if self.stations:
            return "stations-across"
        if self.where("station") is not None:
            return "stop-lists"
        arrives, departs = self.where("arrives"), self.where("departs")
        has_ends = self.where("origin") is not None and self.where("terminus") is not None
        if has_ends and arrives is not None and departs is not None and departs < arrives:
            return "whole-runs"
        return "two-rows" if self.where("side") is not None else "rows"


def has_decimal_times(table: Table) -> bool:
    """7.30 typed for half past seven, which a spreadsheet keeps as 7.3."""
    return any(
        isinstance(cell, float) and 1 < cell < 24 and cell % 1 and round(cell, 2) == cell for cell in _times(table)
    )


def _times(table: Table) -> Iterator[object]:
    columns = [c.index for c in table.columns if c.field in ("arrives", "departs", "time") and not c.station]
    return (row[x] for _, row in table.body for x in columns if x in row)


def _records(table: Table) -> Iterator[tuple[int, Row, dict[str, object]]]:
    """Each row by field. Of two columns with one meaning, the first counts; notes are joined."""
    fields = [(column.index, column.field) for column in reversed(table.columns) if column.field and not column.station]
    notes, own = [x for x, field in reversed(fields) if field == "note"], {column.index for column in table.columns}
    is_decimal = has_decimal_times(table)
    is_whole = any(len(text := text_of(cell)) > 2 and _WHOLE.fullmatch(text) for cell in _times(table))
    for y, row in table.body:
        values = {field: row[x] for x, field in fields if x in row and text_of(row[x])}
        if not values and own.isdisjoint(row):
            continue
        if len(notes) > 1:
            values["note"] = " ".join(dict.fromkeys(text_of(row[x]) for x in notes if x in row))
        for field in (field for field in ("arrives", "departs", "time") if field in values):
            cell = values[field]
            if is_decimal and isinstance(cell, int | float) and cell < 24.01:
                values[field] = f"{cell:.2f}".replace(".", ":")
            elif is_whole and _WHOLE.fullmatch(text_of(cell)) and not (field == "departs" and "arrives" in values):
                values[field] = text_of(cell).zfill(4)
        yield y + 1, row, values


def _train(table: Table, row: int, number: object, values: dict[str, object]) -> SourceTrain:
    origin, terminus = text_of(values.get("origin")), text_of(values.get("terminus"))
    return SourceTrain(row, number, [], origin=origin, terminus=terminus, sheet=table.sheet)


def _call(row: int, station: str, values: dict[str, object]) -> Call:
    arrives, departs = values.get("arrives"), values.get("departs")
    if arrives is None and departs is None and "time" in values:
        # A lone time does not say whether the train stops.
        arrives, departs = values["time"], None if re.search("[/通]", text_of(values["time"])) else "?"
    return Call(row, station, arrives, departs, values.get("track"), note=text_of(values.get("note")), cells=values)


def _paired(table: Table) -> Iterator[tuple[int, dict[str, object]]]:
    """Under one heading of times, a row for the arrival and then one for the departure."""
    records = [(row, values) for row, _, values in _records(table)]
    index = 0
    while index < len(records):
        (row, first), (next_row, second) = records[index], records[index + 1] if index + 1 < len(records) else (0, {})
        is_same = all(second.get(field) in (None, first.get(field)) for field in ("train", "station"))
        sides = [fold(text_of(each.get("side")))[:1] for each in (first, second)]
        is_pair = next_row == row + 1 and is_same and (sides[0] != sides[1] or not sides[0])
        values = (second | first) if is_pair else dict(first)
        if is_pair or sides[0]:
            values.pop("time", None)
            for each, side, usual in zip((first, second)[: 1 + is_pair], sides, ("arrives", "departs"), strict=False):
                values[usual if not side else "arrives" if side in "到a终" else "departs"] = each.get("time")
        yield row, values
        index += 1 + is_pair


def read_trains(table: Table, here: set[str]) -> Iterator[SourceTrain]:
    if table.kind == "stations-across":
        yield from _over_many_stations(table, here)
        return
    has_one_time = table.where("time") is not None and table.where("arrives") is table.where("departs") is None
    records = _paired(table) if has_one_time else ((row, values) for row, _, values in _records(table))
    by_number: dict[str, SourceTrain] = {}
    number: object = table.number
    for row, values in (record for record in records if record[1]):
        station = text_of(values.get("station"))
        # A number in merged cells may stand only on its train's first row.
        number = values.get("train") or (number if station else None) or values.get("leaves_as")
        train = by_number.get(text_of(number)) if station else None
        if train is None or train.calls[-1].station == station:
            yield (train := _train(table, row, number, values))
            by_number[text_of(number)] = train
        if table.kind == "whole-runs":
            train.calls += [
                Call(row, train.origin or "?", None, values.get("departs")),
                Call(row, train.terminus or "?", values.get("arrives")),
            ]
        else:
            train.calls.append(_call(row, station, values))


def _over_many_stations(table: Table, here: set[str]) -> Iterator[SourceTrain]:
    """The columns need not be in running order, so the times say which stations lie on either side."""
    places: dict[str, dict[str, int]] = {}
    for column in (column for column in table.columns if column.station):
        places.setdefault(column.station, {}).setdefault(column.field, column.index)
    ours = [name for name in places if name_key(name) in here]
    timing = {x: name for name, fields in places.items() for field, x in fields.items() if field != "track"}
    our_columns = {x for name in ours for x in places[name].values()}
    of_a_call = {name: [places[name].get(field, -1) for field in ("arrives", "departs", "track")] for name in places}

    def call_at(name: str, y: int, row: Row) -> Call:
        arrives, departs, track = map(row.get, of_a_call[name])
        return Call(y, name, arrives, departs, track)

    for y, row, values in _records(table):
        train = _train(table, y, values.get("train"), values)
        if not our_columns.isdisjoint(row):
            calls = [call_at(name, y, row) for name in dict.fromkeys([*(timing[x] for x in row if x in timing), *ours])]
            train.calls = _in_running_order(
                [call for call in calls if call.station not in ours or _has_any(call)], ours
            )
            for call in (call for call in train.calls if call.station in ours):
                call.note, call.cells = text_of(values.get("note")), values
        if train.calls or not timing.keys().isdisjoint(row):
            yield train


def _has_any(call: Call) -> bool:
    return (call.arrives, call.departs, call.track) != (None, None, None)


def _first_clock(arrival: object, departure: object) -> int | None:
    if isinstance(arrival, time):
        return arrival.hour * 3600 + arrival.minute * 60 + arrival.second
    try:
        arrives, departs = read_stay(arrival, None if looks_timed(arrival) else departure)
    except BadRow:
        return None
    return arrives if isinstance(arrives, int) else departs if isinstance(departs, int) else None


def _in_running_order(calls: Sequence[Call], ours: list[str]) -> list[Call]:
    clocks = {}
    for call in calls:
        if (clock := _first_clock(call.arrives, call.departs)) is not None:
            clocks[call.station] = clock
    origin = next((clocks[name] for name in ours if name in clocks), None)
    if origin is None:
        return [call for call in calls if call.station in ours]
    timed = [call for call in calls if call.station in clocks or call.station in ours]
    return sorted(timed, key=lambda call: (clocks.get(call.station, origin) - origin + DAY_SECONDS // 2) % DAY_SECONDS)
