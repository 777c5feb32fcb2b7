"""Steps that several actions share."""

from collections.abc import Iterator

from station_tui.commands.registry import Command
from station_tui.messages import msg
from station_tui.rules.case import Case, Dispatch, Inbound, Outbound, Reception
from station_tui.rules.findings import Caution, Impossible, caution
from station_tui.rules.lines import describe_train
from station_tui.rules.plan import schedule_for
from station_tui.rules.settling import end_order
from station_tui.working.events import AnyEvent, HoldLifted, Scheduled
from station_tui.working.state import Train
from station_tui.working.things import Leg, Route

_TRAIN_ORDERS = ("allow", "speed", "other", "special-method")


def newcomer(case: Case, number: str) -> Train:
    if other := case.state.find(number):
        raise already_working(other)
    return Train(case.seq, number, case.at, case.state.facts_of(number), schedule=schedule_for(case, number))


def scheduled(train: Train) -> Iterator[AnyEvent]:
    """Follows the event that brings a newcomer into working."""
    if train.schedule:
        yield Scheduled(train.visit, train.number, train.schedule)


def already_working(train: Train) -> Impossible:
    leg = train.inbound or train.outbound
    where = describe_train(train, leg) if leg else msg("holder.standing", train=train.number)
    return Impossible("already-working", train=train.label, where=where)


def inbound(case: Case, train: Train, leg: Leg, step: Command) -> Inbound:
    return Inbound(train, leg, case.station.section(leg.line), step)


def outbound(case: Case, train: Train, leg: Leg, step: Command) -> Outbound:
    return Outbound(train, leg, case.station.section(leg.line), step)


def reception(case: Case, train: Train, leg: Leg, route: Route, step: Command) -> Reception:
    return Reception(train, leg, case.station.section(leg.line), route, case.station.track(route.track), step)


def dispatch(case: Case, train: Train, leg: Leg, route: Route, step: Command) -> Dispatch:
    return Dispatch(train, leg, case.station.section(leg.line), route, case.station.track(route.track), step)


def spend_orders(case: Case, *trains: Train) -> Iterator[AnyEvent]:
    """Orders for a train end with its run, so that tomorrow's train of that number cannot use them."""
    for held in case.state.orders.values():
        order = held.order
        if order.kind in _TRAIN_ORDERS and order.train and any(train.answers_to(order.train) for train in trains):
            yield from end_order(held)


def lift_stops(case: Case, *trains: Train) -> Iterator[AnyEvent]:
    """A train that is out of the section no longer stands in it."""
    for hold in case.state.holds:
        if hold.kind in ("stopped", "fouled") and any(train.answers_to(hold.train or "") for train in trains):
            yield HoldLifted(hold)


def fetch_remainder(case: Case, leg: Leg) -> Iterator[AnyEvent | Caution]:
    """The train sent into a closed section brings out what was left there, unless it too arrives incomplete."""
    if leg.method == "closed":
        for hold in case.state.holds_on(leg.line):
            if hold.kind == "remainder":
                yield caution("remainder-fetched", article="369", train=hold.train or "")
                yield HoldLifted(hold)
