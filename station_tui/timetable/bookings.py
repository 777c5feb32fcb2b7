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
from station_tui.timetable.cells import DASH, PASS, TERMINAL, BadRow, read_clock, read_numbers, read_stay, text_of
from station_tui.timetable.source import Call, Skipped, Source, SourceTrain, is_yard_of, name_key, station_of

_CANCELLED = r"停运|停开|取消|cancell?ed|cancel"
_BETWEEN_REMARKS, _CANCELLING = re.compile(r"[、,;/\s]+"), re.compile("停运|停开|cancel")
_MENTIONED = re.compile(_CANCELLED)
_ONLY_CANCELLED = re.compile(rf"(?:[今当本]日|本?列车?)?(?:{_CANCELLED})(?:\(.*\))?")


class Picked(Struct):
    bookings: list[Booking] = []
    cancelled: list[tuple[Skipped, tuple[str, ...]]] = []  # rows that only cancel a train, with its numbers
    trains: int = 0
    elsewhere: int = 0  # trains that do not come here
    skipped: list[Skipped] = []
    notes: list[Skipped] = []  # about rows that were kept


def pick(source: Source, names: list[str], station: Station | None = None) -> Picked:
    """`names` are those by which the file may know the station."""
    here, picked = {"", *map(name_key, names)}, Picked(skipped=list(source.skipped), notes=list(source.notes))
    seen: dict[Booking, int] = {}
    by_number: dict[tuple[frozenset[str], Calendar], Skipped] = {}
    for train in source.trains:
        # Its yards follow one another as one call.
        runs = [(key, list(calls)) for key, calls in groupby(train.calls, lambda call: name_key(call.station) in here)]
        stays = [index for index, (is_here, _) in enumerate(runs) if is_here]
        picked.elsewhere += not stays
        count = len(picked.bookings)
        for index in stays:
            calls = runs[index][1]
            place = Skipped(calls[0].row, text_of(train.number)[:40], msg("import.cancelled"), train.sheet)
            before = runs[index - 1][1][-1] if index else None
            after = runs[index + 1][1][0] if index + 1 < len(runs) else None
            notes: list[Msg] = []
            try:
                if is_cancelled(train, calls[0], notes):
                    picked.cancelled.append((place, numbers_in(train)))
                    continue
                booking = _book(source, train, (before, calls, after), here, notes, station)
                if booking in seen:
                    raise BadRow("same-row", row=seen[booking])
                first = by_number.setdefault((frozenset(booking.numbers), booking.calendar), place)
                if first.sheet != place.sheet:
                    raise BadRow("also-on-sheet", sheet=first.sheet, row=first.row)
            except BadRow as bad:
                picked.skipped.append(replace(place, reason=bad.reason))
                continue
            notes += [msg("import.twice", row=first.row)] * (
                first is not place and index == stays[0] and bool(calls[0].cells)
            )
            seen[booking] = place.row
            picked.bookings.append(booking)
            for note in notes:
                if note.key != "import.dash-passes":
                    picked.notes.append(replace(place, reason=note))
                elif (of_the_sheet := Skipped(0, "", note, train.sheet)) not in picked.notes:
                    picked.notes.append(of_the_sheet)
        picked.trains += len(picked.bookings) > count
    return picked


def is_cancelled(train: SourceTrain, call: Call, notes: list[Msg]) -> bool:
    """A note that only mentions a cancellation cancels nothing, but is pointed out."""
    said = [
        fold(text_of(cell))
        for cell in (*map(call.cells.get, ("status", "note")), call.arrives, call.departs)
        if isinstance(cell, str)
    ]
    said = list(filter(_MENTIONED.search, said))
    parts = [part for text in said for part in _BETWEEN_REMARKS.split(text)]
    if cells.is_crossed_out(train.number) or any(
        map(_ONLY_CANCELLED.fullmatch, [*parts, cells.split_number(train.number)[1].strip("()")])
    ):
        return True
    notes += [msg("import.mentions-cancelling", value=text[:40]) for text in said if _CANCELLING.search(text)]
    return False


