"""The things that events speak of. These shapes are part of the journal format."""

from datetime import datetime

from msgspec import Struct

from station_tui.formation.cars import MARGIN_M, Car, Consist, Heading
from station_tui.formation.shunts import Hook
from station_tui.railway.places import LineId, PlaceId
from station_tui.railway.terms import (
    Allowance,
    DangerKind,
    FaultKind,
    Flag,
    Guide,
    HoldKind,
    Method,
    OrderKind,
    OrderSource,
    SlipKind,
    Subject,
)
from station_tui.railway.time import Stamp
from station_tui.railway.trains import Direction, TrainClass, TrainControl


class Thing(Struct, frozen=True, omit_defaults=True):
    pass


class Facts(Thing, frozen=True):
    train_class: TrainClass | None = None
    length: int | None = None
    cars: int | None = None
    returns_as: str | None = None
    flags: tuple[Flag, ...] = ()
    control: TrainControl | None = None
    listed: tuple[Car, ...] = ()  # from the head. A train with no consist list has them once it takes on known cars
    heading: Heading | None = None  # set if it has a consist list
    head: Direction | None = None  # the end of the station toward which the head stands; None: as it runs
    hc: float | None = None
    weight: int | None = None
    reckoned: bool = False  # the length is worked out from 换长, and was not told

    @property
    def consist(self) -> Consist | None:
        return Consist(self.heading, self.listed) if self.heading else None

    @property
    def needs_m(self) -> int:
        """Of a track's useful length. A length that was told is taken as it stands."""
        return (self.length or 0) + MARGIN_M * self.reckoned


class Leg(Thing, frozen=True):
    """A train's run over one line, with the method under which it was agreed."""

    line: LineId
    method: Method
    wrong: bool = False
    record: int | None = None
    consent: bool = False
    returning: bool = False


class Route(Thing, frozen=True):
    track: int
    through: bool = False
    guide: Guide | None = None
    locked: bool = False
    consent: bool = False
    stop_outside: bool = False
    after_failure: bool = False  # set while all telephones were down
    lit: bool = False


class Slip(Thing, frozen=True):
    """All that is needed to print a paper again, word for word."""

    kind: SlipKind
    serial: str
    fields: dict[str, str]
    chosen: tuple[str, ...] = ()  # the printed alternatives that are not struck out
    order: int | None = None


class Right(Thing, frozen=True):
    """Who sends next on a single line while all telephones are down (第325条)."""

    ours: bool
    after: str | None = None  # ours only once this train is in
    train: str | None = None  # the train that our notice announced
    leaves: datetime | None = None


class Hold(Thing, frozen=True):
    """Something in a section that is not a train on its way."""

    kind: HoldKind
    line: LineId
    train: str | None = None
    visit: int | None = None
    theirs: bool = False  # the neighbour's; of vehicles left behind, that the front part is there
    record: int | None = None
    until: datetime | None = None
    serial: str | None = None
    since: Stamp | None = None  # set by the fold

    def is_same(self, other: "Hold") -> bool:
        return (self.kind, self.line, self.visit) == (other.kind, other.line, other.visit)


class Order(Thing, frozen=True):
    key: int  # seq of its entry: numbers recur, this does not
    number: str
    kind: OrderKind
    by: str
    places: tuple[PlaceId, ...]
    issued: datetime
    source: OrderSource = OrderSource.DISPATCHER
    allowance: Allowance | None = None
    train: str | None = None
    after: str | None = None
    kmh: int | None = None
    steps: tuple[int, ...] = ()
    revokes: int | None = None
    revokes_number: str | None = None
    chief: bool = False
    start: datetime | None = None
    until: datetime | None = None
    addressees: str | None = None
    repeated_by: str | None = None
    text: str | None = None
    spoken: bool = False
    unrecorded: bool = False  # spoken while the voice recorder was out; set by the fold
    timed: bool = False  # entered with a time of its own, so it may be older than orders typed before it
    control: TrainControl | None = None
    subject: Subject | None = None
    # Of one that came from the dispatcher's desk:
    letter: str | None = None
    arrival: int = 0  # seq of the entry that took it in
    spares: tuple[int, ...] = ()  # keys of the typed orders that are newer


class Equipment(Thing, frozen=True):
    """A kind of equipment and where it is. A scope left open means everywhere."""

    kind: FaultKind
    lines: tuple[LineId, ...] = ()
    track: int | None = None
    end: Direction | None = None
    text: str | None = None


class Danger(Thing, frozen=True):
    """Its places are settled as it is reported, so they stay protected when its train has moved on."""

    kind: DangerKind
    places: tuple[PlaceId, ...] = ()
    ends: tuple[Direction, ...] = ()
    train: str | None = None
    since: Stamp | None = None  # set by the fold


class Works(Thing, frozen=True):
    places: tuple[PlaceId, ...]
    unit: str
    lead: str
    until: datetime
    start: datetime | None = None
    equipment: Equipment | None = None
    plan: str | None = None
    text: str | None = None
    extent: str | None = None
    ballast: bool = False
    end: Direction | None = None


class Vehicles(Thing, frozen=True):
    cars: int | None = None
    secured: str | None = None
    end: Direction | None = None  # of the train that left them on its own track
    seq: int = 0  # set by the fold
    listed: tuple[Car, ...] = ()  # from the up end


class Sheet(Thing, frozen=True):
    """A shunting plan (调车作业计划)."""

    hooks: tuple[Hook, ...]
    end: Direction
    engine: str
    electric: bool = False
    consent: bool = False
    reason: str | None = None
    visit: int | None = None  # of the train that it works
    train: str | None = None
    track: int | None = None  # where that train stands
    own_engine: bool = False  # 本务机车
    serial: str | None = None  # None: given by word of mouth

    @property
    def tracks(self) -> list[int]:
        return sorted({hook.track for hook in self.hooks} | ({self.track} if self.track else set()))
