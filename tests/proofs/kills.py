"""Killing a working desk at random moments: while it opens, writes, turns the day, corrects or closes."""

import json
import os
import random
import shutil
import signal
import time
from collections import Counter
from datetime import timedelta

from helpers import moment, setup_of

from station_tui.desk import Desk
from station_tui.store.folder import DataFolder
from station_tui.store.history import History
from station_tui.store.verify import verify
from station_tui.working import events as e

_ROUND = [
    "duty 值班甲", "accept 41002 NW", "cancel 41002", "place 41001 3", "offer 41001 NW 7", "route-out 41001",
    "issue 41001", "withdraw 41001", "cancel 41001", "release 41001", "inspection by=甲 text=好",
    "strike {last} reason=误",
]  # fmt: skip
_KILLS_TO_A_FOLDER = 25
_LONGEST_LIFE = 0.08


def _work_until_killed(data, now, pipe, chance):
    while True:
        with Desk(setup_of(), data, lambda: now) as desk:  # noqa: B023
            for line in _ROUND * 2:
                now += timedelta(minutes=chance.randrange(40))
                if entry := desk.submit(line.format(last=desk.case().seq - 1)).entry:
                    os.write(pipe, json.dumps([entry.seq, entry.command]).encode() + b"\n")


def _kill_one(data, now, chance):
    """Gives what had been acknowledged."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            _work_until_killed(data, now, writing, chance)
        finally:
            os._exit(1)
    os.close(writing)
    time.sleep(chance.random() * _LONGEST_LIFE)
    os.kill(child, signal.SIGKILL)
    assert os.WIFSIGNALED(os.waitpid(child, 0)[1]), "the desk did not open again"
    with os.fdopen(reading, "rb") as acknowledged:
        return dict(map(json.loads, acknowledged))


def _check(data, acknowledged, now):
    with Desk(setup_of(), data, lambda: now) as desk:
        from_snapshot = desk.state
    history = History(DataFolder(data))
    entries = [entry for day in history.days for entry in history.read(day).records]
    assert acknowledged.items() <= {entry.seq: entry.command for entry in entries}.items(), "an entry was lost"
    numbers = Counter(
        event for entry in entries for event in entry.events if isinstance(event, e.RecordGiven | e.SerialUsed)
    )
    assert set(numbers.values()) <= {1}, "a number was given twice"
    assert verify(DataFolder(data)).damage == []
    shutil.rmtree(data / "books", ignore_errors=True)
    with Desk(setup_of(), data, lambda: now) as desk:
        assert desk.state == from_snapshot


def kill_desks(folder, kills, seed=0):
    """Each is reopened by the next victim. Gives the number of acknowledged entries."""
    chance, total = random.Random(seed), 0
    for first in range(0, kills, _KILLS_TO_A_FOLDER):
        data, now, acknowledged = folder / str(first), moment("2026-03-02 08:00"), {}
        with Desk(setup_of(), data, lambda: now) as desk:  # noqa: B023
            assert desk.submit("duty 值班甲").ok
            assert desk.submit("order 1 telephone-block NW by=调度甲").ok
        for _ in range(min(_KILLS_TO_A_FOLDER, kills - first)):
            fresh = _kill_one(data, now, chance)
            assert not fresh.keys() & acknowledged.keys(), "an entry number was given twice"
            acknowledged |= fresh
            # The next victim's clock may well be behind this one's.
            now += timedelta(hours=chance.randrange(24))
        _check(data, acknowledged, now)
        assert not (data / "errors.log").exists(), (data / "errors.log").read_text(encoding="utf-8")
        total += len(acknowledged)
    return total
