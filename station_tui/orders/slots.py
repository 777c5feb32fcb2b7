"""The values that a phrase can hold: how each is written, and what it means."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from station_tui.railway.station import Station
from station_tui.railway.time import ONE_DAY, nearest, on_day
from station_tui.railway.trains import NUMBER

MOST_DAYS = 92
_FIGURES = "零一二三四五六七八九"
_N = rf"(?:\d{{1,4}}|[{_FIGURES}〇两十百]{{1,5}})"
_DATE = rf"(?:(?:\d{{4}}年)?{_N}月{_N}日|{_N}日|[次当今明]日)"
_CLOCK = rf"{_N}(?:[时点:]{_N}分?|[时点]整?)"
_MOMENT = rf"{_DATE}?{_CLOCK}"
_TRAIN = rf"(?<![A-Z\d/])第?客?{NUMBER}"
_ONE_TRAIN = rf"{_TRAIN}次(?:(?:旅客|货物|动车组|救援|路用)?列车)?"
_KM = r"(?:\d+(?:\.\d+)?(?:KM|公里)(?![/每])(?:\+?\d+[M米])?|K\d+\+\d+M?)"
_LINE = r"(?:上[、及和]?下|上行线?[、及和]下|下[、及和]上|上|下)行(?:线|(?![出进反线]))"
# No station has these in its name, and a name that swallowed one would hide what the clause says.
_NOT_IN_A_NAME = "不禁勿未待如若拟至在到由从准许自起因将次往间止暂仅只除取消及站后时的预须返限"
# Free words must not carry a condition, a denial, another train or another order.
_FREE = r"(?:(?![不禁勿未待如若拟但仅只除须暂]|后|限|返回|封锁|开通|取消|恢复|次|\d+[时:]).)"
_NO_PLACE = rf"(?:(?![上下]行|站间|[\dIV{_FIGURES}]道){_FREE})"


def patterns(station: Station) -> dict[str, str]:
    known = sorted((n.removesuffix("站") for n in (station.name, *(s.name for s in station.sections))), key=len)
    ours = "|".join(re.escape(name.upper()) for name in reversed(known))
    letter = rf"(?!{ours}|计划|原定|可能|[停加改增]开|封锁|开通|[{_NOT_IN_A_NAME}])[\u4e00-\u9fff]"
    other = rf"(?:(?:{ours})[东西南北]|(?:{letter}){{2,6}}?)"
    name = rf"(?:{other}(?:站|线路所)|(?:本|{ours})站|(?:{ours})(?![东西南北]?站))"
    loose = rf"(?:{name}|{other})"
    named = "".join(f"{re.escape(track.label.upper())}|" for track in station.tracks if track.name)
    track = rf"(?:{named}{_N}|[IVX]{{1,6}})道"
    end = r"(?:\(不?含[^()]{0,60}\))?"
    stretch = rf"(?:(?![上下]行)[\u4e00-\u9fff]{{2,3}}线(?={name}))?{loose}{end}[至到~—–-]{loose}{end}"
    place = rf"(?:{stretch}间?(?:区间)?(?:的?{_LINE})?|{name}内?{track}(?:[、及和]{track})*|{track})"
    return {
        "places": rf"{place}(?:[、及和]{place})*", "line": _LINE, "track": track, "old_track": track,
        "station": name, "toward": name, "name": loose,
        "trains": rf"(?:{_TRAIN}次?(?:列车)?[、及和])*{_ONE_TRAIN}",
        **dict.fromkeys(("after", "other", "back"), _ONE_TRAIN), "new": rf"{_TRAIN}(?:次(?:列车)?)?", "own": "本列",
        "start": _MOMENT, "until": _MOMENT,
        "dates": rf"自?{_DATE}(?:起?[至到~—–、-]{_DATE}止?)*(?!{_CLOCK}(?![/到开通]))",
        "call": rf"{_CLOCK}(?:/\d\d(?::\d\d)?|[到开]|通过?)(?:{_CLOCK}开)?(?:\(?{track}\)?)?",
        "kmh": rf"{_N}(?:KM/H|KMH|公里[/每]小时|千米[/每]小时|公里)", "km": rf"{_KM}(?:[至到~—–-]{_KM})?",
        "nth": _N, "count": _N, "figure": r"[\d.]{1,9}",
        "orders": r"第?[A-Z]{0,3}\d{1,9}(?:号?[、及和]第?[A-Z]{0,3}\d{1,9})*号", "quoted": r"\([^()]*\)",
        "shut": r"后(?=\))", "follows": rf"(?<=\()本列到达{name}后、{name}方准放行续行列车",
        "because": r"(?:(?!自接令|自\d|准许).)+(?=自接令|自\d|准许|$)", "doing": rf"{_NO_PLACE}{{1,20}}(?=限|返回|$)",
        "unit": r"[工电供车房通信][务电辆建信号]部门", "route": rf"{_NO_PLACE}{{1,20}}?",
        "state": rf"{_FREE}{{0,14}}?(?:封锁)?(?:施工|抢修|作业|救援)?(?:完毕|已结束|空闲|已修复|已恢复正常|转好)$"
        r"|信号显示距离不足\d+[M米]$",
        **dict.fromkeys(("granted", "chief", "afterwards", "anew"), ""),
    }  # fmt: skip


def figure(text: str) -> int:
    """In either kind of numeral."""
    if digits := re.search(r"\d+", text):
        return int(digits[0])
    total, last = 0, 0
    for character in text.replace("〇", "零").replace("两", "二"):
        if character in "十百":
            total, last = total + (last or 1) * (10 if character == "十" else 100), 0
        elif character in _FIGURES:
            last = last * 10 + _FIGURES.index(character)
    # 一百二 is 120.
    return total + last * (10 if re.search(rf"百[{_FIGURES[1:]}](?!十)", text) else 1)


def trains_in(text: str) -> list[str]:
    return re.findall(NUMBER, text)


def side_in(text: str) -> str | None:
    """up, down, or empty for both; None if it names no line."""
    match = re.search(_LINE, text)
    return match and {"上": "up", "下": "down"}.get("".join(dict.fromkeys(re.findall("[上下]", match[0]))), "")


def _day(text: str, near: date) -> date:
    """Without its year it is the nearest such date. Raises ValueError for one that there is not."""
    if text[0] in "次明当今":
        return near + ONE_DAY * (text[0] in "次明")
    year, month, day = re.fullmatch(rf"(?:(\d{{4}})年)?(?:({_N})月)?({_N})日", text).groups()  # type: ignore[union-attr]
    if year:
        return date(int(year), figure(month), figure(day))
    days = [near + timedelta(days=offset) for offset in range(-183, 184)]
    fitting = [each for each in days if each.day == figure(day) and (not month or each.month == figure(month))]
    return min(fitting, key=lambda each: abs(each - near))


def days_in(text: str, today: date) -> list[date]:
    days: list[date] = []
    for joint, written in re.findall(rf"([至到~—–-]?)({_DATE})", text):
        # A bare day after another is the next such.
        day = _day(written, days[-1] + timedelta(days=15 * ("月" not in written)) if days else today)
        if joint and days and not 0 <= (day - days[-1]).days <= MOST_DAYS:
            raise ValueError(text)
        days += [days[-1] + ONE_DAY * n for n in range(1, (day - days[-1]).days + 1)] if joint and days else [day]
    return days


def moment_in(text: str, today: date, now: datetime | None, after: datetime | None = None) -> datetime:
    """A bare time is the first after `after`; else the nearest to `now`; else on `today`."""
    dated = re.match(_DATE, text)
    hour, minute = [*map(figure, re.findall(_N, text[dated.end() if dated else 0 :])), 0][:2]
    clock, overnight = time(hour % 24 if (hour, minute) == (24, 0) else hour, minute), ONE_DAY * (hour == 24)
    if dated:
        return on_day(_day(dated[0], after.date() if after and text[0] != "今" else today), clock) + overnight
    if after:
        moment = on_day(after.date(), clock)
        return moment + ONE_DAY * (moment <= after)
    return nearest(clock, now) if now else on_day(today, clock) + overnight


def clocks_in(text: str) -> Iterator[tuple[str, str]]:
    """Of a call such as 9:18/21: each time, and whether it is an arrival or a departure."""
    first, *second = re.findall(rf"({_CLOCK})([到开通]?)", text)
    hour, minute = [*map(figure, re.findall(_N, first[0])), 0][:2]
    if first[1] != "开":
        yield "arrive", first[0]
    if second or first[1] in ("开", "通"):
        yield "depart", second[0][0] if second else first[0]
    elif later := re.search(r"/(\d\d)", text):
        yield "depart", f"{(hour + (int(later[1]) < minute)) % 24}:{later[1]}"
