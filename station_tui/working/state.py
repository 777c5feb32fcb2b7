"""How the station stands now. Everything here is folded from events."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

import msgspec
from msgspec import Struct, field

from station_tui.railway.places import WHOLE_STATION, LineId, PlaceId, lines_in, section_of, tracks_in
from station_tui.railway.station import ControlMode
from station_tui.railway.terms import FaultKind, Flag, HoldKind, OrderKind, Proof, Sky
from station_tui.railway.time import Stamp, to_minute
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import Direction, same_train
from station_tui.working.letters import Post
from station_tui.working.things import (
    Danger,
    Equipment,
    Facts,
    Hold,
    Leg,
    Order,
    Right,
    Route,
    Sheet,
    Slip,
    Vehicles,
    Works,
)

# Train numbers recur each day, so after this long a number no longer means the same train.
SAME_TRAIN = timedelta(hours=12)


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
    came_by: LineId | None = None
    track: int | None = None
    outbound: Leg | None = None
    route_out: Route | None = None
    relayed: tuple[int, ...] = ()
    right: Right | None = None
    departed: datetime | None = None
    left_without_phones: bool = False
    place_in_line: int = 0  # seq of the entry that put it in its section
    numbers: tuple[str, ...] = ()  # those that it, or a part of it, had before
    routed: Stamp | None = None  # when its route out was set
    plans_to_return: bool = False  # as it left
    left_on_an_order: bool = False  # past a signal that could not be cleared
    first_stop: Stamp | None = None  # in the section; it shows that the train is there, reported or not
    resumed: Stamp | None = None
    admitted: Stamp | None = None  # when it was given a closed line
    stood: int = 0  # seq of the entry that put it on its track
    stood_from: Direction | None = None  # the end from which it was shunted there
    moving_from: int | None = None  # the track that it holds too, until that shunt is over
    engine_off: bool = False
    detrained: bool = False
    came_to_rest: datetime | None = None
    reformed: bool = False  # cars or an engine have come on or off here
    detached: tuple[int, ...] = ()  # as the journal has them: loaded, empty, out of service
    attached: tuple[int, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.former}/{self.number}" if self.former else self.number

    @property
    def inbound_number(self) -> str:
        return self.former or self.number

    @property
    def is_setting_back(self) -> bool:
        return bool(self.inbound and self.inbound.returning)

    def answers_to(self, number: str) -> bool:
        return same_train(self.number, number) or bool(self.former and same_train(self.former, number))

    def has_been(self, number: str) -> bool:
        return self.answers_to(number) or any(same_train(earlier, number) for earlier in self.numbers)

    def has(self, flag: Flag) -> bool:
        return flag in self.facts.flags

    def entered(self, leg: Leg) -> Stamp | None:
        """When it went into the section on that leg, if it has."""
        reported = self.departed if leg is self.outbound else self.approaching
        if reported:
            return Stamp.of(reported, self.place_in_line)
        return None if leg is self.outbound else self.first_stop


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
    reached: bool = False
    without_phones: bool = False
    came_back: bool = False


class Worked(Struct, omit_defaults=True):
    """Recent works on a line, and what trains have shown of it since."""

    started: datetime
    ended: datetime
    proved: tuple[Proof, ...] = ()


class Line(Struct, omit_defaults=True):
    basis: int | None = None  # None: the next train under telephone block counts as the first
    last_sent: Sent | None = None  # by the time at which it left
    last_out_of_section: str | None = None  # forgotten as soon as another train enters
    right: Right | None = None
    last_came: datetime | None = None  # when a train that the neighbour sent was last in
    cleared: dict[str, datetime] = {}  # the numbers that have lately left it
    worked: list[Worked] = []


class OrderInHand(Struct, omit_defaults=True):
    order: Order
    waiting: list[PlaceId]
    active: list[PlaceId] = []
    triggered: bool = True
    trains: int = 0
    received: datetime | None = None
    visit: int | None = None  # of the train that it names, while that is in working
    after_visit: int | None = None  # likewise of the train that it waits for
    numbers: tuple[str, ...] = ()  # that its train has left under
    closures: tuple[int, ...] = ()  # keys of those into which it lets its train

    @property
    def since(self) -> Stamp:
        return Stamp.of(self.received or self.order.issued, abs(self.order.key))

    @property
    def places(self) -> list[PlaceId]:
        return self.active + self.waiting

    def names(self, train: Train) -> bool:
        """A permission is for one visit. Any other order follows its train under every number, and recurs with it."""
        if not (number := self.order.train):
            return False
        if self.order.kind == OrderKind.ALLOW:
            return self.visit == train.visit if self.visit else train.answers_to(number)
        return any(map(train.has_been, (number, *self.numbers)))

    def is_for(self, train: Train | None) -> bool:
        return not self.order.train or (train is not None and self.names(train))

    def awaits(self, train: Train) -> bool:
        if self.triggered or not self.order.after:
            return False
        return self.after_visit == train.visit if self.after_visit else train.answers_to(self.order.after)


class TimedEnd(Struct, omit_defaults=True):
    """Restrictions that only the clock has ended, as they stood, in case it was ahead."""

    due: datetime
    orders: list[OrderInHand]


class Fault(Struct, omit_defaults=True):
    equipment: Equipment
    seq: int
    since: Stamp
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
    start_seq: int = 0

    @property
    def running(self) -> bool:
        return self.order is not None and not self.ended


class SkidInUse(Struct, omit_defaults=True):
    track: int
    under_vehicles: bool = False


class ShuntInHand(Struct, omit_defaults=True):
    sheet: Sheet
    began: datetime
    made: int = 0  # moves, as last reported
    paused: bool = False  # its end is free, and its tracks are not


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
    lines: dict[LineId, Line] = {}
    stabled: dict[int, Vehicles] = {}
    skids: dict[int, SkidInUse] = {}
    shunting: list[Direction] = []
    shunts: dict[int, ShuntInHand] = {}
    sky: Sky = Sky.CLEAR
    phones_down: bool = False
    outage: tuple[datetime, datetime | None] | None = None  # the last time that all telephones were down
    dispatcher_down: bool = False
    control: ControlMode | None = None  # None: as the station file says
    control_entry: int | None = None  # of the spell of local control that is open
    orders: dict[int, OrderInHand] = {}
    post: Post = field(default_factory=Post)
    past_orders: dict[int, tuple[str, datetime]] = {}
    reopened: datetime | None = None  # when a closure last ended
    faults: dict[int, Fault] = {}
    dangers: dict[int, Danger] = {}  # by the number of the incident report
    counters: dict[str, int] = {}
    loans: dict[str, int] = {}
    works: dict[int, WorksInHand] = {}
    unrolled: list[PlaceId] = []
    checked: datetime | None = None  # the last check before service
    changed: dict[str, datetime] = {}  # when each subject of `lateness` last did
    serials: dict[str, int] = {}
    last_record: int | None = None
    # Runs of numbers for every day there has been, so that no clock can make one repeat.
    records: dict[date, list[list[int]]] = {}
    skipped: dict[date, list[list[int]]] = {}  # likewise, those that may have been given without this journal knowing
    unsure_records: list[int] = []  # given while the clock was in doubt, so on any day
    timed_ends: dict[int, TimedEnd] = {}  # by the key of the order whose time came

    def copy(self) -> "State":
        return _DECODER.decode(msgspec.json.encode(self))

    @staticmethod
    def decode(encoded: bytes) -> "State":
        return _DECODER.decode(encoded)

    def line(self, line: LineId) -> Line:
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

    def may_print(self, serial: str) -> bool:
        """Not once it is void, or its train has gone."""
        paper = self.papers.get(serial)
        train = self.trains.get(paper.visit or 0) if paper else None
        return paper is not None and not (train and train.departed)

    def records_used(self, day: date) -> set[int]:
        runs = (*self.records.get(day, ()), *self.skipped.get(day, ()))
        return {number for first, last in runs for number in range(first, last + 1)} | {*self.unsure_records}

    def has_given(self, number: int, day: date) -> bool:
        return any(first <= number <= last for first, last in self.records.get(day, ()))

    def in_force(self, kind: OrderKind, *places: PlaceId) -> Iterator[Order]:
        """Newest first. Without places, anywhere."""
        for held in reversed(self.orders.values()):
            if held.order.kind == kind and held.active and (not places or any(p in held.active for p in places)):
                yield held.order

    def order_on(self, kind: OrderKind, *places: PlaceId) -> Order | None:
        return next(self.in_force(kind, *places), None)

    def trains_on(self, line: LineId) -> Iterator[tuple[Train, Leg]]:
        """Every train that has been given the line, whether or not it has entered it."""
        for train in self.trains.values():
            for leg in (train.inbound, train.outbound):
                if leg and leg.line == line:
                    yield train, leg

    def holds_on(self, line: LineId) -> list[Hold]:
        return [hold for hold in self.holds if hold.line == line]

    def holds_of(self, visit: int | None, *kinds: HoldKind) -> list[Hold]:
        return [hold for hold in self.holds if hold.visit == visit and hold.kind in kinds]

    def was_without_phones(self, at: datetime) -> bool:
        if self.outage is None or to_minute(at) < to_minute(self.outage[0]):
            return False
        return self.outage[1] is None or to_minute(at) < to_minute(self.outage[1])

    def has_had_phones_since(self, at: datetime) -> bool:
        return self.outage is None or (self.outage[1] is not None and to_minute(at) >= to_minute(self.outage[1]))

    def has_cleared(self, number: str, places: tuple[PlaceId, ...], at: datetime) -> bool:
        """Whether the train that an order for these places waits for is already through."""
        if train := self.find(number):
            still_to_go = train.outbound and concerns(lines_in(places), train.outbound.line)
            return bool(train.came_by and concerns(places, train.came_by) and not train.inbound and not still_to_go)
        return any(
            same_train(cleared, number) and at - when < SAME_TRAIN
            for name, line in self.lines.items()
            if concerns(places, name)
            for cleared, when in line.cleared.items()
        )

    def out_of_use(self) -> Iterator[Equipment]:
        yield from (fault.equipment for fault in self.faults.values())
        yield from (held.works.equipment for held in self.works.values() if held.running and held.works.equipment)

    @property
    def recorder_is_out(self) -> bool:
        return any(item.kind == FaultKind.RECORDER for item in self.out_of_use())

    def trains_at(self, track: int) -> list[Train]:
        """Standing on the track, or routed into it."""
        return [train for train in self.trains.values() if train.track == track and not train.departed]

    @property
    def shunted_ends(self) -> list[Direction]:
        by_plans = (held.sheet.end for held in self.shunts.values() if not held.paused)
        return list(dict.fromkeys((*self.shunting, *by_plans)))

    def skids_at(self, track: int) -> list[int]:
        return [number for number, skid in self.skids.items() if skid.track == track]


def concerns(places: Sequence[PlaceId], line: LineId) -> bool:
    """An order for a track or the station counts a train on any line; one for a section, a train in that section."""
    return WHOLE_STATION in places or bool(tracks_in(places)) or section_of(line) in map(section_of, places)


_DECODER = msgspec.json.Decoder(State)
