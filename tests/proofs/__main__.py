"""The proofs in full, on Linux or macOS: cd tests; python -m proofs [PART...]"""

import random
import sys
import tempfile
from collections import Counter, defaultdict
from functools import partial
from multiprocessing import Pool
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from playing import SCENARIOS, name_of

from proofs import fuzz as fuzzing
from proofs import kills as killing
from proofs import post as posting
from proofs import shifts as working
from proofs import shunts as shunting
from proofs.junction import search as junction
from proofs.junction.properties import judge_at_random
from proofs.junction.shift import Finding
from proofs.junction.threads import ORDINARY, SCENES
from proofs.layouts import FULL
from proofs.search import Counterexample, Search
from proofs.upgrade import FORMAT_1, FORMAT_2, cut_everywhere, unpack


def _searched(layout):
    found = Search(layout).run()
    return layout, Counter(layouts=1, states=len(found.states), moves=found.moves, needing_anyway=found.needing_anyway)


def search(folder):
    totals = {}
    with Pool(maxtasksperchild=1) as pool:
        for layout, counts in pool.imap(_searched, FULL):
            print(layout, dict(counts), file=sys.stderr, flush=True)
            totals.setdefault((layout.block, layout.lines), Counter()).update(counts)
    for name, counts in [*totals.items(), ("all", sum(totals.values(), Counter()))]:
        print(name, dict(counts))


def _reported(finding):
    print(f"FINDING {finding}", flush=True)
    return Counter(findings=1)


def _judged(job):
    index, names, slips = job
    try:
        return SCENES[index].name, junction.search(SCENES[index], names, slips) + Counter(searches=1)
    except Finding as finding:
        return SCENES[index].name, _reported(finding)


def _judge_all(jobs):
    totals = defaultdict(Counter)
    with Pool() as pool:
        for name, counts in pool.imap_unordered(_judged, jobs, 4):
            totals[name] += counts
    for name, counts in [*totals.items(), ("all", sum(totals.values(), Counter()))]:
        print(name, dict(counts), flush=True)
    assert not any(counts["findings"] for counts in totals.values())


def pairs(folder):
    _judge_all([(index, names, 0) for index, scene in enumerate(SCENES) for names in junction.pairs(scene)])


def slips(folder):
    jobs = [(index, names, 1) for index, scene in enumerate(SCENES) for names in junction.pairs(scene)]
    _judge_all([job for job in jobs if job[1][0] in ORDINARY])


def triples(folder):
    jobs = [(index, names, 0) for index, scene in enumerate(SCENES) for names in junction.triples(scene)]
    _judge_all(random.Random(1).sample(jobs, 600))


def _walked(seed, folder):
    try:
        return judge_at_random(SCENES[seed % len(SCENES)], seed, folder)
    except Finding as finding:
        return _reported(finding)


def walks(folder):
    with Pool() as pool:
        counts = sum(pool.imap_unordered(partial(_walked, folder=folder), range(10_000), 20), Counter())
    print(dict(counts))
    assert not counts["findings"]


def shifts(folder):
    counts = Counter()

    @settings(
        max_examples=2000, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )
    @given(working.layouts(), st.randoms(use_true_random=True))
    def work(layout, chance):
        counts.update(working.work_a_shift(layout, chance), shifts=1)

    work()
    print(dict(counts))


def _cut(path, released, folder):
    try:
        return cut_everywhere(path, released, folder / name_of(path))
    except AssertionError as finding:
        return _reported(f"{name_of(path)}: {finding}")


def upgrade(folder):
    for commit in (FORMAT_1, FORMAT_2):
        cut = partial(_cut, released=unpack(commit, folder / commit), folder=folder / f"{commit}-data")
        with Pool() as pool:
            counts = sum(pool.imap_unordered(cut, SCENARIOS), Counter())
        print(commit, dict(counts), flush=True)
        assert not counts["findings"]


def shunts(folder):
    with Pool() as pool:
        print("moves more than the fewest:", dict(Counter(pool.imap_unordered(shunting.excess, range(300), 10))))


def _posted(job):
    try:
        return posting.search(*job)
    except Counterexample as finding:
        return _reported(finding)


def post(folder):
    with Pool() as pool:
        jobs = [(story, skew) for story in posting.stories(3) for skew in posting.SKEWS]
        print(dict(sum(pool.imap_unordered(_posted, jobs), Counter())))


def kills(folder):
    print("1000 kills; acknowledged entries:", killing.kill_desks(folder, 1000))


def fuzz(folder):
    for target in fuzzing.TARGETS:
        print(target, dict(fuzzing.fuzz(target, folder, 20_000)), flush=True)


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (pairs, slips, triples, walks, search, shifts, upgrade, shunts, post, kills, fuzz)
    }
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
