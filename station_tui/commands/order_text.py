"""Reading a dispatcher's order in its standard wording. The result only fills forms for the officer to confirm."""

import re
import unicodedata
from collections.abc import Iterator

from station_tui.railway.spelling import read_track
from station_tui.railway.station import Station

Values = dict[str, str]
_NUMBER = r"[A-Z]{0,3}\d{1,6}"
_TRAIN = rf"(?<![A-Z\d])({_NUMBER})次"
_CLOCK = r"(\d{1,2})[时点:](\d{1,2})分?"
# In the order in which the parts of one text are to be entered.
_KINDS = (
    ("revoke", r"取消.{0,12}?\d{1,9}号.{0,6}命令"),
    ("close", r"封锁(?!区间)|(?<!进入)(?<!线)(?<!开通)封锁区间[。,]"),
    ("open", r"开通[。,;]|开通$|起.{0,30}开通"),
    ("telephone-block", r"电话闭塞"),
    ("semi-automatic", r"改[按用]半自动闭塞"),
    ("single-line", r"单线行车"),
    ("double-line", r"恢复.{0,30}双线(?:正方向)?行车"),
    ("allow closed-section", r"进入.{0,40}?封锁区间|进入.{0,30}处救援"),
    ("allow wrong-line", r"反方向"),
    ("allow banker-returns", r"补机.{0,30}返回"),
    ("allow returns", r"(?<!补机)由区间.?返回|进入区间.{0,60}返回"),
    ("allow to-branch", r"岔线"),
    ("allow stops-in-section", r"进入.{0,60}处.{0,30}限.{0,10}前到|区间内?停车"),
    ("allow fault-reset", r"故障按钮"),
    ("allow direction-reset", r"总辅助按钮"),
    ("allow head-past-signal", r"头部越过出站信号机"),
    ("allow overlength", r"超长"),
    ("allow out-of-gauge", r"超限"),
    ("allow non-receiving-track", r"非到发线"),
    ("allow works", r"准许.{0,60}(?:施工|维修)|(?:施工|维修).{0,12}延"),
    ("special-method", r"特定行车"),
    ("speed", r"限速\d"),
    ("power-off", r"停电"),
    ("power-on", r"送电|恢复供电"),
    ("normal-weather", r"天气转好"),
    ("bad-weather", r"天气恶劣"),
    ("basic-block", r"恢复.{0,30}(?:基本|原行车)闭塞法"),
)
_FOR_A_LINE = ("close", "open", "telephone-block", "basic-block", "semi-automatic", "single-line", "double-line")
# The first of each pair says all that the second would.
_IMPLIES = (
    ("allow closed-section", ("allow returns", "allow stops-in-section", "allow works", "allow wrong-line")),
    ("allow returns", ("allow stops-in-section",)),
    ("allow banker-returns", ("allow returns",)),
    ("close", ("allow works", "open")),
    ("normal-weather", ("bad-weather",)),
    ("power-on", ("power-off",)),
)


def read_order_text(text: str, station: Station) -> list[Values]:
    """One set of values, by field name, for each effect of the order. Empty if the wording is not a standard one."""
    plain = re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", text[:8000])).upper()
    kinds = [kind for kind, pattern in _KINDS if re.search(pattern, plain)]
    if "恢复正常速度" in plain:
        kinds = ["revoke"]
    for kind, implied in _IMPLIES:
        kinds = [other for other in kinds if kind not in kinds or other not in implied]
    common = {"text": " ".join(text.split())} | _heading(text, plain) | _place(plain, station)
    return [common | values for kind in kinds for values in _effects(kind, plain, "telephone-block" in kinds)]


def _heading(text: str, plain: str) -> Values:
    number = re.search(r"(?:命令号码?:?第?|^.{0,24}?第)(\d{1,9})(?:号|(?![\d列]))", re.sub(r"取消.*?命令", "", plain))
    name = re.search(r"调度员(?:姓名)?\s*[:：]\s*([^\s，。；,;]{1,20})", text)
    return ({"order": number[1]} if number else {}) | ({"by": name[1]} if name else {})


def _place(plain: str, station: Station) -> Values:
    here = re.escape(station.name.removesuffix("站"))
    values = {}
    for section in station.sections:
        there = re.escape(section.name.removesuffix("站"))
        if re.search(f"{here}站?[至到~—-]{there}|{there}站?[至到~—-]{here}", plain):
            values["section"] = section.to
            sides = set(re.findall(r"(上|下)行线?", plain))
            if section.lines == 2 and len(sides) == 1 and not re.search(r"上[、,]?下行", plain):
                values["line"] = "up" if sides == {"上"} else "down"
            break
    names = "".join(f"{re.escape(track.label)}|" for track in station.tracks if track.name)
    track = re.search(rf"{here}站?({names}\d{{1,3}}|[IVX]+)道", plain)
    number = track and (station.track_named(track[1]) or read_track(track[1]))
    if number in [track.number for track in station.tracks]:
        values["track"] = str(number)
    return values


def _effects(kind: str, plain: str, after_telephone_block: bool) -> Iterator[Values]:
    name, _, allowance = kind.partition(" ")
    values = {"order_kind": name} | ({"allowance": allowance} if allowance else {})
    trigger = re.search(rf"{_TRAIN}(?:列车)?到达?[^,。;]{{0,20}}?站后?\)?起", plain)
    body = plain.replace(trigger[0], "") if trigger else plain
    allowed = re.search(rf"准许[^。]*?((?:(?<![A-Z\d]){_NUMBER}次[、,]?)+)", body)
    trains = re.findall(_TRAIN, allowed[1]) if allowed else re.findall(_TRAIN, body)[:1]
    if name == "basic-block" and after_telephone_block:
        # "Back to the basic block once that train is in."
        last = re.search(rf"{_TRAIN}列车到.{{0,20}}?后,?恢复|返回开?{_TRAIN}", body)
        yield values | {"after": (last[1] or last[2]) if last else next(iter(trains), "")}
        return
    if trigger:
        values["after"] = trigger[1]
    for field, pattern in (("start", rf"{_CLOCK}\)?起|自{_CLOCK}至"), ("until", rf"{_CLOCK}\)?止")):
        if clock := re.search(pattern, plain):
            hour, minute = (int(part) for part in clock.groups() if part)
            values[field] = f"{hour:02d}:{minute:02d}"
    if name == "speed":
        steps = re.findall(r"第[\d一二三四五]列(?:列车)?限速(\d{1,3})", plain)
        rest = re.findall(r"限速(\d{1,3})", re.sub(r"第[\d一二三四五]列(?:列车)?限速\d+", "", plain))
        values |= ({"steps": ",".join(steps)} if steps else {}) | ({"kmh": min(rest, key=int)} if rest else {})
    if name == "revoke" and (revoked := re.search(r"取消.{0,12}?(\d{1,9})号", plain)):
        values["of"] = revoked[1]
    if "值班主任" in plain and allowance == "wrong-line":
        values["chief"] = "yes"
    names_trains = trains and name not in (*_FOR_A_LINE, "revoke", "power-off", "power-on")
    yield from ([values | {"train": train} for train in trains] if names_trains else [values])
