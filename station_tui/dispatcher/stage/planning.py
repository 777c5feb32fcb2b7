"""Making a stage plan."""

import time
from collections.abc import Callable

from msgspec.structs import replace

from station_tui.dispatcher.planner.problem import Solution
from station_tui.dispatcher.planner.routes import routes_of, solution_of
from station_tui.dispatcher.planner.search import Search
from station_tui.dispatcher.stage.check import faults
from station_tui.dispatcher.stage.first_come import first_come
from station_tui.dispatcher.stage.journeys import Journey, journeys_of, name_of
from station_tui.dispatcher.stage.model import OrderPin, Pin, Stage, TrackPin
from station_tui.dispatcher.stage.operations import Translation
from station_tui.dispatcher.stage.plan import Plan
from station_tui.dispatcher.stage.reading import plan_of
from station_tui.railway.messages import DeskError, Msg, msg

_FIRST_PLAN_SECONDS = 3  # how long a first plan is looked for, however short the time


def make_plan(
    stage: Stage,
    seconds: float = 10,
    on_plan: Callable[[Plan], None] | None = None,
    clock: Callable[[], float] = time.monotonic,
) -> Plan:
    """Blocks for `seconds`, or until nothing better is to be had.

    `on_plan` gets the first plan, that plan again with the figure of first come, first served,
    and each better one.
    """
    journeys, ends = journeys_of(stage), clock() + seconds
    # Most impossible pins are so even with no other train about, which is quick to find out.
    named = {
        name for pin in stage.pins for name in ((pin.first, pin.second) if isinstance(pin, OrderPin) else (pin.train,))
    }
    pinned = [journey for journey in journeys if journey.train.number in named]
    if pinned and not _has_plan(stage, pinned, clock):
        raise _why_not(stage, pinned, clock)
    translation = Translation(stage, journeys)
    plans: list[Plan] = []

    def hand_out(plan: Plan) -> None:
        plans.append(plan)
        if on_plan:
            on_plan(plan)

    def on_better(solution: Solution) -> None:
        hand_out(replace(_checked(translation, solution), first_come=plans[-1].first_come if plans else None))

    search = Search(translation.problem, max(seconds, _FIRST_PLAN_SECONDS), on_better, clock=clock)
    if search.begin() is None:
        raise _why_not(stage, journeys, clock)
    unpinned = Translation(replace(stage, pins=()), journeys) if stage.pins else translation
    routes = routes_of(unpinned.problem) if stage.pins else search.record.routes
    if (served := first_come(journeys, routes)) is not None:
        hand_out(replace(plans[-1], first_come=_checked(unpinned, solution_of(served)).weighted_delay))
        if not stage.pins:
            search.record.offer(served)
    search.record.ends = ends
    search.improve()
    return plans[-1]


def _checked(translation: Translation, solution: Solution) -> Plan:
    plan = plan_of(translation, solution)
    if fault := next(faults(translation.stage, plan), None):
        raise DeskError("plan-faulty", fault=fault)
    return plan


def _has_plan(stage: Stage, journeys: list[Journey], clock: Callable[[], float]) -> bool:
    search = Search(Translation(stage, journeys).problem, _FIRST_PLAN_SECONDS, clock=clock)
    return search.begin() is not None


def _why_not(stage: Stage, journeys: list[Journey], clock: Callable[[], float]) -> DeskError:
    """Drops each pin in turn, and leaves it out if there is still no plan. What remains is to blame."""
    pins = tuple(dict.fromkeys(stage.pins))
    if pins and not _has_plan(replace(stage, pins=()), journeys, clock):
        pins = ()
    for pin in pins:
        others = tuple(other for other in pins if other != pin)
        if others and not _has_plan(replace(stage, pins=others), journeys, clock):
            pins = others
    return DeskError("stage-pins", pins=[said(stage, pin) for pin in pins]) if pins else DeskError("stage-no-plan")


def said(stage: Stage, pin: Pin) -> Msg:
    if isinstance(pin, OrderPin):
        start, end = (name_of(stage, code) for code in pin.between)
        return msg("planner.pin-order", first=pin.first, second=pin.second, start=start, end=end)
    station = name_of(stage, pin.station)
    if isinstance(pin, TrackPin):
        return msg("planner.pin-track", train=pin.train, station=station, track=pin.track)
    if pin.arrives and pin.departs:
        return msg("planner.pin-times", train=pin.train, station=station, arrives=pin.arrives, departs=pin.departs)
    if pin.arrives:
        return msg("planner.pin-arrives", train=pin.train, station=station, time=pin.arrives)
    return msg("planner.pin-departs", train=pin.train, station=station, time=pin.departs or "")
