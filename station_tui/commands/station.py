"""Verbs for the station, its sections and the desk itself."""

from datetime import date

from station_tui.commands.car_values import CarList
from station_tui.commands.registry import Command, verb
from station_tui.commands.values import Moment, OrderRef
from station_tui.railway.station import ControlMode
from station_tui.railway.terms import Allowance, Connection, FirstBlock, OrderKind, Sky, Subject
from station_tui.railway.trains import Direction, TrainControl


@verb("duty jb 接班", "note", "desk")
class Duty(Command, frozen=True):
    name: str
    pin: str | None = None
    no_pin: str | None = None


@verb("acknowledge qr 签认", "note", "desk", leading=0)
class Acknowledge(Command, frozen=True):
    text: str | None = None


@verb("correct gz 更正", "note", "desk")
class Correct(Command, frozen=True):
    seq: int
    reason: str
    # As typed: only the verb of the entry can say what they mean.
    changes: tuple[tuple[str | None, str], ...] = ()


@verb("strike hx 划销", "note", "desk")
class Strike(Command, frozen=True):
    seq: int
    reason: str


@verb("skip-numbers th 跳号", "note", "desk", leading=0)
class SkipNumbers(Command, frozen=True):
    record: int | None = None
    serial: str | None = None


@verb("clock db 对表 对时", "note", "desk", leading=0)
class Clock(Command, frozen=True):
    true_day: date | None = None
    true_time: Moment | None = None


@verb("print dy 打印", "note", "desk")
class Print(Command, frozen=True):
    serial: str


@verb("reprint bd 补打", "note", "desk")
class Reprint(Command, frozen=True):
    serial: str


@verb("by-hand sx 手写", "note", "desk")
class ByHand(Command, frozen=True):
    serial: str
    card: str


@verb("stable tl 停留", "note", "station", leading=0)
class Stable(Command, frozen=True):
    track: int
    cars: int | None = None
    secured: str | None = None
    consent: bool = False
    reason: str | None = None
    car_list: CarList | None = None  # from the up end


@verb("clear tk 腾空", "note", "station", leading=0)
class Clear(Command, frozen=True):
    track: int | None = None
    section: str | None = None
    line: Direction | None = None
    paper_record: int | None = None


@verb("skid tx 上铁鞋 铁鞋", "note", "station")
class Skid(Command, frozen=True):
    number: int
    track: int


@verb("skid-off ctx 撤铁鞋", "note", "station")
class SkidOff(Command, frozen=True):
    number: int


@verb("shunt-start dc 开始调车 调车", "note", "station", leading=0)
class ShuntStart(Command, frozen=True):
    end: Direction


@verb("shunt-stop td 停止调车", "note", "station", leading=0)
class ShuntStop(Command, frozen=True):
    end: Direction


@verb("shunt-out cz 出站调车 越出站界调车", "permission", "abnormal", leading=0)
class ShuntOut(Command, frozen=True):
    section: str
    line: Direction | None = None
    record: int | None = None
    first_block: FirstBlock | None = None
    until: Moment | None = None
    follow: bool = False
    consent: bool = False
    emu: bool = False
    engine: str | None = None


@verb("accept-shunt tyd 同意出站调车", "permission", "abnormal", leading=0)
class AcceptShunt(Command, frozen=True):
    section: str
    line: Direction | None = None
    follow: bool = False
    paper_record: int | None = None


@verb("shunt-back dw 调车完毕 出站调车完毕", "note", "abnormal", leading=0)
class ShuntBack(Command, frozen=True):
    section: str
    line: Direction | None = None
    record: int | None = None
    paper_record: int | None = None


@verb("light-vehicle qc 轻型车辆", "permission", "abnormal", leading=0)
class LightVehicle(Command, frozen=True):
    section: str
    until: Moment
    lead: str
    line: Direction | None = None
    vehicle: str | None = None
    purpose: str | None = None
    extent: str | None = None
    text: str | None = None
    trolley: bool = False
    paper_record: int | None = None


@verb("vehicle-off cc 车辆撤出", "note", "abnormal", leading=0)
class VehicleOff(Command, frozen=True):
    section: str
    line: Direction | None = None


@verb("weather tq 天气", "note", "abnormal")
class Weather(Command, frozen=True):
    sky: Sky


@verb("phones dh 电话", "note", "abnormal")
class Phones(Command, frozen=True):
    connection: Connection


@verb("dispatcher ddh 调度电话", "note", "abnormal")
class Dispatcher(Command, frozen=True):
    connection: Connection


@verb("control kz 控制模式", "note", "abnormal")
class Control(Command, frozen=True):
    mode: ControlMode
    by: str
    reason: str | None = None
    chief: bool = False
    emergency: bool = False


@verb("notice tz 通知书", "note", "abnormal", leading=0)
class Notice(Command, frozen=True):
    origin: str
    after: str | None = None


@verb("send-notice ftz 发通知书", "permission", "abnormal", leading=0)
class SendNotice(Command, frozen=True):
    to: str


@verb("change-block gb 改闭塞", "permission", "abnormal")
class ChangeBlock(Command, frozen=True):
    block: OrderKind
    section: str
    record: int
    line: Direction | None = None
    paper_record: int | None = None


@verb("own-order zl 值班员命令", "permission", "abnormal")
class OwnOrder(Command, frozen=True):
    train: str
    section: str
    text: str
    line: Direction | None = None


@verb("order ml 命令 调度命令", "note", "orders", leading=2)
class ReceiveOrder(Command, frozen=True):
    order: OrderRef
    order_kind: OrderKind
    by: str
    section: str | None = None
    line: Direction | None = None
    track: int | None = None
    allowance: Allowance | None = None
    train: str | None = None
    after: str | None = None
    kmh: int | None = None
    steps: tuple[int, ...] = ()
    of: OrderRef | None = None
    start: Moment | None = None
    until: Moment | None = None
    issued: Moment | None = None
    addressees: str | None = None
    repeated_by: str | None = None
    text: str | None = None
    chief: bool = False
    spoken: bool = False
    control: TrainControl | None = None
    subject: Subject | None = None
    alias: str | None = None
    day: date | None = None
    arrive: Moment | None = None
    depart: Moment | None = None


@verb("relay zhd 转达", "note", "orders")
class Relay(Command, frozen=True):
    train: str
    order: OrderRef


@verb("read yd 阅读", "note", "orders")
class ReadOrder(Command, frozen=True):
    order: OrderRef
    by: str | None = None
