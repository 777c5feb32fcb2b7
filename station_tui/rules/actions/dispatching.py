"""Sending a train on."""

from msgspec.structs import replace

from station_tui.commands.registry import Command
from station_tui.commands.trains import (
    Cancel,
    Depart,
    Issue,
    Offer,
    Pass,
    Reached,
    RouteIn,
    RouteOut,
    RouteThrough,
    Withdraw,
)
from station_tui.railway.terms import Allowance, Flag, HoldKind, Method, OrderKind, RecordPurpose, SlipKind
from station_tui.rules.actions.common import (
    come_out,
    lift_stops,
    lifted,
    not_honoured,
    outbound,
    reception,
    spend_orders,
)
from station_tui.rules.actions.receiving import casualty, inbound_leg, record_arrival, route_in
from station_tui.rules.actions.trains import renumbered
from station_tui.rules.authorities import AFTER_THE_ROUTE
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, refuse
from station_tui.rules.lines import (
    METHOD_ARTICLE,
    gives_records,
    is_two_way,
    method_of,
    needs_own_record,
    new_leg,
    pick_line,
    right_by_direction,
    trains_gone,
)
from station_tui.rules.movements import Dispatch
from station_tui.rules.numbering import give_record, hear_record
from station_tui.rules.papers import orders_for, papers_missing
from station_tui.rules.registry import Steps, action
from station_tui.rules.settling import end_order
from station_tui.rules.slips import fill_in
from station_tui.rules.tracks import passage
from station_tui.rules.works import proves
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Hold, Leg, Route


@action(Offer)
def offer(case: Case, command: Offer) -> Steps:
    train = case.train(command.train)
    if train.outbound:
        raise Impossible("has-left" if train.departed else "already-offered", train=train.label)
    renaming: list[e.AnyEvent] = []
    if command.alias and command.alias != train.number:
        train, renaming = renumbered(case, train, command.alias)
    section = case.station.section(command.to)
    leg = replace(new_leg(case.state, section, command.line, outbound=True), consent=command.consent)
    if leg.method == Method.TELEPHONE:
        rests_on = None if needs_own_record(case.state, section, leg) else case.state.line(leg.line).basis
        leg = replace(leg, record=command.record or rests_on)
    elif leg.method == Method.AUTOMATIC:
        leg = replace(leg, record=command.record)
    yield outbound(case, train, leg, command)
    yield from renaming
    yield e.Offered(train.visit, train.number, leg)
    if leg.record:
        purpose = RecordPurpose.BLOCK if leg.method == Method.TELEPHONE else RecordPurpose.NO_OPPOSING
        yield from hear_record(command.record, purpose, leg.line, True, train)


def _leg_before_departure(train: Train) -> Leg:
    if train.departed:
        raise Impossible("has-left", train=train.label)
    if train.outbound is None:
        raise Impossible("not-offered", 351, train=train.number)
    return train.outbound


def _checks(case: Case, train: Train, leg: Leg, step: Command) -> Steps:
    yield outbound(case, train, leg, step)
    if train.route_out:
        yield passage(Dispatch, case, train, leg, train.route_out, step)


@action(RouteOut)
def route_out(case: Case, command: RouteOut) -> Steps:
    train = case.train(command.train)
    leg = _leg_before_departure(train)
    if train.track is None:
        key = "no-track-yet" if train.inbound else "track-unknown"
        raise Impossible(key, 351, train=train.number)
    route, old = Route(train.track, guide=command.guide, locked=command.locked, lit=command.lit), train.route_out
    if old and old.guide == route.guide and old.locked >= route.locked and old.lit >= route.lit:
        raise Impossible("route-out-already-set", train=train.number)
    yield outbound(case, train, leg, command)
    yield passage(Dispatch, case, train, leg, route, command)
    yield e.RoutedOut(train.visit, train.number, train.track, command.locked, command.guide, command.lit)


