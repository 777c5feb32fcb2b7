"""Plans made by laying whole paths one after another. A path runs to the train's end, so no plan can deadlock."""

from collections.abc import Callable, Iterable
from itertools import count, product
from math import log

from station_tui.dispatcher.planner.diagram import Diagram
from station_tui.dispatcher.planner.routes import NEVER, TICKS, Path, Route, Schedule, cost_of, least_cost

MINUTE = 60 * TICKS
_HOPEFUL_TRIES = 6
_MOST_LOSS = 90 * MINUTE  # trains that are laid again do not look at the diagram further ahead


def first_schedule(diagram: Diagram, give_up: Callable[[int], bool]) -> Schedule | None:
    """Trains that are bound to a time go first. One that finds no path goes first in the next try."""
    routes = diagram.routes
    begun = {train: _certain_start(route) for train, route in enumerate(routes)}
    order = sorted(begun, key=lambda train: _urgency(routes[train]))
    bound = {train for train in order if _urgency(routes[train])[0] < NEVER}
    for tries in count():
        if (stuck := _lay_in_order(diagram, order, begun)) is None:
            break
        if give_up(tries):
            return None
        order.sort(key=lambda train: train != stuck)
        rest = [train for train in order if train not in bound]
        if tries >= _HOPEFUL_TRIES and _untangle(diagram, bound, begun) and _lay_in_order(diagram, rest, begun) is None:
            break
    return list(diagram.paths)


def _untangle(diagram: Diagram, bound: set[int], begun: dict[int, Path]) -> bool:
    """Lays each train that has a way out while the rest stand still. When none has, one moves up to wait further on."""
    random, paths, waiting = diagram.random, diagram.paths, sorted(bound)
    for train, path in begun.items():
        diagram.lay(train, path if train in bound else [])

    def move(train: int, layers: int | None) -> bool:
        halt = None if layers is None else len(paths[train]) - 1 + layers
        # By chance it leaves a track alone, which may be the only one that suits another train.
        tracks = [step for layer in diagram.routes[train][halt : halt + 1] for step in layer] if halt else []
        avoid = {use.resource for step in random.sample(tracks, len(tracks) // 2) for use in step.uses[:1]}
        if found := diagram.find(train, paths[train], avoid, halt):
            diagram.lay(train, found)
        return found is not None

    for train in waiting:
        if not any(step.uses for step, _ in paths[train]):
            move(train, 1)
    while waiting:
        random.shuffle(waiting)
        ways_out = [(train, None) for train in waiting]
        if not any(move(*each) for each in (*ways_out, *product(waiting, (1, 2, 3, 4)))):
            return False
        waiting = [train for train in waiting if len(paths[train]) < len(diagram.routes[train])]
    return True


def _certain_start(route: Route) -> Path:
    path = []
    for step, *others in route:
        if others or step.ub - step.lb >= TICKS:
            break
        path.append((step, step.lb))
    return path


def _urgency(route: Route) -> tuple[int, int]:
    steps = [step for layer in route for step in layer if step.uses]
    return min((step.ub for step in steps), default=NEVER), min((step.earliest for step in steps), default=0)


def _lay_in_order(diagram: Diagram, order: list[int], begun: dict[int, Path], by: int = NEVER) -> int | None:
    """Gives the first train that finds no path. Until its turn each keeps its place for as long as it must."""
    for train in order:
        path = begun[train]
        step, start = path[-1] if path else (diagram.routes[train][0][0], 0)
        diagram.lay(train, path, max(start + step.least, min((each.lb for each in step.successors), default=start)))
    for index, train in enumerate(order):
        standing = {use.resource for other in order[index + 1 :] for step, _ in begun[other][-1:] for use in step.uses}
        if (found := diagram.find(train, begun[train], standing, by=by)) is None:
            return train
        diagram.lay(train, found)
    return None


def related(diagram: Diagram, size: int) -> tuple[list[int], int]:
    """A train, likelier the more it loses, with others that come close to it or each other; and when two of them do."""
    random = diagram.random
    costs = [cost_of(path) - least_cost(route) for path, route in zip(diagram.paths, diagram.routes, strict=True)]
    mean = sum(costs) / len(costs)
    group = random.choices(range(len(costs)), [cost + mean / 2 + 1 for cost in costs])
    near: dict[int, tuple[int, int]] = {}
    moments = []
    while len(group) < size:
        for other, nearness in diagram.nearness(group[-1]).items():
            near[other] = min(nearness, near.get(other, nearness))
        if not (others := [other for other in near if other not in group]):
            break
        group += random.choices(others, [(max(near[other][0], 0) / MINUTE + 3) ** -2 for other in others])
        moments.append(near[group[-1]][1])
    return group, moments[0] if moments else diagram.paths[group[0]][0][1]


def rework(diagram: Diagram, temperature: float) -> None:
    """Takes a few trains out from some moment on and lays them again. Keeps that unless it is too much worse."""
    random, before = diagram.random, list(diagram.paths)
    group, moment = related(diagram, random.choice((1, 2, 2, 2, 3, 3, 4, 5)))
    random.shuffle(group)
    cut = -NEVER if random.random() < 0.3 else moment - int(random.expovariate(1 / 15) * MINUTE)
    begun = {
        train: [each for each in before[train] if each[1] < cut] or _certain_start(diagram.routes[train])
        for train in group
    }
    allowed = sum(cost_of(before[train]) for train in group) - temperature * log(1 - random.random())
    by = max(before[train][-1][1] for train in group) + _MOST_LOSS
    if _lay_in_order(diagram, group, begun, by) is not None or sum(cost_of(diagram.paths[t]) for t in group) > allowed:
        diagram.lay_all(before)


def tidy(diagram: Diagram, trains: Iterable[int]) -> None:
    """Gives each train its best path among the others, so that none waits or stops for nothing."""
    for train in trains:
        found = diagram.find(train, [])
        if found and cost_of(found) <= cost_of(diagram.paths[train]):
            diagram.lay(train, found)


def mend(diagram: Diagram, trains: Iterable[int]) -> bool:
    """Lays again those of the trains whose paths clash with another's."""
    for train in trains:
        if not diagram.fits(train):
            if (found := diagram.find(train, [])) is None:
                return False
            diagram.lay(train, found)
    return True
