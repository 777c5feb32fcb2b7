"""The Chinese text of an order whose dispatcher's words were not typed in. Slips are always Chinese."""

from datetime import datetime

from station_tui.railway.places import PlaceId, lines_in, section_of, side_of, tracks_in
from station_tui.railway.station import Station
from station_tui.railway.terms import OF_THE_PLAN, Allowance, OrderKind, Subject
from station_tui.railway.trains import TrainControl
from station_tui.working.things import Order

_SIDES = {"up": "上行线", "down": "下行线", "": ""}
_EFFECTS = {
    OrderKind.TELEPHONE_BLOCK: "停用基本闭塞法，改用电话闭塞法行车",
    OrderKind.BASIC_BLOCK: "恢复基本闭塞法行车",
    OrderKind.SEMI_AUTOMATIC: "改按半自动闭塞法行车",
    OrderKind.CLOSE: "封锁",
    OrderKind.OPEN: "开通",
    OrderKind.SINGLE_LINE: "改按单线行车",
    OrderKind.DOUBLE_LINE: "恢复双线行车",
    OrderKind.POWER_OFF: "接触网停电",
    OrderKind.POWER_ON: "接触网送电",
    OrderKind.BAD_WEATHER: "改按天气恶劣难以辨认信号的办法行车",
    OrderKind.NORMAL_WEATHER: "天气转好，恢复正常行车",
    OrderKind.SPECIAL_METHOD: "按施工特定行车办法行车",
}
_ALLOWED = {
    Allowance.WRONG_LINE: "反方向行车",
    Allowance.CLOSED_SECTION: "进入封锁区间",
    Allowance.RETURNS: "由区间返回",
    Allowance.BANKER_RETURNS: "后部补机由区间返回",
    Allowance.STOPS_IN_SECTION: "在区间内停车",
    Allowance.TO_BRANCH: "开往区间内岔线",
    Allowance.OVERLENGTH: "超长运行",
    Allowance.OUT_OF_GAUGE: "挂运超限货物车辆",
    Allowance.HEAD_PAST_SIGNAL: "头部越过出站信号机发车",
    Allowance.NON_RECEIVING_TRACK: "在非到发线上接发",
    Allowance.FAULT_RESET: "使用故障按钮",
    Allowance.DIRECTION_RESET: "使用总辅助按钮",
    Allowance.WORKS: "施工",
    Allowance.ENTER_SECTION: "进入区间",
    Allowance.PASS_HOME_SIGNAL: "越过故障的进站信号机",
    Allowance.PASS_ROUTE_SIGNAL: "越过故障的发车进路信号机",
    Allowance.SHUNT_OUT: "越出站界调车",
    Allowance.DIVERSION: "变更径路运行",
    Allowance.ENGINE_WITH_CARS: "单机附挂车辆",
    Allowance.MODE_CHANGE: "转换控车方式",
    Allowance.DETRAIN: "清客",
}
_SUBJECTS: dict[Subject | None, str] = {
    Subject.PANTOGRAPHS_DOWN: "电力机车降弓运行", Subject.DOORS_OPEN: "空调失效，打开部分车门运行",
    Subject.CAUTION: "注意运行", Subject.NO_TAIL_DEVICE: "列尾装置故障（丢失），继续运行",
    Subject.ENGINE_SHUNTS: "本务机车进行调车作业", Subject.NOTICE_CHANGED: "运行揭示变更",
    Subject.ROOF_ACCESS: "准许登顶作业", Subject.SINGLE_PIPE: "改为单管供风", Subject.TRAIN_CANCELLED: "停运",
    Subject.TRAIN_ADDED: "加开", Subject.TRAIN_RENUMBERED: "改开", Subject.TRACK_CHANGED: "变更股道",
}  # fmt: skip
_MODES = {
    TrainControl.CTCS3: "CTCS-3级控车",
    TrainControl.CTCS2: "CTCS-2级控车",
    TrainControl.LKJ: "LKJ方式",
    TrainControl.ISOLATED: "隔离模式",
}


def bare_name(name: str) -> str:
    """The forms print 站 themselves."""
    return name.removesuffix("站") or name


def side_name(line: str) -> str:
    return _SIDES[side_of(line)]


def places_text(station: Station, places: tuple[PlaceId, ...]) -> str:
    here = bare_name(station.name)
    lines = lines_in(places)
    names = {section.to: bare_name(section.name) for section in station.sections}
    parts = [f"{here}站{track}道" for track in tracks_in(places)]
    if lines:
        side = "上、下行线" if len(lines) > 1 else side_name(lines[0])
        parts.insert(0, f"{here}站至{names.get(section_of(lines[0]), lines[0])}站间{side}")
    return "、".join(parts)


def in_full(moment: datetime) -> str:
    # Windows cannot have Chinese in a format for strftime.
    return f"{moment:%m}月{moment:%d}日{moment:%H}时{moment:%M}分"


def order_summary(station: Station, order: Order, kmh: int | None = None) -> str:
    """`kmh` is the limit for one train of an order that sets several."""
    where = places_text(station, order.places)
    train = f"{order.train}次列车" if order.train else ""
    if order.allowance:
        effect = f"准许{train}{'在' + where if where else ''}{_ALLOWED[order.allowance]}"
        effect += f"，改按{_MODES[order.control]}运行" if order.control else ""
        effect += f"，限速{order.kmh}km/h" if order.kmh else ""
    elif order.kind == OrderKind.SPEED:
        steps = [f"第{index}列限速{step}km/h" for index, step in enumerate(order.steps, 1)]
        steps += [f"{'其后' if steps else ''}限速{order.kmh}km/h"] if order.kmh else []
        effect = train + where + "，".join(steps) + (f"；本列限速{kmh}km/h" if order.steps and kmh else "")
    elif order.kind == OrderKind.REVOKE:
        effect = f"取消第{order.revokes_number}号命令"
    elif order.kind == OrderKind.OTHER:
        if not order.subject or order.subject in OF_THE_PLAN:
            return train + where + _SUBJECTS.get(order.subject, "")
        effect = train + where + _SUBJECTS[order.subject]
    else:
        effect = train + where + _EFFECTS[order.kind]
    start = in_full(order.start) if order.start else "接令时"
    start = f"{order.after}次列车到达后" if order.after else start
    until = f"至{in_full(order.until)}止" if order.until else ""
    return f"自{start}起{until}，{effect}。"
