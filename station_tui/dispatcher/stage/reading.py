"""A solution read back as a stage plan."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise, permutations

from station_tui.dispatcher.planner.problem import Event, Solution
from station_tui.dispatcher.stage.journeys import Journey, seconds
from station_tui.dispatcher.stage.model import Stage, Standing
from station_tui.dispatcher.stage.operations import Choice, Translation
from station_tui.dispatcher.stage.plan import Encounter, Plan, Run, Visit


def plan_of(translation: Translation, solution: Solution) -> Plan:
    stage, events = translation.stage, defaultdict(list)
    for event in solution.events:
        events[event.train].append(event)
    runs = tuple(
        Run(journey.train.number, tuple(_visits(stage, journey, choices, events[train])), journey.train.weighs)
        for train, (journey, choices) in enumerate(zip(translation.journeys, translation.choices, strict=True))
    )
    encounters = sorted(_encounters(translation.journeys, runs), key=lambda each: each.at)
    return Plan(stage.now, _moment(stage, stage.horizon), runs, tuple(encounters))


def _moment(stage: Stage, time: int) -> datetime:
    return stage.now + timedelta(seconds=time)


def _visits(stage: Stage, journey: Journey, choices: list[Choice], events: list[Event]) -> Iterator[Visit]:
    wrong_line, at = False, journey.train.at
    for event, following in pairwise(events):
        choice = choices[event.operation]
        if choice.halt is None:
            wrong_line = choice.wrong_line
            continue
        halt = journey.halts[choice.halt]
        arrives = _moment(stage, event.time) if halt.arrives else at.since if isinstance(at, Standing) else None
        departs = _moment(stage, following.time) if halt.departs else None
        delay = max(seconds(stage, departs or arrives) - halt.due, 0)
        yield Visit(halt.station.code, arrives, departs, choice.track, bool(choice.stops), delay, wrong_line)


def _encounters(journeys: list[Journey], runs: tuple[Run, ...]) -> Iterator[Encounter]:
    stays = defaultdict(list)
    for journey, run in zip(journeys, runs, strict=True):
        for index, (halt, visit) in enumerate(zip(journey.halts, run.visits, strict=True)):
            sides = zip(journey.halts[index : index + 2], run.visits[index : index + 2], strict=True)
            is_single = any(side.leg and (side.leg.section.lines == 1 or over.wrong_line) for side, over in sides)
            if visit.arrives and visit.departs:
                stays[visit.station].append((visit.arrives, visit.departs, run.train, halt, is_single))
    for station, here in stays.items():
        for (came, left, waits, halt, is_single), (comes, leaves, passes, other, is_too) in permutations(here, 2):
            if (came, leaves, waits) < (comes, left, passes) and came < left and comes <= left:
                if halt.outward != other.inward and (is_single or is_too):
                    yield Encounter("meet", station, waits, passes, comes)
                elif halt.outward == other.outward and leaves < left:
                    yield Encounter("overtake", station, waits, passes, leaves)
