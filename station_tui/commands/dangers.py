"""Verbs for a defect seen on a train, and for an emergency."""

from station_tui.commands.equipment import EntryCommand
from station_tui.commands.registry import Command, verb
from station_tui.commands.trains import TrainCommand
from station_tui.commands.vocabulary import Key
from station_tui.railway.terms import DangerKind
from station_tui.railway.trains import Direction

_NAMES = {
    DangerKind.TAIL_LAMP: "尾灯熄灭", DangerKind.NO_TAIL: "列尾丢失", DangerKind.LOAD: "装载异状",
    DangerKind.HOT_BOX: "热轴", DangerKind.VEHICLE_FAULT: "车辆故障", DangerKind.FIRE: "火灾爆炸",
    DangerKind.FLOOD: "水害", DangerKind.RUNAWAY: "车辆溜逸", DangerKind.OBSTRUCTION: "线路障碍",
    DangerKind.OVERHEAD_LINE: "接触网故障", DangerKind.PERSON_HURT: "人员伤亡", DangerKind.OUT_OF_TOUCH: "现场失联",
}  # fmt: skip
OF_A_TRAIN = tuple(DangerKind)[: tuple(DangerKind).index(DangerKind.FIRE) + 1]
_OF_THE_TAIL = (DangerKind.TAIL_LAMP, DangerKind.NO_TAIL)


def _kinds(*kinds: DangerKind) -> Key:
    return Key("kind", "choice", kinds, names=tuple(_NAMES[kind] for kind in kinds))


@verb("defect yz 异状 列车异状", "note", "abnormal", leading=2, defect=_kinds(*OF_A_TRAIN))
class Defect(TrainCommand, frozen=True):
    defect: DangerKind
    text: str | None = None


@verb("emergency xq 险情", "note", "abnormal", danger=_kinds(*(k for k in DangerKind if k not in _OF_THE_TAIL)))
class Emergency(Command, frozen=True):
    danger: DangerKind
    train: str | None = None
    section: str | None = None
    line: Direction | None = None
    track: int | None = None
    end: Direction | None = None
    extent: str | None = None
    text: str | None = None


@verb("measure chz 处置", "note", "abnormal")
class Measure(EntryCommand, frozen=True):
    text: str


@verb("all-clear pch 排除 险情排除", "note", "abnormal")
class AllClear(EntryCommand, frozen=True):
    by: str
    cause: str | None = None
    harm: str | None = None
