"""The dispatcher's verbs for trains and the stage plan."""

from station_tui.commands.registry import Command, verb
from station_tui.commands.values import Moment
from station_tui.commands.vocabulary import Key
from station_tui.dispatcher.stage.ranks import Rank

_STATION = Key("station", "station", obvious=True, own_name="车站")
_RANKS = ("救援", "动车组", "特快", "特快班列", "快速", "普客", "军用", "货物", "路用")


class AboutATrain(Command, frozen=True):
    train: str


@verb("report bd 报点", "note", "plan", leading=2, desk="dispatcher", station=_STATION)
class ReportTime(AboutATrain, frozen=True):
    station: str
    arrive: Moment | None = None
    depart: Moment | None = None
    track: int | None = None


@verb(
    "late wd 晚点 预计晚点",
    "note",
    "plan",
    desk="dispatcher",
    minutes=Key("minutes", "number", obvious=True, own_name="分钟"),
)
class ExpectDelay(AboutATrain, frozen=True):
    minutes: int | None = None
    until: Moment | None = None
    reason: str | None = None


@verb(
    "replan pp 铺画 调整计划",
    "question",
    "plan",
    leading=0,
    desk="dispatcher",
    seconds=Key("seconds", "number", obvious=True, own_name="秒数"),
)
class Replan(Command, frozen=True):
    seconds: int | None = None


@verb(
    "pin gd 固定",
    "note",
    "plan",
    leading=2,
    desk="dispatcher",
    station=_STATION,
    before=Key("before", "train", own_name="先于"),
)
class Pin(AboutATrain, frozen=True):
    station: str
    arrive: Moment | None = None
    depart: Moment | None = None
    track: int | None = None
    before: str | None = None


@verb("unpin jc 解除", "note", "plan", desk="dispatcher", station=_STATION)
class Unpin(AboutATrain, frozen=True):
    station: str | None = None


@verb(
    "rank dj 等级",
    "note",
    "plan",
    leading=2,
    desk="dispatcher",
    rank=Key("rank", "choice", tuple(Rank), names=_RANKS, own_name="等级"),
)
class SetRank(AboutATrain, frozen=True):
    rank: Rank


@verb("extra jk 加开", "note", "plan", desk="dispatcher")
class AddExtra(AboutATrain, frozen=True):
    origin: str
    to: str
    depart: Moment | None = None


@verb("drop cx 抽线", "note", "plan", desk="dispatcher")
class LeaveOut(AboutATrain, frozen=True):
    pass


@verb("issue-plan xd 下达计划 下达", "note", "plan", leading=0, desk="dispatcher")
class IssuePlan(Command, frozen=True):
    pass
