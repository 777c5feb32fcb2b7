"""What has happened around today, kept level with the journal for the graph and the latest entries."""

from collections import deque
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

from msgspec.structs import replace

from station_tui.desk import Desk
from station_tui.railway.messages import Msg
from station_tui.railway.time import book_day
from station_tui.railway.timetable import Timetables
from station_tui.rules.amending import Past
from station_tui.rules.case import Case
from station_tui.timetable.actuals import Actuals, Visit, read_actuals, read_on
from station_tui.timetable.day import Day
from station_tui.ui.session.background import InBackground

if TYPE_CHECKING:
    from station_tui.timetable.library import Library

_LATEST = 60
_Reading = tuple[Actuals, list[Past], int]


def _read(reader: "Library", day: date) -> _Reading:
    before, pasts = reader.around(day)
    seq = max([reader.ledger.tip.seq, *(past.entry.seq for past in pasts[-1:])])
    return read_actuals(before, pasts), pasts[-_LATEST:], seq


class Timeline:
    def __init__(self, desk: Desk, in_background: InBackground) -> None:
        self._desk, self._in_background = desk, in_background
        self._actuals, self._seq, self._is_reading = Actuals(), 0, False
        self._day: date | None = None
        self._other: tuple[date, Actuals] | None = None
        self.latest: deque[Past] = deque(maxlen=_LATEST)
        self.version = 0

    def follow(self, at_once: bool = False) -> None:
        """New entries are added as they come. A correction or a new day has all read again, on a thread."""
        desk = self._desk
        day, tip = book_day(desk.copy_as_of or desk.clock(), desk.station.day_ends), desk.books.ledger.tip.seq
        if (self._is_reading and not at_once) or (day, tip) == (self._day, self._seq):
            return
        new = [past for past in desk.books.recent().pasts[self._seq - tip :] if past.entry.seq > self._seq]
        if day == self._day and len(new) == tip - self._seq and not any(past.entry.amends for past in new):
            read_on(self._actuals, new)
            self.latest.extend(new)
            self._seq, self.version = tip, self.version + 1
            return

        def take(reading: _Reading | None, _: Msg | None) -> None:
            self._is_reading = False
            self._actuals, latest, self._seq = reading or (self._actuals, [], tip)
            self._day, self._other, self.version = day, None, self.version + 1
            self.latest = deque(latest, _LATEST)

        if at_once:
            take(_read(desk.reader(), day), None)
        else:
            self._is_reading = True
            self._in_background(lambda: _read(desk.reader(own_ledger=True), day), take)

    def between(self, case: Case, start: datetime, end: datetime) -> Day:
        day, actuals = book_day(start + (end - start) / 2, case.station.day_ends), self._actuals
        if self._day and day != self._day and not start <= case.at <= end:
            if not self._other or self._other[0] != day:
                self._other = day, _read(self._desk.reader(), day)[0]
            actuals = self._other[1]
        visits = {key: visit for key, visit in actuals.visits.items() if _meets(visit, start, end, case.at)}
        near = replace(actuals, visits=visits, plan=actuals.plan | case.state.plan)
        return Day(day, self._desk.setup, case.timetables or Timetables(case.station), near, case.at, (start, end))


def _meets(visit: Visit, start: datetime, end: datetime, now: datetime) -> bool:
    first = visit.left or visit.arrived or visit.placed or visit.departed
    last = visit.reached or visit.ended or (visit.departed and visit.departed + timedelta(hours=2)) or now
    return first is not None and first <= end and last >= start
