"""A timetable, and the calls that it makes at this station on a given day."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from operator import attrgetter

from msgspec import Struct

from station_tui.railway.station import Section, Station
from station_tui.railway.time import on_day
from station_tui.railway.trains import Direction, direction_of, same_train

DAY_SECONDS = 86_400


class Calendar(Struct, frozen=True, omit_defaults=True):
    """The days on which a train is here."""

    weekdays: tuple[int, ...] = ()  # Monday is 0; none means every day
    dates: str = ""  # odd or even days of the month, or alternate days from `first`
    first: date | None = None
    last: date | None = None

    def has(self, day: date) -> bool:
        by_date = {
            "odd": day.day % 2 == 1,
            "even": day.day % 2 == 0,
            "alternate": (day - (self.first or day)).days % 2 == 0,
        }
        in_range = (self.first or day) <= day <= (self.last or day)
        return in_range and by_date.get(self.dates, True) and (not self.weekdays or day.weekday() in self.weekdays)


class Booking(Struct, frozen=True, omit_defaults=True):
    """One call. Times are seconds from the midnight before its first time here, so a departure may pass 24 hours."""

    numbers: tuple[str, ...]  # the one under which it most likely comes is first
    arrives: int | None = None  # None: it starts here
    departs: int | None = None  # None: it ends here
    passes: bool = False
    track: int | None = None
    # The stations on each side, nearest first, as far as the next one at which the file times the train.
    origin: tuple[str, ...] = ()
    to: tuple[str, ...] = ()
    left: int | None = None  # the times at the last of those
    reaches: int | None = None
    leaves_as: str | None = None
    technical_stop: bool = False
    calendar: Calendar = Calendar()
    note: str = ""


class Timetable(Struct, frozen=True):
    format: int
    station: str
    source: str
    starts: date | None
    bookings: tuple[Booking, ...]


class Schedule(Struct, frozen=True, omit_defaults=True):
    """One call on one day, with the dispatcher's changes. This shape is part of the journal format."""

    key: str
    train: str
    arrives: datetime | None = None
    departs: datetime | None = None
    # What punctuality is measured against: a retiming does not move them.
    due_arrives: datetime | None = None
    due_departs: datetime | None = None
    due_left: datetime | None = None
    due_reaches: datetime | None = None
    passes: bool = False
    track: int | None = None
    origin: str | None = None  # section codes
    to: str | None = None
    origin_name: str = ""  # a neighbour that matches no section
    to_name: str = ""
    leaves_as: str | None = None
    other_numbers: tuple[str, ...] = ()
    technical_stop: bool = False
    extra: bool = False
    changed: bool = False
    cancelled: bool = False
    note: str = ""
    diverted_from: str | None = None  # the section toward which it was due to go

    @property
    def at(self) -> datetime:
        moment = self.arrives or self.departs
        assert moment
        return moment

    @property
    def until(self) -> datetime:
        return self.departs or self.at

    @property
    def day(self) -> date:
        return date.fromisoformat(self.key[:10])

    def answers_to(self, number: str) -> bool:
        return any(same_train(own, number) for own in (self.train, self.leaves_as or "", *self.other_numbers))

    def travel(self, station: Station) -> Direction:
        known = {section.to: section for section in station.sections}
        if section := known.get(self.to or "") or known.get(self.origin or ""):
            return section.travel(outbound=section.to == self.to)
        return direction_of(self.train)


def section_named(station: Station, names: Sequence[str]) -> Section | None:
    return next(filter(None, (station.find_section(name) for name in names)), None)


def _number_for(booking: Booking, section: Section | None, outbound: bool, likely: str) -> str:
    """A file's own up and down need not be the railway's, so the section's direction picks the number."""
    fitting = [n for n in (likely, *booking.numbers) if section and direction_of(n) == section.travel(outbound)]
    return fitting[0] if fitting else likely


_at = attrgetter("at")


class Timetables:
    """All that have been imported, each in force from its start until the next one's."""

    def __init__(self, station: Station, timetables: Sequence[Timetable] = ()) -> None:
        self._station = station
        self.all = sorted(timetables, key=lambda timetable: timetable.starts or date.min)
        self._days: dict[date, list[Schedule]] = {}
        self._in_order: dict[date, tuple[list[Schedule], timedelta]] = {}  # with the longest stay
        self._sections: dict[tuple[str, ...], Section | None] = {}

    def in_force(self, day: date) -> Timetable | None:
        return next((each for each in reversed(self.all) if (each.starts or day) <= day), None)

    def on(self, day: date) -> list[Schedule]:
        if day not in self._days:
            if len(self._days) > 8:
                self._days.clear()
                self._in_order.clear()
            self._days[day] = list(self._schedules(day))
        return self._days[day]

    def near(self, day: date, start: datetime, end: datetime) -> list[Schedule]:
        """Of that day's calls, all that may be here between those times. The board asks this every second."""
        if day not in self._in_order:
            calls = sorted(self.on(day), key=_at)
            self._in_order[day] = calls, max((each.until - each.at for each in calls), default=timedelta())
        calls, longest = self._in_order[day]
        return calls[bisect_left(calls, start - longest, key=_at) : bisect_right(calls, end, key=_at)]

    def _section(self, names: tuple[str, ...]) -> Section | None:
        if names not in self._sections:
            self._sections[names] = section_named(self._station, names)
        return self._sections[names]

    def _schedules(self, day: date) -> Iterator[Schedule]:
        timetable, midnight = self.in_force(day), on_day(day, time(0))
        tracks = {track.number for track in self._station.tracks}
        calls: Counter[str] = Counter()

        def moment(seconds: int | None) -> datetime | None:
            return None if seconds is None else midnight + timedelta(seconds=seconds)

        def timed_at(section: Section | None, names: tuple[str, ...]) -> bool:
            return section is not None and section is self._section(names[-1:])

        for booking in timetable.bookings if timetable else ():
            if not booking.calendar.has(day):
                continue
            origin, to = self._section(booking.origin), self._section(booking.to)
            leaves_as = _number_for(booking, to, True, booking.leaves_as or booking.numbers[0])
            train = leaves_as if booking.arrives is None else _number_for(booking, origin, False, booking.numbers[0])
            calls[train] += 1
            yield Schedule(
                key=f"{day} {train} {calls[train]}",
                train=train,
                arrives=moment(booking.arrives),
                departs=moment(booking.departs),
                due_arrives=moment(booking.arrives),
                due_departs=moment(booking.departs),
                due_left=moment(booking.left) if timed_at(origin, booking.origin) else None,
                due_reaches=moment(booking.reaches) if timed_at(to, booking.to) else None,
                passes=booking.passes,
                track=booking.track if booking.track in tracks else None,
                origin=origin.to if origin else None,
                to=to.to if to else None,
                origin_name=booking.origin[0] if booking.origin and not origin else "",
                to_name=booking.to[0] if booking.to and not to else "",
                leaves_as=leaves_as if leaves_as != train and booking.departs is not None else None,
                other_numbers=tuple(number for number in booking.numbers if number != train),
                technical_stop=booking.technical_stop,
                note=booking.note,
            )
