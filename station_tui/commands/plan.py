"""Verbs of the day's plan and of a train's consist."""

from datetime import date

from station_tui.commands.car_values import CarList, ListHeading
from station_tui.commands.registry import Command, verb
from station_tui.commands.trains import TrainCommand
from station_tui.commands.values import Moment
from station_tui.commands.vocabulary import Key
from station_tui.railway.trains import Direction


@verb("plan jh 计划调整 阶段计划", "note", "plan")
class ChangePlan(Command, frozen=True):
    train: str
    arrive: Moment | None = None
    depart: Moment | None = None
    track: int | None = None
    origin: str | None = None
    to: str | None = None
    day: date | None = None
    through: bool = False
    cancelled: bool = False
    chief: bool = False
    alias: str | None = None
    text: str | None = None


@verb("consist bzu 编组", "note", "plan")
class Consist(TrainCommand, frozen=True):
    detached: tuple[int, ...] = ()
    attached: tuple[int, ...] = ()
    hc: float | None = None
    weight: int | None = None
    engines: tuple[str, ...] = ()


@verb(
    "formation bzb 编组顺序表 运统1", "note", "plan", heading=Key("heading", "heading", own_name="表头"),
    gradient=Key("gradient", "decimal", own_name="坡度"), turned=Key("turned", "flag", own_name="掉头"),
)  # fmt: skip
class Formation(TrainCommand, frozen=True):
    car_list: CarList | None = None
    engines: tuple[str, ...] = ()
    kmh: int | None = None
    gradient: float | None = None
    heading: ListHeading | None = None
    end: Direction | None = None
    turned: bool = False


@verb("delay wd 晚点 晚点原因", "note", "plan")
class Delay(TrainCommand, frozen=True):
    reason: str
