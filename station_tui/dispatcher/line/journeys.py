"""One train's way over the line on one day, booked and actual."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal

from msgspec import Struct

from station_tui.railway.trains import PASSENGER_CLASSES, TrainClass, same_train
from station_tui.timetable.punctuality import minutes_after


class Stop(Struct, gc=False):
    """Also where it only passes: its two times are then the same."""

    station: str
    due_in: datetime | None = None
    due_out: datetime | None = None
    due_track: int | None = None
    arrived: datetime | None = None
    departed: datetime | None = None
    track: int | None = None
    placed: datetime | None = None  # made ready here, where it starts
    wrong_line: bool = False  # it left on the other direction's line
    is_own_word: bool = False  # the station has spoken itself, and not only its neighbours

    @property
    def due(self) -> datetime | None:
        return self.due_in or self.due_out

    @property
    def last_seen(self) -> datetime | None:
        return self.departed or self.arrived or self.placed


class Journey(Struct):
    numbers: tuple[str, ...]
    stops: list[Stop]
    source: Literal["timetable", "stations", "extra"]
    starts_here: bool  # or else it is taken over at its first stop
    ends_here: bool  # or else it is handed over at its last
    wanted: datetime | None = None  # when an extra train would leave
    train_class: TrainClass | None = None
    ended_at: str | None = None  # the station that took it out of working
    has_left: bool = False  # it has come to a last station that says nothing more of it
    renumbered: bool = False
    rescheduled: bool = False
    cause: str = ""

    @property
    def number(self) -> str:
        return self.numbers[0]

    @property
    def is_passenger(self) -> bool:
        return self.train_class in PASSENGER_CLASSES

    @property
    def is_booked(self) -> bool:
        return any(stop.due for stop in self.stops)

    def answers_to(self, number: str) -> bool:
        return any(same_train(own, number) for own in self.numbers)

    def stop_at(self, station: str) -> Stop | None:
        """Of two calls there, the first that it has not left."""
        calls = [stop for stop in self.stops if stop.station == station]
        return next((stop for stop in calls if not stop.departed), calls[-1] if calls else None)

    def times(self) -> Iterator[datetime]:
        every = (each for stop in self.stops for each in (stop.due_in, stop.due_out, stop.arrived, stop.last_seen))
        return filter(None, (self.wanted, *every))

    @property
    def begins(self) -> datetime:
        """By this a decision finds it among the trains of its number."""
        return self.wanted or next(filter(None, (stop.due for stop in self.stops)), None) or min(self.times())

    @property
    def reached(self) -> int | None:
        """The furthest stop at which it has been reported."""
        return next((index for index in reversed(range(len(self.stops))) if self.stops[index].last_seen), None)

    @property
    def is_over(self) -> bool:
        last = self.stops[-1]
        is_through = last.departed or (last.arrived and (self.ends_here or self.source != "stations"))
        return bool(self.ended_at or self.has_left or is_through)

    def next_due(self) -> datetime | None:
        """The booked time of its next move."""
        if (index := self.reached) is None:
            return self.wanted or self.stops[0].due
        stop = self.stops[index]
        return stop.due_out if not stop.departed else next((each.due for each in self.stops[index + 1 :]), None)

    @property
    def minutes_late(self) -> int | None:
        """At its last report."""
        if (index := self.reached) is None:
            return None
        stop = self.stops[index]
        actual, due = (stop.departed, stop.due_out) if stop.departed else (stop.arrived, stop.due_in)
        return minutes_after(actual, due) if actual and due else None
