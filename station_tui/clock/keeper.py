"""The desk's time: the PC's clock, checked against the journal, the time that has passed and the neighbours."""

import sys
import threading
import time
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta

from station_tui.commands.values import Moment
from station_tui.railway.messages import Msg, msg
from station_tui.railway.time import BEIJING, on_day
from station_tui.working.clock import ClockNote, Doubt, Doubted

SLACK = timedelta(minutes=2)
LONGEST_SILENCE = timedelta(hours=36)  # a station that closes at night, or for a day, is not asked
NEIGHBOURS_SLACK = timedelta(minutes=5)
FIRST_YEAR = 2026  # a clock that has fallen back before this has lost its battery
_NONE = timedelta()
_FROM_THE_START = (Doubt.AHEAD, Doubt.BEHIND, Doubt.RESET)


def beijing_now() -> datetime:
    return datetime.now(BEIJING).replace(microsecond=0)


def seconds_running() -> float:
    """It cannot be set, and it counts the time asleep."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    return time.monotonic()


class Timekeeper:
    """Without `steady`, no jump of the clock can be seen: a drill's clock makes many."""

    def __init__(
        self, clock: Callable[[], datetime], note: Callable[[], ClockNote], steady: Callable[[], float] | None = None
    ) -> None:
        self._clock, self._note, self._steady = clock, note, steady
        self.shown, self._ticks = clock(), steady() if steady else 0.0
        self.doubt: Doubt | None = None
        self.offset = _NONE  # of the desk's time from the PC's
        self.put_right_by: timedelta | None = None  # when the clock was seen coming right
        self._heeds_neighbours = True
        self._reading = threading.Lock()
        self._begin()

    def _judge(self, moment: datetime) -> Doubt | None:
        trusted = self._note().trusted
        if trusted and moment < trusted - SLACK:
            return Doubt.RESET if moment.year < FIRST_YEAR and moment < trusted - LONGEST_SILENCE else Doubt.BEHIND
        return Doubt.AHEAD if trusted and moment > trusted + LONGEST_SILENCE else None

    def _take_the_clock(self) -> None:
        note = self._note()
        self.doubt, self.offset = self._judge(self.shown), _NONE
        if self.doubt == Doubt.RESET and note.trusted:
            self.offset = max(note.trusted, note.latest or note.trusted) - self.shown

    def _begin(self) -> None:
        """A PC that was known to be wrong may have been set while the desk was shut, or not."""
        note = self._note()
        self._take_the_clock()
        was_wrong_by = timedelta(seconds=note.offset)
        if was_wrong_by and self._judge(self.shown + was_wrong_by) is None:
            is_plain = self.doubt in (Doubt.AHEAD, Doubt.BEHIND) and not note.doubt
            self.doubt, self.offset = None if is_plain else Doubt.JUMPED, was_wrong_by

    def now(self) -> datetime:
        with self._reading:
            return self._read()

    def _read(self) -> datetime:
        before, self.shown = self.shown, self._clock()
        leap = _NONE
        if self._steady:
            ticks, self._ticks = self._ticks, self._steady()
            leap = self.shown - before - timedelta(seconds=round(self._ticks - ticks))
        has_leapt = abs(leap) > SLACK
        if self.doubt in _FROM_THE_START or (self.doubt == Doubt.NEIGHBOURS and has_leapt):
            if has_leapt or self._judge(self.shown) != self.doubt:
                offset = self.offset
                self._take_the_clock()
                self.put_right_by = leap - offset if self._steady and not self.doubt else None
        elif has_leapt:
            self.doubt, self.offset = Doubt.JUMPED, self.offset - leap
            if abs(self.offset) <= SLACK:
                self.doubt, self.offset = None, _NONE
        elif not self.doubt and self._judge(self.shown + self.offset) in (Doubt.BEHIND, Doubt.RESET):
            self._take_the_clock()
        return self.shown + self.offset

    def hear(self, theirs: Sequence[datetime]) -> None:
        """The times at which the neighbours last published. One that lags may only be shut."""
        now = self.now()
        ahead = sum(moment > now + NEIGHBOURS_SLACK for moment in theirs)
        if self.doubt == Doubt.AHEAD and any(abs(moment - now) <= NEIGHBOURS_SLACK for moment in theirs):
            self.vouch()
        elif self.doubt in (None, Doubt.NEIGHBOURS) and self._heeds_neighbours:
            self.doubt = Doubt.NEIGHBOURS if ahead > max(len(theirs) / 2, 1) else None

    def has_news(self) -> bool:
        """A doubt has ended by itself, or the PC's clock has been set, and the journal does not know yet."""
        note = self._note()
        return not self.doubt and (note.doubt is not None or abs(self.offset - timedelta(seconds=note.offset)) > SLACK)

    def told(self, day: date | None, moment: Moment | None) -> datetime | None:
        """The time that the officer's `clock` gives. Without one it is the PC's, unless that cannot be."""
        now = self.shown + self.offset
        if moment is None:
            true = on_day(day, self.shown.time()) if day else self.shown
        elif day:
            true = on_day(day, moment.clock)
        else:
            true = moment.around(now if self.doubt == Doubt.RESET or not self.doubt else self.shown)
        if self._judge(true) == Doubt.RESET:
            return None
        return next((near for near in (self.shown, now) if abs(near - true) <= SLACK), true)

    def vouch(self) -> None:
        """Something else has shown that the long silence was real."""
        self.doubt, self.put_right_by = None, _NONE

    def settle(self, true: datetime, by_the_officer: bool) -> None:
        self.doubt, self.put_right_by = None, None
        self.offset = true - self.shown
        self._heeds_neighbours &= not by_the_officer

    def mark(self) -> Doubted | None:
        """For an entry made now."""
        if self.doubt is None:
            return None
        return Doubted(self.doubt, self._note().trusted or self.shown + self.offset, round(self.offset.total_seconds()))

    def warning(self) -> Msg | None:
        if self.doubt is None:
            return None
        times = {"shown": self.shown, "last": self._note().trusted or self.shown, "own": self.shown + self.offset}
        cause = msg(f"cause.clock-{self.doubt}", **{name: f"{at:%Y-%m-%d %H:%M}" for name, at in times.items()})
        return msg("caution.clock-in-doubt", cause=cause)
