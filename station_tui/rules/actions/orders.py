"""Registering orders. What one changes may have to wait; it is refused only for a key that its kind cannot honour."""

from collections.abc import Callable
from datetime import datetime, timedelta

from msgspec.structs import replace

from station_tui.commands.plan import ChangePlan
from station_tui.commands.station import ChangeBlock, OwnOrder, ReadOrder, ReceiveOrder, Relay
from station_tui.commands.trains import TrainFacts
from station_tui.commands.values import OrderRef
from station_tui.commands.vocabulary import KEYS
from station_tui.railway.messages import word
from station_tui.railway.places import WHOLE_STATION, PlaceId, place_name, track_name, track_place
from station_tui.railway.terms import (
    BLOCK_CHANGES,
    OF_THE_PLAN,
    OF_THE_WAY,
    Allowance,
    OrderKind,
    OrderSource,
    RecordPurpose,
    Subject,
)
from station_tui.railway.time import book_day
from station_tui.rules.actions.plan import change_plan, emu_track_to_keep, planned_call
from station_tui.rules.actions.trains import note_facts
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, advise
from station_tui.rules.lines import pick_line
from station_tui.rules.movements import BlockChange
from station_tui.rules.numbering import give_record, hear_record, next_entry, our_number
from station_tui.rules.papers import AUTHORITY_ORDERS, papers_missing
from station_tui.rules.registry import Steps, action
from station_tui.rules.settling import ENDS, is_older, was_overtaken
from station_tui.rules.wording import order_summary
from station_tui.working import events as e
from station_tui.working.state import State
from station_tui.working.things import Order

OTHER_ORDERS_STAND = timedelta(hours=24)
_LIFTING = (*ENDS, OrderKind.SEMI_AUTOMATIC)
# A field of the command, and the kinds of order that act on it. Every kind acts on those not listed.
_HONOURED_BY = {
    "allowance": (OrderKind.ALLOW,),
    "control": (OrderKind.ALLOW,),
    "of": (OrderKind.REVOKE,),
    "subject": (OrderKind.OTHER,),
    "steps": (OrderKind.SPEED,),
    "kmh": (OrderKind.SPEED, OrderKind.ALLOW),
    "train": tuple(kind for kind in OrderKind if kind not in _LIFTING),
    "until": tuple(kind for kind in OrderKind if kind not in ENDS),
    "track": tuple(kind for kind in OrderKind if kind not in BLOCK_CHANGES),
}
_OF_SUBJECTS = {
    "alias": (Subject.TRAIN_RENUMBERED,),
    "day": OF_THE_PLAN,
    **dict.fromkeys(("arrive", "depart"), (Subject.TRAIN_ADDED,)),
    **dict.fromkeys(("after", "start", "until"), (None, *(each for each in Subject if each not in OF_THE_PLAN))),
}
_NEEDED_BY: dict[Subject | None, tuple[str, ...]] = {
    **{subject: ("train",) for subject in Subject if subject not in (*OF_THE_WAY, Subject.ROOF_ACCESS)},
    Subject.TRAIN_RENUMBERED: ("train", "alias"),
    Subject.TRACK_CHANGED: ("train", "track"),
}


def is_named(reference: OrderRef, number: str, issued: datetime) -> bool:
    return number.lstrip("0") == reference.number.lstrip("0") and reference.day in (None, issued.date())


def orders_named(state: State, reference: OrderRef) -> list[Order]:
    """Those still in hand, newest first: a number that has come round again means the later order."""
    orders = (held.order for held in reversed(state.orders.values()))
    return [
        order
        for order in orders
        if order.source != OrderSource.RECORD and is_named(reference, order.number, order.issued)
    ]


def check_keys(command: ReceiveOrder) -> None:
    kind = command.order_kind
    for field, kinds in _HONOURED_BY.items():
        if getattr(command, field) and kind not in kinds:
            raise Impossible("not-for-this-order", 232, name=word(KEYS[field].word), kind=word(kind))
    for field, subjects in _OF_SUBJECTS.items():
        if getattr(command, field) and command.subject not in subjects:
            raise Impossible("not-for-this-order", 232, name=word(KEYS[field].word), kind=word(command.subject or kind))
    for field in (field for field in _NEEDED_BY.get(command.subject, ()) if not getattr(command, field)):
        raise Impossible("order-needs-key", 232, name=word(KEYS[field].word), kind=word(command.subject or kind))
    if (command.allowance == Allowance.MODE_CHANGE) != bool(command.control and command.train):
        raise Impossible("mode-change-keys", 232)


def _places(case: Case, command: ReceiveOrder, revoked: Order | None) -> tuple[PlaceId, ...]:
    places: list[PlaceId] = []
    if command.section:
        side = None if command.order_kind == OrderKind.DOUBLE_LINE else command.line
        places += case.station.section(command.section).line_ids(side)
    if command.track:
        places.append(track_place(command.track))
    if not revoked:
        return tuple(places or [WHOLE_STATION])
    held = case.state.orders[revoked.key].places
    if not (common := [place for place in held if not places or place in places]):
        raise Impossible("not-its-place", 232, number=revoked.number, places=[place_name(place) for place in held])
    return tuple(common)


