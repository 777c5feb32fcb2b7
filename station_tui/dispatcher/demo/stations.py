"""Real station desks, worked by rote. They go by their day plans, and wait whenever a desk refuses a step."""

from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

from station_tui.commands.parser import parse
from station_tui.desk import Desk
from station_tui.railway.time import to_minute
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import direction_of
from station_tui.rules.engine import decide
from station_tui.rules.plan import planned_between
from station_tui.sync.exchange import exchange

MINUTE = timedelta(minutes=1)
RUN = 12 * MINUTE
_READING_TIME = MINUTE  # before a letter is signed
_AROUND = timedelta(hours=4)
_MOST_ONE_WAY = 2  # trains at a station of three tracks, so that it never jams


class Stations:
    def __init__(self, desks: Mapping[str, Desk], folder: Path, clock: Callable[[], datetime]) -> None:
        self.desks, self._folder, self._clock = desks, folder, clock
        self.broken_until: dict[tuple[str, str], datetime] = {}  # by train and the station that it cannot leave
        self._trains: list[Iterator[None]] = []
        self._opened: dict[tuple[str, str], datetime] = {}

    def add(self, train: str, way: list[str], leaves: datetime) -> None:
        self._trains.append(self._run(train, way, leaves))

    def work(self) -> None:
        """One minute's work."""
        self._sign()
        self._trains = [train for train in self._trains if next(train, True) is None]

    def sync(self) -> None:
        for desk in self.desks.values():
            exchange(desk.station, desk.folder, self._folder, self._clock(), 0)
            desk.take_post()

    def _sign(self) -> None:
        now = self._clock()
        for code, desk in self.desks.items():
            for letter in [each.letter for each in desk.state.post.waiting()]:
                if now - self._opened.setdefault((code, letter.id), now) >= _READING_TIME:
                    desk.submit(f"sign {letter.number}")

    def _allows(self, code: str, line: str) -> bool:
        """A station with no desk does whatever is asked."""
        desk = self.desks.get(code)
        return desk is None or not decide(desk.view(), parse(line, desk.station)).refusals

    def _do(self, code: str, *lines: str) -> bool:
        return code not in self.desks or all(self.desks[code].submit(line).ok for line in lines)

    def _plan(self, code: str, train: str) -> Schedule | None:
        if code not in self.desks:
            return None
        case = self.desks[code].case()
        return next(
            (p for p in planned_between(case, case.at - _AROUND, case.at + _AROUND) if p.answers_to(train)), None
        )

    def _is_due(self, train: str, here: str, there: str) -> bool:
        own, theirs = self._plan(here, train), self._plan(there, train)
        due = own.departs if own else theirs.arrives - RUN if theirs and theirs.arrives else None
        return all(to_minute(each) <= self._clock() for each in (due, self.broken_until.get((train, here))) if each)

    def _has_room(self, code: str, train: str) -> bool:
        there = (
            [each for each in self.desks[code].state.trains.values() if not each.departed] if code in self.desks else []
        )
        return (
            len(there) < 3 and sum(direction_of(each.number) == direction_of(train) for each in there) < _MOST_ONE_WAY
        )

    def _run(self, train: str, way: list[str], leaves: datetime) -> Iterator[None]:
        while self._clock() < leaves:
            yield
        for here, there in pairwise(way):
            accept, offer = f"accept {train} from={here}", f"offer {train} to={there}"
            while not (
                self._is_due(train, here, there)
                and self._has_room(there, train)
                and self._allows(there, accept)
                and self._allows(here, offer)
            ):
                yield
            for code, line in ((there, accept), (here, offer), (here, f"route-out {train}"), (here, f"depart {train}")):
                while not self._do(code, line):
                    yield
            self._do(there, f"coming {train}")
            arrives = self._clock() + RUN
            while self._clock() < arrives or not self._receive(there, train):
                yield
            self._do(here, f"reached {train}")
            yield

    def _receive(self, code: str, train: str) -> bool:
        plan = self._plan(code, train)
        routes = [f"route-in {train} track={track}" for track in (plan and plan.track, 1, 2, 3) if track]
        route = next((line for line in routes if self._allows(code, line)), None)
        return route is not None and self._do(code, route, f"arrive {train}")
