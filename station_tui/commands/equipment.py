"""Verbs of the equipment and works registers."""

from station_tui.commands.registry import Command, verb
from station_tui.commands.values import Moment, OrderRef
from station_tui.railway.terms import Allowance, FaultKind
from station_tui.railway.trains import Direction


class EntryCommand(Command, frozen=True):
    entry: int


@verb("fault gzh 故障", "note", "equipment")
class ReportFault(Command, frozen=True):
    fault_kind: FaultKind
    track: int | None = None
    end: Direction | None = None
    section: str | None = None
    line: Direction | None = None
    text: str | None = None
    who: str | None = None
    how: str | None = None


@verb("told ytz 已通知", "note", "equipment")
class Told(EntryCommand, frozen=True):
    who: str
    how: str | None = None


@verb("attended dch 到场", "note", "equipment")
class Attended(EntryCommand, frozen=True):
    by: str


@verb("restrict xz 限制", "note", "equipment")
class Restrict(EntryCommand, frozen=True):
    by: str
    text: str
    out_of_use: bool = False


@verb("repaired xj 销记", "note", "equipment")
class Repaired(EntryCommand, frozen=True):
    by: str
    cause: str | None = None


@verb("inspection jc 检查", "note", "equipment", leading=0)
class Inspection(Command, frozen=True):
    by: str
    text: str


@verb("service-check yyj 运营前检查", "note", "equipment", leading=0)
class ServiceCheck(Command, frozen=True):
    by: str
    text: str | None = None


@verb("button an 按钮", "permission", "equipment")
class Button(Command, frozen=True):
    button: Allowance
    section: str
    order: OrderRef
    counter: int
    line: Direction | None = None
    reason: str | None = None


@verb("counter jsq 计数器", "note", "equipment")
class Counter(Command, frozen=True):
    button: Allowance
    section: str
    counter: int
    by: str
    line: Direction | None = None


@verb("seal qf 铅封", "note", "equipment")
class Seal(Command, frozen=True):
    seal: str
    item: str
    by: str | None = None
    reason: str | None = None


@verb("crank yb 手摇把", "note", "equipment", leading=2)
class Crank(Command, frozen=True):
    crank: str
    number: int
    by: str
    reason: str | None = None


@verb("incident sg 事故报告", "note", "equipment", leading=0)
class Incident(Command, frozen=True):
    text: str
    train: str | None = None
    section: str | None = None
    line: Direction | None = None
    track: int | None = None
    extent: str | None = None
    harm: str | None = None
    cause: str | None = None
    measures: str | None = None


@verb("works-request sq 施工申请 施工登记", "note", "works", leading=0)
class WorksRequest(Command, frozen=True):
    unit: str
    lead: str
    until: Moment
    section: str | None = None
    line: Direction | None = None
    track: int | None = None
    equipment: FaultKind | None = None
    end: Direction | None = None
    start: Moment | None = None
    plan: str | None = None
    text: str | None = None
    extent: str | None = None
    ballast: bool = False


@verb("works-start kg 开工 施工开始", "permission", "works")
class WorksStart(EntryCommand, frozen=True):
    order: OrderRef


@verb("works-extend ys 施工延时", "permission", "works")
class WorksExtend(EntryCommand, frozen=True):
    order: OrderRef
    until: Moment
    asked: Moment | None = None


@verb("works-end wg 完工 施工销记", "note", "works")
class WorksEnd(EntryCommand, frozen=True):
    by: str
    checked_by: str | None = None
    kmh: int | None = None
    text: str | None = None
    rolled: bool = False
