"""A train's visit, from the entry that first names it until it is gone, apart from its runs over lines."""

from datetime import datetime, timedelta
from typing import assert_never

from msgspec.structs import replace

from station_tui.railway.terms import Flag, HoldKind
from station_tui.railway.time import Stamp
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import Direction, same_train
from station_tui.working.events.base import Event, TrainEvent
from station_tui.working.state import State, Train
from station_tui.working.things import Facts, Hold

PLAN_REMEMBERED = timedelta(days=2)


class FactsNoted(Event, frozen=True, tag="facts-noted"):
    train: str
    facts: Facts
    visit: int | None = None


class Placed(TrainEvent, frozen=True, tag="placed"):
    track: int


class Released(TrainEvent, frozen=True, tag="released"):
    pass


class Renumbered(TrainEvent, frozen=True, tag="renumbered"):
    number: str


class Remarked(TrainEvent, frozen=True, tag="remarked"):
    text: str


class Scheduled(TrainEvent, frozen=True, tag="scheduled"):
    """Its place in the plan is copied here, so that a new timetable cannot change history."""

    schedule: Schedule


class PlanChanged(Event, frozen=True, tag="plan-changed"):
    schedule: Schedule


class ConsistNoted(TrainEvent, frozen=True, tag="consist-noted"):
    detached: tuple[int, ...] = ()  # loaded, empty, out of service
    attached: tuple[int, ...] = ()
    hc: float | None = None
    weight: int | None = None


class DelayExplained(TrainEvent, frozen=True, tag="delay-explained"):
    reason: str


class OrderRelayed(TrainEvent, frozen=True, tag="order-relayed"):
    key: int
    number: str


class Moved(TrainEvent, frozen=True, tag="moved"):
    track: int
    end: Direction


class SplitOff(TrainEvent, frozen=True, tag="split-off"):
    """Follows the `Placed` of the new train."""

    other_visit: int
    other: str
    end: Direction


class Joined(TrainEvent, frozen=True, tag="joined"):
    """Comes before the `Released` of the other train."""

    other_visit: int
    other: str


class Detached(TrainEvent, frozen=True, tag="detached"):
    cars: int


class Attached(TrainEvent, frozen=True, tag="attached"):
    cars: int


class Shunted(TrainEvent, frozen=True, tag="shunted"):
    """Under a plan. Cars of which only the count is known count by the difference."""

    detached: int
    attached: int


class EngineOff(TrainEvent, frozen=True, tag="engine-off"):
    secured: str = ""


class EngineOn(TrainEvent, frozen=True, tag="engine-on"):
    engine: str = ""


class Detrained(TrainEvent, frozen=True, tag="detrained"):
    pass


class WorkedByCtc(TrainEvent, frozen=True, tag="worked-by-ctc"):
    pass


_Note = Remarked | Scheduled | ConsistNoted | DelayExplained | OrderRelayed | WorkedByCtc
_Reforming = SplitOff | Joined | Detached | Attached | Shunted | EngineOff | EngineOn
_Step = Placed | Released | Renumbered | Moved | Detrained | _Reforming
VisitEvent = FactsNoted | PlanChanged | _Note | _Step


def fold_visit(state: State, event: VisitEvent, seq: int, at: datetime) -> None:
    match event:
        case FactsNoted(number, facts, visit):
            if visit is None:
                state.expected[number] = facts
            else:
                _note_facts(state, state.trains[visit], facts, Stamp.of(at, seq))
        case PlanChanged(schedule):
            recent = min(at, schedule.at) - PLAN_REMEMBERED
            state.plan = {key: each for key, each in state.plan.items() if each.until > recent}
            state.plan[schedule.key] = schedule
        case Scheduled():
            state.trains[event.visit].schedule = event.schedule
            if event.schedule.key not in state.worked:
                oldest = f"{at - PLAN_REMEMBERED:%Y-%m-%d}"
                state.worked = {key for key in state.worked if key > oldest} | {event.schedule.key}
        case OrderRelayed():
            state.trains[event.visit].relayed += (event.key,)
        case ConsistNoted():
            if train := state.trains.get(event.visit):
                train.reformed |= any(event.detached + event.attached)
                train.detached, train.attached = event.detached or train.detached, event.attached or train.attached
        case Remarked() | DelayExplained() | WorkedByCtc():
            pass
        case _:
            _take_step(state, train_at_step(state, event, at, begins=isinstance(event, Placed)), event, seq)


def _take_step(state: State, train: Train, event: _Step, seq: int) -> None:
    train.reformed |= isinstance(event, _Reforming)
    match event:
        case Placed():
            train.standing, train.track, train.stood = True, event.track, seq
        case Released():
            finish(state, train)
        case Renumbered():
            former = train.inbound_number if train.inbound or train.came_by else None
            train.numbers += (train.number,)
            train.former, train.number = (former if former != event.number else None), event.number
            _take_facts(state, event.number)
            _bind_orders(state, train)
        case Moved():
            train.moving_from, train.track = train.track, event.track
            train.stood, train.stood_from = seq, event.end
        case SplitOff():
            whole = state.trains[event.other_visit]
            whole.reformed = True
            train.numbers, train.stood_from = (*whole.numbers, whole.number), event.end
        case Joined():
            other = state.trains[event.other_visit]
            train.numbers += (*other.numbers, other.number)
            train.engine_off &= other.engine_off
        case EngineOff() | EngineOn():
            train.engine_off = isinstance(event, EngineOff)
        case Detrained():
            train.detrained = True
        case Detached() | Attached() | Shunted():
            pass
        case _:
            assert_never(event)


def train_at_step(state: State, event: TrainEvent, at: datetime, begins: bool) -> Train:
    if begins and event.visit not in state.trains:
        begin(state, Train(event.visit, event.train, at, _take_facts(state, event.train)))
    state.trains[event.visit].last_step = at
    return state.trains[event.visit]


def begin(state: State, train: Train) -> None:
    state.trains[train.visit] = train
    _bind_orders(state, train)


def finish(state: State, train: Train, successor: int | None = None) -> None:
    """Its orders go to the visit that carries it on, or else back to waiting for its number."""
    del state.trains[train.visit]
    for slip in state.papers_of(train):
        del state.papers[slip.serial]
    for held in state.orders.values():
        if held.visit == train.visit:
            held.visit, held.numbers = successor, (*held.numbers[-3:], train.number)
        if held.after_visit == train.visit:
            held.after_visit = successor


def place_hold(state: State, hold: Hold, now: Stamp) -> None:
    if not any(map(hold.is_same, state.holds)):
        state.holds.append(replace(hold, since=now))


def _bind_orders(state: State, train: Train) -> None:
    for held in state.orders.values():
        if held.visit is None and held.names(train):
            held.visit = train.visit
        if held.awaits(train):
            held.after_visit = train.visit


def _take_facts(state: State, number: str) -> Facts:
    name = next((name for name in state.expected if same_train(name, number)), "")
    return state.expected.pop(name, Facts())


def _note_facts(state: State, train: Train, facts: Facts, now: Stamp) -> None:
    learnt_late = Flag.BANKER_RETURNS in facts.flags and not train.has(Flag.BANKER_RETURNS)
    if learnt_late and train.departed and train.outbound:
        place_hold(state, Hold(HoldKind.BANKER, train.outbound.line, train.number, train.visit), now)
    train.facts = facts
