"""When a movement may use a place that orders, works, faults or dead telephones protect. The docstrings are printed."""

from datetime import timedelta

from station_tui.commands.trains import Depart, Issue, Pass
from station_tui.railway.places import LineId, id_of
from station_tui.railway.terms import Method, OrderKind, Proof
from station_tui.railway.trains import TrainClass
from station_tui.rules.authorities import admissions, closures_of, is_held_to, speed_limits
from station_tui.rules.case import Case
from station_tui.rules.gate.conditions import ByFault, Closure, OrderWaits, Unconfirmed, Works
from station_tui.rules.gate.protection import Protection
from station_tui.rules.movements import Inbound, Marshalling, Movement, OverLine, Placing, Run, SettingBack, ShuntingOut
from station_tui.rules.works import BESIDE_WORKS_KMH, proves

_STOPS_THE_OLD_METHOD = (OrderKind.TELEPHONE_BLOCK, OrderKind.SEMI_AUTOMATIC, OrderKind.SINGLE_LINE, OrderKind.CLOSE)


def ordered_into_the_closure(case: Case, move: Movement, closure: Closure) -> bool:
    """An order names this train and this place, and was made for this closure."""
    return any(closure.held.order.key in held.closures for held in admissions(case.state, move.who, closure.place))


def is_in_a_closure(case: Case, move: Movement, other: Protection) -> bool:
    """The place is closed, and the closure decides who goes."""
    return bool(case.state.order_on(OrderKind.CLOSE, id_of(other.place)))


def is_admitted(case: Case, move: Movement, other: Protection) -> bool:
    """The train has its order to enter the closed place."""
    return bool(admissions(case.state, move.who, other.place))


def ordered_into_the_works(case: Case, move: Movement, works: Works) -> bool:
    """Its order was made for the closure that the works run under, or since they began."""
    orders = admissions(case.state, move.who, works.place)
    return any(works.works.order in held.closures or works.since < held.since for held in orders)


def is_a_works_vehicle(case: Case, move: Placing, works: Protection) -> bool:
    """It is a works train or a rail car, or is already known to stand here."""
    return move.train.standing or case.class_of(move.train) in (TrainClass.WORKS, TrainClass.RAIL_CAR)


def ordered_in_since(case: Case, move: Movement, fault: ByFault) -> bool:
    """An order made since the fault lets this train into this place."""
    return any(fault.fault.since < held.since for held in admissions(case.state, move.who, fault.place))


def limited_since(case: Case, move: Movement, fault: ByFault) -> bool:
    """A speed order made since the fault holds there now, for this train or for all."""
    return any(fault.fault.since < held.since for held in speed_limits(case, move.who, fault.place))


def is_slow_enough(case: Case, run: Run, other: Protection) -> bool:
    """It is no EMU, or an order holds it to 160 km/h there."""
    return not case.is_emu(run.train) or is_held_to(case, run.train, other.place, BESIDE_WORKS_KMH)


def is_not_electric(case: Case, move: Movement, wires: Protection) -> bool:
    """Nothing says that it is electric."""
    if isinstance(move, Marshalling):
        return not move.sheet.electric
    return not (case.is_electric(move.who) if move.who else isinstance(move, ShuntingOut) and move.emu)


def carries_no_passengers(case: Case, move: Movement, other: Protection) -> bool:
    """It is no passenger train."""
    return not (move.who and case.is_passenger(move.who))


def _behind_one_that(proof: Proof, case: Case, line: LineId) -> bool:
    return any(train.entered(leg) and proof in proves(case, train, leg) for train, leg in case.state.trains_on(line))


def behind_a_goods_train(case: Case, run: Run, ballast: Protection) -> bool:
    """A train without passengers is going over it ahead."""
    return _behind_one_that(Proof.ROLLED, case, run.line)


def may_run_first(case: Case, run: Run, line: Unconfirmed) -> bool:
    """It is no EMU. An EMU follows one that is not; on an EMU-only line only the confirmation train goes."""
    if not case.is_emu(run.train):
        return True
    if line.wanted == Proof.CONFIRMED:
        return Proof.CONFIRMED in proves(case, run.train, run.leg)
    return _behind_one_that(Proof.HAULED, case, run.line)


def is_clear_in_time(case: Case, move: OverLine, waiting: OrderWaits) -> bool:
    """The order begins more than a running time from now, or waits for a train that this one is not behind."""
    held, train = waiting.held, move.who
    is_out_by = case.at + timedelta(minutes=move.section.running_minutes)
    if held.order.start and held.order.start > is_out_by and not case.doubt:
        return True
    if held.triggered:
        return False
    is_new = not isinstance(move, Run) or move.is_asking
    return bool(train and held.awaits(train)) or not any(
        held.awaits(other) and (is_new or other.entered(leg)) for other, leg in case.state.trains_on(move.line)
    )


def finishes_its_run(case: Case, run: Run, waiting: OrderWaits) -> bool:
    """It had the line before. Our train still stays if the order closes the line or ends the basic block."""
    return not run.is_asking and (isinstance(run, Inbound) or waiting.held.order.kind not in _STOPS_THE_OLD_METHOD)


def clears_the_closure(case: Case, run: Run, waiting: OrderWaits) -> bool:
    """It enters a closure on its order, and it is not the reopening of that closure that waits."""
    orders = admissions(case.state, run.train, waiting.place)
    is_newer = any(waiting.held.since < each.since for held in orders for each in closures_of(case.state, held))
    reopens = waiting.held.order.kind in (OrderKind.OPEN, OrderKind.REVOKE)
    return run.leg.method == Method.CLOSED and (is_newer or not reopens)


def follows_the_last_train(case: Case, run: Run, waiting: OrderWaits) -> bool:
    """Under automatic block a works train with its order follows the last train before the closure."""
    ordered = any(waiting.held.order.key in held.closures for held in admissions(case.state, run.train, waiting.place))
    return ordered and run.leg.method == Method.AUTOMATIC and not waiting.held.triggered


def is_not_the_last_train(case: Case, run: SettingBack, waiting: OrderWaits) -> bool:
    """No closure waits for it to pass, unless it was meant to come back."""
    return run.train.plans_to_return or waiting.held.order.kind != OrderKind.CLOSE or not waiting.held.awaits(run.train)


def is_not_leaving_yet(case: Case, run: Run, interval: Protection) -> bool:
    """It is only being offered or routed."""
    return not isinstance(run.step, Issue | Depart | Pass)
