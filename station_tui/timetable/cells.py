"""One cell of a timetable, as people and spreadsheets write it."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from station_tui.commands.tokens import without_controls
from station_tui.railway.messages import Argument, Msg, msg
from station_tui.railway.spelling import fold, read_track
from station_tui.railway.time import read_date
from station_tui.railway.timetable import DAY_SECONDS
from station_tui.railway.trains import numbers_of, read_train
from station_tui.timetable.workbook_child import ERROR

# A dash says only that there is no time. A long one is not used for a train that passes.
PASS, TERMINAL, DASH, LONG_DASH = "pass", "terminal", "dash", "long dash"
Clock = int | str | None
_MARKS = {
    PASS: re.compile(r"通过?|pass(?:es)?|through|[.·⋯。↓↑|]+"),
    LONG_DASH: re.compile(r"-{3,}|-+:-+"),
    DASH: re.compile(r"[-–—―─/\\]+"),
    TERMINAL: re.compile(
        r"始发站?|终到站?|始|终|终点站|starts?|ends?|(?:续开|接续|改开|折返?).*\d.*|由.*\d.*(?:改|折返?)"
    ),
}
_ANOTHER_DAY = re.compile(r"^(?:\+|次日|翌日|当日|前一?日|第[二三23]天)\s*|\s*\(?(?:\+[12]天?|次日)\)?$")
_LOOKS_TIMED = re.compile(r"\W{0,3}(?:\w{2,3}日\s*)?\d{1,2} ?[:：] ?\d\d")
_SIGNS = "√✓✔×✕✗╳↑↓★☆*▲△●○※#"
_NOT_RUNNING = frozenset("×✕✗╳")
_CLOCK = re.compile(
    r"(?:\d{4}[-/.]\d{1,2}[-/.]\d{1,2}[t ]+)?"
    r"(上午|下午)? ?(\d{1,2}) ?[:点时] ?(\d\d?)分?(?::(\d\d)(?:\.\d+)?)? ?([ap])?\.?m?\.?",
    re.ASCII,
)
_PASSES_AT = re.compile(r"\(?通过?\)?\s*(\d.*)|(\d.*?)\s*\(?通过?\)?")
_FROM_UNTIL = re.compile(r"(\d\d?:\d\d(?::?\d\d)?)到?\s*[-/~ ]\s*(:?\d[\d:]*)[开发]?")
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
    if cell is None:
        return ""
    if type(cell) is str:
        return _cleaned(cell[:400])
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return _cleaned(str(cell)[:400])


@lru_cache(4096)
def _cleaned(text: str) -> str:
    # The ' is the guard of an exported CSV; ="0805" is how Excel is told to keep zeros.
    text = without_controls(text).strip().strip("\u200b\ufeff\u2800")
    return text[2:-1] if text.startswith('="') and text[2:].endswith('"') else text.removeprefix("'")


def looks_timed(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(_LOOKS_TIMED.match(cell))
    return isinstance(cell, (time, timedelta)) or (isinstance(cell, datetime) and cell.time() != time(0))


def read_clock(cell: object) -> Clock:
    """Seconds from midnight, where 24:00 is a whole day; or one of the marks, or None for an empty cell."""
    if isinstance(cell, (datetime, time)):
        return (cell.hour * 3600 + cell.minute * 60 + cell.second + (cell.microsecond >= 500_000)) % DAY_SECONDS
    if isinstance(cell, timedelta):
        return round(cell.total_seconds()) % DAY_SECONDS
    return None if cell is None else _written_clock(text_of(cell), type(cell).__name__)


@lru_cache(4096)
def _written_clock(written: str, kind: str) -> Clock:
    if not (text := fold(written)):
        return None
    if mark := next((mark for mark, pattern in _MARKS.items() if pattern.fullmatch(text)), None):
        return mark
    if re.fullmatch(r"0[.,]\d{3,}(e-\d+)?", text, re.ASCII) or (kind == "float" and 0 < float(text) < 1):
        return round(float(text.replace(",", ".")) * DAY_SECONDS)
    text = _ANOTHER_DAY.sub("", text).removesuffix("到").removesuffix("开").removesuffix("发")
    if re.fullmatch(r"\d{3,4}(\.0)?|\d{6}|\d\d?:\d{4}", text, re.ASCII):
        digits = text.removesuffix(".0").replace(":", "").zfill(6 if ":" in text else 4)
        text = ":".join(filter(None, (digits[:2], digits[2:4], digits[4:])))
    elif kind == "str":
        text = re.sub(r"^(\d\d?)[.;](\d\d)$", r"\1:\2", text)
    if match := _CLOCK.fullmatch(text):
        hour, minute, second = int(match[2]), int(match[3]), int(match[4] or 0)
        if (half := match[1] or match[5]) and hour <= 12:
            hour = hour % 12 + 12 * (half in ("下午", "p"))
        if minute < 60 and second < 60 and (seconds := hour * 3600 + minute * 60 + second) <= DAY_SECONDS:
            return seconds
    raise BadRow("error-cell" if text.startswith("#") else "bad-time", value=written[:40])


def minutes_after(before: int, cell: object, with_seconds: bool = False) -> int | None:
    """A time that leaves its hour out is the first such after `before`. In a bureau's table 1650 is 16:50 past it."""
    if not isinstance(cell, (str, int, float)) or len(text := fold(text_of(cell))) > 5:
        return None
    match = re.fullmatch(r":?([0-5]?\d)([0-5]\d)?" if with_seconds else r":?([0-5]?\d)()", text, re.ASCII)
    if not match:
        return None
    # A departure in the same minute may be written without the arrival's seconds.
    minute = before - before % 60
    return (minute + (int(match[1]) * 60 - minute) % 3600 + int(match[2] or 0)) % DAY_SECONDS


