"""Each train's next step, for the board, for Enter and for `why`."""

from msgspec import Struct
from msgspec.structs import replace

from station_tui.commands import trains as c
from station_tui.commands.parser import write
from station_tui.commands.registry import Command
from station_tui.commands.shunts import ShuntDone
from station_tui.commands.station import ReceiveOrder, ShuntStop
from station_tui.commands.values import OrderRef
from station_tui.commands.yard import EngineOn
from station_tui.railway.places import section_of
from station_tui.railway.station import Section, Track
from station_tui.railway.terms import WITHOUT_PHONES, Method, OrderKind
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import direction_of, opposite
from station_tui.rules.case import Case
from station_tui.rules.engine import decide
from station_tui.rules.findings import Refusal
from station_tui.rules.lines import is_two_way, needs_own_record, new_leg, shared_line
from station_tui.rules.papers import (
    RED_SLIPS,
    awaited_orders,
    needs_first_block,
    papers_due,
    papers_missing,
    rests_on_first_block,
)
from station_tui.working.state import Train


class Step(Struct, frozen=True):
    command: Command
    # Keys that only the officer can fill: what a neighbour said, or what a panel shows.
    blanks: tuple[str, ...] = ()
    # The other tracks or neighbours that would do.
    others: tuple["Step", ...] = ()

    @property
    def line(self) -> str:
        unwritten = [blank for blank in self.blanks if getattr(self.command, blank, None) is None]
        return " ".join([write(self.command), *(f"{blank}=" for blank in unwritten)])


def next_verb(case: Case, train: Train) -> str:
    """Cheap enough to ask for every train on the board."""
    way_in, way_out = train.inbound, train.outbound
    if train.departed and way_out:
        return "return" if train.plans_to_return or way_out.method == Method.CLOSED else "reached"
    if way_in:
        if not train.entered(way_in) and not case.state.phones_down and way_in.method not in WITHOUT_PHONES:
            return "coming"
        if not train.route_in:
            return "offer" if _runs_through(case, train) and not way_out else _routing(case, train)
        if not train.route_in.through:
            return "arrive"
    elif train.track is None:
        return "place"
    elif _plan_for(case, train):
        return "shunt-done"
    elif train.moving_from or train.engine_off:
        return "shunt-stop" if train.moving_from else "engine-on"
    if not way_out:
        return "release" if train.standing and train.schedule and not train.schedule.departs else "offer"
    if not train.route_out:
        return "route-out"
    if awaited_orders(case, train, way_out):
        return "order"
    if papers_missing(case, train, way_out):
        return "issue"
    return "pass" if way_in else "depart"


def _plan_for(case: Case, train: Train) -> int | None:
    return next((entry for entry, held in case.state.shunts.items() if held.sheet.visit == train.visit), None)


def _runs_through(case: Case, train: Train) -> bool:
    """By the plan; or without one, because it has been offered onward before it is in."""
    assert train.inbound
    planned = train.schedule.to if train.schedule else None
    onward = train.outbound.line if train.outbound else planned
    if (
        not onward
        or not case.station.find_section(section_of(onward))
        or (train.schedule and not train.schedule.passes)
    ):
        return False
    return case.station.section(onward).direction != case.station.section(train.inbound.line).direction


def _routing(case: Case, train: Train) -> str:
    return "route-through" if train.outbound and _runs_through(case, train) else "route-in"


def first_step(case: Case, schedule: Schedule) -> Step:
    """For a train of the plan that is not in working yet."""
    station = case.station
    if schedule.arrives is None:
        free = [track.number for track in station.tracks if not case.state.trains_at(track.number)]
        tracks = dict.fromkeys([*filter(None, [schedule.track]), *free, station.tracks[0].number])
        steps = [Step(c.Place(schedule.train, track)) for track in tracks]
    else:
        travel = direction_of(schedule.train)
        sections = sorted(station.sections, key=lambda s: (s.to != schedule.origin, s.travel(False) != travel))
        steps = [Step(c.Accept(schedule.train, section.to)) for section in sections]
    return replace(steps[0], others=tuple(steps[1:]))


def next_step(case: Case, train: Train) -> Step:
    number, verb = train.number, next_verb(case, train)
    match verb:
        case "route-in" | "route-through":
            return _route_in(case, train)
        case "offer":
            return _offer(case, train)
        case "issue":
            return _issue(case, train)
        case "order":
            assert train.outbound
            what = next(iter(awaited_orders(case, train, train.outbound)))
            section = section_of(train.outbound.line)
            order = ReceiveOrder(OrderRef("…"), OrderKind.ALLOW, "…", section, allowance=what, train=number)
            return Step(order, ("order", "by"))
        case "place":
            return Step(c.Place(number, case.station.tracks[0].number))
        case "shunt-stop":
            assert train.stood_from
            return Step(ShuntStop(train.stood_from))
        case "shunt-done":
            return Step(ShuntDone(_plan_for(case, train) or 0), ("secured",))
        case "engine-on":
            return Step(EngineOn(number), others=(Step(EngineOn(number, electric=True)), Step(c.Release(number))))
        case "release":
            return Step(c.Release(number))
        case "reached":
            by_record = train.outbound and train.outbound.method == Method.TELEPHONE and not case.state.phones_down
            return Step(c.Reached(number), ("record",) if by_record else ())
        case "coming" | "arrive":
            return Step({"coming": c.Coming, "arrive": c.Arrive}[verb](train.inbound_number))
        case _:
            return Step({"route-out": c.RouteOut, "depart": c.Depart, "pass": c.Pass, "return": c.Return}[verb](number))