@action(ReceiveOrder)
def receive(case: Case, command: ReceiveOrder, as_sent: Callable[[Order], Order] | None = None) -> Steps:
    state, kind = case.state, command.order_kind
    check_keys(command)
    revoked = next(iter(orders_named(state, command.of)), None) if command.of else None
    start = command.start.around(case.at) if command.start else None
    until = command.until.ahead_of(max(start or case.at, case.at)) if command.until else None
    if kind == OrderKind.OTHER and not until and command.subject not in (*OF_THE_WAY, *OF_THE_PLAN):
        until = case.at + OTHER_ORDERS_STAND
    order = Order(
        key=case.seq,
        number=command.order.number,
        kind=kind,
        by=command.by,
        places=_places(case, command, revoked),
        issued=command.issued.behind(case.at) if command.issued else case.at,
        allowance=command.allowance,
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
        timed=case.timed or command.issued is not None,
        control=command.control,
        subject=command.subject,
    )
    order = as_sent(order) if as_sent else order
    for held in state.orders.values():
        if held.order.kind in ENDS.get(kind, ()) and not is_older(held, order):
            yield advise("ends-no-later-order", 232, number=held.order.number)
    for place in (place for place in order.places if was_overtaken(state, order, place)):
        yield advise("already-ended", 232, place=place_name(place))
    triggered = not command.after or state.has_cleared(command.after, order.places, case.at)
    yield replace(_received(case, order, triggered), number_again=number_came_before(case, command))
    if command.control and command.train:
        yield from note_facts(case, TrainFacts(command.train, control=command.control))
    if command.subject in OF_THE_PLAN:
        yield from _into_the_plan(case, command)


def _into_the_plan(case: Case, order: ReceiveOrder) -> Steps:
    """The order is registered whatever the plan makes of it."""
    assert order.train
    is_cancelled, note = order.subject == Subject.TRAIN_CANCELLED, f"令{order.order.number}"
    change = ChangePlan(
        order.train, order.arrive, order.depart, order.track, day=order.day, cancelled=is_cancelled, chief=order.chief,
        alias=order.alias, through=bool(order.arrive) and order.arrive == order.depart,
    )  # fmt: skip
    try:
        if fixed := emu_track_to_keep(case, change):
            raise Impossible("emu-fixed-track", train=order.train, planned=track_name(fixed), track=order.track or 0)
        old = planned_call(case, change)[0]
        yield from list(
            change_plan(case, replace(change, text=" ".join(filter(None, [old.note if old else "", note]))))
        )
    except Impossible as stop:
        yield advise("plan-not-changed", None, cause=stop.objection.text)


def number_came_before(case: Case, command: ReceiveOrder) -> bool:
    """That same day. One text may be entered in several parts, each with the same number."""
    state, own_end = case.state, case.station.rulebook.order_day_ends
    ends = case.station.day_ends if own_end is None else own_end
    others = [held.order for held in state.orders.values() if not command.text or held.order.text != command.text]
    known = [(order.number, order.issued) for order in others] + [*state.past_orders.values()]
    return any(is_named(command.order, *past) and book_day(past[1], ends) == book_day(case.at, ends) for past in known)


def _received(case: Case, order: Order, triggered: bool = True) -> e.OrderReceived:
    return e.OrderReceived(order, order_summary(case.station, order), triggered)


@action(ChangeBlock)
def change_block(case: Case, command: ChangeBlock) -> Steps:
    lines = tuple(case.station.section(command.section).line_ids(command.line))
    yield from (BlockChange(command, case.station.section(line), line) for line in lines)
    number = f"{our_number(case, lines[0], outbound=True)}/{command.record}"
    yield from give_record(case, RecordPurpose.CHANGE_BLOCK, lines[0], True)
    yield from hear_record(command.record, RecordPurpose.CHANGE_BLOCK, lines[0], True)
    yield _received(
        case, Order(case.seq, number, command.block, case.state.officer or "", lines, case.at, OrderSource.RECORD)
    )


@action(OwnOrder)
def own_order(case: Case, command: OwnOrder) -> Steps:
    """Closes the line and lets one rescue train in. Two orders need two keys, so the closure takes the negative one."""
    line = pick_line(case.state, case.station.section(command.section), command.line, outbound=True)
    used = next_entry(case, "own-order")
    number, officer = f"Z{used.number}", case.state.officer or ""
    yield used
    yield _received(case, Order(-case.seq, number, OrderKind.CLOSE, officer, (line,), case.at, OrderSource.OFFICER))
    leave = Order(case.seq, number, OrderKind.ALLOW, officer, (line,), case.at, OrderSource.OFFICER)
    yield _received(case, replace(leave, allowance=Allowance.CLOSED_SECTION, train=command.train, text=command.text))


@action(Relay)
def relay(case: Case, command: Relay) -> Steps:
    train = case.train(command.train)
    if train.departed or not train.outbound:
        raise Impossible("has-left" if train.departed else "not-offered", train=train.number)
    due = [due.order for due in papers_missing(case, train, train.outbound) if due.order]
    order = next((order for order in orders_named(case.state, command.order) if order in due), None)
    if order is None:
        raise Impossible("order-not-due", 232, number=command.order.number, train=train.number)
    if order.kind in (OrderKind.TELEPHONE_BLOCK, OrderKind.CLOSE) or order.allowance in AUTHORITY_ORDERS:
        raise Impossible("order-needs-paper", 232, number=order.number, train=train.number)
    yield e.OrderRelayed(train.visit, train.number, order.key, order.number)


@action(ReadOrder)
def read(case: Case, command: ReadOrder) -> Steps:
    keys = [order.key for order in orders_named(case.state, command.order)]
    keys += [key for key, past in case.state.past_orders.items() if is_named(command.order, *past)]
    if not keys:
        raise Impossible("no-such-order", number=str(command.order))
    yield e.OrderRead(max(keys), command.by or case.state.officer or "")
