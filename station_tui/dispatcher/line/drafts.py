"""Making a stage plan, saying it, and cutting it into each station's calls."""

from collections.abc import Iterator
from datetime import datetime

from station_tui.dispatcher.line.layout import Layout
from station_tui.dispatcher.line.staging import Draft, Question
from station_tui.dispatcher.stage.plan import Encounter, Run, Visit
from station_tui.railway.messages import Msg, msg
from station_tui.railway.places import station_name
from station_tui.railway.trains import direction_of
from station_tui.working.letters import PlannedCall


def make_draft(question: Question, seconds: float) -> Draft:
    from station_tui.dispatcher.stage.planning import make_plan

    return question.answered(make_plan(question.stage, seconds))


def minutes(seconds: int) -> int:
    return round(seconds / 60)


def headline(draft: Draft) -> Msg:
    plan = draft.plan
    late = sum(minutes(run.delay) > 0 for run in plan.runs)
    said = msg(
        "line.plan", start=plan.now, end=plan.until, trains=len(plan.runs), late=late, cost=minutes(plan.weighted_delay)
    )
    return msg("line.plan-against", plan=said, cost=minutes(plan.first_come)) if plan.first_come else said


def encounters(draft: Draft) -> list[Encounter]:
    return sorted((each for each in draft.plan.encounters if each.at < draft.plan.until), key=lambda each: each.at)


def encounter_said(each: Encounter) -> Msg:
    return msg(
        f"line.{each.kind}", time=each.at, station=station_name(each.station), waits=each.waits, passes=each.passes
    )


def visits(draft: Draft, run: Run) -> list[Visit]:
    """Those of the stage itself."""
    return [visit for visit in run.visits if (visit.arrives or visit.departs or draft.plan.until) < draft.plan.until]


def visit_said(visit: Visit) -> Msg:
    how = "starts" if not visit.arrives else "ends" if not visit.departs else "stops" if visit.stops else "passes"
    times = msg(f"list.{how}", time=visit.arrives or visit.departs or "", until=visit.departs or "")
    return msg("line.visit", station=station_name(visit.station), times=times, track=visit.track)


def in_words(draft: Draft) -> Iterator[Msg]:
    yield from (headline(draft), *draft.notes, *map(encounter_said, encounters(draft)))
    for run in draft.plan.runs:
        yield msg("line.run", train=run.train, minutes=minutes(run.delay), visits=map(visit_said, visits(draft, run)))


def calls_to_issue(draft: Draft, layout: Layout) -> dict[str, list[PlannedCall]]:
    calls: dict[str, list[PlannedCall]] = {}
    for run in draft.plan.runs:
        journey = draft.journeys[run.train]
        way = list(dict.fromkeys([*(stop.station for stop in journey.stops), *(each.station for each in run.visits)]))

        def number(start: str | None, end: str | None, numbers: tuple[str, ...] = journey.numbers) -> str | None:
            """Of a train with a number for each direction, the one for that section."""
            travel = layout.travel(start, end) if start and end else None
            return next((each for each in reversed(numbers) if direction_of(each) == travel), None)

        for visit in visits(draft, run):
            index, here = way.index(visit.station), visit.station
            origin, to = way[index - 1] if index else None, next(iter(way[index + 1 :]), None)
            departs: datetime | None = visit.departs
            if departs is None and to:
                continue  # the stage leaves it here, and a station would take that for the end of its run
            comes_as = number(origin, here) or number(here, to) or journey.numbers[-1]
            leaves_as = number(here, to) if number(here, to) != comes_as else None
            call = PlannedCall(comes_as, visit.arrives, departs, visit.track, origin, to, leaves_as)
            calls.setdefault(here, []).append(call)
    return calls
