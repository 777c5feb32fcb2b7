"""Beyond the bound: random runs of two whole desks on disk, with troubles combined, restarts and midnights."""

import shutil
import tempfile
from collections import Counter
from datetime import timedelta
from pathlib import Path

from hypothesis import strategies as st

from proofs.desks import MORNING, WAIT, reply_to, setup_of_end
from proofs.invariants import broken
from proofs.layouts import BLOCKS, TROUBLES
from proofs.world import CODES, Layout, insisting, moves, start
from station_tui.desk import Desk
from station_tui.working import events as e

TRIES = 400
# Left to even chances, trains would be cancelled more often than sent.
_WEIGHTS = {"cancel": 0.1, "withdraw": 0.1, "release": 0.1, "send-notice": 0.2, "depart": 3, "issue": 2, "arrive": 3}


@st.composite
def layouts(draw):
    lines = draw(st.sampled_from([1, 2]))
    possible = [name for name in (*TROUBLES, "phones-twice") if lines == 2 or name != "wrong-line"]
    homes = draw(st.sampled_from([(0, 1), (1, 0), (0, 0), (1, 1), (0, 0, 1), (1, 1, 0), (0, 1, 0, 1)]))
    return Layout(
        draw(st.sampled_from(BLOCKS)), lines, homes, draw(st.frozensets(st.sampled_from(possible), max_size=4))
    )


class Shift:
    def __init__(self, layout, folder):
        self.layout, self.folder, self.now = layout, folder, MORNING.replace(hour=23)
        self.desks = [self._open(end) for end in (0, 1)]
        self.world, openings = start(layout)
        self.numbers, self.counts, self.story = Counter(), Counter(), []
        for desk, lines in zip(self.desks, openings, strict=True):
            assert all(desk.submit(line).ok for line in lines)

    def _open(self, end):
        return Desk(setup_of_end(self.layout, end), self.folder / CODES[end], lambda: self.now)

    def restart(self, end, with_snapshots):
        before = self.desks[end].state
        self.desks[end].close()
        if not with_snapshots:
            shutil.rmtree(self.folder / CODES[end] / "books")
        self.desks[end] = self._open(end)
        assert self.desks[end].state == before
        self.counts["restarts"] += 1

    def wait(self, span):
        self.counts["midnights"] += (self.now + span).date() != self.now.date()
        self.now += span
        self.world = self.world.with_end(0, just_sent=False).with_end(1, just_sent=False)

    def take(self, end, line, effect):
        before = self.world
        if line == "wait":
            self.wait(WAIT)
        elif end is None:
            self.world = effect
        else:
            outcome = self.desks[end].submit(line)
            if outcome.refusals and insisting(line):
                outcome = self.desks[end].submit(insisting(line))
            assert not outcome.error, (line, outcome.error)
            assert not self.desks[end].folder.log.exists(), self.desks[end].folder.log.read_text(encoding="utf-8")
            self.counts["accepted" if outcome.ok else "refused"] += 1
            if not outcome.ok:
                return
            self.counts["departures"] += line.startswith("depart")
            self.numbers.update((end, event) for event in outcome.events if isinstance(event, e.RecordGiven))
            self.numbers.update((end, slip.serial) for slip in outcome.slips)
            self.world = effect(before, reply_to(outcome.events))
        self.story.append(f"{'-' if end is None else CODES[end]}: {line}")
        assert not broken(self.layout, before, self.world), (broken(self.layout, before, self.world), self.story)


def work_a_shift(layout, chance):
    with tempfile.TemporaryDirectory() as folder:
        shift = Shift(layout, Path(folder))
        try:
            for _ in range(TRIES):
                if (luck := chance.random()) < 0.01:
                    shift.restart(chance.randrange(2), with_snapshots=luck < 0.005)
                elif luck < 0.02:
                    shift.wait(timedelta(hours=chance.choice([1, 23])))
                elif choices := sorted(moves(layout, shift.world), key=lambda move: move[1]):
                    shift.take(*chance.choices(choices, [_WEIGHTS.get(m[1].split()[0], 1) for m in choices])[0])
        finally:
            for desk in shift.desks:
                desk.close()
    assert set(shift.numbers.values()) <= {1}, "a record number or serial was given twice"
    return shift.counts
