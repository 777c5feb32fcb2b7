"""Picking one station's calls out of a file."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

from msgspec import Struct
from msgspec.structs import replace

from station_tui.railway.messages import Msg, msg
from station_tui.railway.spelling import fold
from station_tui.railway.station import Station
from station_tui.railway.time import ONE_DAY
from station_tui.railway.timetable import DAY_SECONDS, Booking, Calendar
from station_tui.timetable import cells
from station_tui.timetable.cells import PASS, TERMINAL, BadRow, read_clock, read_numbers, text_of
from station_tui.timetable.source import Call, Skipped, Source, SourceTrain, name_key, station_of

_CANCELLED = ("停运", "取消", "cancelled", "canceled", "cancel")


class Picked(Struct):
    bookings: list[Booking] = []
    cancelled: list[tuple[int, tuple[str, ...]]] = []  # rows of a dispatcher's plan that only cancel a train
    trains: int = 0
    elsewhere: int = 0  # trains that do not come here
    skipped: list[Skipped] = []
    notes: list[Skipped] = []  # about rows that were kept


def pick(source: Source, names: list[str], station: Station | None = None) -> Picked:
    """`names` are those by which the file may know the station."""
    here, picked, seen = {"", *map(name_key, names)}, Picked(skipped=list(source.skipped)), dict[Booking, int]()
    for train in source.trains:
        # Its yards follow one another as one call.
        runs = [(key in here, list(calls)) for key, calls in groupby(train.calls, lambda call: name_key(call.station))]
        stays = [index for index, (is_here, _) in enumerate(runs) if is_here]
        picked.elsewhere += not stays
        count = len(picked.bookings)
        for index in stays:
            calls, row, label = runs[index][1], runs[index][1][0].row, text_of(train.number)[:40]
            before = runs[index - 1][1][-1] if index else None
            after = runs[index + 1][1][0] if index + 1 < len(runs) else None
            notes: list[Msg] = []
            try:
                if {fold(text_of(calls[0].cells.get(name))) for name in ("status", "note")}.intersection(_CANCELLED):
                    picked.cancelled.append((row, _numbers(train)))
                    continue
                booking = _book(source, train, (before, calls, after), here, notes, station)
                if booking in seen:
                    raise BadRow("same-row", row=seen[booking])
            except BadRow as bad:
                picked.skipped.append(Skipped(row, label, bad.reason))
                continue
            seen[booking] = row
            picked.bookings.append(booking)
            picked.notes += [Skipped(row, label, note) for note in notes]
        picked.trains += len(picked.bookings) > count
    return picked


def _numbers(train: SourceTrain) -> tuple[str, ...]:
    clean = [number for name in (train.down, train.up) if name for number in _clean(name)]
    if not clean and not text_of(train.number):
        raise BadRow("no-number")
    return tuple(dict.fromkeys(clean)) or read_numbers(train.number)


def _clean(name: str) -> Iterator[str]:
    with suppress(BadRow):
        yield from read_numbers(name)


def _times(
    train: SourceTrain, calls: list[Call], ends: tuple[bool, bool], here: set[str]
) -> tuple[int | None, int | None, bool]:
    """Arrival, departure and whether it passes. `ends` says if this is the train's first and its last call."""
    arrives, departs = read_clock(calls[0].arrives), read_clock(calls[-1].departs)
    known = [clock for clock in (arrives, departs) if isinstance(clock, int)]
    if not known:
        raise BadRow("no-time")
    stop, own_row = fold(text_of(calls[0].cells.get("stop"))), len(train.calls) == 1 and bool(calls[0].cells)
    marked_pass = stop in ("通过", "通", "pass", "through") or (PASS in (arrives, departs) and own_row)

    def is_end(clock: object, place: str, outermost: bool, word: str) -> bool:
        if clock == TERMINAL or stop == word or (outermost and place and name_key(place) in here):
            return True
        if isinstance(clock, int):
            return outermost and not place and not own_row and len(train.calls) > 1 and arrives == departs
        return outermost and not marked_pass

    starts, finishes = is_end(arrives, train.origin, ends[0], "始发"), is_end(departs, train.terminus, ends[1], "终到")
    if starts and finishes:
        starts, finishes = not isinstance(arrives, int), not isinstance(departs, int)
    first, last = known[0] % DAY_SECONDS, known[-1] % DAY_SECONDS
    if starts or finishes:
        return (None, last, False) if starts else (first, None, False)
    return first, last + DAY_SECONDS * (last < first), first == last


