"""The diagram's trains laid over the line, with a call at every station of their way."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import accumulate, pairwise

from msgspec import Struct

from station_tui.dispatcher.line.diagram import Booked, Diagram, Timing
from station_tui.dispatcher.line.journeys import Journey, Stop
from station_tui.dispatcher.line.layout import Layout
from station_tui.railway.time import ONE_DAY, on_day
from station_tui.railway.timetable import Calendar
from station_tui.railway.trains import numbers_of
from station_tui.timetable.source import Skipped


class Path(Struct, frozen=True, eq=False):
    """运行线. Its timings name stations by their codes."""

    numbers: tuple[str, ...]
    timings: tuple[Timing, ...]
    calendar: Calendar
    clocks: dict[str, int]  # its first time at each station

    @property
    def first(self) -> int:
        return self.clocks[self.timings[0].place]

    @property
    def last(self) -> int:
        return self.timings[-1].departs or self.timings[-1].arrives or 0

    def on(self, day: date) -> Journey:
        midnight = on_day(day, time(0))

        def moment(seconds: int | None) -> datetime | None:
            return None if seconds is None else midnight + timedelta(0, seconds)

        stops = [Stop(t.place, moment(t.arrives), moment(t.departs), t.track) for t in self.timings]
        return Journey(self.numbers, stops, "timetable", stops[0].due_in is None, stops[-1].due_out is None)


class LineTimetable:
    def __init__(self, diagram: Diagram | None, layout: Layout) -> None:
        self.paths, self._by_number = list[Path](), dict[str, list[Path]]()
        trains, skipped = diagram.read() if diagram else ([], [])
        self.skipped: list[Skipped] = list(skipped)
        self.elsewhere = 0  # trains that use no section of the line
        for train in trains:
            known = [
                Timing(code, t.arrives, t.departs, t.track) for t in train.timings if (code := layout.code_of(t.place))
            ]
            if len(known) < 2:
                self.elsewhere += 1
            elif path := _laid(train, known, layout):
                self.paths.append(path)
                for number in train.numbers:
                    self._by_number.setdefault(number, []).append(path)
            elif diagram:
                self.skipped.append(diagram.left_out(train))

    def of(self, number: str) -> list[Path]:
        return [path for each in numbers_of(number) for path in self._by_number.get(each, ())]

    def between(self, start: datetime, end: datetime, number: str | None = None) -> Iterator[tuple[Path, date]]:
        for path in self.of(number) if number else self.paths:
            day, last = (start - timedelta(0, path.last)).date(), (end - timedelta(0, path.first)).date()
            while day <= last:
                if path.calendar.has(day) and on_day(day, time(0)) + timedelta(0, path.last) >= start:
                    yield path, day
                day += ONE_DAY


def _laid(train: Booked, known: list[Timing], layout: Layout) -> Path | None:
    timings = known[:1]
    for before, after in pairwise(known):
        if not (way := layout.way(before.place, after.place)) or before.departs is None or after.arrives is None:
            return None
        if len(way) > 2:
            *parts, whole = accumulate(layout.section(*pair).run for pair in pairwise(way))
            for code, part in zip(way[1:], parts, strict=False):
                passes = before.departs + (after.arrives - before.departs) * part // whole
                timings.append(Timing(code, passes, passes))
        timings += [after] * (len(way) > 1)
    clocks = {t.place: t.departs or 0 if t.arrives is None else t.arrives for t in reversed(timings)}
    return Path(train.numbers, tuple(timings), train.calendar, clocks) if timings[1:] else None
