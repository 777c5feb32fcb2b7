"""Railway time: Beijing time, 24 hours, whatever the machine's zone (第229条)."""

import re
from datetime import date, datetime, time, timedelta, timezone

from msgspec import Struct

BEIJING = timezone(timedelta(hours=8))
ONE_DAY = timedelta(days=1)
YEARS = range(1970, 3000)

_TIME = re.compile(r"(\d{1,2})[:点时](\d\d)分?(?::(\d\d))?|(\d{1,2})(\d\d)", re.ASCII)
_DATE = re.compile(r"(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?|(\d{4})(\d\d)(\d\d)", re.ASCII)


def read_time(text: str) -> time | None:
    if not (match := _TIME.fullmatch(text)):
        return None
    hour, minute, second = [*(int(part) for part in match.groups() if part), 0][:3]
    return time(hour, minute, second) if hour < 24 and minute < 60 and second < 60 else None


def read_date(text: str) -> date | None:
    if not (match := _DATE.fullmatch(text)):
        return None
    try:
        day = date(*(int(part) for part in match.groups() if part))
    except ValueError:
        return None
    return day if day.year in YEARS else None


def on_day(day: date, clock: time) -> datetime:
    return datetime.combine(day, clock, BEIJING)


def to_minute(moment: datetime) -> datetime:
    return moment.replace(second=0, microsecond=0)


def latest(clock: time, now: datetime) -> datetime:
    moment = on_day(now.date(), clock)
    return moment if moment <= now else moment - ONE_DAY


def upcoming(clock: time, now: datetime) -> datetime:
    moment = on_day(now.date(), clock)
    return moment if moment >= to_minute(now) else moment + ONE_DAY


def nearest(clock: time, now: datetime) -> datetime:
    return latest(clock, now + ONE_DAY / 2)


def book_day(moment: datetime, day_ends: time) -> date:
    """The statistical day of a moment. The closing minute still belongs to the old day; 00:00 means calendar days."""
    if day_ends == time(0) or to_minute(moment).time() <= day_ends:
        return moment.date()
    return moment.date() + ONE_DAY


def exact(moment: datetime) -> str:
    """Seconds are shown only where they matter."""
    return f"{moment:%H:%M:%S}" if moment.second else f"{moment:%H:%M}"


class Stamp(Struct, frozen=True, order=True, array_like=True, gc=False):
    """When something happened. Within a minute, where typed times have no seconds, the order of typing decides."""

    minute: datetime
    seq: int

    @classmethod
    def of(cls, moment: datetime, seq: int) -> "Stamp":
        return cls(to_minute(moment), seq)
