"""One cell of a timetable, as people and spreadsheets write it."""

import re
from datetime import date, datetime, time, timedelta

from station_tui.commands.tokens import without_controls
from station_tui.railway.messages import Argument, Msg, msg
from station_tui.railway.spelling import fold, read_track
from station_tui.railway.time import read_date
from station_tui.railway.timetable import DAY_SECONDS
from station_tui.railway.trains import read_train

PASS, TERMINAL = "pass", "terminal"
_PASS_MARKS = re.compile(r"通过?|pass(?:es)?|through|[-–—―─.·↓↑|/]+")
_TERMINAL_MARKS = ("始发", "终到", "始", "终", "始发站", "终点站", "start", "starts", "end", "ends")
_CLOCK = re.compile(
    r"(?:\d{4}[-/.]\d{1,2}[-/.]\d{1,2}[t ]+)?"
    r"(上午|下午)? ?(\d{1,2}) ?[:点时] ?(\d\d?)分?(?::(\d\d)(?:\.\d+)?)? ?([ap])?\.?m?\.?",
    re.ASCII,
)
_WEEKDAYS = "一二三四五六日"
_EVERY_DAY = ("", "每日", "每天", "天天", "每日开行", "daily", "everyday", "all")
_BY_DATE = {"单日": "odd", "odd": "odd", "双日": "even", "even": "even", "隔日": "alternate", "alternate": "alternate"}
_NAMED_DAYS = {"工作日": "1-5", "weekdays": "1-5", "周末": "6-7", "weekends": "6-7"}
_EXCEL_EPOCH = date(1899, 12, 30)


class BadRow(Exception):
    def __init__(self, key: str, /, **args: Argument) -> None:
        self.reason: Msg = msg(f"import.{key}", **args)
        super().__init__(key)


def text_of(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    # The ' is the guard of an exported CSV; ="0805" is how Excel is told to keep zeros.
    text = "" if cell is None else without_controls(str(cell)[:400]).strip().strip("\u200b\ufeff")
    return re.sub(r'^="(.*)"$|^\'', lambda match: match[1] or "", text)


def read_clock(cell: object) -> int | str | None:
    """Seconds from midnight, where 24:00 is a whole day; or PASS, TERMINAL, or None for an empty cell."""
    if isinstance(cell, datetime | time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        return round(cell.total_seconds()) % DAY_SECONDS
    text = fold(text_of(cell))
    if not text or text in _TERMINAL_MARKS or _PASS_MARKS.fullmatch(text):
        return None if not text else TERMINAL if text in _TERMINAL_MARKS else PASS
    if re.fullmatch(r"0[.,]\d{3,}(e-\d+)?", text, re.ASCII) or (isinstance(cell, float) and 0 < cell < 1):
        return round(float(text.replace(",", ".")) * DAY_SECONDS)
    if re.fullmatch(r"\d{1,4}(\.0)?|\d{6}", text, re.ASCII):
        digits = text.removesuffix(".0").zfill(4)
        text = ":".join(filter(None, (digits[:2], digits[2:4], digits[4:])))
    if match := _CLOCK.fullmatch(text):
        hour, minute, second = int(match[2]), int(match[3]), int(match[4] or 0)
        if (half := match[1] or match[5]) and hour <= 12:
            hour = hour % 12 + 12 * (half in ("下午", "p"))
        if minute < 60 and second < 60 and (seconds := hour * 3600 + minute * 60 + second) <= DAY_SECONDS:
            return seconds
    raise BadRow("bad-time", value=text_of(cell)[:40])


def read_numbers(cell: object) -> tuple[str, ...]:
    """K4147/50/47 is K4147 and K4150. A note in brackets and a trailing letter are dropped."""
    text = re.sub(r"\(.*?(\)|$)|[\s,]|次$|\.0+$", "", fold(text_of(cell))).upper()
    numbers: list[str] = []
    for part in text.split("/"):
        part = re.sub(r"(?<=\d)[A-Z]$", "", part)
        if numbers and part.isdigit():
            stem = re.sub(r"\d+$", "", numbers[-1])
            digits = numbers[-1][len(stem) :]
            part = stem + digits[: max(len(digits) - len(part), 0)] + part
        if not (number := read_train(part)):
            raise BadRow("bad-number", value=text_of(cell)[:40])
        numbers.append(number)
    return tuple(dict.fromkeys(numbers))


def read_track_cell(cell: object) -> int | None:
    text = fold(text_of(cell)).removesuffix(".0")
    if not text or _PASS_MARKS.fullmatch(text):
        return None
    if number := read_track(text.removesuffix("g")):
        return number
    raise BadRow("bad-track", value=text_of(cell)[:40])


def read_day_cell(cell: object) -> date | None:
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = re.sub(r"[t ]+0?0:00(:00)?$", "", fold(text_of(cell)))
    if not text or text in ("长期", "-", "--"):
        return None
    if re.fullmatch(r"[345]\d{4}", text, re.ASCII):
        return _EXCEL_EPOCH + timedelta(days=int(text))
    if day := read_date(text):
        return day
    from dateutil import parser

    try:
        defaults = ((datetime(2001, 1, 1), True), (datetime(2002, 3, 3), False))
        days = {parser.parse(text, default=default, dayfirst=first).date() for default, first in defaults}
    except (ValueError, OverflowError):
        days = set()
    if len(days) != 1 or text[:4].isdigit():
        raise BadRow("bad-date", value=text_of(cell)[:40])
    return days.pop()


def read_running_days(cell: object) -> tuple[tuple[int, ...], str]:
    """Weekdays from Monday as 0, and the rule by date. 1-5, 135, 周一至周五, Sat/Sun, 1111100 and 单日 all work."""
    from dateutil.parser import parserinfo

    text = re.sub(r"\s*([-~–—至到]|\bto\b)\s*", "-", fold(text_of(cell))).removesuffix("开行").removesuffix("开")
    if text.replace(" ", "") in _EVERY_DAY or text in _BY_DATE:
        return (), _BY_DATE.get(text, "")
    text = _NAMED_DAYS.get(text, text)
    if re.fullmatch(r"[01]{7}", text):
        text = "".join(str(index) for index, runs in enumerate(text, 1) if runs == "1")
    names = parserinfo()
    text = re.sub(r"[a-z]+", lambda m: m[0] if (day := names.weekday(m[0])) is None else str(day + 1), text)
    text = re.sub(r"每?(周|星期|礼拜)|[\s,、/;.+和]", "", text).replace("天", "日")
    text = "".join(str(_WEEKDAYS.index(c) + 1) if c in _WEEKDAYS else c for c in text)
    if isinstance(cell, date) or not re.fullmatch(r"([1-7](-[1-7])?)+", text):
        raise BadRow("bad-days", value=text_of(cell)[:40])
    spans = [(int(first) - 1, int(last or first) - 1) for first, last in re.findall(r"(\d)(?:-(\d))?", text)]
    days = sorted({(first + step) % 7 for first, last in spans for step in range((last - first) % 7 + 1)})
    return (() if len(days) == 7 else tuple(days)), ""
