"""Punctuality over the whole line (列车正晚点统计). The line's two ends count as its boundaries."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise

from msgspec import Struct

from station_tui.dispatcher.figures.wagons import rounded
from station_tui.dispatcher.line.journeys import Journey, Stop
from station_tui.dispatcher.line.layout import Layout
from station_tui.railway.time import to_minute
from station_tui.railway.trains import TrainClass
from station_tui.timetable.punctuality import by_the_clock, freight_keeps_time, freight_starts_on_time, minutes_after

TRIP_TRAINS = range(45001, 50000)  # 小运转
_FREIGHT = (TrainClass.FREIGHT, TrainClass.OUT_OF_GAUGE)


class Count(StrEnum):
    PASSENGER_START = "passenger-start"
    PASSENGER_TAKEN = "passenger-taken"
    PASSENGER_HANDED = "passenger-handed"
    PASSENGER_END = "passenger-end"
    PASSENGER_RUN = "passenger-run"
    FREIGHT_START = "freight-start"
    FREIGHT_RUN = "freight-run"
    PARCELS_START = "parcels-start"
    PARCELS_RUN = "parcels-run"
    METRO_START = "metro-start"
    METRO_END = "metro-end"


class Verdict(Struct, frozen=True):
    count: Count
    journey: Journey
    station: str
    at: datetime
    due: datetime | None
    on_time: bool
    excused: bool = False  # taken over late, and it lost no more (未增晚)

    @property
    def minutes(self) -> int | None:
        return minutes_after(self.at, self.due) if self.due else None


def rate(part: int, whole: int) -> Decimal:
    return rounded(Decimal(100 * part) / whole, 1)


def is_within(moment: datetime, period: tuple[datetime, datetime]) -> bool:
    """18:00 belongs to the day that it ends."""
    return period[0] < to_minute(moment) <= period[1]


def verdicts(journey: Journey, layout: Layout, grace_minutes: int | None) -> Iterator[Verdict]:
    """`grace_minutes` is a metro's, and None on a railway."""
    number = journey.number
    if grace_minutes is not None:
        yield from _metro(journey, timedelta(minutes=grace_minutes))
    elif journey.is_passenger and not number.startswith("0"):  # 0 marks empty stock
        yield from _passenger(journey)
    elif journey.train_class == TrainClass.PARCELS:
        yield from _freight(journey, layout, Count.PARCELS_START, Count.PARCELS_RUN)
    elif journey.train_class in _FREIGHT and not (number.isdecimal() and int(number) in TRIP_TRAINS):
        yield from _freight(journey, layout, Count.FREIGHT_START, Count.FREIGHT_RUN)


def _passenger(journey: Journey) -> Iterator[Verdict]:
    first, last = journey.stops[0], _last_stop(journey)
    if first.departed and first.due_out:
        count = Count.PASSENGER_START if journey.starts_here else Count.PASSENGER_TAKEN
        yield Verdict(
            count, journey, first.station, first.departed, first.due_out, by_the_clock(first.departed, first.due_out)
        )
    if last and last.arrived and last.due_in:
        on_time = by_the_clock(last.arrived, last.due_in)
        lost_none = freight_keeps_time(last.arrived, last.due_in, first.departed, first.due_out)
        excused = not on_time and lost_none and not journey.starts_here
        count = Count.PASSENGER_END if journey.ends_here or journey.ended_at else Count.PASSENGER_HANDED
        for each in (count, Count.PASSENGER_RUN):
            yield Verdict(each, journey, last.station, last.arrived, last.due_in, on_time, excused)


def _last_stop(journey: Journey) -> Stop | None:
    """Where it was taken out of working, or else where it leaves the line. None while that is not known."""
    if journey.ended_at:
        return journey.stop_at(journey.ended_at)
    last = journey.stops[-1]
    return last if journey.source != "stations" or journey.is_over else None


def _freight(journey: Journey, layout: Layout, start: Count, run: Count) -> Iterator[Verdict]:
    """A run goes from one technical station to the next. Parcels trains go by the timetable alone."""
    first, last, is_strict = journey.stops[0], _last_stop(journey), run == Count.PARCELS_RUN
    between = [s for s in journey.stops[1:-1] if layout.points[s.station].is_technical and s.due_in != s.due_out]
    if journey.starts_here and first.departed:
        on_time = first.due_out is not None and freight_starts_on_time(first.departed, first.due_out)
        yield Verdict(start, journey, first.station, first.departed, first.due_out, on_time)
    for stop in between:
        if stop.departed and stop.due_out:
            on_time = freight_keeps_time(stop.departed, stop.due_out, None if is_strict else stop.arrived, stop.due_in)
            yield Verdict(start, journey, stop.station, stop.departed, stop.due_out, on_time)
    ends = [first, *(stop for stop in between if stop is not last), *filter(None, [last])]
    for begun, ended in pairwise(ends):
        if ended.arrived and ended.due_in:
            on_time = freight_keeps_time(
                ended.arrived, ended.due_in, None if is_strict else begun.departed, begun.due_out
            )
            is_cut_short = journey.ended_at is not None and ended.due_out is not None and ended is not journey.stops[-1]
            on_time &= not (ended is last and (is_cut_short or journey.renumbered))
            yield Verdict(run, journey, ended.station, ended.arrived, ended.due_in, on_time)


def _metro(journey: Journey, grace: timedelta) -> Iterator[Verdict]:
    first, last = journey.stops[0], _last_stop(journey) or Stop("")
    for count, stop, at, due in (
        (Count.METRO_START, first, first.departed, first.due_out),
        (Count.METRO_END, last, last.arrived, last.due_in),
    ):
        if at:
            on_time = due is None or journey.rescheduled or abs(at - due) <= grace
            yield Verdict(count, journey, stop.station, at, due, on_time)


def fulfilment(journeys: list[Journey], period: tuple[datetime, datetime], now: datetime) -> tuple[int, int]:
    """兑现率: the timetable's trains that ran, and those that were due to by now."""
    due = [
        j for j in journeys if j.is_booked and is_within(j.begins, period) and (j.begins <= now or j.stops[0].departed)
    ]
    return sum(any(stop.departed for stop in journey.stops) for journey in due), len(due)
