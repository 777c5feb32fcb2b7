"""Reading one value as people type it, and writing it back in its plain spelling."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any

from msgspec import Struct

from station_tui.commands.car_values import READERS, Listing
from station_tui.commands.vocabulary import CLOCK_REASON, Key, spellings
from station_tui.railway.area import Area
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold, read_number
from station_tui.railway.station import Station
from station_tui.railway.time import latest, nearest, on_day, read_date, read_time, upcoming
from station_tui.railway.trains import read_train

LONGEST = {"name": 200, "text": 8000, "secret": 64}


class Moment(Struct, frozen=True):
    """A time whose date may be left to the context."""

    clock: time
    day: date | None = None

    def ahead_of(self, now: datetime) -> datetime:
        return on_day(self.day, self.clock) if self.day else upcoming(self.clock, now)

    def behind(self, now: datetime) -> datetime:
        return on_day(self.day, self.clock) if self.day else latest(self.clock, now)

    def around(self, now: datetime) -> datetime:
        return on_day(self.day, self.clock) if self.day else nearest(self.clock, now)

    def __str__(self) -> str:
        return f"{self.day}T{self.clock:%H:%M}" if self.day else f"{self.clock:%H:%M}"


class NextTrain(Struct, frozen=True):
    """The notice of a red permit: our next train and its time, or neither when the neighbour sends next."""

    train: str | None = None
    leaves: Moment | None = None

    def __str__(self) -> str:
        return f"{self.train}@{self.leaves}" if self.train else "theirs"


class OrderRef(Struct, frozen=True):
    """Order numbers recur from day to day; a date picks one."""

    number: str
    day: date | None = None

    def __str__(self) -> str:
        return f"{self.number}@{self.day}" if self.day else self.number


def read_moment(token: str) -> Moment | None:
    *dates, clock_text = re.split(r"[t\s]+", fold(token))
    clock = read_time(clock_text)
    day = read_date(dates[0]) if len(dates) == 1 else None
    return Moment(clock, day) if clock is not None and (day or not dates) else None


def read_choice(token: str, choices: tuple[str, ...]) -> str | None:
    text = fold(token)
    for spelling in (text, text.removesuffix("线").removesuffix("端")):
        for choice in choices:
            if spelling in spellings(choice):
                return choice
    return None


def _read_next(token: str) -> NextTrain | None:
    if read_choice(token, ("theirs",)):
        return NextTrain()
    number, _, clock = fold(token).partition("@")
    train, leaves = read_train(number), read_moment(clock)
    return NextTrain(train, leaves) if train and leaves else None


def _read_order(token: str) -> OrderRef | None:
    match = re.fullmatch(r"第?([a-z]{0,3}\d{1,9})号?(?:@(.+))?", fold(token), re.ASCII)
    day = read_date(match[2]) if match and match[2] else None
    return OrderRef(match[1].upper(), day) if match and (day or not match[2]) else None


def _read_serial(token: str) -> str | None:
    match = re.fullmatch(r"([a-z]?)(\d{1,9})", fold(token), re.ASCII)
    return f"{match[1].upper()}{int(match[2]):06d}" if match else None


def _read_list(key: Key, token: str) -> tuple[object, ...] | None:
    parts = re.split("[,、]", fold(token))
    values = tuple((read_choice(p, key.choices) if key.choices else read_number(p) or None) for p in parts)
    return None if None in values else values


def try_value(key: Key, token: str, station: Station) -> object | None:
    match key.type:
        case "train":
            return read_train(token)
        case "station":
            return station.code_of(token)
        case "stretch":
            return station.stretch_of(token) if isinstance(station, Area) else None
        case "track":
            return station.find_track(token)
        case "number":
            number = read_number(token)
            return number if number or key.word in ("counter", "cars", "done") else None
        case "choice":
            return read_choice(token, key.choices)
        case "choices" | "numbers":
            return _read_list(key, token)
        case "flag":
            return {"yes": True, "true": True, "是": True, "no": False, "false": False, "否": False}.get(fold(token))
        case "date":
            return read_date(fold(token))
        case "counts":
            counts = tuple(read_number(part) for part in re.split("[,、/]", fold(token)))
            return None if None in counts or len(counts) > 3 else counts
        case "decimal":
            return float(fold(token)) or None if re.fullmatch(r"\d{1,3}(\.\d{1,2})?", fold(token), re.ASCII) else None
        case "time":
            return read_moment(token)
        case "next":
            return _read_next(token)
        case "order":
            return _read_order(token)
        case "serial":
            return _read_serial(token)
        case "types":
            types = tuple(re.split(r"[,、+\s]+", fold(token).upper()))
            return types if all(types) and len(token) <= LONGEST["name"] else None
        case "moves" | "picks" | "car-list" | "heading":
            with suppress(DeskError):
                return READERS[key.type](token, station) if token.strip() else None
            return None
        case "name" | "text" | "secret":
            return token if token.strip() and len(token) <= LONGEST[key.type] else None


def read_value(key: Key, token: str, station: Station) -> object:
    value = try_value(key, token, station)
    if value is not None:
        return value
    if not token.strip():
        raise DeskError("empty-value", name=key.label)
    if key.type in READERS:
        return READERS[key.type](token, station)
    if key.type in LONGEST:
        raise DeskError("too-long", name=key.label, limit=LONGEST[key.type])
    stations = [f"{code} {name}" for code, name in station.names.items()]
    known = {
        "station": stations,
        "stretch": stations,
        "track": [track.label for track in station.tracks] or ["1", "2", "…"],
    }.get(key.type)
    kind = {"choices": "choice"}.get(key.type, key.type)
    choices = [key.label_of(choice) for choice in key.choices]
    raise DeskError(f"bad-{kind}", name=key.label, value=token[:40], known=known or choices)


def write_value(value: object) -> str:
    text = ",".join(map(str, value)) if isinstance(value, tuple) else str(value)
    if re.fullmatch(r"[^\s\"'“”‘＂=＝#＃\\]+", text):
        return text
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def write_chinese(key: Key, value: Any, station: Station) -> str:
    match key.type:
        case "station":
            return write_value(station.names[value])
        case "stretch":
            return write_value(f"{station.names[value.one]}-{station.names[value.other]}")
        case "choice":
            return key.chinese(value)
        case "choices":
            return ",".join(map(key.chinese, value))
        case "next" if not value.train:
            return key.chinese("theirs")
        case "text" if key.word == "reason" and value == CLOCK_REASON:
            return key.chinese(value)
        case "flag":
            return "是" if value else "否"
    return write_value(value.spelt(chinese=True) if isinstance(value, Listing) else value)