@action(RouteThrough)
def route_through(case: Case, command: RouteThrough) -> Steps:
    """Both routes of a through train at once, each checked as if it were set by itself."""
    way_in = RouteIn(
        command.train, command.track, True, command.guide, command.locked, command.consent, lit=command.lit
    )
    train = case.train(command.train)
    leg = _leg_before_departure(train)
    if train.route_in:
        raise Impossible("route-already-set", 354, train=train.label, track=train.route_in.track)
    *checks, routed_in = route_in(case, way_in)
    yield from checks
    on_track, way_out = replace(train, track=command.track), RouteOut(command.train, command.locked)
    yield outbound(case, on_track, leg, way_out)
    yield passage(Dispatch, case, on_track, leg, Route(command.track, locked=command.locked, lit=command.lit), way_out)
    yield routed_in
    yield e.RoutedOut(train.visit, train.number, command.track, command.locked, lit=command.lit)


@action(Issue)
def issue(case: Case, command: Issue) -> Steps:
    train = case.train(command.train)
    leg = _leg_before_departure(train)
    yield from _checks(case, train, leg, command)
    missing = papers_missing(case, train, leg)
    if not missing:
        article = METHOD_ARTICLE[method_of(case.state, case.station.section(leg.line), leg.line)]
        key = "already-issued" if case.state.papers_of(train) else "no-paper-due"
        raise Impossible(key, article, train=train.number)
    if not train.route_out:
        raise Impossible("route-before-paper", 351 if missing[0].order else missing[0].article, train=train.number)
    if command.record and not any(due.kind == SlipKind.GREEN_PERMIT for due in missing):
        raise not_honoured("record", "cause.no-green-permit")
    yield from fill_in(case, outbound(case, train, leg, command), missing, command)
    yield from hear_record(command.record, RecordPurpose.NO_OPPOSING, leg.line, True, train)


@action(Withdraw)
def withdraw(case: Case, command: Withdraw) -> Steps:
    train = case.train(command.train)
    if train.departed:
        raise Impossible("has-left", train=train.label)
    if not (slips := case.state.papers_of(train)):
        raise Impossible("no-papers", train=train.number)
    yield from (e.SlipVoided(slip.serial, train.visit) for slip in slips)
    for held in case.state.orders.values():
        if held.order.allowance in AFTER_THE_ROUTE and any(slip.order == held.order.key for slip in slips):
            yield from end_order(held)


def _leg_of_departure(case: Case, train: Train, command: Depart | Pass) -> Leg:
    if train.departed:
        raise Impossible("has-left", train=train.label)
    if train.outbound:
        section = case.station.section(train.outbound.line)
        asked = pick_line(case.state, section, command.line, outbound=True)
        if command.to not in (None, section.to) or (command.line and asked != train.outbound.line):
            raise Impossible("other-leg", train=train.label)
        return train.outbound
    if not command.to:
        raise Impossible("never-offered", 351, train=train.number)
    return new_leg(case.state, case.station.section(command.to), command.line, outbound=True)


def leave(case: Case, train: Train, leg: Leg, passed: bool) -> Steps:
    if not train.outbound:
        yield e.Offered(train.visit, train.number, leg)
    orders = orders_for(case, train, leg)
    keys = tuple(order.key for order in orders)
    yield e.Departed(train.visit, train.number, leg.line, train.track, passed, case.is_passenger(train), keys)
    if train.has(Flag.BANKER_RETURNS):
        yield e.HoldPlaced(Hold(HoldKind.BANKER, leg.line, train.number, train.visit))
    for order in orders:
        held = case.state.orders[order.key]
        # Only wrong-direction running may be allowed for a succession of trains.
        used_up = order.kind == OrderKind.ALLOW and not order.train and order.allowance != Allowance.WRONG_LINE
        if used_up or (order.steps and not order.kmh and held.trains + 1 >= len(order.steps)):
            yield from end_order(held)


@action(Depart)
def depart(case: Case, command: Depart) -> Steps:
    train = case.train(command.train)
    if train.inbound:
        raise Impossible("not-arrived", 360, train=train.label)
    leg = _leg_of_departure(case, train, command)
    yield from _checks(case, train, leg, command)
    yield from leave(case, train, leg, passed=False)


@action(Pass)
def run_through(case: Case, command: Pass) -> Steps:
    train = case.train(command.train)
    way_in = inbound_leg(train)
    way_out = _leg_of_departure(case, train, command)
    if train.route_in:
        yield from reception(case, train, way_in, train.route_in, command)
    yield from _checks(case, train, way_out, command)
    yield from record_arrival(case, train, way_in, train.track)
    yield from leave(case, train, way_out, passed=True)


