"""The line's timetable, from any file that a station can import. Stations go by their names here."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from msgspec import Struct

from station_tui.railway.messages import DeskError, msg
from station_tui.railway.timetable import DAY_SECONDS, Calendar
from station_tui.timetable.bookings import calendar_of, is_cancelled, numbers_in
from station_tui.timetable.cells import BadRow, read_stay, read_track_cell, text_of
from station_tui.timetable.importing import Reading
from station_tui.timetable.source import Call, Skipped, SourceTrain, name_key, station_of

MOST_TRAINS, MOST_STATIONS = 5_000, 300


class Timing(Struct, frozen=True, gc=False):
    """Seconds from the midnight before the train's first time. None where it starts or ends."""

    place: str  # the key of the station's name
    arrives: int | None
    departs: int | None
    track: int | None = None


class Booked(Struct, frozen=True):
    numbers: tuple[str, ...]
    timings: tuple[Timing, ...]
    calendar: Calendar = Calendar()
    row: int = 0


class Diagram:
    """Its stations are read at once. Its trains take longer, and wait until they are asked for."""

    def __init__(self, path: Path, names: Sequence[str]) -> None:
        """`names` are those of the stations that are known already, which a table is searched for."""
        self.path, self._source = path, Reading(path).source(list(names), {})
        if doubt := self._source.doubt:
            raise DeskError.saying(doubt)
        self.lines = [list(_without_yards(line)) for line in self._source.lines]
        if len(self._source.trains) > MOST_TRAINS or sum(map(len, self.lines)) > MOST_STATIONS:
            raise DeskError("diagram-too-large", file=str(path), trains=MOST_TRAINS, stations=MOST_STATIONS)
        self._read: tuple[list[Booked], list[Skipped]] | None = None

    def read(self) -> tuple[list[Booked], list[Skipped]]:
        """The trains, and the rows that could not be read."""
        if self._read is None:
            trains, skipped = [], list(self._source.skipped)
            for train in (train for train in self._source.trains if train.calls):
                try:
                    own = next((call for call in train.calls if call.cells), train.calls[0])
                    if is_cancelled(train, own, []):
                        continue
                    trains.append(Booked(numbers_in(train), _timings(train), calendar_of(own.cells), train.row))
                except BadRow as bad:
                    skipped.append(Skipped(train.row, text_of(train.number)[:40], bad.reason, train.sheet))
            self._read = trains, skipped
        return self._read

    def left_out(self, train: Booked) -> Skipped:
        return Skipped(train.row, train.numbers[0], msg("line.no-way"))


def _without_yards(line: list[tuple[str, float]]) -> Iterator[tuple[str, float]]:
    for _, yards in groupby((each for each in line if name_key(each[0])), lambda each: name_key(each[0])):
        name, km = next(yards)
        yield station_of(name), km


def _timings(train: SourceTrain) -> tuple[Timing, ...]:
    timings, last = list[Timing](), 0
    for place, group in groupby(train.calls, lambda call: name_key(call.station)):
        calls = list(group)
        clocks = [clock for call in calls for clock in read_stay(call.arrives, call.departs) if isinstance(clock, int)]
        if clocks:
            # A time earlier than the one before is the next day's.
            arrives = last + (clocks[0] - last) % DAY_SECONDS
            last = arrives + (clocks[-1] - arrives) % DAY_SECONDS
            timings.append(Timing(place, arrives, last, _track(calls[-1])))
    if not timings:
        raise BadRow("no-time")
    first, final = timings[0], timings[-1]
    # A file that names neither end has the whole run.
    if len(timings) > 1 and name_key(train.origin) in ("", first.place):
        timings[0] = Timing(first.place, None, first.departs, first.track)
    if len(timings) > 1 and name_key(train.terminus) in ("", final.place):
        timings[-1] = Timing(final.place, final.arrives, None, final.track)
    return tuple(timings)


def _track(call: Call) -> int | None:
    try:
        return read_track_cell(call.track) if call.track else None
    except BadRow:
        return None  # the plan chooses one
