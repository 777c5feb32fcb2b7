"""Audits a line of 10 and of 50 stations with 30 days each. Linux: python benchmarks/audit.py [FOLDER]"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import msgspec
from run import LAST_DAY, SETUP, work

from station_tui.journal.chain import Tip, seal
from station_tui.store.folder import DataFolder
from station_tui.store.history import ENTRIES
from station_tui.sync.publish import Publisher

DAYS, TRAINS = 30, 100


def publish_copy(pattern, scratch, folder, number):
    """The pattern's journal as station `number`, between the stations before and after it."""
    codes = {b"DL": b"S%d" % (number - 1), b"QX": b"S%d" % number, b"XP": b"S%d" % (number + 1)}

    def renamed(data):
        for old, new in codes.items():
            data = data.replace(old, new)
        return data

    data, tip = DataFolder(scratch / f"S{number}"), Tip()
    data.journal.mkdir(parents=True)
    for file in sorted((pattern / "journal").iterdir()):
        with (data.journal / file.name).open("wb") as copy:
            for line in renamed(file.read_bytes()).splitlines():
                sealed, tip = seal(ENTRIES.decode(line), tip)
                copy.write(sealed)
    station = msgspec.json.decode(renamed(msgspec.json.encode(SETUP.station)), type=type(SETUP.station))
    return Publisher(station, data, folder).publish(LAST_DAY, 0)


def audit(folder):
    start = time.perf_counter()
    command = [sys.executable, "-m", "station_tui", "audit", folder, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        reply = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    assert reply == {"findings": [], "notes": []}, reply
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main():
    with tempfile.TemporaryDirectory(dir=sys.argv[1] if len(sys.argv) > 1 else None) as name:
        root, entries = Path(name), 0
        os.environ["STATION_TUI_HOME"] = name
        work(root / "pattern", range(DAYS - 1, -1, -1), TRAINS)
        for number in range(1, 51):
            entries += publish_copy(root / "pattern", root, root / "folder", number)
            if number in (10, 50):
                seconds, megabytes = audit(root / "folder")
                each = seconds / entries * 1e6
                print(f"{number} stations, {entries} entries: {seconds:.1f} s, {each:.1f} µs each, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