def _calendar(values: dict[str, object]) -> Calendar:
    weekdays, dates = cells.read_running_days(values.get("days"))
    first, last = values.get("first"), values.get("last")
    if period := text_of(values.get("period")):
        first, last = [*re.split(r"\s*(?:[~～至到—–]|\bto\b|\s-\s|(?<=\d)-(?=\d{4}))\s*", period), None][:2]
    calendar = Calendar(weekdays, dates, cells.read_day_cell(first), cells.read_day_cell(last))
    if calendar.first and calendar.last and calendar.last < calendar.first:
        raise BadRow("backward-dates")
    if dates == "alternate" and not calendar.first:
        raise BadRow("alternate-needs-date")
    return calendar


def _a_day_later(calendar: Calendar) -> Calendar:
    """24:00 on Monday is Tuesday's 00:00."""
    first, last = (day and day + ONE_DAY for day in (calendar.first, calendar.last))
    dates = {"odd": "even", "even": "odd"}.get(calendar.dates, calendar.dates)
    return Calendar(tuple(sorted((day + 1) % 7 for day in calendar.weekdays)), dates, first, last)


def _toward(source: Source, here: set[str], other: Call | None) -> tuple[tuple[str, ...], bool | None]:
    """The stations from here to the other call, and whether the kilometres rise that way."""
    if other is None:
        return (), None
    for line in source.lines:
        keys = [name_key(name) for name, _ in line]
        start = next((index for index, key in enumerate(keys) if key and key in here), None)
        if start is not None and name_key(other.station) in keys:
            end = keys.index(name_key(other.station))
            step = 1 if end > start else -1
            names = (station_of(line[i][0]) for i in range(start + step, end + step, step) if keys[i] not in here)
            return tuple(dict.fromkeys(names)), line[end][1] > line[start][1]
    return (station_of(other.station),), None


def _clock_of(*values: object) -> int | None:
    for value in values:
        with suppress(BadRow):
            if isinstance(clock := read_clock(value), int):
                return clock
    return None


def _book(
    source: Source,
    train: SourceTrain,
    stay: tuple[Call | None, list[Call], Call | None],
    here: set[str],
    notes: list[Msg],
    station: Station | None,
) -> Booking:
    before, calls, after = stay
    values, numbers = calls[0].cells, _numbers(train)
    arrives, departs, passes = _times(train, calls, (before is None, after is None), here)
    (origin, rises_behind), (to, rises_ahead) = _toward(source, here, before), _toward(source, here, after)
    origin, to = (
        (name,) if (name := text_of(values.get(side))) and name.strip("-—") and name_key(name) not in here else names
        for side, names in (("from", origin), ("to", to))
    )
    by_direction = {True: next(_clean(train.down), None), False: next(_clean(train.up), None), None: None}
    comes_as = by_direction[None if rises_behind is None else not rises_behind] or by_direction[rises_ahead]
    leaves_as = read_numbers(values["leaves_as"])[0] if "leaves_as" in values else by_direction[rises_ahead]
    booking = Booking(
        tuple(dict.fromkeys([*filter(None, [comes_as]), *numbers, *filter(None, [leaves_as])])),
        arrives,
        departs,
        passes,
        origin=origin if arrives is not None else (),
        to=to if departs is not None else (),
        leaves_as=leaves_as,
        technical_stop=not passes and all(call.business is False for call in calls),
        calendar=_calendar(values),
        note=calls[0].note,
    )
    first_cell = calls[-1].departs if arrives is None or not _clock_of(calls[0].arrives) else calls[0].arrives
    if _clock_of(first_cell) == DAY_SECONDS and not arrives:
        booking = replace(booking, calendar=_a_day_later(booking.calendar))
    if arrives is not None and before and (left := _clock_of(before.departs, before.arrives)) is not None:
        booking = replace(booking, left=arrives - (arrives - left) % DAY_SECONDS)
    if departs is not None and after and (reaches := _clock_of(after.arrives, after.departs)) is not None:
        booking = replace(booking, reaches=departs + (reaches - departs) % DAY_SECONDS)
    if arrives is not None and departs is not None and departs - arrives > DAY_SECONDS // 2:
        notes.append(msg("import.long-stop"))
    try:
        named = station.track_named(text_of(calls[-1].track)) if station else None
        return replace(booking, track=named or cells.read_track_cell(calls[-1].track))
    except BadRow as bad:
        notes.append(bad.reason)
        return booking
