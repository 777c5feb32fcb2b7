"""Steps that several actions share."""

from collections.abc import Iterator

from msgspec.structs import replace

from station_tui.commands.registry import Command
from station_tui.railway.messages import msg, word
from station_tui.railway.places import LineId, lines_in, tracks_in
from station_tui.railway.station import Track
from station_tui.railway.terms import Allowance, HoldKind, Method, OrderKind
from station_tui.rules.authorities import ABOUT_A_LINE, AFTER_THE_ROUTE, RESCUERS
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, advise
from station_tui.rules.gate.conditions import comes_the_wrong_way, lines_beyond
from station_tui.rules.lines import describe_train
from station_tui.rules.movements import Inbound, LookingBeyond, Movement, Outbound, Overrunning, Reception
from station_tui.rules.plan import schedule_for
from station_tui.rules.registry import Steps
from station_tui.rules.settling import end_order
from station_tui.rules.tracks import passage
from station_tui.working import events as e
from station_tui.working.state import OrderInHand, Train, concerns
from station_tui.working.things import Hold, Leg, Route

# Good for one run over a line. The rest describe the train, and stay with it if it turns back.
_FOR_ONE_RUN = (
    *ABOUT_A_LINE,
    *AFTER_THE_ROUTE,
    Allowance.CLOSED_SECTION,
    Allowance.HEAD_PAST_SIGNAL,
    Allowance.DIVERSION,
)
_TRAIN_ORDERS = (OrderKind.SPEED, OrderKind.OTHER, OrderKind.SPECIAL_METHOD)


def newcomer(case: Case, number: str) -> Train:
    if other := case.state.find(number):
        raise already_working(other)
    return Train(case.seq, number, case.at, case.state.facts_of(number), schedule=schedule_for(case, number))


def scheduled(train: Train) -> Iterator[e.AnyEvent]:
    """Follows the event that brings a newcomer into working."""
    if train.schedule:
        yield e.Scheduled(train.visit, train.number, train.schedule)


def already_working(train: Train) -> Impossible:
    leg = train.inbound or train.outbound
    where = describe_train(train, leg) if leg else msg("holder.standing", train=train.number)
    return Impossible("already-working", train=train.label, where=where)


def standing(case: Case, number: str) -> tuple[Train, Track]:
    """With no route out, and so with no papers either."""
    train = case.train(number)
    if not train.standing:
        raise Impossible("has-left" if train.departed else "not-arrived", train=train.label)
    if train.track is None:
        raise Impossible("track-unknown", 351, train=train.number)
    if train.route_out:
        raise Impossible("route-out-is-set", 354, train=train.number)
    return train, case.station.track(train.track)


def not_honoured(key: str, why: str) -> Impossible:
    """A key that would do nothing is never passed over: the officer would take it to have been done."""
    return Impossible("key-not-honoured", name=word(key), why=msg(why))


def inbound(case: Case, train: Train, leg: Leg, step: Command) -> Iterator[Movement]:
    yield Inbound(step, case.station.section(leg.line), leg.line, train, leg)
    if comes_the_wrong_way(case, replace(train, inbound=leg)):
        yield from (LookingBeyond(step, case.station.section(line), line) for line in lines_beyond(case, leg.line))


def outbound(case: Case, train: Train, leg: Leg, step: Command) -> Outbound:
    return Outbound(step, case.station.section(leg.line), leg.line, train, leg)


def reception(case: Case, train: Train, leg: Leg, route: Route, step: Command) -> Iterator[Movement]:
    yield (way_in := passage(Reception, case, train, leg, route, step))
    if way_in.far_end not in way_in.track.traps:
        yield passage(Overrunning, case, train, leg, route, step)


def lifted(hold: Hold) -> e.HoldLifted:
    return e.HoldLifted(replace(hold, since=None))


def lift_stops(case: Case, train: Train, whole: bool = True) -> list[e.AnyEvent]:
    """The train no longer stands in the section. What it left there may still foul the other line."""
    kinds = (HoldKind.STOPPED, HoldKind.FOULED) if whole else (HoldKind.STOPPED,)
    return [lifted(hold) for hold in case.state.holds_of(train.visit, *kinds)]


def come_out(case: Case, train: Train, leg: Leg, incomplete: bool = False, at_neighbour: bool = False) -> Steps:
    """What else follows when a train leaves the section. One that was sent for vehicles left there brings them."""
    yield from lift_stops(case, train, whole=not incomplete)
    if incomplete:
        number = train.number if at_neighbour else train.inbound_number
        yield e.HoldPlaced(Hold(HoldKind.REMAINDER, leg.line, number, train.visit, at_neighbour))
        return
    for hold in case.state.holds_on(leg.line):
        if hold.kind == HoldKind.REMAINDER and leg.method == Method.CLOSED and _was_sent_for(case, train, hold):
            yield advise("remainder-fetched", 369, train=hold.train or "")
            yield lifted(hold)


def _was_sent_for(case: Case, train: Train, rear: Hold) -> bool:
    went_in_after = bool(rear.since and train.admitted and rear.since < train.admitted)
    return went_in_after and (case.class_of(train) in RESCUERS or train.has_been(rear.train or ""))


def spend_run_orders(case: Case, train: Train, line: LineId) -> Iterator[e.AnyEvent]:
    """Leave to run over a line is used up by the run."""
    for held in case.state.orders.values():
        for_a_track = tracks_in(held.places) and not lines_in(held.places)
        if (
            held.order.allowance in _FOR_ONE_RUN
            and held.names(train)
            and not for_a_track
            and concerns(held.places, line)
        ):
            yield from end_order(held)


def spend_orders(case: Case, *trains: Train) -> Iterator[e.AnyEvent]:
    """Permissions end with the visit. So does a limit without an end time, once its train has run under it."""
    others = [other for other in case.state.trains.values() if other not in trains]
    for held in case.state.orders.values():
        named, order = [train for train in trains if held.names(train)], held.order
        if order.kind == OrderKind.ALLOW:
            is_spent = bool(named)
        else:
            # Every `other` order has an end time, a day ahead unless it gave one.
            lasts = (order.until and order.kind != OrderKind.OTHER) or any(map(held.names, others))
            is_spent = order.kind in _TRAIN_ORDERS and not lasts and any(_has_run_under(held, t) for t in named)
        if is_spent:
            yield from end_order(held)


def _has_run_under(held: OrderInHand, train: Train) -> bool:
    leg = train.outbound or train.inbound
    if leg:
        return train.entered(leg) is not None and concerns(held.places, leg.line)
    return train.came_by is not None and concerns(lines_in(held.places), train.came_by)
