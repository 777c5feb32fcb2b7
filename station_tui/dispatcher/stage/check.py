"""The check of a plan in railway terms. It knows nothing of operations, resources or solvers."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import combinations
from typing import NamedTuple

from msgspec.structs import astuple

from station_tui.dispatcher.stage.journeys import Halt, Journey, Leg, journeys_of, seconds
from station_tui.dispatcher.stage.model import (
    OrderPin,
    Running,
    SectionClosure,
    Stage,
    Standing,
    TimePin,
    TrackClosure,
    TrackPin,
)
from station_tui.dispatcher.stage.plan import Plan, Run, Visit


class _Stay(NamedTuple):
    came: int
    left: int
    train: str
    halt: Halt
    visit: Visit
    is_now: bool


class _Passage(NamedTuple):
    entered: int
    left: int
    train: str
    leg: Leg
    wrong_line: bool
    is_now: bool
    least: int  # its running time without any speed limit


def faults(stage: Stage, plan: Plan) -> Iterator[str]:
    journeys = journeys_of(stage)
    ways = [(journey.train.number, [halt.station.code for halt in journey.halts]) for journey in journeys]
    if ways != [(run.train, [visit.station for visit in run.visits]) for run in plan.runs]:
        yield "the trains or their ways are not those of the stage"
        return
    stays, passages = defaultdict(list), defaultdict(list)
    for journey, run in zip(journeys, plan.runs, strict=True):
        own = list(_stays(stage, journey, run))
        for stay in own:
            yield from _faults_of_stay(stage, stay)
            stays[stay.visit.station].append(stay)
        for passage in _passages(stage, journey, own):
            yield from _faults_of_passage(stage, passage)
            passages[passage.leg.section].append(passage)
    for here in stays.values():
        station = here[0].halt.station
        longest = max(*astuple(station.down), *astuple(station.up))
        for first, second in combinations(sorted(here, key=lambda stay: stay[:2]), 2):
            if second.came < first.left + longest and first.train != second.train:
                yield from _faults_at_station(first, second)
    for over in passages.values():
        for leader, follower in combinations(sorted(over, key=lambda passage: passage[:2]), 2):
            if leader.train != follower.train:
                yield from _faults_in_section(stage, leader, follower)
    for journey in journeys:
        if (leg := journey.cleared) and (at := journey.train.at):
            for passage in passages[leg.section]:
                is_bound = passage.leg.direction != leg.direction or leg.section.headway is None
                is_on = not passage.is_now and passage.leg.line(passage.wrong_line) == leg.line(False)
                if is_bound and is_on and passage.entered < seconds(stage, at.since) + _interval(leg, passage.leg):
                    yield f"{passage.train} leaves {passage.leg.origin.code} too soon after {journey.train.number}"


def _stays(stage: Stage, journey: Journey, run: Run) -> Iterator[_Stay]:
    for index, (halt, visit) in enumerate(zip(journey.halts, run.visits, strict=True)):
        is_now = index == 0 and isinstance(journey.train.at, Standing)
        came = 0 if is_now else seconds(stage, visit.arrives, seconds(stage, visit.departs) - halt.dwell)
        yield _Stay(came, seconds(stage, visit.departs, came + halt.dwell), run.train, halt, visit, is_now)


def _passages(stage: Stage, journey: Journey, stays: list[_Stay]) -> Iterator[_Passage]:
    at = journey.train.at
    for before, stay in zip([None, *stays], stays, strict=False):
        if (leg := stay.halt.leg) is None:
            continue
        entered = before.left if before else seconds(stage, at.since if isinstance(at, Running) else None)
        least = leg.least(stage, bool(before and before.visit.stops), stay.visit.stops)
        yield _Passage(entered, stay.came, stay.train, leg, stay.visit.wrong_line, before is None, least)


def _meets(stage: Stage, start: int, end: int, since: datetime, until: datetime | None) -> bool:
    return end > seconds(stage, since) and start < seconds(stage, until, stage.horizon)


def _faults_of_stay(stage: Stage, stay: _Stay) -> Iterator[str]:
    halt, visit, where = stay.halt, stay.visit, f"{stay.train} at {stay.visit.station}"
    if stay.came < halt.first_arrival or (halt.departs and stay.left < halt.first_departure):
        yield f"{where} is too early"
    if stay.left - stay.came < halt.dwell or (not visit.stops and (halt.must_stop or stay.left != stay.came)):
        yield f"{where} does not stop as it must"
    if visit.track not in [track.number for track in (halt.tracks if visit.stops else halt.station.tracks)]:
        yield f"{where} is on a track that does not suit it"
    if visit.delay != max(seconds(stage, visit.departs or visit.arrives) - halt.due, 0):
        yield f"{where} has the wrong delay"
    for closure in () if stay.is_now else stage.closures:
        is_here = isinstance(closure, TrackClosure) and (closure.station, closure.track) == (visit.station, visit.track)
        if is_here and _meets(stage, stay.came, stay.left, closure.since, closure.until):
            yield f"{where} is on a closed track"
    for pin in stage.pins:
        if isinstance(pin, OrderPin) or (pin.train, pin.station) != (stay.train, visit.station):
            continue
        if isinstance(pin, TrackPin) and not stay.is_now and pin.track != visit.track:
            yield f"{where} is not on its pinned track"
        if isinstance(pin, TimePin):
            times = ((halt.arrives, pin.arrives, stay.came), (halt.departs, pin.departs, stay.left))
            if any(is_planned and seconds(stage, pinned, time) != time for is_planned, pinned, time in times):
                yield f"{where} is not at its pinned time"


def _faults_of_passage(stage: Stage, passage: _Passage) -> Iterator[str]:
    leg, where = passage.leg, f"{passage.train} after {passage.leg.origin.code}"
    line, lost = leg.line(passage.wrong_line), 0
    start, end = (0, 1) if passage.is_now else passage[:2]
    for limit in stage.limits:
        is_on = leg.is_between(limit.between) and (not line or limit.line in (None, line))
        if is_on and end > seconds(stage, limit.since) and start < seconds(stage, limit.until, end):
            lost = max(lost, limit.loses)
    if passage.left - passage.entered < passage.least + lost:
        yield f"{where} runs too fast"
    if passage.is_now:
        return
    may_run = not passage.wrong_line
    for closure in stage.closures:
        if isinstance(closure, SectionClosure) and leg.is_between(closure.between):
            is_on = (not line or closure.line in (None, line)) and passage.train not in closure.admits
            if is_on and _meets(stage, start, end, closure.since, closure.until):
                yield f"{where} is in a closed section"
            if line and closure.single_line and closure.line == leg.direction:
                may_run |= seconds(stage, closure.since) <= start and end <= seconds(
                    stage, closure.until, stage.horizon
                )
    if not may_run:
        yield f"{where} is on the wrong line"


def _interval(leader: Leg, follower: Leg) -> int:
    if leader.direction == follower.direction:
        return leader.origin.intervals(leader.direction).follow
    return leader.destination.intervals(leader.direction).meet


def _faults_in_section(stage: Stage, first: _Passage, second: _Passage) -> Iterator[str]:
    where, headway = f"{second.train} after {second.leg.origin.code}", first.leg.section.headway
    for pin in stage.pins:
        is_reversed = isinstance(pin, OrderPin) and (pin.first, pin.second) == (second.train, first.train)
        if (
            is_reversed
            and isinstance(pin, OrderPin)
            and first.leg.is_between(pin.between)
            and first.entered < second.entered
        ):
            yield f"{where} does not go before {first.train}, as pinned"
    if first.leg.line(first.wrong_line) != second.leg.line(second.wrong_line):
        return
    if headway is not None and first.leg.direction == second.leg.direction and not first.wrong_line:
        behind = abs(second.left - first.left) if second.entered == first.entered else second.left - first.left
        if behind < headway or (second.entered - first.entered < headway and not second.is_now):
            yield f"{where} is within the headway of {first.train}"
    elif second.entered < first.left:
        yield f"{where} is in one section with {first.train}"
    elif second.entered < first.left + _interval(first.leg, second.leg):
        yield f"{where} leaves too soon after {first.train}"


def _faults_at_station(first: _Stay, second: _Stay) -> Iterator[str]:
    """Each rule keeps a moment of one train from a moment of the other, and holds if either goes far enough ahead."""
    where, one, other = f"{second.train} at {second.visit.station}", first.halt, second.halt
    coming, their_coming = one.station.intervals(one.inward), one.station.intervals(other.inward)
    going, their_going = one.station.intervals(one.outward), one.station.intervals(other.outward)
    is_apart = second.came >= first.left + going.track or first.came >= second.left + their_going.track
    if first.visit.track == second.visit.track and not is_apart:
        yield f"{where} is on the track of {first.train}"
    if one.inward != other.inward and one.arrives and other.arrives:
        if -their_coming.opposing_arrival < second.came - first.came < coming.opposing_arrival:
            yield f"{where} is within τ不 of {first.train}"
        both_pass = not first.visit.stops and not second.visit.stops
        if both_pass and -their_coming.opposing_pass < second.came - first.came < coming.opposing_pass:
            yield f"{where} is within τ通 of {first.train}"
    for comer, leaver in ((first, second), (second, first)):
        if comer.halt.arrives and leaver.halt.departs and comer.halt.inward == leaver.halt.outward:
            intervals, apart = one.station.intervals(comer.halt.inward), leaver.left - comer.came
            if -intervals.depart_arrive < apart < intervals.arrive_depart:
                yield f"{where} is within {'τ开到' if apart < 0 else 'τ到开'} of {first.train}"
