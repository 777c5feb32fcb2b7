"""The paths laid so far, and the cheapest path for one more train through the gaps that they leave."""

from collections import defaultdict
from collections.abc import Container
from heapq import heappop, heappush
from random import Random
from typing import NamedTuple

from station_tui.dispatcher.planner.problem import Use
from station_tui.dispatcher.planner.routes import NEVER, Path, Route, Step, holds_of, reach, separation

_Hold = tuple[int, int, Use, int]  # its start and end, and when it stops mattering
Gap = tuple[int, int, int, int]  # the first and last start, then the first and last end


class _Reached(NamedTuple):
    """A step, with the first start and the range of ends that one way to it allows."""

    step: Step
    start: int
    first_end: int
    last_end: int
    cost: int
    reluctance: int
    before: "_Reached | None"


class Diagram:
    def __init__(self, routes: list[Route], random: Random) -> None:
        self.routes, self.random = routes, random
        self.paths: list[Path] = [[] for _ in routes]
        self._holds: dict[str, dict[int, list[_Hold]]] = defaultdict(dict)

    def lay(self, train: int, path: Path, end: int = NEVER) -> None:
        """In place of the train's last. A path that stops short holds its last step until `end`."""
        for step, _ in self.paths[train]:
            for use in step.uses:
                self._holds[use.resource].pop(train, None)
        self.paths[train] = path
        for start, until, use in holds_of(path, end):
            self._holds[use.resource].setdefault(train, []).append((start, until, use, until + reach(use)))

    def lay_all(self, paths: list[Path]) -> None:
        for train, path in enumerate(paths):
            if path is not self.paths[train]:
                self.lay(train, path)

    def fits(self, train: int) -> bool:
        """Whether its path keeps clear of the others."""
        path = self.paths[train]
        return all(
            any(gap[0] <= start <= gap[1] and gap[2] <= end <= gap[3] for gap in self._gaps(train, step, start))
            for (step, start), (_, end) in zip(path, [*path[1:], path[-1]], strict=True)
        )

    def nearness(self, train: int) -> dict[int, tuple[int, int]]:
        """For each other train: the least ticks between the two on any resource, and when that is."""
        nearest: dict[int, tuple[int, int]] = {}
        for start, end, use in holds_of(self.paths[train]):
            for other, holds in self._holds[use.resource].items():
                since, until, _, _ = holds[0]
                apart = since - end if since > start else start - until
                if other not in nearest or apart < nearest[other][0]:
                    nearest[other] = (apart, since if since < start else start)
        nearest.pop(train, None)
        return nearest

    def _gaps(self, train: int, step: Step, first: int, last: int = NEVER) -> list[Gap]:
        """For a step that starts no sooner than `first` and ends by `last`."""
        # Each obstacle: its start; the first start and end after it; the last start and end before it.
        obstacles = [(since, until, -NEVER, NEVER, since) for since, until in step.barred]
        for use in step.uses:
            far = NEVER if step.last else last + reach(use)
            for other, holds in self._holds[use.resource].items():
                for start, end, theirs, clear in holds:
                    if clear < first or start > far or other == train:
                        continue
                    behind, together = separation(theirs, use)
                    ahead = separation(use, theirs)[0]
                    if together:
                        # A train whose path stops short here may yet stay longer, so it hurries nobody.
                        is_open = start == self.paths[other][-1][1] and self.paths[other][-1][0].successors
                        last_end = NEVER if is_open else end - ahead
                        obstacles.append((start, start + behind, end + behind, start - ahead, last_end))
                    elif use.instant:
                        obstacles.append((start, end + behind, -NEVER, start - ahead, NEVER))
                    else:
                        obstacles.append((start, end + behind, -NEVER, -NEVER if step.last else NEVER, start - ahead))
        obstacles.sort()
        # Comparisons in place of min and max: this is where the heuristic spends its time.
        last_start, last_end = NEVER // 2, last
        lasts = [(last_start, last_end)]
        for _, _, _, start, end in reversed(obstacles):
            last_start, last_end = start if start < last_start else last_start, end if end < last_end else last_end
            lasts.append((last_start, last_end))
        gaps, first_start, first_end = [], -NEVER // 2, -NEVER
        for _, start, end, _, _ in [*obstacles, (0, 0, 0, 0, 0)]:
            last_start, last_end = lasts.pop()
            if first_start <= last_start and first_start <= last_end:
                gaps.append((first_start, last_start, first_end, last_end))
            first_start, first_end = (
                start if start > first_start else first_start,
                end if end > first_end else first_end,
            )
        return gaps

    def find(
        self, train: int, begun: Path, avoid: Container[str] = (), halt: int | None = None, by: int = NEVER
    ) -> Path | None:
        """The best way on from `begun` that ends `by` then, by A*.

        With `halt`, it leads only to a step of that layer where the train may stay.
        """
        route = self.routes[train]
        ending = route[-1][0] if len(route[-1]) == 1 else None
        gaps: dict[object, list[Gap]] = {}
        seen: dict[Step, list[_Reached]] = defaultdict(list)
        queue: list[tuple[int, int, int, int, int, float, _Reached]] = []

        def enter(step: Step, first: int, last: int, before: _Reached | None) -> None:
            first, last = max(first, step.lb), min(last, step.ub)
            if (key := (step.layer, step.uses, step.barred, step.last)) not in gaps:
                gaps[key] = self._gaps(train, step, min(each.earliest for each in route[step.layer]), by)
            for first_start, last_start, first_end, last_end in gaps[key]:
                if first_start > last:
                    break
                if last_start < first or last_end < first:
                    continue
                start, latest = max(first, first_start, first_end - step.most), min(last, last_start)
                first_end, last_end = max(first_end, start + step.least), min(last_end, latest + step.most)
                if start > latest or first_end > last_end:
                    continue
                cost = (before.cost if before else 0) + (step.cost(start) if step.terms else 0)
                reluctance = (before.reluctance if before else 0) + step.reluctance
                if avoid and any(use.resource in avoid for use in step.uses):
                    reluctance += 10
                for rival in seen[step]:
                    as_free = rival.first_end <= first_end and rival.last_end >= last_end
                    if as_free and (rival.cost, rival.reluctance) <= (cost, reluctance):
                        break
                else:
                    seen[step].append(reached := _Reached(step, start, first_end, last_end, cost, reluctance, before))
                    finish = max(first_end - step.least + step.tail, step.finish)
                    cost += ending.cost(finish) if ending and step is not ending else 0
                    reluctance += step.reluctance_ahead
                    heappush(queue, (cost, reluctance, finish, -step.layer, start, self.random.random(), reached))

        if begun:
            enter(begun[-1][0], begun[-1][1], begun[-1][1], None)
        else:
            enter(route[0][0], -NEVER, NEVER, None)
        while queue:
            reached = heappop(queue)[-1]
            step = reached.step
            if not step.successors or (step.layer == halt and reached.last_end == NEVER):
                return begun[:-1] + _path_to(reached)
            for successor in step.successors if step.layer != halt else ():
                enter(successor, reached.first_end, reached.last_end, reached)
        return None


def _path_to(goal: _Reached) -> Path:
    path, reached = [(goal.step, goal.start)], goal.before
    while reached:
        path.append((reached.step, max(reached.start, path[-1][1] - reached.step.most)))
        reached = reached.before
    return path[::-1]
