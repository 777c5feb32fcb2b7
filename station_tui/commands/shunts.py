"""Verbs of the shunting plan (调车作业计划)."""

from station_tui.commands.car_values import Moves, Picks
from station_tui.commands.registry import Command, verb
from station_tui.commands.vocabulary import Key
from station_tui.railway.trains import Direction


@verb("shunt-plan djh 调车计划", "permission", "station", leading=0, moves=Key("moves", "moves", own_name="钩"))
class ShuntPlan(Command, frozen=True):
    moves: Moves
    end: Direction
    engine: str | None = None
    train: str | None = None
    electric: bool = False
    consent: bool = False
    reason: str | None = None
    spoken: bool = False


@verb("shunt-change bgj 变更调车计划", "permission", "station", done=Key("done", "number", own_name="已完成"))
class ShuntChange(Command, frozen=True):
    entry: int
    moves: Moves
    done: int | None = None
    consent: bool = False
    reason: str | None = None
    spoken: bool = False


@verb("shunt-done jhw 计划完成", "observation", "station")
class ShuntDone(Command, frozen=True):
    entry: int
    secured: str | None = None
    done: int | None = None


@verb(
    "shunt-propose ndj 拟定调车计划", "question", "station",
    set_out=Key("set-out", "picks", own_name="摘"), pick_up=Key("pick-up", "picks", own_name="挂"),
)  # fmt: skip
class ShuntPropose(Command, frozen=True):
    train: str
    set_out: Picks | None = None
    pick_up: Picks | None = None
    end: Direction | None = None
