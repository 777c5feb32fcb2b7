"""A problem as the solvers see it: each train's operations in layers, and time in ticks.

A second has many ticks, and a resource changes hands no sooner than one tick after it is left. So the order within a
second is part of the time, no trains can swap places, and a plan in ticks is still right when rounded down to seconds.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from station_tui.dispatcher.planner.problem import Event, Operation, Problem, Solution, Term, Use

TICKS = 1024
NEVER = 2**60
_FILLER = Operation((), start_lb=-(2**32), max_duration=0)


@dataclass(slots=True, eq=False)
class Step:
    number: int | None  # its operation; None for a filler, which only keeps the layers even
    layer: int
    lb: int
    ub: int
    least: int
    most: int
    uses: tuple[Use, ...]
    barred: tuple[tuple[int, int], ...]
    reluctance: int
    terms: tuple[Term, ...]
    last: bool  # it never ends
    successors: list["Step"] = field(default_factory=list)
    # With the line to itself: its first start, the least time from it to the end, the first end, the least reluctance.
    earliest: int = NEVER
    tail: int = 0
    finish: int = 0
    reluctance_ahead: int = 0

    def cost(self, start: int) -> int:
        second = start // TICKS
        return sum(t.coeff * (second - t.threshold) + t.increment for t in self.terms if second >= t.threshold)


Route = list[list[Step]]  # a path takes one step of each layer
Path = list[tuple[Step, int]]
Schedule = list[Path]


def routes_of(problem: Problem) -> list[Route]:
    terms: dict[int, dict[int, list[Term]]] = defaultdict(lambda: defaultdict(list))
    for term in problem.objective:
        terms[term.train][term.operation].append(term)
    return [_route(operations, terms[train]) for train, operations in enumerate(problem.trains)]


def _step(number: int | None, layer: int, operation: Operation, terms: Sequence[Term] = ()) -> Step:
    last = number is not None and not operation.successors
    most = 0 if last else operation.max_duration
    return Step(
        number,
        layer,
        lb=operation.start_lb * TICKS,
        ub=NEVER if operation.start_ub is None else (operation.start_ub + 1) * TICKS - 1,
        least=0 if last else operation.min_duration * TICKS,
        most=NEVER if most is None else most * TICKS,
        uses=operation.resources,
        barred=tuple(((since + 1) * TICKS - 1, until * TICKS) for since, until in operation.barred),
        reluctance=operation.reluctance,
        terms=tuple(terms),
        last=last,
    )


def _route(operations: Sequence[Operation], terms: dict[int, list[Term]]) -> Route:
    depths = {0: 0}
    for number, operation in enumerate(operations):
        for successor in operation.successors if number in depths else ():
            depths[successor] = max(depths.get(successor, 0), depths[number] + 1)
    layers: Route = [[] for _ in range(max(depths.values()) + 1)]
    steps = {
        number: _step(number, depth, operations[number], terms.get(number, ())) for number, depth in depths.items()
    }
    for number, step in steps.items():
        layers[step.layer].append(step)
        targets: list[Step | None] = [steps[each] for each in dict.fromkeys(operations[number].successors)]
        for target in targets or [None]:
            before = step
            for layer in range(step.layer + 1, target.layer if target else len(layers)):
                before.successors.append(filler := _step(None, layer, _FILLER))
                layers[layer].append(before := filler)
            before.successors += [target] if target else []
    _set_bounds(layers)
    return layers


def _set_bounds(layers: Route) -> None:
    steps = [step for layer in layers for step in layer]
    steps[0].earliest = steps[0].lb
    for step in steps:
        for successor in step.successors:
            successor.earliest = min(successor.earliest, max(successor.lb, step.earliest + step.least))
    for step in reversed(steps):
        ahead = step.successors
        step.tail = step.least + min((each.tail for each in ahead), default=0)
        step.finish = max(step.earliest + step.tail, min((each.finish for each in ahead), default=-NEVER))
        step.reluctance_ahead = min((each.reluctance + each.reluctance_ahead for each in ahead), default=0)


def separation(first: Use, second: Use) -> tuple[int, bool]:
    """The ticks between two users of a resource, and whether they may hold it together, that far apart at each end."""
    if first.turn > second.turn > 0:
        return NEVER * 4, False
    if first.way and first.way == second.way:
        return first.follow_time * TICKS or 1, first.shared and second.shared
    return first.release_time * TICKS or 1, False


def reach(use: Use) -> int:
    """The ticks after a hold, beyond which it hinders nobody."""
    return NEVER * 4 if use.turn else max(use.release_time, use.follow_time) * TICKS + 1


def holds_of(path: Path, end: int = NEVER) -> Iterator[tuple[int, int, Use]]:
    """A path that stops short holds its last step until `end`."""
    for index, (step, start) in enumerate(path, 1):
        until = NEVER if step.last else path[index][1] if index < len(path) else end
        for use in step.uses:
            yield start, start if use.instant else until, use


def cost_of(path: Path) -> int:
    return sum(step.cost(start) for step, start in path if step.terms)


def least_cost(route: Route) -> int:
    """No path costs less, even with the line to itself."""
    return route[-1][0].cost(route[0][0].finish) if len(route[-1]) == 1 else 0


def total_cost(schedule: Schedule) -> int:
    return sum(map(cost_of, schedule))


def solution_of(schedule: Schedule) -> Solution:
    starts = sorted(
        (start, train, step.number)
        for train, path in enumerate(schedule)
        for step, start in path
        if step.number is not None
    )
    events = tuple(Event(start // TICKS, train, number) for start, train, number in starts)
    return Solution(total_cost(schedule), events)
