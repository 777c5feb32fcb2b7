"""The part of the fold that moves trains."""

from datetime import datetime, timedelta

from station_tui.railway.station import WHOLE_STATION, track_place
from station_tui.railway.trains import same_train
from station_tui.working import events as e
from station_tui.working.state import Line, Sent, State, Train
from station_tui.working.things import Facts, Right, Route

PLAN_REMEMBERED = timedelta(days=2)


def fold_train(state: State, event: e.TrainEvent, seq: int, at: datetime) -> None:
    if isinstance(event, e.Placed | e.Accepted) and event.visit not in state.trains:
        state.trains[event.visit] = Train(event.visit, event.train, at, _take_facts(state, event.train))
    train = state.trains[event.visit]
    if not isinstance(event, e.Remarked | e.OrderRelayed | e.Scheduled | e.ConsistNoted | e.DelayExplained):
        train.last_step = at
    if isinstance(event, e.Accepted | e.Offered | e.ReachedNeighbour) and not state.phones_down:
        _line(state, event.line if isinstance(event, e.ReachedNeighbour) else event.leg.line).right = None
    match event:
        case e.Placed():
            train.standing, train.track = True, event.track
        case e.Released():
            _finish(state, train)
        case e.Renumbered():
            former = train.inbound_number if train.inbound or train.came_by else None
            train.former, train.number = (former if former != event.number else None), event.number
            _take_facts(state, event.number)
        case e.Scheduled():
            train.schedule = event.schedule
            if train.schedule.key not in state.worked:
                recent = f"{at - PLAN_REMEMBERED:%Y-%m-%d}"
                state.worked = {key for key in state.worked if key > recent} | {train.schedule.key}
        case e.Accepted():
            train.inbound = event.leg
        case e.Approaching():
            train.approaching, train.place_in_line = at, seq
            _line(state, event.line).last_out_of_section = None
        case e.RoutedIn():
            train.route_in, train.track = event.route, event.route.track
        case e.Arrived():
            _arrive(state, train, event)
        case e.Offered():
            train.outbound = event.leg
        case e.RoutedOut():
            train.route_out = Route(
                event.track, guide=event.guide, locked=event.locked, after_failure=state.phones_down
            )
        case e.Departed():
            _depart(state, train, event, seq, at)
        case e.ReachedNeighbour():
            _leave_section(state, train, event.line, event.basis)
            _finish(state, train)
        case e.TurnedBack():
            _turn_back(state, train, event, seq, at)
        case e.Cancelled():
            _cancel(state, train, event)
        case e.OrderRelayed():
            train.relayed += (event.key,)


def _line(state: State, line: str) -> Line:
    return state.lines.setdefault(line, Line())


def _take_facts(state: State, number: str) -> Facts:
    name = next((name for name in state.expected if same_train(name, number)), "")
    return state.expected.pop(name, Facts())


def _finish(state: State, train: Train) -> None:
    del state.trains[train.visit]
    for slip in state.papers_of(train):
        del state.papers[slip.serial]


def _leave_section(state: State, train: Train, line_id: str, basis: int | None) -> None:
    line = _line(state, line_id)
    line.basis, line.last_out_of_section = basis, train.inbound_number if train.inbound else train.number
    if line.last_sent and line.last_sent.visit == train.visit and train.departed:
        line.last_sent.reached = True
    for held in state.orders.values():
        order = held.order
        anywhere = any(place == WHOLE_STATION or place.startswith("#") for place in order.places)
        on_section = any(place.partition(":")[0] == line_id.partition(":")[0] for place in order.places)
        if order.after and train.answers_to(order.after) and (anywhere or on_section):
            held.triggered = True


def _arrive(state: State, train: Train, event: e.Arrived) -> None:
    _leave_section(state, train, event.line, event.basis)
    line = _line(state, event.line)
    if line.right and line.right.after and train.answers_to(line.right.after):
        line.right = Right(ours=True)
    train.inbound = train.route_in = train.approaching = None
    train.standing, train.track, train.came_by = True, event.track, event.line


def _depart(state: State, train: Train, event: e.Departed, seq: int, at: datetime) -> None:
    assert train.outbound
    train.standing, train.route_out, train.departed, train.place_in_line = False, None, at, seq
    train.left_without_phones = state.phones_down
    line = _line(state, event.line)
    # A train offered before the telephones failed may still leave on a red permit.
    on_red_permit = any(slip.kind == "red-permit" for slip in state.papers_of(train))
    line.last_sent = Sent(train.number, train.visit, at, "interval" if on_red_permit else train.outbound.method)
    line.basis = line.last_out_of_section = None
    if train.right and state.phones_down:
        line.right = train.right
    for key in event.orders:
        state.orders[key].trains += 1
    if not event.passenger:
        rolled = (event.line, train.came_by, track_place(event.track or 0))
        state.unrolled = [place for place in state.unrolled if place not in rolled]


def _turn_back(state: State, train: Train, event: e.TurnedBack, seq: int, at: datetime) -> None:
    if event.new_visit and event.number and event.leg:
        back = Train(event.new_visit, event.number, at, event.facts or Facts(), inbound=event.leg)
        back.approaching, back.place_in_line = at, seq
        state.trains[back.visit] = back
    elif train.inbound:
        _leave_section(state, train, train.inbound.line, None)
    _finish(state, train)


def _cancel(state: State, train: Train, event: e.Cancelled) -> None:
    if event.outbound:
        train.route_out = None
        if not event.route_only:
            train.outbound = None
    elif event.route_only:
        train.route_in = train.track = None
    else:
        state.worked.discard(train.schedule.key if train.schedule else "")
        # The train may well be offered again, and is still electric or overlength then.
        if train.facts != Facts():
            state.expected[train.inbound_number] = train.facts
        _finish(state, train)
