"""Numbers, duty and papers. A number stays used even when its entry is struck."""

from datetime import date, datetime
from typing import assert_never

from station_tui.railway.places import LineId
from station_tui.railway.terms import RecordPurpose
from station_tui.working.events.base import Event
from station_tui.working.state import Paper, State
from station_tui.working.things import Right, Slip


class RecordGiven(Event, frozen=True, tag="record-given"):
    number: int
    day: date
    unsure: bool = False  # of the day


class ClockSettled(Event, frozen=True, tag="clock-settled"):
    """The entry's own time is the right one."""

    shown: datetime  # by the PC


class RecordsSkipped(Event, frozen=True, tag="records-skipped"):
    """The desk gives no number of that day from `first` up to this one."""

    number: int
    day: date
    first: int = 1


class SerialUsed(Event, frozen=True, tag="serial-used"):
    series: str
    number: int


class DutyTaken(Event, frozen=True, tag="duty-taken"):
    name: str
    without_pin: str | None = None


class HandoverAcknowledged(Event, frozen=True, tag="handover-acknowledged"):
    handover: int
    text: str | None = None


class RecordNoted(Event, frozen=True, tag="record-noted"):
    number: int
    ours: bool
    purpose: RecordPurpose
    line: LineId
    outbound: bool
    train: str | None = None
    visit: int | None = None


class SlipIssued(Event, frozen=True, tag="slip-issued"):
    slip: Slip
    visit: int | None = None
    right: Right | None = None
    by_radio: bool = False


class SlipVoided(Event, frozen=True, tag="slip-voided"):
    serial: str
    visit: int


class SlipPrinted(Event, frozen=True, tag="slip-printed"):
    slip: Slip
    reprint: int = 0


class SlipHandwritten(Event, frozen=True, tag="slip-handwritten"):
    serial: str
    card: str
    visit: int | None = None


NUMBER_EVENTS = (RecordGiven, RecordsSkipped, SerialUsed)
DeskEvent = (
    RecordGiven | RecordsSkipped | SerialUsed | DutyTaken | HandoverAcknowledged | RecordNoted
    | SlipIssued | SlipVoided | SlipPrinted | SlipHandwritten | ClockSettled
)  # fmt: skip


def fold_desk(state: State, event: DeskEvent, seq: int, at: datetime) -> None:
    match event:
        case RecordGiven(number, day, unsure):
            state.unsure_records += [number] * unsure
            runs = state.records.setdefault(day, [])
            if runs and runs[-1][1] == number - 1:
                runs[-1][1] = number
            else:
                runs.append([number, number])
            state.last_record = number
        case RecordsSkipped(number, day, first):
            state.skipped.setdefault(day, []).append([first, number])
        case ClockSettled():
            for number in state.unsure_records:
                state.skipped.setdefault(at.date(), []).append([number, number])
            state.unsure_records = []
        case SerialUsed(series, number):
            state.serials[series] = number
        case DutyTaken(name, without_pin):
            state.unacknowledged = seq if state.officer else None
            state.officer, state.without_pin = name, without_pin is not None
        case HandoverAcknowledged():
            state.unacknowledged = None
        case RecordNoted():
            pass
        case SlipIssued(slip, visit, right):
            state.papers[slip.serial] = Paper(slip, visit)
            if right and visit:
                state.trains[visit].right = right
        case SlipVoided(serial, visit):
            del state.papers[serial]
            state.trains[visit].right = None
        case SlipPrinted(slip, reprint):
            paper = state.papers[slip.serial]
            paper.prints += 1
            paper.reprints = reprint
        case SlipHandwritten(serial, card):
            state.papers[serial].card = card
        case _:
            assert_never(event)
