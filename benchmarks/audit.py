"""Audits a line of 10 and of 50 stations with 30 days each."""

import msgspec
from days import SETUP, YESTERDAY, work
from program import seconds_and_megabytes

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
    return Publisher(station, data, folder).publish(YESTERDAY, 0)


def auditing(folder):
    pattern, runs = work(folder / "pattern", DAYS, TRAINS), []
    for number in range(1, 51):
        publish_copy(pattern, folder, folder / "shared", number)
        if number in (10, 50):
            runs.insert(0, seconds_and_megabytes("audit", folder / "shared"))
    yield "`audit` of 50 stations", "Of 10", runs[0][0], runs[1][0], None
    yield "Its peak memory", "The same", runs[0][1], runs[1][1], 1.2, "MB"
