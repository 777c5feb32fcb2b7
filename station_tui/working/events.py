"""What has happened. Names and fields are part of the journal format: add, never rename."""

from datetime import date, datetime
from typing import Literal

from msgspec import Struct

from station_tui.railway.station import ControlMode
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import Direction
from station_tui.working.things import (
    Equipment,
    Facts,
    Hold,
    Leg,
    Order,
    RecordPurpose,
    Right,
    Route,
    Slip,
    Vehicles,
    Works,
)


class Event(Struct, frozen=True, omit_defaults=True, tag_field="event"):
    pass


class TrainEvent(Event, frozen=True):
    visit: int  # seq of the entry that first named this call of the train
    train: str


# Numbers. They stay used even when their entry is struck.


class RecordGiven(Event, frozen=True, tag="record-given"):
    number: int
    day: date


class RecordsSkipped(Event, frozen=True, tag="records-skipped"):
    """Every number of that day up to this one counts as used."""

    number: int
    day: date


class SerialUsed(Event, frozen=True, tag="serial-used"):
    series: str
    number: int


# The desk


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
    line: str
    outbound: bool
    train: str | None = None
    visit: int | None = None


# Trains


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


class Accepted(TrainEvent, frozen=True, tag="accepted"):
    leg: Leg


class Approaching(TrainEvent, frozen=True, tag="approaching"):
    line: str


class RoutedIn(TrainEvent, frozen=True, tag="routed-in"):
    route: Route


class Arrived(TrainEvent, frozen=True, tag="arrived"):
    line: str
    track: int | None = None
    incomplete: bool = False
    basis: int | None = None  # the arrival record on which the next ticket may rest (第321条)


class Offered(TrainEvent, frozen=True, tag="offered"):
    leg: Leg


class RoutedOut(TrainEvent, frozen=True, tag="routed-out"):
    track: int
    locked: bool = False
    guide: str | None = None


class Departed(TrainEvent, frozen=True, tag="departed"):
    line: str
    track: int | None = None
    passed: bool = False
    passenger: bool = False
    orders: tuple[int, ...] = ()


class ReachedNeighbour(TrainEvent, frozen=True, tag="reached"):
    line: str
    basis: int | None = None
    inferred: bool = False  # settled by the arrival of a train behind it


class TurnedBack(TrainEvent, frozen=True, tag="turned-back"):
    """It runs back to where it came from. If that is here, `new_visit` is its way in."""

    new_visit: int | None = None
    number: str | None = None
    leg: Leg | None = None
    facts: Facts | None = None


class Cancelled(TrainEvent, frozen=True, tag="cancelled"):
    outbound: bool
    route_only: bool = False


# Papers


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


# The station and its sections


class Stabled(Event, frozen=True, tag="stabled"):
    track: int
    vehicles: Vehicles


class TrackCleared(Event, frozen=True, tag="track-cleared"):
    track: int


class SkidSet(Event, frozen=True, tag="skid-set"):
    number: int
    track: int
    under_vehicles: bool = False


class SkidRemoved(Event, frozen=True, tag="skid-removed"):
    number: int


class ShuntingChanged(Event, frozen=True, tag="shunting-changed"):
    end: Direction
    active: bool


class HoldPlaced(Event, frozen=True, tag="hold-placed"):
    hold: Hold


class HoldLifted(Event, frozen=True, tag="hold-lifted"):
    hold: Hold


class WeatherChanged(Event, frozen=True, tag="weather-changed"):
    sky: str


class PhonesChanged(Event, frozen=True, tag="phones-changed"):
    down: bool


class DispatcherChanged(Event, frozen=True, tag="dispatcher-changed"):
    down: bool


class ControlChanged(Event, frozen=True, tag="control-changed"):
    entry: int
    mode: ControlMode
    dispatcher: str
    reason: str | None = None
    emergency: bool = False


class RightChanged(Event, frozen=True, tag="right-changed"):
    line: str
    right: Right


# Orders


class OrderReceived(Event, frozen=True, tag="order-received"):
    order: Order
    summary: str  # in words, as the station file stood then
    triggered: bool = True  # False while its `after` train is still on the way
    number_again: bool = False


class OrderApplied(Event, frozen=True, tag="order-applied"):
    key: int
    place: str


class OrderEnded(Event, frozen=True, tag="order-ended"):
    key: int
    place: str
    by: str | None = None  # number of the order that ended it


class OrderRelayed(TrainEvent, frozen=True, tag="order-relayed"):
    key: int
    number: str


class OrderRead(Event, frozen=True, tag="order-read"):
    key: int
    by: str


# The equipment register


class FaultReported(Event, frozen=True, tag="fault-reported"):
    entry: int
    equipment: Equipment


class FaultNoted(Event, frozen=True, tag="fault-noted"):
    entry: int
    step: Literal["told", "attended", "restricted", "repaired"]
    name: str
    text: str | None = None
    out_of_use: bool = False


class Inspected(Event, frozen=True, tag="inspected"):
    entry: int
    by: str
    text: str


class CounterRead(Event, frozen=True, tag="counter-read"):
    entry: int
    button: str
    line: str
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
    places: tuple[str, ...] = ()
    train: str | None = None


# The works register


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


AnyEvent = (
    RecordGiven | RecordsSkipped | SerialUsed | DutyTaken | HandoverAcknowledged | RecordNoted
    | FactsNoted | Placed | Released | Renumbered | Remarked | Accepted | Approaching | RoutedIn | Arrived
    | Offered | RoutedOut | Departed | ReachedNeighbour | TurnedBack | Cancelled
    | Scheduled | PlanChanged | ConsistNoted | DelayExplained
    | SlipIssued | SlipVoided | SlipPrinted | SlipHandwritten
    | Stabled | TrackCleared | SkidSet | SkidRemoved | ShuntingChanged | HoldPlaced | HoldLifted
    | WeatherChanged | PhonesChanged | DispatcherChanged | ControlChanged | RightChanged
    | OrderReceived | OrderApplied | OrderEnded | OrderRelayed | OrderRead
    | FaultReported | FaultNoted | Inspected | CounterRead | LoanChanged | IncidentReported
    | WorksRequested | WorksStarted | WorksExtended | WorksEnded | WorksClosed
)  # fmt: skip
NUMBER_EVENTS = (RecordGiven, RecordsSkipped, SerialUsed)