@lru_cache(4096)
def _two_in_one(written: str) -> tuple[str, str] | None:
    if match := _PASSES_AT.fullmatch(text := fold(written)):
        return match[1] or match[2], match[1] or match[2]
    return (match[1], match[2]) if (match := _FROM_UNTIL.fullmatch(text)) else None


def read_stay(arrival: object, departure: object) -> tuple[Clock, Clock]:
    """Either cell may say it all, as 7:58通 and 8:10/12 do."""
    for cell, other in ((arrival, departure), (departure, arrival)):
        if not isinstance(cell, str) or not (both := _two_in_one(cell)):
            continue
        stay = read_stay(*both)
        if other != cell and isinstance(clock := read_clock(other), int) and clock not in stay:
            raise BadRow("times-disagree", value=text_of(cell)[:40], other=text_of(other)[:40])
        return stay
    arrives = read_clock(arrival)
    later = minutes_after(arrives, departure) if isinstance(arrives, int) else None
    if isinstance(arrives, int) and later is not None:
        return arrives, arrives if later < arrives < later + 60 else later
    return arrives, read_clock(departure)


def said_in_place_of_a_time(cell: object) -> str:
    """Such as 续开G6686, which names the train that its stock goes on as."""
    text = text_of(cell) if isinstance(cell, str) else ""
    return text if _MARKS[TERMINAL].fullmatch(fold(text)) and any(map(str.isdigit, text)) else ""


def is_crossed_out(number: object) -> bool:
    return isinstance(number, str) and not _NOT_RUNNING.isdisjoint(number)


def split_number(cell: object) -> tuple[str | None, str]:
    """The number, and what is written after it: G7120(G7320), G9107CY, DJ5701非动."""
    return _split_number(text_of(cell))


@lru_cache(4096)
def _split_number(written: str) -> tuple[str | None, str]:
    text = re.sub(rf"[\s,{_SIGNS}]|\.0+$", "", fold(written)).upper()
    match = re.fullmatch(r"(.*?\d[A-Z]?(?:次列?车?)?)(\(.*|[\u4e00-\u9fff]{1,6})?|(.*\d)([A-Z]{2,3})", text)
    return (read_train(match[1] or match[3]), match[2] or match[4] or "") if match else (None, "")


def read_numbers(cell: object) -> tuple[str, ...]:
    """K4147/50/47 is K4147 and K4150. A trailing letter is dropped."""
    if not (train := split_number(cell)[0]):
        raise BadRow("error-cell" if text_of(cell) == ERROR else "bad-number", value=text_of(cell)[:40])
    return tuple(dict.fromkeys(re.sub(r"(?<=\d)[A-Z]$", "", number) for number in numbers_of(train)))


def read_track_cell(cell: object) -> int | None:
    return _written_track(text_of(cell))


@lru_cache(4096)
def _written_track(written: str) -> int | None:
    text = fold(written).removesuffix(".0")
    if not text or any(_MARKS[mark].fullmatch(text) for mark in (PASS, DASH)):
        return None
    if number := read_track(text.removesuffix("g")):
        return number
    raise BadRow("bad-track", value=written[:40])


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
    text = re.sub(r"\s*([-~–—至到]|\bto\b)\s*", "-", fold(text_of(cell))).removesuffix("开行").removesuffix("开")
    if text.replace(" ", "") in _EVERY_DAY or text in _BY_DATE:
        return (), _BY_DATE.get(text, "")
    text = _NAMED_DAYS.get(text, text)
    if re.fullmatch(r"[01]{7}", text):
        text = "".join(str(index) for index, runs in enumerate(text, 1) if runs == "1")
    from dateutil.parser import parserinfo

    names = parserinfo()
    text = re.sub(r"[a-z]+", lambda m: m[0] if (day := names.weekday(m[0])) is None else str(day + 1), text)
    text = re.sub(r"每?(周|星期|礼拜)|[\s,、/;.+和]", "", text).replace("天", "日")
    text = "".join(str(_WEEKDAYS.index(c) + 1) if c in _WEEKDAYS else c for c in text)
    if isinstance(cell, date) or not re.fullmatch(r"([1-7](-[1-7])?)+", text):
        raise BadRow("bad-days", value=text_of(cell)[:40])
    spans = [(int(first) - 1, int(last or first) - 1) for first, last in re.findall(r"(\d)(?:-(\d))?", text)]
    days = sorted({(first + step) % 7 for first, last in spans for step in range((last - first) % 7 + 1)})
    return (() if len(days) == 7 else tuple(days)), ""
