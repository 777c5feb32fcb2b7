"""Every interleaving of a few threads, with a slip of the officer's anywhere among them."""

from collections import Counter
from functools import partial
from itertools import combinations

from proofs.junction.recovery import recover
from proofs.junction.shift import Finding, Shift
from proofs.junction.threads import ORDINARY, SLIPS


def next_lines(thread, position, entry):
    """Each line that the thread may take next, with the position after it."""
    for index in range(position, len(thread)):
        optional, ways = thread[index]
        yield from ((way.replace("{n}", entry), index + 1) for way in ways)
        if not optional:
            break


def slips_in(shift, amending=True):
    """Each as a function that gives the shift after it."""
    for train in shift.ground.trains.values():
        yield from (partial(shift.take, slip.format(train.number)) for slip in SLIPS)
    if amending and len(shift.history()) > 1:
        yield lambda: shift.amended(1)
        yield from (
            lambda track=track: shift.amended(1, f"track={track}") for track in (3, 4) if "track=" in shift.line
        )


def search(scene, names, slips=0, on_finding=None):
    """Counts the states. A finding is raised, or handed to `on_finding` so that the search can go on."""
    threads = [scene.threads[name] for name in names]
    start = (Shift.open(scene), (0,) * len(threads), ("0",) * len(threads), slips)
    seen, pending, counts = set(), [start], Counter()

    def attempt(step):
        counts["lines"] += 1
        try:
            return step()
        except Finding as finding:
            if not on_finding:
                raise
            on_finding(finding)

    for shift, positions, entries, slips_left in pending:
        following = []
        for index, thread in enumerate(threads):
            for line, position in next_lines(thread, positions[index], entries[index]):
                if after := attempt(lambda: shift.take(line)):  # noqa: B023  (called at once)
                    entry = after.reply.entry if line != "wait" and after.reply.entry != "None" else entries[index]
                    following.append((after, _put(positions, index, position), _put(entries, index, entry), slips_left))
        # Threads only go forward, so every state leads to one where they are all stuck or done.
        if not following:
            attempt(lambda: recover(shift))  # noqa: B023
        for slip in slips_in(shift) if slips_left else ():
            if after := attempt(slip):
                following.append((after, positions, entries, slips_left - 1))
        for node in following:
            if (key := (node[0].key(), *node[1:])) not in seen:
                seen.add(key)
                pending.append(node)
    return counts + Counter(states=len(pending))


def _put(values, index, value):
    return (*values[:index], value, *values[index + 1 :])


def pairs(scene):
    return list(combinations(scene.threads, 2))


def triples(scene):
    """An ordinary train, and any two other threads."""
    return [names for names in combinations(scene.threads, 3) if names[0] in ORDINARY]
