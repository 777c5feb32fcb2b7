"""When a movement may share a line with a train, or with what a train left. The docstrings are printed."""

from datetime import timedelta

from station_tui.railway.terms import WITHOUT_PHONES, FaultKind, FirstBlock, Flag, HoldKind, Method, OrderKind
from station_tui.railway.trains import TrainClass
from station_tui.rules.authorities import admissions, is_rescue, is_sent_for
from station_tui.rules.case import Case
from station_tui.rules.equipment import failed
from station_tui.rules.gate.occupation import ByHold, ByTrain
from station_tui.rules.lines import is_wrong, method_of, right_to_send, signals_space_trains
from station_tui.rules.movements import Following, Inbound, Movement, Outbound, Run, SettingBack, ShuntingOut, Working
from station_tui.rules.train_control import reasons_to_run_alone


def _comes_back(other: ByTrain) -> bool:
    return other.train.has(Flag.RETURNS) if other.is_ours else other.leg.returning


def _has_stopped(case: Case, other: ByTrain) -> bool:
    return bool(case.state.holds_of(other.train.visit, HoldKind.STOPPED))


def its_own_line(case: Case, run: Run, other: ByTrain) -> bool:
    """It is the train's own."""
    return other.train.visit == run.train.visit and other.is_ours != isinstance(run, Inbound)


def its_own_hold(case: Case, run: Run, other: ByHold) -> bool:
    """It is the train's own banker or stop."""
    return other.hold.visit == run.train.visit


def goes_first(case: Case, run: Run, other: ByTrain) -> bool:
    """Both were given the line the same way, and the other has not left."""
    return not run.is_asking


def spaced_by_signals(case: Case, run: Run, ahead: ByTrain) -> bool:
    """Under whole automatic block, the right way, behind a train that goes on and need not run alone."""
    return (
        signals_space_trains(case.state, run.section, run.line)
        and ahead.leg.method == Method.AUTOMATIC
        and not run.leg.wrong
        and not _comes_back(ahead)
        and not (ahead.entered and any(reasons_to_run_alone(case, run, ahead.train)))
    )


def spaced_by_time(case: Case, run: Run, ahead: ByTrain) -> bool:
    """Without telephones, behind a train that goes on. One sent with telephones is first found to have arrived,
    except on a double automatic line. The interval is a protection of its own."""
    method = method_of(case.state, run.section, run.line)
    if method not in WITHOUT_PHONES or _comes_back(ahead):
        return False
    unaccounted = ahead.is_ours and ahead.entered and not ahead.train.left_without_phones
    return not unaccounted or (method == Method.INTERVAL and run.section.block == "automatic")


def after_our_notice(case: Case, run: Inbound, ours: ByTrain) -> bool:
    """Our written notice lets the neighbour send once this train is in, which nobody can report to us."""
    written = method_of(case.state, run.section, run.line) == Method.WRITTEN
    return written and not right_to_send(case.state, run.section, run.line).ours and not _comes_back(ours)


def goes_on(case: Case, move: Movement, other: ByTrain) -> bool:
    """The train does not come back. A notice names our last one as the train to wait for."""
    return not _comes_back(other)


def one_from_each_end(case: Case, run: Run, other: ByTrain) -> bool:
    """Both enter a closure on their orders: one from each end, or a rescue train behind another."""
    same_end = (other.is_ours or other.leg.returning) == isinstance(run, Outbound)
    both = run.leg.method == other.leg.method == Method.CLOSED
    return both and (not same_end or case.class_of(run.train) == TrainClass.RESCUE)


def sent_to_its_rescue(case: Case, run: Run, casualty: ByTrain) -> bool:
    """A rescue train whose order was made since that train last moved off. It goes head-on only toward one that is
    stopped or overdue. An engine or rail car goes only to one that is stopped."""
    entered = casualty.entered
    moved = casualty.train.resumed or entered
    if not (entered and moved and is_sent_for(case, run.train, casualty.place, moved)):
        return False
    if _has_stopped(case, casualty):
        return True
    follows = casualty.is_ours == isinstance(run, Outbound) and not _comes_back(casualty)
    overdue = case.sure > entered.minute + timedelta(minutes=run.section.running_minutes)
    return is_rescue(case, run.train, casualty.place) and (follows or overdue)


def sent_to_fetch_it(case: Case, run: Run, left: ByHold) -> bool:
    """A rescue train on its order; an engine or rail car ordered in since; or the divided train's own front part."""
    own_rear = left.hold.visit == run.train.visit and bool(admissions(case.state, run.train, left.place))
    return own_rear or is_rescue(case, run.train, left.place) or is_sent_for(case, run.train, left.place, left.since)


def sent_to_the_obstruction(case: Case, run: Run, fouled: ByHold) -> bool:
    """A rescue train, engine or rail car whose order for this line was made since."""
    return is_sent_for(case, run.train, fouled.place, fouled.since)


def lies_ahead(case: Case, run: SettingBack, other: ByTrain) -> bool:
    """The other train left before it, comes from the far end, or is in the same closure on its order."""
    own, entered = run.train.entered(run.leg), other.entered
    if run.leg.method == other.leg.method == Method.CLOSED:
        return True
    return bool(own and entered and entered < own) if other.is_ours else not other.leg.returning


def has_no_route(case: Case, move: Movement, waiting: ByTrain) -> bool:
    """No route is set for the train that waits."""
    return not waiting.train.route_out


def left_by_a_train_ahead(case: Case, run: SettingBack, left: ByHold) -> bool:
    """The front part went on to the neighbour, or this train was sent into the closure for it."""
    return run.leg.method == Method.CLOSED or (left.hold.kind == HoldKind.REMAINDER and left.hold.theirs)


def first_block_is_clear(case: Case, shunt: ShuntingOut, ahead: ByTrain) -> bool:
    """Ours, the right way under whole automatic block, with the first block section shown clear."""
    state, section, line = case.state, shunt.section, shunt.line
    return (
        shunt.ours
        and shunt.first_block == FirstBlock.CLEAR
        and signals_space_trains(state, section, line)
        and not is_wrong(section, line, outbound=True)
        and not failed(state, FaultKind.MONITOR, section, line)
        and not _comes_back(ahead)
    )


def follows_it_out(case: Case, shunt: Following, ahead: ByTrain) -> bool:
    """The train left from the shunt's own station, and does not come back."""
    return ahead.is_ours == shunt.ours and not _comes_back(ahead)


def belongs_to_the_works(case: Case, works: Working, other: ByTrain) -> bool:
    """The train is in the closure on its order, or stands there stopped while the line is closed."""
    closed = case.state.order_on(OrderKind.CLOSE, other.leg.line)
    return other.leg.method == Method.CLOSED or bool(closed and _has_stopped(case, other))


def has_passed_the_site(case: Case, works: Working, other: ByTrain) -> bool:
    """It is the train that the closure waits for, or ahead of that one, and does not come back."""
    for train, leg in case.state.trains_on(other.leg.line):
        last = train.entered(leg) if works.order and works.order.awaits(train) else None
        if last and other.entered and other.entered <= last and (leg is train.outbound) == other.is_ours:
            return not _comes_back(other)
    return False
