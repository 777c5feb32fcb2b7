"""The dispatcher's desk over thirty stations, each with 400 trains in its day: python benchmarks/dispatcher_desk.py

One station's day is worked and then copied as the mirror of each, so the folder and its signatures are not timed."""

import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import msgspec

from station_tui.desk import Desk
from station_tui.dispatcher.desk import DispatcherDesk
from station_tui.dispatcher.line_file import line_setup
from station_tui.railway.time import BEIJING
from station_tui.settings.resources import SHIPPED
from station_tui.settings.station_file import load_setup
from station_tui.store.folder import DataFolder
from station_tui.sync.keys import pin
from station_tui.sync.mirror import description_in, mirror_of

CODES, TRAINS, KEY = [f"S{number}" for number in range(30)], 400, "0" * 32
STEPS = "accept {} DL; coming {}; offer {} XP; route-through {} 1; pass {}; reached {}"


def timed(name: str, work: Callable[[], object], times: int = 1, before: Callable[[], object] = lambda: None) -> None:
    spent = []
    for _ in range(times):
        before()
        start = time.process_time()
        work()
        spent.append(1000 * (time.process_time() - start))
    print(f"{name}: {statistics.median(spent):.1f} ms of CPU, median of {times}", flush=True)


def main(root: Path) -> None:
    now, setup = [datetime(2026, 3, 2, 0, 1, tzinfo=BEIJING)], load_setup(SHIPPED / "config/stations/qingxi.toml")
    station, numbers = Desk(setup, root / "station", lambda: now[0]), iter(range(20001, 29999, 2))
    line = line_setup({"line": {"code": "T", "name": "台", "stations": CODES}}, root / "line.toml")
    mirrors = [mirror_of(DataFolder(root / "office"), code, KEY) for code in CODES]

    def run_trains(count: int) -> None:
        for _, number in zip(range(count), numbers, strict=False):
            now[0] += timedelta(minutes=3)
            for step in STEPS.split("; "):
                assert station.submit(step.format(number)).ok, step
        for mirror in mirrors:
            shutil.copytree(station.folder.journal, mirror.journal, dirs_exist_ok=True)

    def send(words: str) -> None:
        assert desk.submit(f"send {words}").ok

    def reopen() -> None:
        nonlocal desk
        desk = DispatcherDesk(line, root / "office", lambda: now[0])

    station.submit("duty 值班甲")
    run_trains(TRAINS)
    for code, mirror in zip(CODES, mirrors, strict=True):
        pin(DataFolder(root / "office"), code, KEY)
        description_in(mirror).write_bytes(msgspec.json.encode(setup.station.public))
    desk = DispatcherDesk(line, root / "office", lambda: now[0])
    desk.submit("duty 调度甲")
    timed("Reading all stations for the first time", desk.line.refresh)
    timed("Opening the desk", reopen, 5, lambda: desk.close())
    timed("Reading all stations after opening", desk.line.refresh)
    timed("Following a new train at every station", desk.line.refresh, 5, lambda: run_trains(1))
    desk.line.is_kept_fresh = True
    timed("An order for one station", lambda: send("speed station=S3 track=3 kmh=45"), 50)
    timed("An order for all stations", lambda: send("bad-weather"), 10)
    timed("Looking for receipts from all stations", desk.take_receipts, 20)
    desk.close()
    station.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
