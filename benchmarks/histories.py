"""Long histories: searching, exporting and verifying them, and a desk that stays open for a month."""

import asyncio
import multiprocessing
import os
import re
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path
from statistics import mean, median

from days import SETUP, STATION, STEPS, YESTERDAY, Clock, import_timetable, lines_of
from program import seconds_and_megabytes
from screens import AFTER_TICKET, TICKET
from years import RARE_WORD, a_year, journal_of

from station_tui.desk import Desk, beijing_now
from station_tui.settings.catalogue import Catalogue
from station_tui.store.folder import DataFolder
from station_tui.store.search import search_every_day
from station_tui.timetable.library import Library

WORDS = Catalogue("zh", SETUP.station)
SEARCHES = 9


def _megabytes(field):
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def _in_new_process(work, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def _seconds(*command):
    start = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - start


def _program(data, *arguments):
    return seconds_and_megabytes("--station", STATION, "--data", data, *arguments)


def _search_as_on_screen(data):
    start = time.perf_counter()
    assert len(search_every_day(Library(DataFolder(data), SETUP, beijing_now), "equipment", RARE_WORD, WORDS)) == 1
    return time.perf_counter() - start


def _grep(data):
    return _seconds("grep", "-r", RARE_WORD, data / "journal")


def searching(folder):
    year = a_year(folder)
    rounds = [
        (_program(year, "search", RARE_WORD)[0], _search_as_on_screen(year), _grep(year)) for _ in range(SEARCHES)
    ]
    command, on_screen, grep = map(median, zip(*rounds, strict=True))
    yield "Search of 365 days for a rare word, at the open desk", "`grep -r` over the journal", on_screen, grep, 2
    yield "The `search` subcommand, with start-up", "The same", command, grep, 2


def searching_without_the_index(folder):
    year = a_year(folder)
    shutil.rmtree(year / "index")
    yield (
        "A search that must first make the index",
        "`grep -r`",
        _program(year, "search", RARE_WORD)[0],
        _grep(year),
        None,
    )


def exporting(folder, kind="csv", target=10.5):
    year = a_year(folder)
    for file in year.glob("*/*.json*"):
        file.read_bytes()  # the short range is read more often, and would otherwise be the only one in the cache

    def export(days):
        last = (YESTERDAY - timedelta(days=10)).date()
        span = ["--date", last - timedelta(days=days - 1), "--to", last] if days else ["--date", "2000-01-01"]
        return _program(year, "export", "journal", *span, "--out", folder / f"{days}.{kind}")

    # A machine's speed drifts, so the short runs are made beside the long one, on another core.
    with ThreadPoolExecutor(1) as beside:
        long_run, short, empty = beside.submit(export, 300), [], []
        while not long_run.done():
            short.append(export(30))
            empty.append(export(0)[0])
    (took, peak), start_up = long_run.result(), mean(empty)
    what = f"`export` of 300 days as {kind}, without start-up"
    yield what, "Of 30 days", took - start_up, mean(took for took, _ in short) - start_up, target
    yield "Its peak memory", "The same", peak, max(peak for _, peak in short), 1.2, "MB"


def exporting_xlsx(folder):
    return exporting(folder, "xlsx", 11)


def verifying(folder):
    long, short = journal_of(folder, 300), journal_of(folder, 30)
    files = sorted((long / "journal").iterdir())
    before, (took, peak), after = _seconds("sha256sum", *files), _program(long, "verify"), _seconds("sha256sum", *files)
    yield "`verify` of 300 days", "`sha256sum` of the same files", took, mean([before, after]), 5
    yield "Its peak memory", "Of 30 days", peak, _program(short, "verify")[1], 1.2, "MB"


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
    yield "Memory after 30 days on screen", "After 1 day", *_in_new_process(_a_month, folder / "month"), 1.2, "MB"