def numbers_in(train: SourceTrain) -> tuple[str, ...]:
    clean = [number for name in (train.down, train.up) for number in _clean(name)]
    if not clean and not text_of(train.number):
        raise BadRow("no-number")
    return tuple(dict.fromkeys(clean)) or read_numbers(train.number)


def _clean(name: str) -> Iterator[str]:
    if name:
        with suppress(BadRow):
            yield from read_numbers(name)


def _times(
    train: SourceTrain, calls: list[Call], ends: tuple[bool, bool], here: set[str], notes: list[Msg]
) -> tuple[int | None, int | None, bool]:
    """Arrival, departure and whether it passes. `ends` says if this is the train's first and its last call."""
    if calls[0].departs == "?":
        raise BadRow("lone-time", value=text_of(calls[0].arrives)[:40])
    arrives, departs = read_stay(calls[0].arrives, calls[0].departs)
    departs = read_stay(calls[-1].arrives, calls[-1].departs)[1] if len(calls) > 1 else departs
    known = [clock for clock in (arrives, departs) if isinstance(clock, int)]
    if not known:
        raise BadRow("no-time")
    stop, own_row = fold(text_of(calls[0].cells.get("stop"))), len(train.calls) == 1 and bool(calls[0].cells)
    marked_pass = stop in ("通过", "通", "pass", "through") or PASS in (arrives, departs)

    def is_end(clock: object, place: str, outermost: bool, word: str) -> bool:
        is_named = bool(place) and any(name == name_key(place) or is_yard_of(name, name_key(place)) for name in here)
        if clock == TERMINAL or stop == word:
            return True
        if isinstance(clock, int):  # a diagram gives both times even where the train starts or ends
            is_diagrams = not place and not own_row and len(train.calls) > 1 and arrives == departs
            return outermost and (is_diagrams or (is_named and (arrives == departs or not calls[0].cells)))
        if clock == DASH and own_row and not is_named and (place or word == "始发"):
            notes.extend([msg("import.dash-passes")] * (not place))
            return False
        return outermost and (is_named or not marked_pass)

    starts, finishes = is_end(arrives, train.origin, ends[0], "始发"), is_end(departs, train.terminus, ends[1], "终到")
    if starts and finishes:
        starts, finishes = not isinstance(arrives, int), not isinstance(departs, int)
    first, last = known[0] % DAY_SECONDS, known[-1] % DAY_SECONDS
    if starts or finishes:
        return (None, last, False) if starts else (first, None, False)
    return first, last + DAY_SECONDS * (last < first), first == last


def calendar_of(values: dict[str, object]) -> Calendar:
    if values.keys().isdisjoint(("days", "first", "last", "period")):
        return Calendar()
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
        try:
            if isinstance(clock := read_clock(value), int):
                return clock
        except BadRow:
            continue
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
    values, numbers = calls[0].cells, numbers_in(train)
    arrives, departs, passes = _times(train, calls, (before is None, after is None), here, notes)
    (origin, rises_behind), (to, rises_ahead) = _toward(source, here, before), _toward(source, here, after)
    origin, to = (
        (name,) if (name := text_of(values.get(side))) and name.strip("-—") and name_key(name) not in here else names
        for side, names in (("from", origin), ("to", to))
    )
    by_direction = {True: next(_clean(train.down), None), False: next(_clean(train.up), None), None: None}
    comes_as = by_direction[None if rises_behind is None else not rises_behind] or by_direction[rises_ahead]
    leaves_as = (
        read_numbers(values["leaves_as"])[0]
        if text_of(values.get("leaves_as")).strip("-—/")
        else by_direction[rises_ahead]
    )
    remarks = [calls[0].note, *map(cells.said_in_place_of_a_time, (calls[0].arrives, calls[-1].departs))]
    remarks += [] if train.down or train.up else [cells.split_number(train.number)[1]]
    booking = Booking(
        tuple(dict.fromkeys([*filter(None, [comes_as]), *numbers, *filter(None, [leaves_as])])),
        arrives,
        departs,
        passes,
        origin=origin if arrives is not None else (),
        to=to if departs is not None else (),
        leaves_as=leaves_as,
        technical_stop=not passes and all(call.business is False for call in calls),
        calendar=calendar_of(values),
        note=" ".join(filter(None, remarks)),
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
