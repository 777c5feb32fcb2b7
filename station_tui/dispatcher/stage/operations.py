"""A stage as a problem of operations and resources.

A train's operations come in layers: a start, by turns the ways to be at a station and to run a section, and an end.
"""

from collections.abc import Iterator
from datetime import datetime
from itertools import product

from msgspec import Struct
from msgspec.structs import replace

from station_tui.dispatcher.planner.problem import Operation, Problem, Term, Use
from station_tui.dispatcher.stage.journeys import Halt, Journey, Leg, seconds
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
from station_tui.railway.trains import Direction

Span = tuple[int, int]
_AGES = 2**30
_WRONG_LINE_RELUCTANCE = 5


class Choice(Struct, frozen=True):
    """An operation, and what it means on the railway."""

    operation: Operation
    halt: int | None = None  # the index of the station that it is at
    track: int = 0
    starts: bool | None = None  # whether the train stands before it, and after it; None where either will do
    stops: bool | None = None
    wrong_line: bool = False


class Translation:
    def __init__(self, stage: Stage, journeys: list[Journey]) -> None:
        self.stage, self.journeys = stage, journeys
        self._entered = self._times_of_entry()
        self._just_cleared = [
            (journey.cleared, seconds(stage, journey.train.at.since))
            for journey in journeys
            if journey.train.at and journey.cleared
        ]
        self.choices = [_linked(list(self._layers(journey))) for journey in journeys]
        terms = [
            Term(train, len(self.choices[train]) - 1, last.due + last.dwell * (not last.departs), journey.train.weighs)
            for train, journey in enumerate(journeys)
            for last in journey.halts[-1:]
        ]
        self.problem = Problem(tuple(tuple(c.operation for c in choices) for choices in self.choices), tuple(terms))

    def _times_of_entry(self) -> dict[str, int]:
        """Of the trains in sections. One that was followed too closely counts as having left a headway earlier."""
        entered, behind = {}, dict[tuple[str, str], int]()
        running = [(seconds(self.stage, j.train.at.since), j) for j in self.journeys if isinstance(j.train.at, Running)]
        for since, journey in sorted(running, key=lambda each: -each[0]):
            leg = journey.halts[0].leg
            assert leg
            way = (leg.origin.code, leg.destination.code)
            entered[journey.train.number] = time = min(since, behind.get(way, 0))
            behind[way] = time - (leg.section.headway or 1)
        return entered

    def _span(self, since: datetime, until: datetime | None) -> Span:
        return seconds(self.stage, since), seconds(self.stage, until, self.stage.horizon)

    def _layers(self, journey: Journey) -> Iterator[list[Choice]]:
        train, begins = journey.train, self._entered.get(journey.train.number, 0)
        yield [Choice(Operation((), begins, begins))]
        for index, halt in enumerate(journey.halts):
            layer = list(self._stays(journey, index))
            if index and halt.leg:
                yield self._departing(journey, journey.halts[index - 1], list(self._runs(journey, halt.leg)))
            elif isinstance(train.at, Running) and halt.leg:
                leg, wrong = halt.leg, train.at.wrong_line
                uses = (_line_use(leg, wrong), *self._turns(journey, leg))
                yield [Choice(Operation((), begins, begins, resources=uses), wrong_line=wrong)]
                lost = max((loses for loses, span in self._limits(leg, wrong) if span[0] <= 0 < span[1]), default=0)
                left = seconds(self.stage, train.at.since) + lost
                layer = [_between(each, left + leg.least(self.stage, False, bool(each.stops))) for each in layer]
            for pin in self._time_pins(journey, halt):
                if pin.arrives and halt.arrives:
                    layer = [_between(each, *[seconds(self.stage, pin.arrives)] * 2) for each in layer]
            yield layer
        end = [Choice(Operation(()))]
        yield self._departing(journey, journey.halts[-1], end) if journey.halts[-1].departs else end

    def _time_pins(self, journey: Journey, halt: Halt) -> list[TimePin]:
        here = (journey.train.number, halt.station.code)
        return [pin for pin in self.stage.pins if isinstance(pin, TimePin) and (pin.train, pin.station) == here]

    def _departing(self, journey: Journey, halt: Halt, layer: list[Choice]) -> list[Choice]:
        layer = [_between(each, halt.first_departure) for each in layer]
        for pin in self._time_pins(journey, halt):
            if pin.departs:
                layer = [_between(each, *[seconds(self.stage, pin.departs)] * 2) for each in layer]
        if uses := _same_direction(halt, halt.outward, "out"):
            layer = [_changed(each, resources=each.operation.resources + uses) for each in layer]
        return layer

    def _stays(self, journey: Journey, index: int) -> Iterator[Choice]:
        halt, stage = journey.halts[index], self.stage
        station, is_here = halt.station, index == 0 and isinstance(journey.train.at, Standing)
        here, intervals = (journey.train.number, station.code), station.intervals(halt.inward)
        pinned = {
            p.track for p in stage.pins if isinstance(p, TrackPin) and (p.train, p.station) == here and not is_here
        }
        open_to = [track for track in station.tracks if track.direction in (None, halt.inward)]
        open_to = [track for track in station.tracks if track.number in halt.call.tracks] or open_to
        through = (
            [t for t in open_to if t.main or t.number in (*pinned, halt.call.track)]
            if any(t.main for t in open_to)
            else open_to
        )
        arriving = _same_direction(halt, halt.inward, "in") if halt.arrives else ()
        if halt.arrives and (station.down.opposing_arrival or station.up.opposing_arrival):
            arriving += (Use(f"arrive {station.code}", intervals.opposing_arrival, halt.inward, instant=True),)
        ways = [(track, True) for track in halt.tracks] + [(track, False) for track in through if not halt.must_stop]
        if not (ways := [(track, stops) for track, stops in ways if pinned <= {track.number}]):
            yield Choice(Operation((), 1, 0), index)
        for track, stops in ways:
            uses = (Use(f"track {station.code} {track.number}", station.intervals(halt.outward).track), *arriving)
            if not stops and (station.down.opposing_pass or station.up.opposing_pass):
                uses += (Use(f"pass {station.code}", intervals.opposing_pass, halt.inward, instant=True),)
            closed = [
                c
                for c in stage.closures
                if isinstance(c, TrackClosure) and (c.station, c.track) == (station.code, track.number)
            ]
            is_booked = halt.call.track == track.number
            operation = Operation(
                (),
                start_lb=halt.first_arrival,
                start_ub=0 if is_here else None,
                min_duration=halt.dwell,
                max_duration=None if stops and halt.departs else halt.dwell,
                resources=uses,
                barred=() if is_here else tuple(self._span(closure.since, closure.until) for closure in closed),
                # Rather no needless stop, the booked track, and the main track left free for a train that passes.
                reluctance=2 * (stops and not halt.must_stop)
                + (not is_booked) * (2 * bool(halt.call.track) + (stops and track.main)),
            )
            yield Choice(operation, index, track.number, stops, stops)

    def _turns(self, journey: Journey, leg: Leg) -> Iterator[Use]:
        for index, pin in enumerate(self.stage.pins):
            if (
                isinstance(pin, OrderPin)
                and leg.is_between(pin.between)
                and journey.train.number in (pin.first, pin.second)
            ):
                yield Use(f"pin {index}", instant=True, turn=1 if journey.train.number == pin.first else 2)

    def _limits(self, leg: Leg, wrong: bool) -> list[tuple[int, Span]]:
        return [
            (limit.loses, (seconds(self.stage, limit.since), seconds(self.stage, limit.until, _AGES)))
            for limit in self.stage.limits
            if leg.is_between(limit.between) and _is_on(limit.line, leg, wrong)
        ]

    def _runs(self, journey: Journey, leg: Leg) -> Iterator[Choice]:
        stage = self.stage
        closures = [c for c in stage.closures if isinstance(c, SectionClosure) and leg.is_between(c.between)]
        lines: list[tuple[bool, list[Span]]] = [(False, [])]
        for closure in closures:
            if closure.single_line and closure.line == leg.line(False) is not None:
                since, until = self._span(closure.since, closure.until)
                lines.append((True, [(-_AGES, since), (until, _AGES)]))
        for wrong, barred in lines:
            for closure in closures:
                if _is_on(closure.line, leg, wrong) and journey.train.number not in closure.admits:
                    barred.append(self._span(closure.since, closure.until))
            for cleared, since in self._just_cleared:
                if cleared.section is leg.section and cleared.line(False) == leg.line(wrong):
                    use = _line_use(cleared, False)
                    wait = (
                        use.release_time if cleared.direction != leg.direction else use.follow_time * (not use.shared)
                    )
                    barred += [(-_AGES, since + wait)] * (since + wait > 0)
            uses, limits = (_line_use(leg, wrong), *self._turns(journey, leg)), self._limits(leg, wrong)
            for lost, starts, stops in product(
                sorted({0, *(loses for loses, _ in limits)}), (False, True), (False, True)
            ):
                least = leg.least(stage, starts, stops) + lost
                operation = Operation(
                    (),
                    min_duration=least,
                    max_duration=least + stage.slack,
                    resources=uses,
                    barred=(*barred, *(span for loses, span in limits if loses > lost)),
                    reluctance=_WRONG_LINE_RELUCTANCE * wrong + bool(lost),
                )
                yield Choice(operation, starts=starts, stops=stops, wrong_line=wrong)