@action(Reached)
def reached(case: Case, command: Reached) -> Steps:
    state, train = case.state, case.train(command.train)
    leg = train.outbound
    if not leg or not train.departed:
        raise Impossible("not-departed", 360, train=train.number)
    section, whole = case.station.section(leg.line), not command.incomplete
    brought = [casualty(case, command.partner, train, leg)] if command.partner else []
    if leg.method == Method.TELEPHONE and whole and not state.phones_down and command.record is None:
        yield refuse("arrival-record", 322, train=train.number)
    if train.plans_to_return and leg.method == Method.TELEPHONE:
        yield refuse("was-to-return", 321, train=train.number)
    ahead = _must_be_in_too(case, train, leg)
    for other in ahead:
        assert other.outbound
        yield e.ReachedNeighbour(
            other.visit, other.number, leg.line, inferred=True, proves=proves(case, other, other.outbound)
        )
    yield from hear_record(command.record, RecordPurpose.ARRIVAL, leg.line, True, train)
    rests = (
        whole
        and leg.method == Method.TELEPHONE
        and gives_records(state, section, leg.line)
        and not is_two_way(state, section, leg)
    )
    shown = proves(case, train, leg) if whole else ()
    yield e.ReachedNeighbour(
        train.visit, train.number, leg.line, command.record if rests else None, False, not whole, shown
    )
    yield from come_out(case, train, leg, not whole, at_neighbour=True)
    for other in brought:
        yield from lift_stops(case, other)
        if other.outbound:
            yield e.ReachedNeighbour(other.visit, other.number, leg.line, proves=())
        else:
            yield e.TurnedBack(other.visit, other.inbound_number)
    yield from spend_orders(case, train, *ahead, *brought)


def _must_be_in_too(case: Case, train: Train, leg: Leg) -> list[Train]:
    """Under automatic block, those that left before it. One that is stopped, or comes back, needs its own entry."""
    gone = trains_gone(case.state, leg.line)
    return [
        other
        for other in gone[: gone.index(train)]
        if other.outbound and other.outbound.method == leg.method == Method.AUTOMATIC
        and not other.has(Flag.RETURNS) and not case.state.holds_of(other.visit, HoldKind.STOPPED)
    ]  # fmt: skip


@action(Cancel)
def cancel(case: Case, command: Cancel) -> Steps:
    state, train = case.state, case.train(command.train)
    if train.departed:
        raise Impossible("has-left", 354, train=train.label)
    if command.to and command.origin:
        raise not_honoured("from", "cause.one-side")
    if command.route and command.record:
        raise not_honoured("record", "cause.route-only")
    going = bool(command.to) or (not command.origin and bool(train.route_out if command.route else train.outbound))
    leg = train.outbound if going else train.inbound
    if leg is None or (command.route and not (train.route_out if going else train.route_in)):
        raise Impossible("nothing-to-cancel", train=train.label)
    section = case.station.section(leg.line)
    if (command.to or command.origin or section.to) != section.to:
        raise Impossible("other-leg", train=train.label)
    if not going and (train.route_out if command.route else train.outbound):
        raise Impossible("cancel-outgoing-first", 354, train=train.number)
    if not going and not command.route and train.entered(leg):
        raise Impossible("already-in-section", 351, train=train.inbound_number)
    number = train.number if going else train.inbound_number
    if not command.route:
        yield from hear_record(command.record, RecordPurpose.CANCEL, leg.line, going, train)
        if command.record is None and leg.method == Method.TELEPHONE and not state.phones_down:
            yield from give_record(case, RecordPurpose.CANCEL, leg.line, going, number, train.visit)
        if not going:
            yield from map(lifted, state.holds_of(train.visit, HoldKind.BANKER))
    yield e.Cancelled(train.visit, number, going, command.route)
    if not command.route and state.phones_down and not state.was_without_phones(case.at):
        # The block was gone before the failure, so it gave nobody the right to send.
        yield e.RightChanged(leg.line, right_by_direction(section, leg.line))
