"""What the dispatcher's verbs for orders do: numbering and sending, the telephone, and the printed form."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from station_tui.commands.values import OrderRef
from station_tui.dispatcher.acts import Printed
from station_tui.dispatcher.checking import check
from station_tui.dispatcher.drafting import addressees_of, order_named, terms_of
from station_tui.dispatcher.shift import Shift, Steps, action
from station_tui.dispatcher.state import SentOrder
from station_tui.dispatcher.verbs import GiveByPhone, PrintOrder, Send, TakeDuty
from station_tui.orders.writing import Extras, write_order
from station_tui.railway.messages import msg
from station_tui.railway.places import station_name
from station_tui.railway.terms import SlipKind
from station_tui.railway.time import book_day, to_minute
from station_tui.rules.findings import Impossible, advise
from station_tui.rules.wording import bare_name, in_full
from station_tui.sync.post import Phoned, Sent
from station_tui.working.events import DutyTaken, SerialUsed, SlipPrinted
from station_tui.working.letters import Letter, PlannedCall
from station_tui.working.things import Slip

_PLANS = (1, 999)


@action(TakeDuty)
def take_duty(shift: Shift, command: TakeDuty) -> Steps:
    yield DutyTaken(command.name)
    if unsigned := [order.letter.number for order in shift.state.orders.values() if order.waiting]:
        yield advise("orders-unsigned", 232, numbers=unsigned)


def _next_number(shift: Shift, series: str, span: tuple[int, int]) -> SerialUsed:
    """They begin again at 18:00, or on a metro at midnight (调规第69条), and also when they have run out."""
    name = f"{series} {book_day(shift.at, shift.setup.station.day_ends)}"
    last = shift.state.numbers.get(name, 0)
    return SerialUsed(name, last + 1 if span[0] <= last < span[1] else span[0])


def _id(shift: Shift) -> str:
    return f"{shift.at:%Y%m%d%H%M%S}-{shift.seq}"


@action(Send)
def send(shift: Shift, command: Send) -> Steps:
    terms = terms_of(shift, command)
    to, used = addressees_of(shift, command, terms), _next_number(shift, "order", shift.setup.order_numbers)
    text = write_order(shift.setup, terms, Extras(command.reason, command.extent, command.text))
    issued = command.issued.behind(shift.at) if command.issued else shift.at
    if issued > shift.at:
        raise Impossible("future", 229, time=f"{issued:%Y-%m-%d %H:%M}")
    by = command.by or shift.state.officer or ""
    letter = Letter(_id(shift), str(used.number), issued, by, text, to.text, terms)
    yield msg("office.order-text", text=text)
    yield msg("office.order-addressees", addressees=to.text)
    yield from check(shift, letter, terms, to.stations)
    yield used
    yield Sent(letter, {code: shift.line.at(code).seq for code in to.stations}, {}, to.via, command.repeated_by)


def issue_plan(shift: Shift, calls: Mapping[str, Sequence[PlannedCall]]) -> Steps:
    """Each station is sent its own calls. The plan is numbered J1, J2 and so on, apart from the orders."""
    area, used = shift.setup.station, _next_number(shift, "plan", _PLANS)
    sent = {code: tuple(map(_to_the_minute, calls[code])) for code in area.codes if calls.get(code)}
    times = [time for own in sent.values() for call in own for time in (call.arrives, call.departs) if time]
    if not times:
        raise Impossible("plan-is-empty")
    text = f"{in_full(min(times))}至{in_full(max(times))}阶段计划"
    addressees = "、".join(f"{bare_name(area.names[code])}站" for code in sent)
    yield used
    yield Sent(
        Letter(_id(shift), f"J{used.number}", shift.at, shift.state.officer or "", text, addressees),
        {code: shift.line.at(code).seq for code in sent},
        sent,
    )


def _to_the_minute(call: PlannedCall) -> PlannedCall:
    """Unless that would make a stop look like passing."""
    arrives, departs = (time and to_minute(time) for time in (call.arrives, call.departs))
    return (
        call if arrives == departs and call.arrives != call.departs else replace(call, arrives=arrives, departs=departs)
    )


def _sent(shift: Shift, reference: OrderRef) -> SentOrder:
    if order := order_named(shift.state, reference):
        return order
    raise Impossible("no-such-order", number=str(reference))


@action(GiveByPhone)
def give_by_phone(shift: Shift, command: GiveByPhone) -> Steps:
    order, code = _sent(shift, command.order), command.station
    letter, name = order.letter, station_name(command.station)
    if code not in order.to:
        raise Impossible("not-an-addressee", 232, number=letter.number, station=name)
    if code in order.signed:
        raise Impossible("has-it-already", number=letter.number, station=name)
    if order.revoked_by:
        raise Impossible("revoked-before", 232, number=letter.number, by=order.revoked_by)
    yield Phoned(letter.id, code, command.by)
    yield msg("office.give-the-number", station=name, number=letter.number, time=letter.issued)


def slip_of(order: SentOrder) -> Slip:
    """附件4. The station and its officer are left for whoever receives it."""
    letter = order.letter
    fields = {"number": letter.number, "by": letter.by, "text": letter.text, "addressees": letter.addressees}
    fields |= {"date": f"{letter.issued:%Y-%m-%d}", "issued_time": f"{letter.issued:%H:%M}"}
    return Slip(SlipKind.ORDER, f"M{order.seq:06d}", fields, ("dispatcher",))


@action(PrintOrder)
def print_order(shift: Shift, command: PrintOrder) -> Steps:
    order = _sent(shift, command.order)
    if order.revoked_by:
        raise Impossible("revoked-before", 232, number=order.letter.number, by=order.revoked_by)
    yield Printed(order.letter.id)
    yield SlipPrinted(slip_of(order), order.prints)
