"""The proposed moves of a small shunt, beside the fewest that a search of every move can find."""

import random
from collections import deque
from itertools import permutations

from helpers import setup_of
from msgspec.structs import replace

from station_tui.formation.cars import Car, CarFlag, Consist, Goods, Heading
from station_tui.formation.check import check
from station_tui.formation.marshalling import Task, propose
from station_tui.formation.shunts import work_through

TRAIN = 3
_ODD = ({"goods": Goods.FLAMMABLE}, {"flags": (CarFlag.CUT_OUT,)}, {"flags": (CarFlag.TAIL_ONLY,)})


def findings(cars):
    found = check(Consist(Heading(engines=("DF4B",)), cars), setup_of().cars()).findings
    return [True for finding in found if finding.positions]


def small_task(seed):
    """A train of four or five cars, and three cars on two sidings. Some may stand only in certain places."""
    chance, numbers = random.Random(seed), iter(range(1000, 2000))

    def cars(count, odd):
        return tuple(
            Car("C70", str(next(numbers)), **(chance.choice(_ODD) if chance.random() < odd else {}))
            for _ in range(count)
        )

    first = chance.randint(0, 3)
    stacks = {TRAIN: cars(chance.randint(4, 5), 0), 6: cars(first, 0.4), 7: cars(3 - first, 0.4)}
    goes_to = {
        (TRAIN, at): chance.choice((6, 7)) for at in chance.sample(range(len(stacks[TRAIN])), chance.randint(0, 2))
    }
    there = [(track, at) for track in (6, 7) for at in range(len(stacks[track]))]
    goes_to |= dict.fromkeys(chance.sample(there, chance.randint(1, 2)), TRAIN)
    return Task(TRAIN, stacks, goes_to, dict.fromkeys(stacks, 400), lambda cars: 14.3 * len(cars), findings)


def is_done(task, stacks):
    """Each car on its track, and the train lawful, with its own cars in their old order."""
    ends = {task.cars([spot])[0]: task.end_of(spot) for track in task.stacks for spot in task.spots(track)}
    if sum(ends[car] == track for track, cars in stacks.items() for car in cars) < len(ends):
        return False
    own = [car for car in stacks[TRAIN] if car in task.stacks[TRAIN]]
    return own == [car for car in task.stacks[TRAIN] if car in own] and not findings(stacks[TRAIN])


def fewest(task, below):
    """Breadth first, over every number of cars to and from every track. None if it takes `below` moves or more."""
    cars = [car for stack in task.stacks.values() for car in stack]
    tracks = list(task.stacks)
    # Cars that only have to reach the same siding are alike.
    kind = {
        task.cars([spot])[0]: cars.index(task.cars([spot])[0]) if task.end_of(spot) == TRAIN else -task.end_of(spot)
        for track in tracks
        for spot in task.spots(track)
    }
    start = (*(tuple(kind[car] for car in task.stacks[track]) for track in tracks), ())
    own = [kind[car] for car in task.stacks[TRAIN] if kind[car] >= 0]
    seen, pending = {start}, deque([(start, 0)])
    while pending:
        (*stacks, held), moves = pending.popleft()
        settled = all(
            (each >= 0) if track == TRAIN else each == -track
            for track, stack in zip(tracks, stacks, strict=True)
            for each in stack
        )
        train = stacks[tracks.index(TRAIN)]
        in_order = settled and not held and [each for each in train if each in own] == own
        if in_order and not findings(tuple(cars[each] for each in train)):
            return moves
        for index, stack in enumerate(stacks if moves + 1 < below else ()):
            joined = held + stack
            for cut in range(len(joined) + 1):
                after = (*stacks[:index], joined[cut:], *stacks[index + 1 :], joined[:cut])
                if after not in seen:
                    seen.add(after)
                    pending.append((after, moves + 1))
    return None


def excess(seed):
    """How many moves more than the fewest were proposed, or why there is no such figure."""
    task = small_task(seed)
    if (hooks := propose(task)) is None:
        spots = [spot for track in task.stacks for spot in task.spots(track) if task.end_of(spot) == TRAIN]
        # Plain cars are alike to the rules, so only the places of the others matter.
        orders = set(permutations(replace(car, number="") for car in task.cars(spots)))
        return "no lawful train" if all(map(findings, orders)) else "missed"
    last = list(work_through(task.stacks, hooks))[-1]
    assert not last.held and last.number == len(hooks) and not last.is_short
    if not is_done(task, last.stacks):
        assert not findings(last.stacks[TRAIN])
        return "reordered"
    return len(hooks) - (fewest(task, len(hooks)) or len(hooks))
