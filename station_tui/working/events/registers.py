"""The equipment register, the works register and incident reports."""

from datetime import datetime
from typing import Literal, assert_never

from msgspec.structs import replace

from station_tui.railway.places import LineId, PlaceId, lines_in
from station_tui.railway.terms import Allowance, FaultStep
from station_tui.railway.time import Stamp
from station_tui.working.events.base import Event
from station_tui.working.state import Fault, Line, State, Worked, WorksInHand
from station_tui.working.things import Danger, Equipment, Works


class FaultReported(Event, frozen=True, tag="fault-reported"):
    entry: int
    equipment: Equipment


class FaultNoted(Event, frozen=True, tag="fault-noted"):
    entry: int
    step: FaultStep
    name: str
    text: str | None = None
    out_of_use: bool = False


class Inspected(Event, frozen=True, tag="inspected"):
    entry: int
    by: str
    text: str


class CounterRead(Event, frozen=True, tag="counter-read"):
    entry: int
    button: Allowance
    line: LineId
    reading: int
    before: int | None = None
    order: str | None = None  # set when the button was pressed
    by: str | None = None
    reason: str | None = None


class LoanChanged(Event, frozen=True, tag="loan-changed"):
    """A seal broken or renewed, or a hand crank out or back."""

    entry: int
    kind: Literal["seal", "crank"]
    item: str
    open: bool
    by: str
    reason: str | None = None


class IncidentReported(Event, frozen=True, tag="incident-reported"):
    entry: int
    items: dict[str, str]
    places: tuple[PlaceId, ...] = ()
    train: str | None = None


class DangerReported(Event, frozen=True, tag="danger-reported"):
    """Follows the `IncidentReported` whose number it has."""

    entry: int
    danger: Danger


class MeasureTaken(Event, frozen=True, tag="measure-taken"):
    entry: int
    text: str


class DangerEnded(Event, frozen=True, tag="danger-ended"):
    entry: int
    by: str
    cause: str | None = None
    harm: str | None = None


class WorksRequested(Event, frozen=True, tag="works-requested"):
    entry: int
    works: Works


class WorksStarted(Event, frozen=True, tag="works-started"):
    entry: int
    order: int
    number: str


class WorksExtended(Event, frozen=True, tag="works-extended"):
    entry: int
    number: str
    until: datetime


class WorksEnded(Event, frozen=True, tag="works-ended"):
    entry: int
    by: str
    checked_by: str | None = None
    kmh: int | None = None
    text: str | None = None
    unrolled: bool = False


class WorksClosed(Event, frozen=True, tag="works-closed"):
    entry: int
    order: str | None = None
    withdrawn: bool = False


RegisterEvent = (
    FaultReported | FaultNoted | Inspected | CounterRead | LoanChanged | IncidentReported
    | DangerReported | MeasureTaken | DangerEnded | WorksRequested | WorksStarted | WorksExtended | WorksEnded
    | WorksClosed
)  # fmt: skip


def fold_register(state: State, event: RegisterEvent, seq: int, at: datetime) -> None:
    match event:
        case FaultReported(entry, equipment):
            state.faults[entry] = Fault(equipment, seq, Stamp.of(at, seq))
        case FaultNoted():
            _note_fault(state, event)
        case CounterRead(_, button, line, reading):
            state.counters[f"{button} {line}"] = reading
        case LoanChanged(entry, kind, item, is_open):
            if is_open:
                state.loans[f"{kind} {item}"] = entry
            else:
                del state.loans[f"{kind} {item}"]
        case WorksRequested(entry, works):
            state.works[entry] = WorksInHand(works, at, works.until)
        case WorksStarted(entry, order):
            held = state.works[entry]
            held.order, held.started, held.start_seq = order, at, seq
        case WorksExtended(entry, _, until):
            state.works[entry].until = until
        case WorksEnded(entry):
            _end_works(state, state.works[entry], event, at)
        case WorksClosed(entry):
            del state.works[entry]
        case DangerReported(entry, danger):
            state.dangers[entry] = replace(danger, since=Stamp.of(at, seq))
        case DangerEnded(entry):
            del state.dangers[entry]
        case Inspected() | IncidentReported() | MeasureTaken():
            pass
        case _:
            assert_never(event)


def _note_fault(state: State, event: FaultNoted) -> None:
    fault = state.faults[event.entry]
    match event.step:
        case FaultStep.TOLD | FaultStep.ATTENDED:
            fault.told = True
        case FaultStep.RESTRICTED:
            fault.restriction, fault.out_of_use = event.text, event.out_of_use
        case FaultStep.REPAIRED:
            del state.faults[event.entry]
        case _:
            assert_never(event.step)


def _end_works(state: State, held: WorksInHand, event: WorksEnded, at: datetime) -> None:
    held.ended, held.kmh = True, event.kmh
    if event.unrolled:
        state.unrolled += [place for place in held.works.places if place not in state.unrolled]
    for name in lines_in(held.works.places):
        line = state.lines.setdefault(name, Line())
        line.worked = [*line.worked[-3:], Worked(held.started or at, at)]
