"""The practice line: five stations on a single line, three of them with desks, all in a temporary folder."""

import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime, time
from pathlib import Path

from station_tui.desk import Desk, beijing_now
from station_tui.dispatcher.demo.stations import MINUTE, RUN, Stations
from station_tui.dispatcher.desk import DispatcherDesk
from station_tui.dispatcher.line_file import LineSetup, line_setup
from station_tui.drill.clock import DrillClock
from station_tui.railway.station import Identity, Section, Station, Sync, Track
from station_tui.railway.time import on_day
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import setup_for
from station_tui.store.timetables import TimetableShelf
from station_tui.sync.keys import trust_dispatcher
from station_tui.timetable.importing import prepare_import

CODE, DISPATCHER = "HGT", "调度甲"
NAMES = {"SQ": "石桥", "LW": "柳湾", "BS": "白沙", "SL": "松岭", "YT": "云台"}
OFFICERS = {"LW": "值班甲", "BS": "值班乙", "SL": "值班丙"}
FIRST_TRAIN, OPENS, _CYCLE, _CYCLES = time(6, 30), time(8, 13), 90 * MINUTE, 10
# Each cycle's trains: the first one's number, and the minute at which it leaves each station.
_PATTERN = (
    ("K", 301, (0, 14, 30, 44)),
    ("K", 302, (1, 15, 29, 44)),
    ("", 21001, (29, 43, 59, 73)),
    ("", 21002, (29, 44, 58, 73)),
)
_SYNC_SECONDS = 0.5


def _trains(first: datetime) -> Iterator[tuple[str, list[str], list[datetime]]]:
    for cycle in range(_CYCLES):
        for letter, number, minutes in _PATTERN:
            way = list(NAMES)[:: 1 if number % 2 else -1]
            yield f"{letter}{number + 2 * cycle}", way, [first + cycle * _CYCLE + each * MINUTE for each in minutes]


def _diagram(first: datetime) -> str:
    """In ETRC's format."""
    rows = [
        "***Circuit***",
        "河谷线",
        "48",
        *(f"{name},{12 * index},4,false" for index, name in enumerate(NAMES.values())),
    ]
    for train, way, leaves in _trains(first):
        rows += ["===Train===", f"trf2,{train},,", NAMES[way[0]], NAMES[way[-1]]]
        arrivals = [leaves[0], *(each + RUN for each in leaves)]
        calls = zip(way, arrivals, [*leaves, arrivals[-1]], strict=True)
        rows += [f"{NAMES[code]},{arrives:%H:%M},{departs:%H:%M}" for code, arrives, departs in calls]
    return "\n".join(rows) + "\n"


def _station(code: str) -> Station:
    codes, minutes = list(NAMES), RUN // MINUTE
    above, below = (codes[codes.index(code) + step] for step in (-1, 1))
    sections = (
        Section(above, NAMES[above], "up", 1, "semi-automatic", minutes),
        Section(below, NAMES[below], "down", 1, "semi-automatic", minutes),
    )
    tracks = tuple(Track(number, 850, main=number == 2, passenger=True) for number in (1, 2, 3))
    return Station(Identity(code, NAMES[code]), sections, tracks, sync=Sync(dispatcher=CODE))


def _line(root: Path) -> LineSetup:
    line = {"code": CODE, "name": "河谷台", "stations": list(NAMES), "timetable": "timetable.trc"}
    table = {"line": line, "names": NAMES, "sync": {"folder": "folder", "seconds": 1, "stale_minutes": 10}}
    return line_setup(table | {"intervals": {"seconds": 3}}, root / "line.toml")


class PracticeLine:
    """The stations keep a clock of their own, which follows the dispatcher's a minute at a time."""

    def __init__(self, root: Path, stack: ExitStack) -> None:
        today = beijing_now().date()
        self._now, self.clock = on_day(today, FIRST_TRAIN), DrillClock(on_day(today, OPENS))
        self.folder, diagram = root / "folder", root / "timetable.trc"
        self.folder.mkdir()
        diagram.write_text(_diagram(self._now), encoding="utf-8")
        self.desk = stack.enter_context(DispatcherDesk(_line(root), root / CODE, self.clock))
        self.desk.submit(f"duty {DISPATCHER}")
        key, desks = self.desk.sync(self.folder).key, {}
        for code, officer in OFFICERS.items():
            setup = setup_for(_station(code), Resources(), code)
            desks[code] = desk = stack.enter_context(Desk(setup, root / code, lambda: self._now))
            trust_dispatcher(desk.folder, CODE, key)
            shelf = TimetableShelf(desk.folder, desk.station)
            shelf.save(prepare_import(diagram, desk.station, None, None, shelf.current(), today).timetable)
            desk.submit(f"duty {officer}")
        self.stations = Stations(desks, self.folder, lambda: self._now)
        self.stations.sync()
        self.desk.sync(self.folder)  # so that it knows their keys already
        for train, way, leaves in _trains(self._now):
            self.stations.add(train, way, leaves[0])
        self._stopped = threading.Event()

    def catch_up(self) -> None:
        self.stations.work()
        while self._now + MINUTE <= self.clock() and not self._stopped.is_set():
            self._now += MINUTE
            self.stations.work()
        self.stations.sync()

    @contextmanager
    def running(self) -> Iterator[None]:
        def run() -> None:
            while not self._stopped.is_set():
                try:
                    self.catch_up()
                except Exception as failure:
                    self.desk.log(failure)
                self._stopped.wait(_SYNC_SECONDS)

        (thread := threading.Thread(target=run, daemon=True)).start()
        try:
            yield
        finally:
            self._stopped.set()
            thread.join()


@contextmanager
def practice_line() -> Iterator[PracticeLine]:
    with ExitStack() as stack:
        root = stack.enter_context(tempfile.TemporaryDirectory(prefix="station-tui-demo-", ignore_cleanup_errors=True))
        yield PracticeLine(Path(root), stack)
