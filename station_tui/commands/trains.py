"""Verbs that work a train."""

from station_tui.commands.registry import Command, verb
from station_tui.commands.values import NextTrain
from station_tui.railway.terms import FirstBlock, Flag, Guide
from station_tui.railway.trains import Direction, TrainClass, TrainControl


class TrainCommand(Command, frozen=True):
    train: str


@verb("accept ty 同意接车 同意闭塞 同意预告 同意 承认闭塞", "permission", "receive")
class Accept(TrainCommand, frozen=True):
    origin: str
    line: Direction | None = None
    banker: bool = False
    paper_record: int | None = None


@verb("coming lf 邻站发车 邻站出发 邻发", "observation", "receive")
class Coming(TrainCommand, frozen=True):
    origin: str | None = None
    line: Direction | None = None
    banker: bool = False


@verb("no-opposing wym 无迎面列车", "permission", "receive")
class NoOpposing(TrainCommand, frozen=True):
    paper_record: int | None = None


@verb("route-in jl 接车进路", "permission", "receive")
class RouteIn(TrainCommand, frozen=True):
    track: int
    through: bool = False
    guide: Guide | None = None
    locked: bool = False
    consent: bool = False
    stop_outside: bool = False
    lit: bool = False


@verb("route-through tgl 通过进路", "permission", "receive")
class RouteThrough(TrainCommand, frozen=True):
    track: int
    guide: Guide | None = None
    locked: bool = False
    consent: bool = False
    lit: bool = False


@verb("arrive dd 到达", "observation", "receive")
class Arrive(TrainCommand, frozen=True):
    track: int | None = None
    incomplete: bool = False
    partner: str | None = None
    paper_record: int | None = None


@verb("pass tg 通过", "observation", "receive")
class Pass(TrainCommand, frozen=True):
    to: str | None = None
    line: Direction | None = None
    paper_record: int | None = None


@verb("release zd 终到", "note", "receive")
class Release(TrainCommand, frozen=True):
    pass


@verb("place sf 始发", "note", "dispatch")
class Place(TrainCommand, frozen=True):
    track: int


@verb("offer yg 预告 请求闭塞 闭塞", "permission", "dispatch")
class Offer(TrainCommand, frozen=True):
    to: str
    line: Direction | None = None
    record: int | None = None
    consent: bool = False
    alias: str | None = None


@verb("route-out fl 发车进路", "permission", "dispatch")
class RouteOut(TrainCommand, frozen=True):
    locked: bool = False
    guide: Guide | None = None
    first_block: FirstBlock | None = None
    lit: bool = False


@verb("issue tf 填发 填发凭证", "permission", "dispatch")
class Issue(TrainCommand, frozen=True):
    first_block: FirstBlock | None = None
    record: int | None = None
    next: NextTrain | None = None
    radio: bool = False


@verb("depart fc 发车 出发", "observation", "dispatch")
class Depart(TrainCommand, frozen=True):
    to: str | None = None
    line: Direction | None = None


@verb("reached ld 邻站到达 邻到", "observation", "dispatch")
class Reached(TrainCommand, frozen=True):
    record: int | None = None
    incomplete: bool = False
    partner: str | None = None


@verb("withdraw sh 收回 收回凭证", "note", "dispatch")
class Withdraw(TrainCommand, frozen=True):
    pass


@verb("cancel qx 取消 取消闭塞", "note", "dispatch")
class Cancel(TrainCommand, frozen=True):
    to: str | None = None
    origin: str | None = None
    record: int | None = None
    route: bool = False
    paper_record: int | None = None


@verb("renumber gc 改车次", "note", "dispatch", leading=2)
class Renumber(TrainCommand, frozen=True):
    alias: str


@verb("train lc 列车", "note", "station")
class TrainFacts(TrainCommand, frozen=True):
    train_class: TrainClass | None = None
    length: int | None = None
    cars: int | None = None
    alias: str | None = None
    drop: tuple[Flag, ...] = ()
    control: TrainControl | None = None
    electric: bool = False
    overlength: bool = False
    out_of_gauge: bool = False
    returns: bool = False
    banker_returns: bool = False
    stops_in_section: bool = False
    to_branch: bool = False
    radio_failed: bool = False
    monitor_failed: bool = False
    brakes_cut: bool = False
    head_past_signal: bool = False
    head_past_route_signal: bool = False
    on_circuit: bool = False
    confirmation: bool = False


@verb("remark js 记事", "note", "station")
class Remark(TrainCommand, frozen=True):
    text: str


@verb("return fh 返回 退行", "observation", "abnormal")
class Return(TrainCommand, frozen=True):
    alias: str | None = None
    record: int | None = None
    consent: bool = False


@verb("banker-back bj 补机返回", "observation", "abnormal")
class BankerBack(TrainCommand, frozen=True):
    record: int | None = None
    paper_record: int | None = None


@verb("stopped bp 被迫停车", "note", "abnormal")
class Stopped(TrainCommand, frozen=True):
    fouls: bool = False
    text: str | None = None


@verb("resumed hf 恢复运行", "note", "abnormal")
class Resumed(TrainCommand, frozen=True):
    pass


@verb("ctc zxb 中心办理", "observation", "abnormal")
class Ctc(TrainCommand, frozen=True):
    origin: str | None = None
    track: int | None = None
    to: str | None = None
    line: Direction | None = None


@verb("why wh 为何", "question", "desk")
class Why(TrainCommand, frozen=True):
    pass
