"""Days of through trains to measure with. They end today, since a desk in a terminal reads the real clock."""

import os
import shutil
import tempfile
from datetime import timedelta
from pathlib import Path
from unittest import mock

from station_tui.desk import Desk, beijing_now
from station_tui.railway.timetable import Timetables
from station_tui.settings.resources import SHIPPED
from station_tui.settings.station_file import load_setup
from station_tui.store.folder import DataFolder
from station_tui.store.timetables import TimetableShelf
from station_tui.timetable.importing import prepare_import

STATION = SHIPPED / "config/stations/qingxi.toml"
SETUP = load_setup(STATION)
YESTERDAY = beijing_now().replace(hour=0, minute=0, second=0) - timedelta(days=1)
STEPS = ("accept {} DL", "coming {}", "offer {} XP", "route-in {} 1 through", "route-out {}", "pass {}", "reached {}")
TRAINS = 400


class Clock:
    now = YESTERDAY

    def __call__(self):
        return self.now


def trains_of(day, count=TRAINS):
    return [(day + timedelta(minutes=index * 1440 // count), 21001 + 2 * index) for index in range(count)]


def import_timetable(data, count=TRAINS):
    data.mkdir(parents=True, exist_ok=True)
    rows = [f"{number},通过,{at:%H:%M},1,东岭,西坪" for at, number in trains_of(YESTERDAY, count)]
    (data / "table.csv").write_text("\n".join(["车次,到达,出发,股道,自,至", *rows]), encoding="utf-8")
    found = prepare_import(data / "table.csv", SETUP.station, None, None, Timetables(SETUP.station), YESTERDAY.date())
    assert found.trains == count
    TimetableShelf(DataFolder(data), SETUP.station).save(found.timetable)


def lines_of(clock, day, count=TRAINS):
    for clock.now, number in trains_of(day, count):
        yield from (step.format(number) for step in STEPS)


def work(data, days, count=TRAINS, submit=Desk.submit, last=YESTERDAY, watchful=False):
    """That many days, by default up to the midnight just gone."""
    import_timetable(data, count)
    clock = Clock()
    clock.now = last - timedelta(days=days - 1)
    with Desk(SETUP, data, clock, watchful=watchful) as desk:
        if not desk.state.officer:
            desk.submit("duty 值班甲")
        for back in range(days - 1, -1, -1):
            for line in lines_of(clock, last - timedelta(days=back), count):
                assert submit(desk, line).ok, line
    return data


def made_once(scratch, name, make):
    """It is kept beside the scratch folder. Making it is not measured, so it does not wait for the disk."""
    data = scratch.with_name(f"{name}-to-{YESTERDAY:%F}")
    if not data.exists():
        with mock.patch.object(os, "fsync", lambda descriptor: None):
            make(scratch / "unfinished")
        (scratch / "unfinished").rename(data)
        os.sync()
    return data


def one_day(scratch):
    return made_once(scratch, "day", lambda data: work(data, 1))


def copy_of(data, scratch):
    return shutil.copytree(data, Path(tempfile.mkdtemp(dir=scratch)) / data.name)
