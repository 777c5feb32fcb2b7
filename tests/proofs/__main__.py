"""The proofs in full, on Linux or macOS: cd tests; python -m proofs [search] [shifts] [kills] [fuzz]"""

import sys
import tempfile
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from proofs import fuzz as fuzzing
from proofs import kills as killing
from proofs import shifts as working
from proofs.layouts import FULL
from proofs.search import Search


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


def kills(folder):
    print("1000 kills; acknowledged entries:", killing.kill_desks(folder, 1000))


def fuzz(folder):
    for target in fuzzing.TARGETS:
        print(target, dict(fuzzing.fuzz(target, folder, 20_000)), flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (search, shifts, kills, fuzz)}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
