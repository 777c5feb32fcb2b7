"""A command, checked and on disk."""

import os
import time
from datetime import timedelta
from statistics import median

from days import SETUP, STEPS, YESTERDAY, Clock, copy_of, import_timetable, lines_of, one_day, work
from years import ten_years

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

    work(folder / "timed", 1, submit=submit, watchful=True)
    os.close(descriptor)
    yield "A command checked and on disk, median", "A bare append with fsync", median(ours), median(bare), 3


def with_ten_years(folder):
    times, copies = ([], []), [copy_of(data, folder) for data in (ten_years(folder), one_day(folder))]
    os.sync()
    with Desk(SETUP, copies[0], watchful=True) as years, Desk(SETUP, copies[1], watchful=True) as day:
        for line in (step.format(31001 + 2 * index) for index in range(150) for step in STEPS):
            for desk, taken in zip((years, day), times, strict=True):
                took, outcome = _timed(desk.submit, line)
                assert outcome.ok, line
                taken.append(took)
    yield "A command with ten years stored", "With one day", *map(median, times), 1.1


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
    yield "`correct` of one of the last ten trains, median", "A command", median(recent), median(ordinary), 20
    yield "Of any train that day, the slowest of 39", "The same", max(spread), median(ordinary), 300
