"""How the station stands now. Everything here is folded from events."""

from collections.abc import Iterator
from datetime import date, datetime

import msgspec
from msgspec import Struct

from station_tui.railway.station import ControlMode
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import Direction, same_train
from station_tui.working.things import Equipment, Facts, Hold, Leg, Order, Right, Route, Slip, Vehicles, Works


class Train(Struct, omit_defaults=True):
    visit: int
    number: str
    last_step: datetime
    facts: Facts = Facts()
    former: str | None = None  # the number under which it came
    schedule: Schedule | None = None
    inbound: Leg | None = None
    approaching: datetime | None = None
    route_in: Route | None = None
    standing: bool = False
    came_by: str | None = None
    track: int | None = None
    outbound: Leg | None = None
    route_out: Route | None = None
    relayed: tuple[int, ...] = ()
    right: Right | None = None
    departed: datetime | None = None
    left_without_phones: bool = False
    place_in_line: int = 0  # seq of the entry that put it in its section

    @property
    def label(self) -> str:
        return f"{self.former}/{self.number}" if self.former else self.number

    @property
    def inbound_number(self) -> str:
        return self.former or self.number

    def answers_to(self, number: str) -> bool:
        return same_train(self.number, number) or same_train(self.former or "", number)

    def has(self, flag: str) -> bool:
        return flag in self.facts.flags


class Paper(Struct, omit_defaults=True):
    slip: Slip
    visit: int | None = None
    prints: int = 0
    reprints: int = 0
    card: str | None = None


class Sent(Struct, omit_defaults=True):
    train: str
    visit: int
    at: datetime
    method: str
    reached: bool = False


class Line(Struct, omit_defaults=True):
    basis: int | None = None  # None: the next train under telephone block counts as the first
    last_sent: Sent | None = None
    last_out_of_section: str | None = None  # forgotten as soon as another train enters
    right: Right | None = None


class OrderInHand(Struct, omit_defaults=True):
    order: Order
    waiting: list[str]
    active: list[str] = []
    triggered: bool = True
    trains: int = 0


class Fault(Struct, omit_defaults=True):
    equipment: Equipment
    seq: int
    told: bool = False
    out_of_use: bool = False
    restriction: str | None = None


class WorksInHand(Struct, omit_defaults=True):
    works: Works
    requested: datetime
    until: datetime
    order: int | None = None
    ended: bool = False
    kmh: int | None = None
    opened_by: str | None = None
    started: datetime | None = None

    @property
    def running(self) -> bool:
        return self.order is not None and not self.ended


class SkidInUse(Struct, omit_defaults=True):
    track: int
    under_vehicles: bool = False


class State(Struct, omit_defaults=True):
    officer: str | None = None
    without_pin: bool = False
    unacknowledged: int | None = None  # seq of the handover
    trains: dict[int, Train] = {}
    expected: dict[str, Facts] = {}  # of trains that are not in working yet
    plan: dict[str, Schedule] = {}  # the calls that the dispatcher added or changed
    worked: set[str] = set()  # keys of the calls that a train has been taken for
    papers: dict[str, Paper] = {}
    holds: list[Hold] = []
    lines: dict[str, Line] = {}
    stabled: dict[int, Vehicles] = {}
    skids: dict[int, SkidInUse] = {}
    shunting: list[Direction] = []
    sky: str = "clear"
    phones_down: bool = False
    dispatcher_down: bool = False
    control: ControlMode | None = None  # None: as the station file says
    control_entry: int | None = None  # of the spell of local control that is open
    orders: dict[int, OrderInHand] = {}
    past_orders: dict[int, tuple[str, datetime]] = {}
    faults: dict[int, Fault] = {}
    counters: dict[str, int] = {}
    loans: dict[str, int] = {}
    works: dict[int, WorksInHand] = {}
    unrolled: list[str] = []
    serials: dict[str, int] = {}
    last_record: int | None = None
    # Runs of numbers for every day there has been, so that no clock can make one repeat.
    records: dict[date, list[list[int]]] = {}

    def copy(self) -> "State":
        return _DECODER.decode(msgspec.json.encode(self))

    def line(self, line: str) -> Line:
        return self.lines.get(line) or Line()

    def find(self, number: str) -> Train | None:
        matches = [train for train in self.trains.values() if train.answers_to(number)]
        return next((train for train in matches if train.number == number), matches[0] if matches else None)

    def facts_of(self, number: str) -> Facts:
        if train := self.find(number):
            return train.facts
        return next((facts for name, facts in self.expected.items() if same_train(name, number)), Facts())

    def papers_of(self, train: Train) -> list[Slip]:
        return [paper.slip for paper in self.papers.values() if paper.visit == train.visit]

    def records_used(self, day: date) -> set[int]:
        return {number for first, last in self.records.get(day, ()) for number in range(first, last + 1)}

    def in_force(self, kind: str, *places: str) -> Iterator[Order]:
        """Newest first. Without places, anywhere."""
        for held in reversed(self.orders.values()):
            if held.order.kind == kind and held.active and (not places or any(p in held.active for p in places)):
                yield held.order

    def order_on(self, kind: str, *places: str) -> Order | None:
        return next(self.in_force(kind, *places), None)

    def trains_on(self, line: str) -> Iterator[tuple[Train, Leg]]:
        """Every train that has been given the line, whether or not it has entered it."""
        for train in self.trains.values():
            for leg in (train.inbound, train.outbound):
                if leg and leg.line == line:
                    yield train, leg

    def holds_on(self, line: str) -> list[Hold]:
        return [hold for hold in self.holds if hold.line == line]

    def trains_at(self, track: int) -> list[Train]:
        """Standing on the track, or routed into it."""
        return [train for train in self.trains.values() if train.track == track and not train.departed]

    def skids_at(self, track: int) -> list[int]:
        return [number for number, skid in self.skids.items() if skid.track == track]


_DECODER = msgspec.json.Decoder(State)
