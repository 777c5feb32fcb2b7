"""The Chinese text of an order whose dispatcher's words were not typed in. Slips are always Chinese."""

from station_tui.railway.station import WHOLE_STATION, Station, section_of, side_of
from station_tui.working.things import Order

_SIDES = {"up": "上行线", "down": "下行线", "": ""}
_EFFECTS = {
    "telephone-block": "停用基本闭塞法，改用电话闭塞法行车",
    "basic-block": "恢复基本闭塞法行车",
    "semi-automatic": "改按半自动闭塞法行车",
    "close": "封锁",
    "open": "开通",
    "single-line": "改按单线行车",
    "double-line": "恢复双线行车",
    "power-off": "接触网停电",
    "power-on": "接触网送电",
    "bad-weather": "改按天气恶劣难以辨认信号的办法行车",
    "normal-weather": "天气转好，恢复正常行车",
    "special-method": "按施工特定行车办法行车",
}
_ALLOWED = {
    "wrong-line": "反方向行车",
    "closed-section": "进入封锁区间",
    "returns": "由区间返回",
    "banker-returns": "后部补机由区间返回",
    "stops-in-section": "在区间内停车",
    "to-branch": "开往区间内岔线",
    "overlength": "超长运行",
    "out-of-gauge": "挂运超限货物车辆",
    "head-past-signal": "头部越过出站信号机发车",
    "non-receiving-track": "在非到发线上接发",
    "fault-reset": "使用故障按钮",
    "direction-reset": "使用总辅助按钮",
    "works": "施工",
    "enter-section": "进入区间",
    "pass-home-signal": "越过故障的进站信号机",
    "pass-route-signal": "越过故障的发车进路信号机",
    "shunt-out": "越出站界调车",
}


def bare_name(name: str) -> str:
    """The forms print 站 themselves."""
    return name.removesuffix("站") or name


def side_name(line: str) -> str:
    return _SIDES[side_of(line)]


def places_text(station: Station, places: tuple[str, ...]) -> str:
    here = bare_name(station.name)
    lines = [place for place in places if place != WHOLE_STATION and not place.startswith("#")]
    names = {section.to: bare_name(section.name) for section in station.sections}
    parts = [f"{here}站{place[1:]}道" for place in places if place.startswith("#")]
    if lines:
        side = "上、下行线" if len(lines) > 1 else side_name(lines[0])
        parts.insert(0, f"{here}站至{names.get(section_of(lines[0]), lines[0])}站间{side}")
    return "、".join(parts)


def order_summary(station: Station, order: Order, kmh: int | None = None) -> str:
    """`kmh` is the limit for one train of an order that sets several."""
    where = places_text(station, order.places)
    train = f"{order.train}次列车" if order.train else ""
    if order.kind == "allow":
        effect = f"准许{train}{'在' + where if where else ''}{_ALLOWED[order.allowance or '']}"
    elif order.kind == "speed":
        steps = [f"第{index}列限速{step}km/h" for index, step in enumerate(order.steps, 1)]
        steps += [f"{'其后' if steps else ''}限速{order.kmh}km/h"] if order.kmh else []
        effect = train + where + "，".join(steps) + (f"；本列限速{kmh}km/h" if order.steps and kmh else "")
    elif order.kind == "revoke":
        effect = f"取消第{order.revokes_number}号命令"
    elif order.kind == "other":
        return train + where
    else:
        effect = train + where + _EFFECTS[order.kind]
    start = f"{order.start:%m月%d日%H时%M分}" if order.start else "接令时"
    start = f"{order.after}次列车到达后" if order.after else start
    until = f"至{order.until:%m月%d日%H时%M分}止" if order.until else ""
    return f"自{start}起{until}，{effect}。"
