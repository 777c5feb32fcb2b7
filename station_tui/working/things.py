"""The things that events speak of. These shapes are part of the journal format."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

from station_tui.railway.trains import Direction, TrainClass, TrainControl

Method = Literal["automatic", "automatic-station", "semi-automatic", "telephone", "written", "interval", "closed"]
SlipKind = Literal[
    "path-ticket", "path-ticket-copy", "green-permit", "red-permit", "red-notice", "order",
    "shunting-notice", "light-vehicle-permit", "written-notice", "route-notice",
]  # fmt: skip
HoldKind = Literal["banker", "remainder", "shunt", "follow", "light-vehicle", "stopped", "fouled"]
RecordPurpose = Literal[
    "block", "arrival", "banker", "cancel", "shunt", "shunt-done", "no-opposing", "change-block", "light-vehicle"
]


class Thing(Struct, frozen=True, omit_defaults=True):
    pass


class Facts(Thing, frozen=True):
    train_class: TrainClass | None = None
    length: int | None = None
    cars: int | None = None
    returns_as: str | None = None
    flags: tuple[str, ...] = ()
    control: TrainControl | None = None


class Leg(Thing, frozen=True):
    """A train's run over one line, with the method under which it was agreed."""

    line: str
    method: Method
    wrong: bool = False
    record: int | None = None
    consent: bool = False
    returning: bool = False


class Route(Thing, frozen=True):
    track: int
    through: bool = False
    guide: str | None = None
    locked: bool = False
    consent: bool = False
    stop_outside: bool = False
    after_failure: bool = False  # set while all telephones were down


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
    line: str
    train: str | None = None
    visit: int | None = None
    theirs: bool = False
    record: int | None = None
    until: datetime | None = None
    serial: str | None = None


class Order(Thing, frozen=True):
    key: int  # seq of its entry: numbers recur, this does not
    number: str
    kind: str
    by: str
    places: tuple[str, ...]
    issued: datetime
    source: Literal["dispatcher", "officer", "record"] = "dispatcher"
    allowance: str | None = None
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


class Equipment(Thing, frozen=True):
    """A kind of equipment and where it is. A scope left open means everywhere."""

    kind: str
    lines: tuple[str, ...] = ()
    track: int | None = None
    end: Direction | None = None
    text: str | None = None


class Works(Thing, frozen=True):
    places: tuple[str, ...]
    unit: str
    lead: str
    until: datetime
    start: datetime | None = None
    equipment: Equipment | None = None
    plan: str | None = None
    text: str | None = None
    extent: str | None = None
    ballast: bool = False


class Vehicles(Thing, frozen=True):
    cars: int | None = None
    secured: str | None = None
