"""Proposing the moves that set cars out of a train and pick others up, and leave it lawful.

First come lawful orders for the train, then a beam search for the fewest moves to any of them. A move parts one
coupling, so the search counts the couplings that have yet to be parted, and never parts one that is right.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement, groupby, islice, permutations, takewhile

from msgspec import Struct

from station_tui.formation.cars import Car
from station_tui.formation.shunts import Cars, Hook

Spot = tuple[int, int]  # where a car stands now: its track, and its place from the working end
Order = tuple[Spot, ...]
Blocks = tuple[int, ...]
_BEAM, _MOST_ORDERS, _MOST_CHECKS, _MOST_MOVES = 150, 200, 1500, 60
_ENGINE = 0  # stands for a track in the search; no track has this number


class Task(Struct, frozen=True):
    train: int  # its track
    stacks: dict[int, Cars]
    goes_to: dict[Spot, int]  # every other car ends on the track where it stands
    room_m: dict[int, float]
    metres: Callable[[Cars], float]
    # Of a train, from the working end: for each finding, whether another order of the cars could cure it.
    findings: Callable[[Cars], Sequence[bool]]

    def cars(self, spots: Sequence[Spot]) -> tuple[Car, ...]:
        return tuple(self.stacks[track][place] for track, place in spots)

    def spots(self, track: int) -> Order:
        return tuple((track, place) for place in range(len(self.stacks[track])))

    def end_of(self, spot: Spot) -> int:
        return self.goes_to.get(spot, spot[0])

    def runs(self, track: int) -> list[Order]:
        return [tuple(run) for _, run in groupby(self.spots(track), self.end_of)]


def propose(task: Task) -> list[Hook] | None:
    """None if it finds no lawful train, or no room to make one."""
    goals = [_Goal(task, order) for order in _lawful_orders(task)]
    beam = [(goal, goal.start, tuple[Hook, ...]()) for goal in goals]
    seen = set()
    for _ in range(_MOST_MOVES):
        beam.sort(key=lambda node: node[0].distance(node[1]))
        if not beam or not beam[0][0].distance(beam[0][1]):
            return list(beam[0][2]) if beam else None
        following = []
        for goal, yard, hooks in beam[:_BEAM]:
            for hook, after in goal.moves(yard, hooks[-1].track if hooks else _ENGINE):
                if (key := (id(goal), after)) not in seen:
                    seen.add(key)
                    following.append((goal, after, (*hooks, hook)))
        beam = following
    return None


def _lawful_orders(task: Task) -> list[Order]:
    """The train's own cars keep their order, unless it cannot be lawful so."""
    kept = [run for run in task.runs(task.train) if task.end_of(run[0]) == task.train]
    others = (run for track in task.stacks if track != task.train for run in task.runs(track))
    picked = [run for run in others if task.end_of(run[0]) == task.train]
    findings = cache(lambda order: task.findings(task.cars(order)))
    orders = list(islice(_at_the_cuts(kept, picked), _MOST_ORDERS))
    if not all(findings(orders[0])):
        return []
    units = [*picked, *((spot,) for run in picked if len(run) > 1 for spot in run)]
    while not (lawful := [order for order in orders if not findings(order)]):
        best = sorted(orders, key=lambda order: len(findings(order)))[:6]
        for movable in (units, [(spot,) for spot in best[0]]):
            near = (moved for order in best for moved in _with_one_moved(order, movable))
            tried = takewhile(lambda _: findings.cache_info().currsize < _MOST_CHECKS, near)
            if orders := [order for order in tried if len(findings(order)) < len(findings(best[0]))]:
                break
        else:
            return []
    return list(dict.fromkeys(lawful))[:_MOST_ORDERS]


def _at_the_cuts(kept: list[Order], picked: list[Order]) -> Iterator[Order]:
    """The cars to pick up go where the train has to be parted anyway, or at either end of it."""
    for places in combinations_with_replacement(range(len(kept) + 1), len(picked)):
        for groups in islice(permutations(picked), 24):
            runs = list(kept)
            for place, group in reversed(list(zip(places, groups, strict=True))):
                runs.insert(place, group)
            yield tuple(spot for run in runs for spot in run)


def _with_one_moved(order: Order, units: Sequence[Order]) -> Iterator[Order]:
    for unit in units:
        rest = tuple(spot for spot in order if spot not in unit)
        yield from (rest[:place] + unit + rest[place:] for place in range(len(rest) + 1))


class _Goal:
    """One order for the train. Cars that are already rightly coupled move as a block."""

    def __init__(self, task: Task, order: Order) -> None:
        self._task, self._tracks = task, (_ENGINE, *task.stacks)
        self._next = dict(zip(order, (*order[1:], None), strict=False))
        self._blocks: list[Order] = []
        start: list[Blocks] = [()]
        for track in task.stacks:
            first = len(self._blocks)
            for spot in task.spots(track):
                is_coupled = spot[1] and self._is_right(self._blocks[-1][-1], spot)
                self._blocks.append((*self._blocks.pop(), spot) if is_coupled else (spot,))
            start.append(tuple(range(first, len(self._blocks))))
        self.start = tuple(start)
        self._metres = [task.metres(task.cars(block)) for block in self._blocks]
        self._survey = cache(self._survey_of)

    def _is_right(self, one: Spot, behind: Spot) -> bool:
        end = self._task.end_of(one)
        return self._next[one] == behind if end == self._task.train else end == self._task.end_of(behind)

    def _survey_of(self, track: int, stack: Blocks) -> tuple[list[int], frozenset[int]]:
        """After how many blocks it has to be parted, and the tracks that wait for its cars."""
        blocks = [self._blocks[index] for index in stack]
        cuts = [count for count in range(1, len(blocks)) if not self._is_right(blocks[count - 1][-1], blocks[count][0])]
        if blocks and (self._task.end_of(blocks[-1][-1]) != track or self._next.get(blocks[-1][-1])):
            cuts.append(len(blocks))
        return cuts, frozenset(self._task.end_of(block[0]) for block in blocks[: max(cuts, default=0)])

    def distance(self, yard: tuple[Blocks, ...]) -> int:
        """The wrong couplings, the tracks to take from and the tracks to leave on."""
        total, waiting = -bool(yard[0]), frozenset[int]()
        for track, stack in zip(self._tracks, yard, strict=True):
            cuts, ends = self._survey(track, stack)
            total, waiting = total + len(cuts) + bool(cuts), waiting | ends
        return total + len(waiting)

    def moves(self, yard: tuple[Blocks, ...], last_track: int) -> Iterator[tuple[Hook, tuple[Blocks, ...]]]:
        held = yard[0]
        for index, track in enumerate(self._tracks):
            if track in (_ENGINE, last_track):
                continue
            stack, before, after = yard[index], yard[1:index], yard[index + 1 :]
            for cut in self._survey(track, stack)[0]:
                yield Hook(track, True, self._count(stack[:cut])), (held + stack[:cut], *before, stack[cut:], *after)
            for cut in (0, *self._survey(_ENGINE, held)[0][:-1]) if held else ():
                left = held[cut:] + stack
                if sum(self._metres[block] for block in left) <= self._task.room_m[track]:
                    yield Hook(track, False, self._count(held[cut:])), (held[:cut], *before, left, *after)

    def _count(self, stack: Blocks) -> int:
        return sum(len(self._blocks[index]) for index in stack)
