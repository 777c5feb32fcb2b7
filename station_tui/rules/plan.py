"""The day's plan: the timetable with the dispatcher's changes."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from station_tui.railway.messages import Msg, msg
from station_tui.railway.places import track_name, track_place
from station_tui.railway.terms import OrderKind
from station_tui.railway.time import ONE_DAY, to_minute
from station_tui.railway.timetable import Schedule
from station_tui.rules.case import Case
from station_tui.working.state import Train

# A train is taken for a call of the plan when it is no earlier, and no later, than this.
EARLIEST, LATEST = timedelta(hours=8), timedelta(hours=16)
# One train must be off a track before the next one's route can be set.
TRACK_MARGIN = timedelta(minutes=2)
UNPLANNED_STAY = timedelta(minutes=15)


def _all_near(case: Case, first: date, start: datetime, end: datetime) -> Iterator[Schedule]:
    changes = case.state.plan
    for offset in range((end.date() - first).days + 1):
        booked = case.timetables.near(first + timedelta(days=offset), start, end) if case.timetables else []
        yield from (schedule for schedule in booked if schedule.key not in changes)
    yield from changes.values()


def planned_between(case: Case, start: datetime, end: datetime) -> list[Schedule]:
    """In order of time, so that 00:05 follows 23:55."""
    near = _all_near(case, start.date() - ONE_DAY, start, end)
    return sorted((each for each in near if each.at <= end and each.until >= start), key=lambda each: each.at)


def schedule_for(case: Case, number: str) -> Schedule | None:
    """The nearest call of that number that has not been worked yet."""
    start, end = case.at - LATEST, case.at + EARLIEST
    calls = [
        each
        for each in _all_near(case, start.date(), start, end)
        if start <= each.at <= end and each.key not in case.state.worked and each.answers_to(number)
    ]
    return min(calls, key=lambda each: (each.cancelled, abs(each.at - case.at)), default=None)


def still_due(case: Case, at_any_time: bool = False) -> list[Schedule]:
    """The trains around now that are not in working yet; or all that a train could still be taken for."""
    back, ahead = case.station.screen.look_back_minutes, case.station.screen.look_ahead_minutes
    start = case.at - (LATEST if at_any_time else timedelta(minutes=back))
    near = planned_between(case, start, case.at + (EARLIEST if at_any_time else timedelta(minutes=ahead)))
    return [each for each in near if each.at >= start and not each.cancelled and each.key not in case.state.worked]


def minutes_late(case: Case, schedule: Schedule, train: Train | None) -> int:
    """As it left; or, if it has not, by the time that it has been overdue here or is planned to be."""
    waits_to_leave = train is not None and not train.inbound
    due = schedule.due_departs if waits_to_leave or not schedule.due_arrives else schedule.due_arrives
    planned = schedule.departs if waits_to_leave else schedule.at
    if not due or not planned:
        return 0
    actual = train.departed if train and train.departed else max(case.at, planned)
    return int((to_minute(actual) - to_minute(due)).total_seconds() // 60)


def clashes(schedules: list[Schedule]) -> Iterator[tuple[Schedule, Schedule]]:
    """Of calls in order of time."""
    by_track: dict[int, list[Schedule]] = {}
    for schedule in schedules:
        if schedule.track and not schedule.cancelled:
            by_track.setdefault(schedule.track, []).append(schedule)
    for calls in by_track.values():
        times = [call.at for call in calls]
        for index, first in enumerate(calls, 1):
            yield from ((first, later) for later in calls[index : bisect_left(times, first.until + TRACK_MARGIN)])


def clashes_ahead(case: Case) -> Iterator[tuple[str, Msg]]:
    """Trains still to come whose track is planned for another, or is held by something that will not have gone."""
    state = case.state
    coming = [train.schedule for train in state.trains.values() if train.schedule and train.track is None]
    due = sorted([*coming, *(each for each in still_due(case) if each.until >= case.at)], key=lambda each: each.at)

    def clash(schedule: Schedule, other: str | Msg) -> tuple[str, Msg]:
        track = track_name(schedule.track or 0)
        return schedule.key, msg("alarm.clash", train=schedule.train, time=schedule.at, track=track, other=other)

    yield from (clash(second, first.train) for first, second in clashes(due))
    for schedule in due:
        if schedule.track in state.stabled:
            yield clash(schedule, msg("board.vehicles", cars=""))
        elif schedule.track and state.order_on(OrderKind.CLOSE, track_place(schedule.track)):
            yield clash(schedule, msg("board.closed"))
        for train in state.trains_at(schedule.track or 0):
            leaves = train.schedule.departs if train.schedule else None
            if max(leaves or case.at + UNPLANNED_STAY, case.at) + TRACK_MARGIN > schedule.at:
                yield clash(schedule, train.number)
