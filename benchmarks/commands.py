"""A command, checked and on disk."""

import json
import os
import time
from datetime import timedelta
from statistics import median

from days import SETUP, STEPS, YESTERDAY, Clock, copy_of, import_timetable, lines_of, stored, work
from tinydb import TinyDB

from station_tui.desk import Desk


def _timed(call, *arguments):
    start = time.perf_counter()
    result = call(*arguments)
    return time.perf_counter() - start, result


def against_the_disk(folder):
    ours, bare = [], []
    descriptor = os.open(folder / "bare", os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def append():
        os.write(descriptor, b"x" * 399 + b"\n")
        os.fsync(descriptor)

    def submit(desk, line):
        took, outcome = _timed(desk.submit, line)
        ours.append(took)
        bare.append(_timed(append)[0])
        return outcome

    data = work(folder / "timed", 1, submit=submit)
    os.close(descriptor)
    yield "Command / bare append with fsync", median(ours), median(bare), 5

    entries = [json.loads(line) for line in next((data / "journal").iterdir()).read_bytes().splitlines()]
    with TinyDB(folder / "stock.json") as database:
        database.insert_multiple((entries * 2)[:3000])
        stock = [_timed(database.insert, entry)[0] for entry in entries[:50]]
    yield "Command / stock TinyDB insert at 3,000 entries", median(ours), median(stock), 0.1


def with_a_year_stored(folder):
    times = [], []
    with (
        Desk(SETUP, copy_of(stored(folder, 365), "year")) as year,
        Desk(SETUP, copy_of(stored(folder, 1), "day")) as day,
    ):
        for line in (step.format(31001 + 2 * index) for index in range(300) for step in STEPS):
            for desk, taken in zip((year, day), times, strict=True):
                took, outcome = _timed(desk.submit, line)
                assert outcome.ok, line
                taken.append(took)
    yield "Command, 365 days stored / 1 day", *map(median, times), 1.1


def correcting(folder):
    """On a day that is still open: each train's time of coming is put back, from the last train to the first."""
    ordinary, coming, clock = [], [], Clock()
    import_timetable(data := folder / "corrected")
    with Desk(SETUP, data, clock) as desk:
        desk.submit("duty 值班甲")
        for line in lines_of(clock, YESTERDAY):
            clock.now += timedelta(seconds=10)
            took, outcome = _timed(desk.submit, line)
            ordinary.append(took)
            coming += [outcome.entry] * line.startswith("coming")

        def correct(entry):
            line = f"correct {entry.seq} time={entry.at - timedelta(seconds=5):%Y-%m-%dT%H:%M:%S} reason=记错"
            took, outcome = _timed(desk.submit, line)
            assert outcome.ok, (line, outcome)
            return took

        recent, spread = list(map(correct, coming[:-11:-1])), list(map(correct, coming[:-10:10]))
    yield "`correct` of the last ten trains, median / a command", median(recent), median(ordinary), 20
    yield "`correct` of any train, the slowest of 39 / a command", max(spread), median(ordinary), 300
