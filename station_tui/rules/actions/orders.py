"""Registering orders. An order that was received is never refused; what it changes may have to wait."""

from datetime import datetime, timedelta

from msgspec.structs import replace

from station_tui.commands.station import ChangeBlock, OwnOrder, ReadOrder, ReceiveOrder, Relay
from station_tui.commands.values import OrderRef
from station_tui.railway.station import WHOLE_STATION, section_of, track_place
from station_tui.railway.time import book_day
from station_tui.railway.trains import same_train
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible
from station_tui.rules.lines import pick_line
from station_tui.rules.numbering import give_record, hear_record, next_entry, our_number
from station_tui.rules.papers import AUTHORITY_ORDERS, papers_missing
from station_tui.rules.registry import Steps, action
from station_tui.rules.wording import order_summary
from station_tui.working import events as e
from station_tui.working.state import State
from station_tui.working.things import Order

OTHER_ORDERS_STAND = timedelta(hours=24)


def is_named(reference: OrderRef, number: str, issued: datetime) -> bool:
    return number.lstrip("0") == reference.number.lstrip("0") and reference.day in (None, issued.date())


def orders_named(state: State, reference: OrderRef) -> list[Order]:
    """Those still in hand, newest first: a number that has come round again means the later order."""
    orders = (held.order for held in reversed(state.orders.values()))
    return [order for order in orders if order.source != "record" and is_named(reference, order.number, order.issued)]


@action(ReceiveOrder)
def receive(case: Case, command: ReceiveOrder) -> Steps:
    state, kind = case.state, command.order_kind
    places: list[str] = []
    if command.section:
        places += case.station.section(command.section).line_ids(None if kind == "double-line" else command.line)
    if command.track:
        places.append(track_place(command.track))
    revoked = next(iter(orders_named(state, command.of)), None) if command.of and kind == "revoke" else None
    if revoked:
        places = state.orders[revoked.key].active + state.orders[revoked.key].waiting
    start = command.start.around(case.at) if command.start else None
    until = command.until.ahead_of(max(start or case.at, case.at)) if command.until else None
    if kind == "other" and not until:
        until = case.at + OTHER_ORDERS_STAND
    order = Order(
        key=case.seq,
        number=command.order.number,
        kind=kind,
        by=command.by,
        places=tuple(places or [WHOLE_STATION]),
        issued=command.issued.behind(case.at) if command.issued else case.at,
        allowance=command.allowance if kind == "allow" else None,
        train=command.train,
        after=command.after,
        kmh=command.kmh,
        steps=command.steps,
        revokes=revoked.key if revoked else None,
        revokes_number=command.of.number if command.of else None,
        chief=command.chief,
        start=start,
        until=until,
        addressees=command.addressees,
        repeated_by=command.repeated_by,
        text=command.text,
        spoken=command.spoken and case.station.rulebook.spoken_orders,
    )
    triggered = not command.after or _has_arrived(case, command.after, command.section)
    yield replace(_received(case, order, triggered), number_again=number_came_before(case, command))


def number_came_before(case: Case, command: ReceiveOrder) -> bool:
    """That same day. One text may be entered in several parts, each with the same number."""
    state, own_end = case.state, case.station.rulebook.order_day_ends
    ends = case.station.day_ends if own_end is None else own_end
    others = [held.order for held in state.orders.values() if not command.text or held.order.text != command.text]
    known = [(order.number, order.issued) for order in others] + [*state.past_orders.values()]
    return any(is_named(command.order, *past) and book_day(past[1], ends) == book_day(case.at, ends) for past in known)


def _received(case: Case, order: Order, triggered: bool = True) -> e.OrderReceived:
    return e.OrderReceived(order, order_summary(case.station, order), triggered)


def _has_arrived(case: Case, number: str, section: str | None) -> bool:
    if train := case.state.find(number):
        return bool(train.standing and train.came_by and section in (None, section_of(train.came_by)))
    lines = [line for name, line in case.state.lines.items() if section in (None, section_of(name))]
    return any(same_train(line.last_out_of_section or "", number) for line in lines)


@action(ChangeBlock)
def change_block(case: Case, command: ChangeBlock) -> Steps:
    lines = tuple(case.station.section(command.section).line_ids(command.line))
    number = f"{our_number(case, lines[0], outbound=True)}/{command.record}"
    yield from give_record(case, "change-block", lines[0], True)
    yield from hear_record(command.record, "change-block", lines[0], True)
    yield _received(case, Order(case.seq, number, command.block, case.state.officer or "", lines, case.at, "record"))


@action(OwnOrder)
def own_order(case: Case, command: OwnOrder) -> Steps:
    """Closes the line and lets one rescue train in. Two orders need two keys, so the closure takes the negative one."""
    line = pick_line(case.state, case.station.section(command.section), command.line, outbound=True)
    used = next_entry(case, "own-order")
    number, officer = f"Z{used.number}", case.state.officer or ""
    yield used
    if not case.state.order_on("close", line):
        yield _received(case, Order(-case.seq, number, "close", officer, (line,), case.at, "officer"))
    leave = Order(case.seq, number, "allow", officer, (line,), case.at, "officer", "closed-section", command.train)
    yield _received(case, replace(leave, text=command.text))


@action(Relay)
def relay(case: Case, command: Relay) -> Steps:
    train = case.train(command.train)
    if train.departed or not train.outbound:
        raise Impossible("has-left" if train.departed else "not-offered", train=train.number)
    due = [due.order for due in papers_missing(case, train, train.outbound) if due.order]
    order = next((order for order in orders_named(case.state, command.order) if order in due), None)
    if order is None:
        raise Impossible("order-not-due", article="232", number=command.order.number, train=train.number)
    if order.kind == "telephone-block" or order.allowance in AUTHORITY_ORDERS:
        raise Impossible("order-needs-paper", article="232", number=order.number, train=train.number)
    yield e.OrderRelayed(train.visit, train.number, order.key, order.number)


@action(ReadOrder)
def read(case: Case, command: ReadOrder) -> Steps:
    keys = [order.key for order in orders_named(case.state, command.order)]
    keys += [key for key, past in case.state.past_orders.items() if is_named(command.order, *past)]
    if not keys:
        raise Impossible("no-such-order", number=str(command.order))
    yield e.OrderRead(max(keys), command.by or case.state.officer or "")
