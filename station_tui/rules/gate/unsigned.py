"""Orders that have come from the dispatcher's desk and are not answered yet. Each holds back what it would forbid."""

from collections.abc import Iterator

from station_tui.commands.trains import Depart, Issue, Pass
from station_tui.railway.places import WHOLE_STATION, AtEnd, OnLine, Place, id_of, place_name, section_of
from station_tui.railway.terms import OF_THE_WAY, Allowance, Method, OrderKind, Subject
from station_tui.rules import letters
from station_tui.rules import movements as m
from station_tui.rules.case import Case
from station_tui.rules.findings import Objection, refuse
from station_tui.rules.gate import passing_conditions as when
from station_tui.rules.gate.conditions import ByOrder, OrderWaits
from station_tui.rules.gate.protection import Protection
from station_tui.working.letters import Delivered, Terms
from station_tui.working.state import OrderInHand
from station_tui.working.things import Order

_CHANGES = (OrderKind.TELEPHONE_BLOCK, OrderKind.SEMI_AUTOMATIC, OrderKind.SINGLE_LINE)
_FOR_DRIVERS = (OrderKind.SPEED, OrderKind.BAD_WEATHER, OrderKind.SPECIAL_METHOD, *OF_THE_WAY, Subject.DOORS_OPEN)
_PUT_BACK: dict[OrderKind | None, OrderKind] = {
    OrderKind.OPEN: OrderKind.CLOSE,
    OrderKind.POWER_ON: OrderKind.POWER_OFF,
}
_RESTS_ON: dict[Allowance | None, type[m.Movement]] = {
    Allowance.WORKS: m.Working, Allowance.FAULT_RESET: m.Resetting, Allowance.DIRECTION_RESET: m.Resetting,
    Allowance.SHUNT_OUT: m.ShuntingOut,
}  # fmt: skip


class Unsigned(ByOrder, frozen=True):
    def objection(self, case: Case, move: m.Movement) -> Objection:
        return refuse("order-unsigned", number=self.held.order.number, place=place_name(self.place))


class UnsignedClosure(Unsigned, frozen=True):
    """An order that closes the place now, or revokes its reopening, waits to be signed."""


class UnsignedPowerOff(Unsigned, frozen=True):
    """An order that the power is off waits to be signed."""


class UnsignedChange(Unsigned, frozen=True):
    """An order that stops the block method, or closes the line later, waits to be signed."""


class UnsignedForDrivers(Unsigned, frozen=True):
    """A speed limit, or another order that drivers must have here, waits to be signed."""


class UnsignedWithdrawal(Unsigned, frozen=True):
    """An order that revokes a permission, or ends single-line working, waits to be signed."""

    leave: OrderInHand


def _as_if_in_hand(case: Case, delivered: Delivered, here: Terms) -> OrderInHand:
    letter, places = delivered.letter, letters.places_of(case.station, here)
    order = Order(
        delivered.arrival, letter.number, _PUT_BACK.get(here.undoes, here.kind), letter.by, places, letter.issued,
        train=here.train, after=here.after, start=here.start, until=here.until, subject=here.subject,
    )  # fmt: skip
    triggered = not here.after or case.state.has_cleared(here.after, places, case.at)
    return OrderInHand(order, list(places), triggered=triggered)


def by_letters(case: Case, place: Place) -> Iterator[Protection]:
    for delivered in case.state.post.letters:
        if delivered.signed is None and delivered.letter.terms and not isinstance(place, AtEnd):
            here = letters.terms_at(case.station.station.code, delivered.letter.terms)
            held = _as_if_in_hand(case, delivered, here)
            yield from _restriction(case, place, held)
            for leave in _withdrawn(case, delivered, here, held):
                if {id_of(place), WHOLE_STATION}.intersection(leave.places):
                    yield UnsignedWithdrawal(place, held, leave)


def _restriction(case: Case, place: Place, held: OrderInHand) -> Iterator[Protection]:
    order, name = held.order, id_of(place)
    is_due = held.triggered and (bool(case.doubt) or (order.start or case.at) <= case.at)
    is_here, is_a_line = name in order.places, isinstance(place, OnLine)
    is_reached = is_here or WHOLE_STATION in order.places
    if order.kind == OrderKind.CLOSE and is_here and (is_due or is_a_line):
        yield (UnsignedClosure if is_due else UnsignedChange)(place, held)
    elif order.kind == OrderKind.POWER_OFF and is_reached and is_due:
        yield UnsignedPowerOff(place, held)
    elif order.kind in _CHANGES and is_a_line:
        if is_here or (order.kind == OrderKind.SINGLE_LINE and section_of(name) in map(section_of, order.places)):
            yield UnsignedChange(place, held)
    elif (order.subject or order.kind) in _FOR_DRIVERS and is_reached:
        has_run_out = order.until and order.until < case.sure and order.kind != OrderKind.BAD_WEATHER
        if not has_run_out and (is_due or order.kind == OrderKind.SPEED):
            yield UnsignedForDrivers(place, held)


def _withdrawn(case: Case, delivered: Delivered, here: Terms, held: OrderInHand) -> Iterator[OrderInHand]:
    if here.kind == OrderKind.DOUBLE_LINE and (here.start or case.at) <= case.at and held.triggered:
        for other in case.state.orders.values():
            if other.order.kind == OrderKind.SINGLE_LINE and set(other.places).intersection(held.places):
                yield other
    elif (revoked := letters.revoked_in_hand(case.state, delivered, here)) and revoked.order.kind in (
        OrderKind.ALLOW,
        OrderKind.SINGLE_LINE,
    ):
        yield revoked


def is_clear_before_it(case: Case, move: m.OverLine, order: UnsignedChange) -> bool:
    """The order would begin more than a running time from now, or wait for a train that this one is not behind."""
    return when.is_clear_in_time(case, move, OrderWaits(order.place, order.held))


def is_not_touched_by_it(case: Case, run: m.Run, order: UnsignedChange) -> bool:
    """The neighbour's train had the line before; or the line is closed, so that no block method counts."""
    is_closed = run.leg.method == Method.CLOSED and order.held.order.kind != OrderKind.CLOSE
    return is_closed or when.finishes_its_run(case, run, OrderWaits(order.place, order.held))


def needs_no_such_paper(case: Case, move: m.Movement, order: UnsignedForDrivers) -> bool:
    """It is not a train that the order is for, getting its papers or leaving."""
    is_leaving = isinstance(move, m.Outbound | m.Dispatch) and isinstance(move.step, Issue | Depart | Pass)
    return not (is_leaving and order.held.is_for(move.who))


def does_not_rest_on_it(case: Case, move: m.Movement, order: UnsignedWithdrawal) -> bool:
    """It is not what the permission was for, or is only the report of a train that comes in."""
    leave = order.leave
    if kind := _RESTS_ON.get(leave.order.allowance):
        return not isinstance(move, kind)
    if not isinstance(move, m.Run | m.Passage) or isinstance(move, m.SettingBack) or not leave.is_for(move.train):
        return True
    if isinstance(move, m.Inbound | m.Reception | m.Overrunning) and not move.is_asking:
        return True
    is_about_the_way = leave.order.kind == OrderKind.SINGLE_LINE or leave.order.allowance == Allowance.WRONG_LINE
    return is_about_the_way and not (isinstance(move, m.Run) and move.leg.wrong)
