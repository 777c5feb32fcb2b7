"""Imports a workbook: the one named by BENCHMARK_WORKBOOK at BENCHMARK_AT, or else a wide one that is made here."""

import os
import statistics
import subprocess
import sys
import time

import xlsxwriter

import station_tui
from station_tui.settings.resources import Resources

TRAINS, STATIONS, ROUNDS = 1000, 12, 15
BARE = """import sys, python_calamine
book = python_calamine.load_workbook(sys.argv[1])
rows = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]"""


def made(path):
    with xlsxwriter.Workbook(str(path)) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 1, [name for n in range(STATIONS) for name in (f"站{n}" if n else "青溪", "")])
        sheet.write_row(1, 0, ["车次", *["到", "开"] * STATIONS])
        for n in range(TRAINS):
            minutes = [(n + 5 * step) % 1440 for step in range(2 * STATIONS)]
            sheet.write_row(n + 2, 0, [f"K{n + 1}", *(f"{each // 60}:{each % 60:02d}" for each in minutes)])
    return path


def seconds(*commands):
    """The median of each. They take turns, so that the machine's drift falls on all alike."""

    def once(arguments):
        began = time.perf_counter()
        subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
        return time.perf_counter() - began

    return [statistics.median(each) for each in zip(*([*map(once, commands)] for _ in range(ROUNDS)), strict=True)]


def importing(folder):
    workbook = os.environ.get("BENCHMARK_WORKBOOK") or made(folder / "wide.xlsx")
    (folder / "one.csv").write_text("车次,到点,开点\nK1,8:00,8:02", encoding="utf-8")
    flags = ["--station", Resources().path("config/stations/qingxi.toml"), "--data", folder / "imported", "--yes"]
    program = ["-m", station_tui.__name__, "timetable", "import", *flags]
    at = os.environ.get("BENCHMARK_AT", "青溪")
    start_up, whole, bare = seconds(
        [*program, folder / "one.csv"], [*program, workbook, "--at", at], ["-c", BARE, workbook]
    )
    kind = "real" if os.environ.get("BENCHMARK_WORKBOOK") else "made"
    what = f"Import of a {kind} workbook of {os.path.getsize(workbook) // 1000} KB"
    yield f"{what}, without start-up", "A bare python-calamine read, as a process", whole - start_up, bare, 3
