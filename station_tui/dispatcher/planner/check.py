"""The check of a solution. It reads only the problem, so that a solver's mistake is not repeated here."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

from msgspec import Struct

from station_tui.dispatcher.planner.problem import Problem, Solution, Use


class _Held(Struct):
    """Its two ends are each a time, then a place in the list of events."""

    train: int
    use: Use
    start: tuple[float, float]
    end: tuple[float, float]


def faults(problem: Problem, solution: Solution) -> Iterator[str]:
    events = solution.events
    visits: list[list[tuple[int, int, int]]] = [[] for _ in problem.trains]
    for place, event in enumerate(events):
        if place and event.time < events[place - 1].time:
            yield f"event {place} is out of time order"
        visits[event.train].append((event.operation, event.time, place))
    holds: dict[str, list[_Held]] = defaultdict(list)
    for train, visited in enumerate(visits):
        yield from _faults_of_path(problem, train, visited)
        for index, (number, time, place) in enumerate(visited):
            end = visited[index + 1][1:] if index + 1 < len(visited) else (inf, inf)
            for use in problem.trains[train][number].resources:
                holds[use.resource].append(_Held(train, use, (time, place), (time, place) if use.instant else end))
    for resource, held in holds.items():
        held.sort(key=lambda hold: hold.start)
        for index, first in enumerate(held):
            forgotten = inf if first.use.turn else first.end[0] + max(first.use.release_time, first.use.follow_time)
            for second in held[index + 1 :]:
                if second.start[0] > forgotten:
                    break
                if first.train != second.train and not _may_follow(first, second):
                    yield f"train {second.train} takes {resource} too soon after train {first.train}"
    started = {(event.train, event.operation): event.time for event in events}
    cost = 0
    for term in problem.objective:
        if (late := started.get((term.train, term.operation), term.threshold - 1) - term.threshold) >= 0:
            cost += term.coeff * late + term.increment
    if cost != solution.objective_value:
        yield f"it costs {cost}, not {solution.objective_value}"


def _faults_of_path(problem: Problem, train: int, visited: list[tuple[int, int, int]]) -> Iterator[str]:
    operations = problem.trains[train]
    if not visited or visited[0][0] != 0 or operations[visited[-1][0]].successors:
        yield f"train {train} does not run from its first operation to a last"
    for index, (number, start, _) in enumerate(visited):
        operation, where, end = operations[number], f"train {train}, operation {number}", start
        if start < operation.start_lb or (operation.start_ub is not None and start > operation.start_ub):
            yield f"{where} starts outside its window"
        if index + 1 < len(visited):
            following, end, _ = visited[index + 1]
            if following not in operation.successors:
                yield f"{where} does not lead to {following}"
            if end - start < operation.min_duration:
                yield f"{where} is too short"
            if operation.max_duration is not None and end - start > operation.max_duration:
                yield f"{where} is too long"
        if any(end > since and start < until for since, until in operation.barred):
            yield f"{where} is barred then"


def _may_follow(first: _Held, second: _Held) -> bool:
    def apart(earlier: tuple[float, float], later: tuple[float, float], seconds: int) -> bool:
        return earlier[0] + seconds <= later[0] and earlier[1] < later[1]

    one, other = first.use, second.use
    if 0 < other.turn < one.turn:
        return False
    if not one.way or one.way != other.way:
        return apart(first.end, second.start, one.release_time)
    if one.shared and other.shared:
        return apart(first.start, second.start, one.follow_time) and apart(first.end, second.end, one.follow_time)
    return apart(first.end, second.start, one.follow_time)