def _is_on(line: Direction | None, leg: Leg, wrong: bool) -> bool:
    return line is None or leg.line(wrong) in (None, line)


def _line_use(leg: Leg, wrong: bool) -> Use:
    section = leg.section
    headway = None if wrong else section.headway
    return Use(
        f"line {section.start} {section.end} {leg.line(wrong)}",
        leg.destination.intervals(leg.direction).meet,
        leg.direction,
        leg.origin.intervals(leg.direction).follow if headway is None else headway,
        shared=headway is not None,
    )


def _same_direction(halt: Halt, direction: Direction, move: str) -> tuple[Use, ...]:
    intervals = halt.station.intervals(direction)
    if not (intervals.arrive_depart or intervals.depart_arrive):
        return ()
    wait = intervals.arrive_depart if move == "in" else intervals.depart_arrive
    return (Use(f"moves {halt.station.code} {direction}", wait, move, instant=True),)


def _changed(choice: Choice, **changes: object) -> Choice:
    return replace(choice, operation=replace(choice.operation, **changes))


def _between(choice: Choice, first: int, last: int | None = None) -> Choice:
    bounds = [bound for bound in (last, choice.operation.start_ub) if bound is not None]
    return _changed(choice, start_lb=max(first, choice.operation.start_lb), start_ub=min(bounds, default=None))


def _linked(layers: list[list[Choice]]) -> list[Choice]:
    def joins(one: Choice, other: Choice) -> bool:
        return one.stops is None or other.starts in (None, one.stops)

    # A run that ends in a pass is of no use where the train must stop, and so on.
    for index in range(1, len(layers) - 1):
        before, after = layers[index - 1], layers[index + 1]
        layers[index] = [
            c for c in layers[index] if any(joins(b, c) for b in before) and any(joins(c, a) for a in after)
        ]
    choices: list[Choice] = []
    for layer, following in zip(layers, [*layers[1:], []], strict=True):
        first = len(choices) + len(layer)
        for choice in layer:
            successors = tuple(first + index for index, other in enumerate(following) if joins(choice, other))
            choices.append(_changed(choice, successors=successors))
    return choices
