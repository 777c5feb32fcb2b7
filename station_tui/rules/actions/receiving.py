"""Taking a train in."""

from msgspec.structs import replace

from station_tui.commands.trains import Accept, Arrive, Coming, NoOpposing, RouteIn
from station_tui.railway.places import LineId, place_name, side_of
from station_tui.railway.terms import Flag, HoldKind, Method, RecordPurpose
from station_tui.rules.actions.common import (
    come_out,
    inbound,
    lift_stops,
    newcomer,
    reception,
    scheduled,
    spend_run_orders,
)
from station_tui.rules.cars import head_of
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, advise, refuse
from station_tui.rules.lines import describe_hold, gives_records, is_two_way, needs_own_record, new_leg
from station_tui.rules.numbering import give_record, our_number
from station_tui.rules.registry import Steps, action
from station_tui.rules.works import proves
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Hold, Leg, Right, Route

# What is true of one departure only, and not of the train when it comes back.
_OF_THE_DEPARTURE = (
    Flag.RETURNS, Flag.BANKER_RETURNS, Flag.STOPS_IN_SECTION, Flag.TO_BRANCH,
    Flag.HEAD_PAST_SIGNAL, Flag.HEAD_PAST_ROUTE_SIGNAL, Flag.ON_CIRCUIT,
)  # fmt: skip


@action(Accept)
def accept(case: Case, command: Accept) -> Steps:
    train = newcomer(case, command.train)
    section = case.station.section(command.origin)
    leg = new_leg(case.state, section, command.line, outbound=False)
    yield from inbound(case, train, leg, command)
    if needs_own_record(case.state, section, leg):
        leg = replace(leg, record=our_number(case, leg.line, outbound=False))
        yield from give_record(case, RecordPurpose.BLOCK, leg.line, False, train.number, train.visit)
    elif leg.method == Method.TELEPHONE:
        leg = replace(leg, record=case.state.line(leg.line).basis)
    yield e.Accepted(train.visit, train.number, leg)
    yield from scheduled(train)
    if command.banker:
        yield their_banker(train, leg)


def their_banker(train: Train, leg: Leg) -> e.HoldPlaced:
    return e.HoldPlaced(Hold(HoldKind.BANKER, leg.line, train.inbound_number, train.visit, theirs=True))


@action(NoOpposing)
def no_opposing(case: Case, command: NoOpposing) -> Steps:
    """The train's acceptance keeps ours off the line, so the record stays true."""
    train = case.train(command.train)
    leg = inbound_leg(train)
    if train.entered(leg):
        raise Impossible("already-coming", train=train.inbound_number)
    yield from inbound(case, train, leg, command)
    yield from give_record(case, RecordPurpose.NO_OPPOSING, leg.line, False, train.inbound_number, train.visit)


@action(Coming)
def coming(case: Case, command: Coming) -> Steps:
    train = case.state.find(command.train)
    if train is None:
        if not command.origin:
            raise Impossible("never-accepted", 351, train=command.train)
        train = newcomer(case, command.train)
        leg = new_leg(case.state, case.station.section(command.origin), command.line, outbound=False)
        yield refuse("not-accepted", 351, train=train.number)
        yield from inbound(case, train, leg, command)
        yield e.Accepted(train.visit, train.number, leg)
        yield from scheduled(train)
    else:
        leg = inbound_leg(train)
        if train.approaching:
            raise Impossible("already-coming", train=train.inbound_number)
        section = case.station.section(leg.line)
        if command.origin not in (None, section.to) or (command.line and section.line(command.line) != leg.line):
            raise Impossible("other-leg", train=train.label)
        yield from inbound(case, train, leg, command)
    yield e.Approaching(train.visit, train.inbound_number, leg.line)
    if command.banker:
        yield their_banker(train, leg)


