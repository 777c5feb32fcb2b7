"""What the diagram shows at a place: every protection that the gate finds there, and a few notes beside them."""

from collections.abc import Iterator
from enum import IntEnum

from msgspec import Struct

from station_tui.railway.messages import Argument, Msg, msg, word
from station_tui.railway.places import AtEnd, LineId, OnLine, OnTrack, Place, id_of
from station_tui.railway.terms import Method, OrderKind
from station_tui.rules import gate
from station_tui.rules.alarms import minutes_overdue
from station_tui.rules.case import Case
from station_tui.rules.gate import conditions as c
from station_tui.rules.gate import dangers as d
from station_tui.rules.gate import occupation as o
from station_tui.rules.gate import station as here
from station_tui.rules.gate import unsigned as u
from station_tui.rules.gate.protection import Protection
from station_tui.rules.lines import method_of, right_to_send, shared_line
from station_tui.rules.movements import Dispatch
from station_tui.working.state import Train


class Aspect(IntEnum):
    """How a rail is drawn. The greatest of its marks decides."""

    IDLE = 0
    ROUTE = 1
    GIVEN = 2
    BARRED = 3
    OCCUPIED = 4


_KINDS: dict[Aspect, tuple[type[Protection], ...]] = {
    Aspect.IDLE: (
        here.Overlap, here.ListedRoute, here.Skid, c.OrderWaits, c.DeadWires, c.BesideWorks, c.NightWorks, c.Unchecked,
        c.LimitAwaited, c.Unrolled, c.Unconfirmed, c.Interval, c.TheirRight, c.BeyondAWrongWay, here.Stray,
        u.UnsignedPowerOff, u.UnsignedChange, u.UnsignedForDrivers, u.UnsignedWithdrawal,
    ),
    Aspect.ROUTE: (here.RoutedTrack, here.RoutedEnd),
    Aspect.GIVEN: (o.Offered, o.Accepted, here.ShuntingHere, here.ShuntIsOut, here.Planned),
    Aspect.BARRED: (
        c.Closure, c.Disused, c.Works, c.Damage, c.OutOfUse, c.Unreleased, o.Fouled, d.Endangered, u.UnsignedClosure,
    ),
    Aspect.OCCUPIED: (
        o.Sent, o.Coming, o.Banker, o.Remainder, o.Stopped, o.Shunt, o.FollowingShunt, o.LightVehicle,
        here.Standing, here.Stabled, here.Tail, d.LooseVehicles,
    ),
}  # fmt: skip
ASPECTS = {kind: aspect for aspect, kinds in _KINDS.items() for kind in kinds}


class Mark(Struct, frozen=True):
    text: Msg | None  # None where the lit rail says it all
    aspect: Aspect = Aspect.IDLE
    train: Train | None = None
    heading: int = 0  # 1 toward the down end, which is on the right; -1 toward the up end
    is_alarming: bool = False
    is_usual: bool = False  # it comes with any route


def marks_at(case: Case, place: Place) -> list[Mark]:
    protections = list(gate.protections_at(case, place))
    leaving = [p.route.train for p in protections if isinstance(p, here.RoutedTrack) and isinstance(p.route, Dispatch)]
    marks = list(_working(case, place.line)) if isinstance(place, OnLine) else []
    for protection in protections:
        mark = _mark(case, protection, leaving)
        if all(mark.text != other.text for other in marks):
            marks.append(mark)
    named = {protection.entry for protection in protections if isinstance(protection, c.ByFault)}
    return marks + [Mark(note) for note in _notes(case, place, named)]