def obstacles(case: Case, train: Train) -> tuple[Step, list[Refusal]]:
    step = next_step(case, train)
    # Registering an order is never refused: what stands in the way is the lack of it.
    command = c.Issue(train.number) if isinstance(step.command, ReceiveOrder) else step.command
    return step, decide(case, command).refusals


def _route_in(case: Case, train: Train) -> Step:
    assert train.inbound
    section = case.station.section(train.inbound.line)
    through = _routing(case, train) == "route-through"
    odd, number = section.travel(outbound=False) == "down", train.inbound_number
    planned = train.schedule.track if train.schedule else None

    def preference(track: Track) -> tuple[bool, ...]:
        return track.number != planned, not track.receiving, track.main != through, track.number % 2 != odd

    tracks = sorted(case.station.tracks, key=preference)
    stopping: list[Command] = [c.RouteIn(number, track.number) for track in tracks]
    mains = [track.number for track in tracks if track.main or track.number == planned]
    passing: list[Command] = [c.RouteThrough(number, t) if through else c.RouteIn(number, t, True) for t in mains]
    commands = passing + stopping if through else stopping + passing
    refusals = [len(decide(case, command).refusals) for command in commands]
    best, *rest = [command for command, count in zip(commands, refusals, strict=True) if count == min(refusals)]
    return Step(best, others=tuple(Step(command) for command in sorted(rest, key=lambda each: each not in passing)))


def onward_section(case: Case, train: Train) -> Section:
    """Straight on, or the way its number points; back only where there is no other way."""
    if train.schedule and train.schedule.to in [section.to for section in case.station.sections]:
        return case.station.section(train.schedule.to or "")
    came = train.inbound.line if train.inbound else train.came_by
    ahead = opposite(case.station.section(came).direction) if came and not train.former else direction_of(train.number)
    sections = case.station.sections
    ordered = [
        place for order in case.state.orders.values() if order.names(train)
        for place in order.order.places
    ]  # fmt: skip
    named = [section for section in sections if set(section.line_ids()) & set(ordered) and section.direction == ahead]
    return next(iter(named or [section for section in sections if section.direction == ahead]), sections[0])


def _offer(case: Case, train: Train) -> Step:
    def toward(section: Section) -> Step:
        leg = new_leg(case.state, section, None, outbound=True)
        planned = train.schedule if train.schedule and train.schedule.to in (None, section.to) else None
        alias = planned.leaves_as if planned and planned.leaves_as != train.number else None
        consent = section.lines == 1 and leg.method == Method.AUTOMATIC
        command = c.Offer(train.number, section.to, consent=consent, alias=alias)
        return Step(command, ("record",) if needs_own_record(case.state, section, leg) else ())

    likely = onward_section(case, train)
    others = sorted(case.station.sections, key=lambda section: section.direction != likely.direction)
    steps = [toward(section) for section in others if section is not likely]
    # A through train whose line ahead is busy has to be taken in all the same.
    steps += [_route_in(case, train)] if train.inbound and not train.route_in else []
    return replace(toward(likely), others=tuple(steps))


def _issue(case: Case, train: Train) -> Step:
    leg = train.outbound
    assert leg
    section, missing = case.station.section(leg.line), papers_missing(case, train, leg)
    blanks = []
    if needs_first_block(missing) or rests_on_first_block(case, train, leg):
        blanks.append("first-block")
    if needs_first_block(missing) and is_two_way(case.state, section, leg) and not leg.record:
        blanks.append("record")
    if any(due.kind in RED_SLIPS for due in missing) and shared_line(case.state, section) == leg.line:
        blanks.append("next")
    return Step(c.Issue(train.number), tuple(blanks))


def progress(case: Case, train: Train) -> list[tuple[str, bool]]:
    """The steps of the leg that the train is on, each with whether it is done."""
    way_in, way_out = train.inbound, train.outbound
    steps = []
    if way_in:
        steps = [("accept", True), ("coming", bool(train.entered(way_in))), ("route-in", bool(train.route_in))]
        if not train.route_in and _runs_through(case, train):
            return [*steps[:2], ("offer", bool(way_out)), ("route-through", False), ("pass", False)]
        if not (train.route_in and train.route_in.through):
            return [*steps, ("arrive", False)]
    steps += [("offer", bool(way_out)), ("route-out", bool(train.route_out or train.departed))]
    if way_out and not train.departed and awaited_orders(case, train, way_out):
        steps += [("order", False), ("issue", False)]
    elif way_out and not train.departed and papers_due(case, train, way_out):
        steps.append(("issue", not papers_missing(case, train, way_out)))
    return [*steps, ("pass", False)] if way_in else [*steps, ("depart", bool(train.departed)), ("reached", False)]
