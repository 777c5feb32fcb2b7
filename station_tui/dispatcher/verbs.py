"""The dispatcher's verbs for orders."""

from datetime import date

from station_tui.commands.registry import Command, verb
from station_tui.commands.values import Moment, OrderRef
from station_tui.commands.vocabulary import Key
from station_tui.railway.area import Stretch
from station_tui.railway.terms import Allowance, OrderKind, Subject
from station_tui.railway.trains import Direction, TrainControl

_STATION = Key("station", "station", obvious=True, own_name="车站")


@verb("duty jb 接班", "note", "desk", desk="dispatcher")
class TakeDuty(Command, frozen=True):
    name: str


@verb(
    "send fl 发令 发布命令", "note", "orders", desk="dispatcher",
    stretch=Key("section", "stretch", obvious=True), station=_STATION, by=Key("by", "name", own_name="调度员"),
    also=Key("also", "text", own_name="加发"), via=Key("via", "station", own_name="转交站"),
)  # fmt: skip
class Send(Command, frozen=True):
    """The keys of a station's `order`, and a few that say where and to whom."""

    order_kind: OrderKind
    stretch: Stretch | None = None
    line: Direction | None = None
    station: str | None = None
    track: int | None = None
    allowance: Allowance | None = None
    subject: Subject | None = None
    train: str | None = None
    after: str | None = None
    kmh: int | None = None
    steps: tuple[int, ...] = ()
    of: OrderRef | None = None
    start: Moment | None = None
    until: Moment | None = None
    control: TrainControl | None = None
    alias: str | None = None
    day: date | None = None
    arrive: Moment | None = None
    depart: Moment | None = None
    reason: str | None = None
    extent: str | None = None
    text: str | None = None
    chief: bool = False
    spoken: bool = False
    also: str | None = None
    via: str | None = None
    addressees: str | None = None
    by: str | None = None
    issued: Moment | None = None
    repeated_by: str | None = None


@verb(
    "phoned dh 电话下达", "note", "orders", desk="dispatcher",
    station=_STATION, by=Key("by", "name", own_name="复诵人"),
)  # fmt: skip
class GiveByPhone(Command, frozen=True):
    order: OrderRef
    station: str
    by: str


@verb("print dy 打印", "note", "orders", desk="dispatcher")
class PrintOrder(Command, frozen=True):
    order: OrderRef
