"""First come, first served: what a plan is compared with.

Station by station, the train that is ready first gets the next section and a track beyond it, whatever its rank. It
is held back only if the line could then lock up. It keeps to the same intervals, closures and running times as a plan.
"""

from collections import Counter
from random import Random

from station_tui.dispatcher.planner.diagram import Diagram
from station_tui.dispatcher.planner.routes import NEVER, Path, Route, Schedule
from station_tui.dispatcher.stage.journeys import Halt, Journey
from station_tui.dispatcher.stage.model import Running


def first_come(journeys: list[Journey], routes: list[Route]) -> Schedule | None:
    """None if the trains jam."""
    diagram = Diagram(routes, Random(0))
    places: dict[int, int] = {}  # the index of the halt that each train on the line has a track at
    ready = {train: _ready(route, [], journeys[train]) for train, route in enumerate(routes)}
    for train, (journey, route) in enumerate(zip(journeys, routes, strict=True)):
        known = route[: 2 if journey.train.at and len(route[1]) == 1 else 1]
        diagram.lay(train, [(layer[0], layer[0].lb) for layer in known])

    def advance(train: int) -> bool:
        journey, path = journeys[train], diagram.paths[train]
        halts, last = journey.halts, len(journey.halts) - 1
        to = next(index for index in range(places.get(train, -1) + 1, last + 1) if halts[index].tracks or index == last)
        is_there = journey.train.at is not None and train not in places
        if not is_there and not _can_clear(journeys, places | {train: to}, train):
            return False
        # The last run is planned again, since the train may now pass where it had to be ready to stop.
        begun = path[: max(len(path) - 2, min(len(path), 2 if journey.train.at else 1))]
        layer = 1 + 2 * to + isinstance(journey.train.at, Running)
        if (found := diagram.find(train, begun, halt=None if to == last else layer)) is None:
            return False
        diagram.lay(train, found)
        places[train], ready[train] = to, _ready(routes[train], found, journey)
        if to == last:
            del places[train], ready[train]
        return True

    while ready:
        if not any(map(advance, sorted(ready, key=ready.__getitem__))):
            return None
    return diagram.paths


def _ready(route: Route, path: Path, journey: Journey) -> int:
    if not path:
        return -NEVER + isinstance(journey.train.at, Running) if journey.train.at else route[1][0].earliest
    step, start = path[-1]
    return max(start + step.least, min((each.lb for each in step.successors), default=0))


def _can_clear(journeys: list[Journey], places: dict[int, int], moved: int) -> bool:
    """Whether the trains can be moved on until every station has a free track. Then each can run through alone."""
    places, held = dict(places), Counter(journeys[train].halts[at].station.code for train, at in places.items())

    def halt(train: int, ahead: int = 0) -> Halt:
        return journeys[train].halts[places[train] + ahead]

    def room(halt: Halt) -> int:
        return len(halt.station.tracks) - held[halt.station.code]

    def move(train: int, to: int) -> None:
        held[halt(train).station.code] -= 1
        places[train] = to
        if to < len(journeys[train].halts):
            held[halt(train).station.code] += 1
        else:
            del places[train]

    def refuge(train: int) -> int | None:
        """The next station that it can reach and not fill, or the end of its way."""
        halts = journeys[train].halts
        to = next((index for index in range(places[train] + 1, len(halts)) if room(halts[index]) != 1), len(halts))
        return to if to == len(halts) or room(halts[to]) > 1 else None

    def is_faced(ahead: Halt) -> bool:
        return any(halt(other).station is ahead.station and halt(other).outward != ahead.inward for other in places)

    if room(halt(moved)) != 0:
        return room(halt(moved)) > 0
    while crowded := [train for train in places if room(halt(train)) <= 0]:
        for train in (*crowded, *places):
            if (to := refuge(train)) is not None:
                move(train, to)
                break
        else:
            if not (free := [train for train in places if room(halt(train, 1)) > 0]):
                return False
            train = max(free, key=lambda train: (is_faced(halt(train, 1)), train in crowded))
            move(train, places[train] + 1)
    return True