@action(RouteIn)
def route_in(case: Case, command: RouteIn) -> Steps:
    train = case.train(command.train)
    leg = inbound_leg(train)
    route = Route(
        command.track, command.through, command.guide, command.locked, command.consent, command.stop_outside,
        lit=command.lit,
    )  # fmt: skip
    # The same track may be given again with other particulars, as when the home signal fails in between.
    if train.route_in and (train.route_in == route or train.route_in.track != route.track):
        raise Impossible("route-already-set", 354, train=train.label, track=train.route_in.track)
    yield from reception(case, train, leg, route, command)
    yield e.RoutedIn(train.visit, train.inbound_number, route)


@action(Arrive)
def arrive(case: Case, command: Arrive) -> Steps:
    train = case.train(command.train)
    for rear in case.state.holds_of(train.visit, HoldKind.REMAINDER) if not train.inbound else ():
        raise Impossible("line-held", 369, place=place_name(rear.line), holder=describe_hold(rear))
    leg = inbound_leg(train)
    brought = casualty(case, command.partner, train, leg) if command.partner else None
    if train.route_in:
        yield from reception(case, train, leg, train.route_in, command)
    track = command.track or train.track
    if command.track and train.route_in and command.track != train.track:
        yield refuse("other-track", 351, train=train.label, track=train.route_in.track)
    if track is None:
        yield advise("track-unknown", train=train.number)
    yield from record_arrival(case, train, leg, track, command.incomplete)
    if brought:
        yield from _brought_in(case, brought, leg.line, track)


def casualty(case: Case, number: str, rescue: Train, leg: Leg) -> Train:
    """The train that a rescue brings out coupled to it."""
    train = case.train(number)
    there = [other for other, way in case.state.trains_on(leg.line) if other.entered(way)]
    if leg.method != Method.CLOSED or train is rescue or train not in there:
        raise Impossible("not-brought", 374, train=train.number, rescue=rescue.number)
    if train.inbound and train.outbound:
        raise Impossible("cancel-outgoing-first", 354, train=train.number)
    return train


def _brought_in(case: Case, train: Train, line: LineId, track: int | None) -> Steps:
    yield from lift_stops(case, train)
    visit = train.visit
    if train.outbound:
        visit = case.seq
        yield turned_back(case, train, train.outbound, visit, train.number)
    yield e.Arrived(visit, train.inbound_number, line, track, proves=())
    yield from spend_run_orders(case, train, line)


def turned_back(case: Case, train: Train, leg: Leg, visit: int, number: str) -> e.TurnedBack:
    flags = tuple(flag for flag in train.facts.flags if flag not in _OF_THE_DEPARTURE)
    head = head_of(case, train) if train.facts.listed else None  # it sets back as it stands
    back = Leg(leg.line, leg.method, wrong=bool(side_of(leg.line)) and not leg.wrong, record=leg.record, returning=True)
    return e.TurnedBack(
        train.visit, train.number, visit, number, back, replace(train.facts, flags=flags, returns_as=None, head=head)
    )


def inbound_leg(train: Train) -> Leg:
    if train.inbound is None:
        raise Impossible("has-left" if train.departed else "already-here", train=train.label)
    return train.inbound


def record_arrival(case: Case, train: Train, leg: Leg, track: int | None, incomplete: bool = False) -> Steps:
    state, section = case.state, case.station.section(leg.line)
    number, basis = train.inbound_number, None
    if not incomplete and leg.method != Method.CLOSED and gives_records(state, section, leg.line):
        yield from give_record(case, RecordPurpose.ARRIVAL, leg.line, False, number, train.visit)
        if leg.method == Method.TELEPHONE and not leg.returning and not is_two_way(state, section, leg):
            basis = our_number(case, leg.line, outbound=False)
    right = state.line(leg.line).right
    if state.phones_down and leg.method == Method.WRITTEN and not (right and right.after):
        # The neighbour has just used the line, so only the notice that this train carries can give it to us.
        yield e.RightChanged(leg.line, Right(ours=False))
    yield e.Arrived(
        train.visit, number, leg.line, track, incomplete, basis, () if incomplete else proves(case, train, leg)
    )
    yield from come_out(case, train, leg, incomplete)
    if leg.method == Method.CLOSED and not leg.returning:
        yield from spend_run_orders(case, train, leg.line)
