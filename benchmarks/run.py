"""Measures the desk against yardsticks taken in the same run. Linux or macOS: python benchmarks/run.py [FOLDER]"""

import compileall
import fcntl
import os
import pty
import select
import shutil
import struct
import subprocess
import sys
import tempfile
import termios
import time
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

import station_tui
from station_tui.desk import Desk
from station_tui.railway.time import BEIJING
from station_tui.settings.resources import SHIPPED
from station_tui.settings.station_file import load_setup

STATION = SHIPPED / "config/stations/qingxi.toml"
SETUP = load_setup(STATION)
LAST_DAY = datetime(2026, 3, 2, tzinfo=BEIJING)
STEPS = ("accept {} DL", "coming {}", "offer {} XP", "route-in {} 1 through", "route-out {}", "pass {}", "reached {}")
STARTS = 15


def work(data, days, trains, each_command=lambda submit: submit()):
    """`trains` through trains a day, ending on LAST_DAY."""
    now = LAST_DAY - timedelta(days=days[0])
    with Desk(SETUP, data, lambda: now) as desk:
        desk.submit("duty 值班甲")
        for back in days:
            for train in range(trains):
                now = LAST_DAY - timedelta(days=back) + timedelta(days=train / trains)
                for step in STEPS:
                    line = step.format(21001 + 2 * train)
                    assert each_command(lambda line=line: desk.submit(line)).ok, line


def command_against_append(folder):
    ours, bare = [], []
    descriptor = os.open(folder / "bare", os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def timed(submit):
        start = time.perf_counter()
        outcome = submit()
        middle = time.perf_counter()
        os.write(descriptor, b"x" * 399 + b"\n")
        os.fsync(descriptor)
        ours.append(middle - start)
        bare.append(time.perf_counter() - middle)
        return outcome

    work(folder / "full-day", [0], 400, timed)
    os.close(descriptor)
    return median(ours), median(bare)


def first_screen(*arguments):
    ours, theirs = pty.openpty()
    fcntl.ioctl(ours, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
    start, shown = time.perf_counter(), b""
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([sys.executable, *map(str, arguments)], **streams) as process:
        while b"Help" not in shown:
            assert select.select([ours], [], [], 30)[0], shown
            shown += os.read(ours, 65536)
        elapsed = time.perf_counter() - start
        os.write(ours, b"\x11")
        while process.poll() is None:
            if select.select([ours], [], [], 0.05)[0]:
                os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)
    return elapsed


def desk_at(data):
    return ["-m", "station_tui", "--station", STATION, "--data", data, "--lang", "en"]


def alternately(first, second):
    pairs = [(first_screen(*first), first_screen(*second)) for _ in range(STARTS + 1)][1:]
    return median(one for one, _ in pairs), median(other for _, other in pairs)


def report(what, times):
    print(f"{what:<58} {times[0] * 1000:8.2f} ms / {times[1] * 1000:7.2f} ms = {times[0] / times[1]:.2f}", flush=True)


def main():
    # pip compiles what it installs, so a checkout is compiled too.
    compileall.compile_dir(Path(station_tui.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory(dir=sys.argv[1] if len(sys.argv) > 1 else None) as name:
        folder, bare = Path(name), [Path(__file__).with_name("bare_app.py")]
        report("Command on disk / bare append with fsync", command_against_append(folder))
        report("First screen, demo / bare app", alternately(["-m", "station_tui", "demo", "--lang", "en"], bare))
        report("First screen after 400 trains that day / bare app", alternately(desk_at(folder / "full-day"), bare))
        shutil.rmtree(folder / "full-day/books")
        (folder / "full-day/books").touch()  # no snapshot can be kept, so every start replays the day
        report("The same after a crash / bare app", alternately(desk_at(folder / "full-day"), bare))
        work(folder / "year", range(364, -1, -1), 20)
        work(folder / "day", [0], 20)
        report("First screen, 365 days stored / 1 day", alternately(desk_at(folder / "year"), desk_at(folder / "day")))


if __name__ == "__main__":
    main()
