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
from playing import FIRST_DAY, NOW, bench_for, has_a_dispatcher, name_of, play, play_on, station_of, steps

from proofs.endings import protections
from station_tui.rules.next_step import next_step
from station_tui.store.verify import verify

FORMAT_1, FORMAT_2 = "98d4a64", "0a65d05"
# The old desk accepted the same lines here but recorded something else, and history stands as it was recorded.
RECORDED_OTHERWISE = {
    "abnormal/single-line-working": "it printed no order for the driver, which is now asked for",
    "gate/a-limit-after-works": "it closed the works on a limit that named no line",
    "gate/a-rescue-that-went-in-before": "it entered the vehicles left behind as fetched",
    "gate/banker-named-late": "it noted the banker for the next train of that number",
    "gate/orders-typed-out-of-turn": "it put an order in force that a later one had ended",
    "gate/rescue-while-an-order-waits": "it made no closure of its own",
    "gate/works-at-an-end": "it passed over `end=`",
    "interplay/11-late-entry-and-a-clear-line": "it entered the wrong train as having arrived too",
    "orders/closure-typed-after-its-revocation": "it closed the line, and did not count the revocation",
    "orders/late-leave-for-an-ended-closure": "it put the order in force after the reopening",
    "orders/limits-follow-their-train": "it ended the limit when the train was released",
    "orders/one-run-into-the-closure": "it did not end the order after the run",
    "orders/permissions-lapse": "it entered the second train while its order was still in force",
    "orders/single-line-typed-after-a-shunt": "it put the order in force at once",
    "orders/typed-after-its-revocation": "it put the revoked order in force",
    "phones/cancelled-before-the-failure": "it left the right to send with us",
    "phones/their-train-came-after-the-failure": "it gave us the right to send",
    "phones/their-train-went-back": "it gave us the right to send",
    "plan/consist-and-length": "it reckoned a length without the engine and the margin",
    "plan/diverted-twice": "it did not note the way first planned",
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
    rest of the scenario must hold. If the old desk recorded something else, its data must still refuse what both desks
    refuse next. In any case it must open, whole."""
    if has_a_dispatcher(path):  # no released desk has one
        return Counter(left_out=1)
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
    counts, agreed = Counter(scenarios=1), True
    accepted = json.loads(old.stdout)
    for index, ((line, ok, at, in_force), was_ok) in enumerate(zip(ours, accepted, strict=True)):
        agreed &= ok == was_ok
        with bench_for(path, folder / str(index)) as bench:
            case = bench.desk.case(at)
            assert not bench.desk.notices and not verify(bench.desk.folder).damage, line
            assert all(next_step(case, train) for train in case.state.trains.values())
            counts["cuts"] += 1
            goes_on = agreed and at and index + 1 < len(ours)
            if goes_on and name_of(path) not in RECORDED_OTHERWISE:
                assert in_force <= protections(case), (line, in_force - protections(case))
                list(play_on(bench, lines[index + 1 :], at.date()))
                counts["cuts played on"] += 1
            elif goes_on and not ours[index + 1][1] and not accepted[index + 1]:
                assert not bench.desk.submit(lines[index + 1], at.date()).ok, lines[index + 1]
                counts["refusals kept"] += 1
    shutil.rmtree(folder)
    return counts
