"""Taking a train in."""

from msgspec.structs import replace

from station_tui.commands.trains import Accept, Arrive, Coming, Pass, RouteIn
from station_tui.rules.actions.common import fetch_remainder, inbound, lift_stops, newcomer, reception, scheduled
from station_tui.rules.case import Arrival, Case
from station_tui.rules.findings import Impossible, caution, refuse
from station_tui.rules.lines import gives_records, is_two_way, needs_own_record, new_leg, shared_line
from station_tui.rules.numbering import give_record, our_number
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Hold, Leg, Right, Route


@action(Accept)
def accept(case: Case, command: Accept) -> Steps:
    train = newcomer(case, command.train)
    section = case.station.section(command.origin)
    leg = new_leg(case.state, section, command.line, outbound=False)
    yield inbound(case, train, leg, command)
    if needs_own_record(case.state, section, leg):
        leg = replace(leg, record=our_number(case, leg.line, outbound=False))
        yield from give_record(case, "block", leg.line, False, train.number, train.visit)
    elif leg.method == "telephone":
        leg = replace(leg, record=case.state.line(leg.line).basis)
    yield e.Accepted(train.visit, train.number, leg)
    yield from scheduled(train)
    if command.banker:
        yield e.HoldPlaced(Hold("banker", leg.line, train.number, train.visit, theirs=True))


@action(Coming)
def coming(case: Case, command: Coming) -> Steps:
    train = case.state.find(command.train)
    if train is None:
        if not command.origin:
            raise Impossible("never-accepted", article="351", train=command.train)
        train = newcomer(case, command.train)
        leg = new_leg(case.state, case.station.section(command.origin), command.line, outbound=False)
        yield refuse("not-accepted", article="351", train=train.number)
        yield inbound(case, train, leg, command)
        yield e.Accepted(train.visit, train.number, leg)
        yield from scheduled(train)
    else:
        leg = inbound_leg(train)
        if train.approaching:
            raise Impossible("already-coming", train=train.inbound_number)
        section = case.station.section(leg.line)
        if command.origin not in (None, section.to) or (command.line and section.line(command.line) != leg.line):
            raise Impossible("other-leg", train=train.label)
        yield inbound(case, train, leg, command)
    yield e.Approaching(train.visit, train.inbound_number, leg.line)


@action(RouteIn)
def route_in(case: Case, command: RouteIn) -> Steps:
    train = case.train(command.train)
    leg = inbound_leg(train)
    route = Route(command.track, command.through, command.guide, command.locked, command.consent, command.stop_outside)
    # The same track may be given again with other particulars, as when the home signal fails in between.
    if train.route_in and (train.route_in == route or train.route_in.track != route.track):
        raise Impossible("route-already-set", article="354", train=train.label, track=train.route_in.track)
    yield reception(case, train, leg, route, command)
    yield e.RoutedIn(train.visit, train.inbound_number, route)


@action(Arrive)
def arrive(case: Case, command: Arrive) -> Steps:
    left = [h for h in case.state.holds if h.kind == "remainder" and h.train == command.train]
    train = case.state.find(command.train)
    if left and not (train and train.inbound) and not command.incomplete:
        yield from _remainder_arrives(case, left[0])
        return
    train = case.train(command.train)
    leg = inbound_leg(train)
    yield from check_arrival(case, train, leg, command)
    track = command.track or train.track
    if command.track and train.route_in and command.track != train.track:
        yield refuse("other-track", article="351", train=train.label, track=train.route_in.track)
    if track is None:
        yield caution("track-unknown", train=train.number)
    yield from record_arrival(case, train, leg, track, command.incomplete)


def _remainder_arrives(case: Case, hold: Hold) -> Steps:
    yield e.HoldLifted(hold)
    if gives_records(case.state, case.station.section(hold.line), Leg(hold.line, "telephone")):
        yield from give_record(case, "arrival", hold.line, False, hold.train, hold.visit)


def inbound_leg(train: Train) -> Leg:
    if train.inbound is None:
        raise Impossible("has-left" if train.departed else "already-here", train=train.label)
    return train.inbound


def check_arrival(case: Case, train: Train, leg: Leg, step: Arrive | Pass) -> Steps:
    yield Arrival(train, leg, case.station.section(leg.line), step)
    if train.route_in:
        yield reception(case, train, leg, train.route_in, step)


def record_arrival(case: Case, train: Train, leg: Leg, track: int | None, incomplete: bool = False) -> Steps:
    state, section = case.state, case.station.section(leg.line)
    number, basis = train.inbound_number, None
    if not incomplete and gives_records(state, section, leg):
        yield from give_record(case, "arrival", leg.line, False, number, train.visit)
        if leg.method == "telephone" and not leg.returning and not is_two_way(state, section, leg):
            basis = our_number(case, leg.line, outbound=False)
    right = state.line(leg.line).right
    if state.phones_down and shared_line(state, section) == leg.line and leg.method == "written" and (
        not right or not right.after
    ):  # fmt: skip
        # The neighbour has just used the line, so only the notice that this train carries can give it to us.
        yield e.RightChanged(leg.line, Right(ours=False))
    yield e.Arrived(train.visit, number, leg.line, track, incomplete, basis)
    yield from lift_stops(case, train)
    if incomplete:
        yield e.HoldPlaced(Hold("remainder", leg.line, number, train.visit))
    else:
        yield from fetch_remainder(case, leg)