def _mark(case: Case, protection: Protection, leaving: list[Train]) -> Mark:
    aspect, args = ASPECTS[type(protection)], dict[str, Argument]()
    match protection:
        case o.ByTrain(train=train, leg=leg):
            number, entered = train.number if protection.is_ours else train.inbound_number, protection.entered
            text = msg(f"mark.{type(protection).__name__}", train=number, time=entered.minute if entered else "")
            is_late = bool(entered and minutes_overdue(case, train))
            if is_late or (leg.record and not entered):
                more = msg("board.overdue") if is_late else msg("mark.record", number=leg.record or 0)
                text = msg("mark.both", first=text, second=more)
            travel = case.station.section(leg.line).travel(protection.is_ours)
            return Mark(text, aspect, train, 1 if travel == "down" else -1, is_late)
        case here.Standing(track=track, train=train):
            status = "leaving" if train in leaving else "no-engine" if train.engine_off else "standing"
            text = msg(f"board.{status if track == train.track else 'moving'}", train=train.number)
            return Mark(text, aspect, train, _heading_out(case, train))
        case here.RoutedTrack(route=route):
            routed = None if route.train.standing else msg("board.routed", train=route.train.number)
            return Mark(
                routed, aspect, route.train, 1 if route.section.travel(isinstance(route, Dispatch)) == "down" else -1
            )
        case here.RoutedEnd():
            return Mark(None, aspect)
        case o.ByHold(hold=hold):
            return Mark(msg(f"board.{hold.kind}", train=hold.train or ""), aspect)
        case here.Stabled(vehicles=vehicles):
            text = msg("board.vehicles", cars=vehicles.cars) if vehicles.cars else msg("mark.Stabled")
            return Mark(
                text if vehicles.secured else msg("mark.both", first=text, second=msg("mark.unsecured")), aspect
            )
        case here.ByRoute(route=route):
            return Mark(msg(f"mark.{type(protection).__name__}", train=route.train.number), aspect, is_usual=True)
        case d.ByDanger(danger=danger):
            return Mark(word(danger.kind), aspect, is_alarming=True)
        case here.Stray(train=train) | here.Tail(train=train) | c.BeyondAWrongWay(train=train):
            args["train"] = train.number
        case here.Skid(number=skid):
            args["number"] = skid
        case u.Unsigned(held=held):
            return Mark(msg("mark.unsigned", number=held.order.number), aspect, is_alarming=True)
        case c.ByOrder(held=held):
            args["number"] = held.order.number
        case c.ByWorks(entry=entry) | c.ByFault(entry=entry) | here.Planned(entry=entry):
            args["entry"] = entry
        case c.Interval(ends=ends):
            args["time"] = ends
    return Mark(msg(f"mark.{type(protection).__name__}", **args), aspect)


def _heading_out(case: Case, train: Train) -> int:
    return 0 if not train.outbound else 1 if case.station.end_of(train.outbound.line) == "down" else -1


def _working(case: Case, line: LineId) -> Iterator[Mark]:
    """How the line is worked, where that is not as usual."""
    state, section = case.state, case.station.section(line)
    method = method_of(state, section, line)
    if method not in (section.block, Method.CLOSED):
        order = state.order_on(OrderKind.TELEPHONE_BLOCK, line) if method == Method.TELEPHONE else None
        text = msg(f"board.{method}")
        yield Mark(msg("mark.both", first=text, second=msg("mark.by-order", number=order.number)) if order else text)
    if section.lines == 2 and shared_line(state, section) == line:
        yield Mark(msg("board.both-ways"))
    if method == Method.WRITTEN and right_to_send(state, section, line).ours:
        yield Mark(msg("board.right-ours"))


def _notes(case: Case, place: Place, named: set[int]) -> Iterator[Msg]:
    """They stop no movement, but change how it is made."""
    for entry, fault in case.state.faults.items():
        item = fault.equipment
        in_station = OnTrack(item.track) if item.track else item.end and AtEnd(item.end)
        if (id_of(place) in item.lines if item.lines else place == in_station) and entry not in named:
            yield msg("mark.fault", entry=entry, what=word(item.kind))
    for order in () if isinstance(place, AtEnd) else case.state.in_force(OrderKind.SPEED, id_of(place)):
        yield msg("mark.speed", kmh=min(filter(None, [order.kmh, *order.steps]), default="?"))
