"""A train that stops or turns back in the section, and a banker that comes back."""

from station_tui.commands.trains import BankerBack, Resumed, Return, Stopped
from station_tui.railway.places import place_name
from station_tui.railway.terms import HoldKind, Method, RecordPurpose
from station_tui.railway.trains import numbers_of, same_train
from station_tui.rules.actions.common import (
    already_working,
    come_out,
    lift_stops,
    lifted,
    not_honoured,
    spend_orders,
    spend_run_orders,
)
from station_tui.rules.actions.receiving import turned_back
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, advise, refuse
from station_tui.rules.lines import describe_hold, gives_records
from station_tui.rules.movements import SettingBack
from station_tui.rules.numbering import give_record, hear_record
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Hold, Leg


@action(Return)
def turn_back(case: Case, command: Return) -> Steps:
    train = case.train(command.train)
    if train.inbound and not train.is_setting_back and (train.entered(train.inbound) or case.state.phones_down):
        yield from _back_to_neighbour(case, train, train.inbound, command)
        return
    leg = train.outbound
    if not leg or not train.departed:
        raise Impossible("not-in-section", train=train.label)
    if command.record:
        raise not_honoured("record", "cause.our-own-record")
    number = command.alias or train.facts.returns_as or numbers_of(train.number)[-1]
    if (other := case.state.find(number)) and other is not train:
        raise already_working(other)
    yield SettingBack(command, case.station.section(leg.line), leg.line, train, leg)
    yield turned_back(case, train, leg, case.seq, number)
    yield from spend_run_orders(case, train, leg.line)


def _back_to_neighbour(case: Case, train: Train, leg: Leg, command: Return) -> Steps:
    if train.outbound:
        raise Impossible("cancel-outgoing-first", 354, train=train.number)
    if command.alias:
        raise not_honoured("as", "cause.goes-to-neighbour")
    if leg.method == Method.TELEPHONE and not case.state.phones_down and command.record is None:
        yield refuse("return-record", 322, train=train.inbound_number)
    yield advise("back-at-neighbour", train=train.inbound_number)
    yield from hear_record(command.record, RecordPurpose.ARRIVAL, leg.line, False, train)
    yield e.TurnedBack(train.visit, train.inbound_number)
    yield from come_out(case, train, leg, at_neighbour=True)
    yield from spend_orders(case, train)


@action(BankerBack)
def banker_back(case: Case, command: BankerBack) -> Steps:
    train = case.state.find(command.train)
    bankers = (hold for hold in case.state.holds if hold.kind == HoldKind.BANKER)
    hold = next(
        (h for h in bankers if same_train(h.train or "", command.train) or (train and train.has_been(h.train or ""))),
        None,
    )
    if hold is None:
        raise Impossible("no-banker", train=command.train)
    if command.record and not hold.theirs:
        raise not_honoured("record", "cause.our-own-record")
    with_records = gives_records(case.state, case.station.section(hold.line), hold.line)
    if hold.theirs and with_records and command.record is None:
        yield refuse("banker-record", 322, train=command.train)
    yield lifted(hold)
    if command.record:
        yield e.RecordNoted(command.record, False, RecordPurpose.BANKER, hold.line, False, hold.train, hold.visit)
    elif with_records and not hold.theirs:
        yield from give_record(case, RecordPurpose.BANKER, hold.line, True, hold.train, hold.visit)


@action(Stopped)
def stopped(case: Case, command: Stopped) -> Steps:
    train = case.train(command.train)
    leg = train.outbound if train.departed else train.inbound
    number = train.number if train.departed else train.inbound_number
    rear = case.state.holds_of(train.visit, HoldKind.REMAINDER)
    if leg:
        line, holds = leg.line, [Hold(HoldKind.STOPPED, leg.line, number, train.visit)]
    elif rear and command.fouls:
        line, holds = rear[0].line, []
    else:
        raise Impossible("not-in-section", train=train.label)
    if command.fouls:
        holds += [
            Hold(HoldKind.FOULED, beside, number, train.visit) for beside in case.station.section(line).beside(line)
        ]
    yield from (e.HoldPlaced(hold) for hold in holds if not any(map(hold.is_same, case.state.holds)))
    if command.text:
        yield e.Remarked(train.visit, number, command.text)


@action(Resumed)
def resumed(case: Case, command: Resumed) -> Steps:
    train = case.train(command.train)
    if not case.state.holds_of(train.visit, HoldKind.STOPPED):
        for rear in case.state.holds_of(train.visit, HoldKind.REMAINDER):
            raise Impossible("line-held", 369, place=place_name(rear.line), holder=describe_hold(rear))
        raise Impossible("not-stopped", train=command.train)
    yield from lift_stops(case, train)
