"""Data directories that a released desk has written, cut at every line of a scenario and opened by this one."""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
from collections import Counter

from helpers import ROOT, moment, station_path
from playing import FIRST_DAY, NOW, bench_for, name_of, play, play_on, station_of, steps

from proofs.endings import protections
from station_tui.rules.next_step import next_step
from station_tui.store.verify import verify

FORMAT_1 = "98d4a64"
# The old desk accepted the same lines here but recorded something else, and history stands as it was recorded.
RECORDED_OTHERWISE = {
    "abnormal/single-line-working": "it printed no order for the driver, which is now asked for",
    "gate/banker-named-late": "it noted the banker for the next train of that number",
    "gate/orders-typed-out-of-turn": "it put an order in force that a later one had ended",
    "gate/rescue-while-an-order-waits": "it made no closure of its own",
    "interplay/11-late-entry-and-a-clear-line": "it entered the wrong train as having arrived too",
}
# Every other copy is taken with the desk open, as after a crash.
_OLD_DESK = """
import json, shutil, sys
from datetime import date, datetime
from pathlib import Path
from station_tui.desk import Desk
from station_tui.settings.station_file import load_setup

station, day, now, lines = json.load(sys.stdin)
setup, day, accepted = load_setup(Path(station)), date.fromisoformat(day), []
for index, line in enumerate(lines):
    with Desk(setup, Path("data"), lambda: datetime.fromisoformat(now)) as desk:
        outcome = desk.submit(line, day)
        if index % 2:
            shutil.copytree("data", str(index))
    if not index % 2:
        shutil.copytree("data", str(index))
    day = outcome.at.date() if outcome.at else day
    accepted.append(outcome.ok)
print(json.dumps(accepted))
"""


def unpack(commit, folder):
    """The environment in which Python runs that commit, or None without the repository's history."""
    if not shutil.which("git"):
        return None
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return os.environ | {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": ""}


def cut_everywhere(path, released, folder):
    """Where both desks have so far accepted the same lines, the old data must protect all that our own does, and the
    rest of the scenario must hold. After that it must still open, whole."""
    folder.mkdir(parents=True)
    ours = [
        (line, outcome.ok, outcome.at, outcome.at and protections(bench.desk.case(outcome.at)))
        for bench, line, outcome in play(path, folder / "new")
    ]
    lines = [line for line in steps(path) if line != "# restart"]
    given = json.dumps(
        [str(station_path(station_of(path))), str(FIRST_DAY), moment(NOW).isoformat(), lines[: len(ours)]]
    )
    old = subprocess.run(
        [sys.executable, "-c", _OLD_DESK], input=given.encode(), cwd=folder, env=released, capture_output=True
    )
    if b"DeskError" in old.stderr:  # its station file has settings that are newer
        return Counter(left_out=1)
    counts, agreed = Counter(scenarios=1), name_of(path) not in RECORDED_OTHERWISE
    for index, ((line, ok, at, in_force), was_ok) in enumerate(zip(ours, json.loads(old.stdout), strict=True)):
        agreed &= ok == was_ok
        with bench_for(path, folder / str(index)) as bench:
            case = bench.desk.case(at)
            assert not bench.desk.notices and not verify(bench.desk.folder).damage, line
            assert all(next_step(case, train) for train in case.state.trains.values())
            counts["cuts"] += 1
            if agreed and at and index + 1 < len(ours):
                assert in_force <= protections(case), (line, in_force - protections(case))
                list(play_on(bench, lines[index + 1 :], at.date()))
                counts["cuts played on"] += 1
    shutil.rmtree(folder)
    return counts
