"""Verbs for what is done to a train while it stands here."""

from station_tui.commands.registry import verb
from station_tui.commands.trains import TrainCommand
from station_tui.commands.vocabulary import Key
from station_tui.railway.trains import Direction


@verb("move zx 转线", "permission", "station", couple=Key("couple", "flag", own_name="去连挂"))
class Move(TrainCommand, frozen=True):
    track: int
    end: Direction
    couple: bool = False


@verb("split fj 分解", "note", "station")
class Split(TrainCommand, frozen=True):
    alias: str
    end: Direction
    cars: int | None = None
    length: int | None = None


@verb("join hb 合并", "permission", "station")
class Join(TrainCommand, frozen=True):
    partner: str


@verb("detach shc 甩车", "note", "station")
class Detach(TrainCommand, frozen=True):
    cars: int
    end: Direction
    secured: str | None = None
    consent: bool = False
    reason: str | None = None


@verb("attach gch 加挂", "permission", "station")
class Attach(TrainCommand, frozen=True):
    cars: int | None = None


@verb("engine-off zj 摘机车", "note", "station")
class EngineOff(TrainCommand, frozen=True):
    secured: str | None = None


@verb("engine-on gj 挂机车", "permission", "station")
class EngineOn(TrainCommand, frozen=True):
    engine: str | None = None
    electric: bool = False


@verb("detrain qk 清客", "note", "station")
class Detrain(TrainCommand, frozen=True):
    pass
