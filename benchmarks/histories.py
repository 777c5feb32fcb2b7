"""Long histories: reading 300 days against 30, and a desk that stays open for a month. Each runs in a new process."""

import asyncio
import multiprocessing
import os
import re
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path
from statistics import mean

from days import SETUP, STATION, STEPS, YESTERDAY, Clock, import_timetable, lines_of, stored
from program import seconds_and_megabytes
from screens import AFTER_TICKET, TICKET

from station_tui.desk import Desk, beijing_now
from station_tui.settings.catalogue import Catalogue
from station_tui.store.folder import DataFolder
from station_tui.store.search import search_every_day
from station_tui.timetable.library import Library

WORDS = Catalogue("zh", SETUP.station)
RUNS = 3


def _megabytes(field):
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def _in_new_process(work, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def _search(data):
    start = time.perf_counter()
    assert search_every_day(Library(DataFolder(data), SETUP, beijing_now), "journal", "21401", WORDS)
    return time.perf_counter() - start, _megabytes("VmHWM")


def _read(job, data):
    for file in data.glob("*/*.json*"):
        file.read_bytes()  # the short history is read more often, and would otherwise be the only one in the cache
    if job == "search":
        return _in_new_process(_search, data)
    verb, _, kind = job.partition(" ")
    wanted = ["journal", "--date", "2000-01-01", "--to", YESTERDAY.date(), "--out", f"{data}.{kind}"] if kind else []
    return seconds_and_megabytes("--station", STATION, "--data", data, verb, *wanted)


def reading(folder):
    long, short = stored(folder, 300), stored(folder, 30)
    for job in ("export csv", "export xlsx", "search", "verify"):
        # A machine's speed drifts, so the short runs are made beside the long one, on another core.
        runs = {300: [], 30: []}
        for _ in range(RUNS):
            with ThreadPoolExecutor(1) as beside:
                long_run = beside.submit(_read, job, long)
                while not long_run.done():
                    runs[30].append(_read(job, short))
            runs[300].append(long_run.result())
        yield f"{job}, 300 days / 30", *(mean(took for took, _ in side) for side in runs.values()), 11
        yield f"{job}, peak MB, 300 days / 30", *(max(peak for _, peak in side) for side in runs.values()), None


async def _a_month_on_screen(data):
    from station_tui.ui.app import DeskApp

    import_timetable(data)
    clock, sizes = Clock(), []
    with Desk(SETUP, data, clock) as desk:
        app = DeskApp(desk, WORDS)
        async with app.run_test(size=(160, 45)) as pilot:
            app.session.submit("duty 值班甲")
            app.session.submit("order 1 telephone-block NW by=调度甲")
            for day in range(30):
                for count, line in enumerate(lines_of(clock, YESTERDAY + timedelta(days=day)), 1):
                    assert app.session.submit(line).ok, line
                    if count % (10 * len(STEPS)) == 0:
                        app.board.draw()
                        await pilot.pause(0)
                for step in (*TICKET, "issue {}", *AFTER_TICKET) * 10:
                    assert app.session.submit(step.format(41001)).ok, step
                    await pilot.pause(0)
                await app.workers.wait_for_complete()
                await pilot.press("escape", "f5", "escape")
                sizes.append(_megabytes("VmRSS"))
    return sizes[-1], sizes[0]


def _a_month(data):
    os.fsync = lambda descriptor: None  # memory is measured, not the disk
    return asyncio.run(_a_month_on_screen(data))


def memory(folder):
    yield "Resident MB after 30 days / 1 day", *_in_new_process(_a_month, folder / "month"), 1.2
