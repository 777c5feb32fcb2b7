"""Whether a train counts as on time. Minutes are compared; seconds are not."""

from datetime import datetime, timedelta

from station_tui.railway.time import to_minute

FREIGHT_MAY_LEAVE_EARLY = timedelta(minutes=15)


def minutes_after(actual: datetime, due: datetime) -> int:
    return int((to_minute(actual) - to_minute(due)).total_seconds() // 60)


def by_the_clock(actual: datetime, due: datetime) -> bool:
    """Passenger and parcels trains: any minute after the timetable's is late."""
    return minutes_after(actual, due) <= 0


def freight_starts_on_time(left: datetime, due: datetime) -> bool:
    """A train formed here leaves on time, or at most 15 minutes early."""
    return to_minute(due) - FREIGHT_MAY_LEAVE_EARLY <= to_minute(left) <= to_minute(due)


def freight_keeps_time(end: datetime, due_end: datetime, start: datetime | None, due_start: datetime | None) -> bool:
    """For a run, or a stay at a station: it ends on time, or takes no longer than the timetable allows."""
    lost_no_time = start and due_start and minutes_after(end, due_end) <= minutes_after(start, due_start)
    return by_the_clock(end, due_end) or bool(lost_no_time)
