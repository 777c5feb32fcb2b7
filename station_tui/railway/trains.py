"""Train numbers and what they say about a train."""

import re
from datetime import date
from enum import StrEnum
from functools import lru_cache
from typing import Literal

from msgspec import Struct

from station_tui.railway.spelling import fold

Direction = Literal["up", "down"]


class TrainClass(StrEnum):
    EMU = "emu"
    EXPRESS = "express"
    PASSENGER = "passenger"
    PARCELS = "parcels"
    FREIGHT = "freight"
    OUT_OF_GAUGE = "out-of-gauge"
    MILITARY = "military"
    LIGHT_ENGINE = "light-engine"
    BANKER = "banker"
    TRIAL = "trial"
    RAIL_CAR = "rail-car"
    WORKS = "works"
    RESCUE = "rescue"
    LIGHT_VEHICLE = "light-vehicle"


class TrainControl(StrEnum):
    CTCS3 = "ctcs3"
    CTCS2 = "ctcs2"
    LKJ = "lkj"
    ISOLATED = "isolated"


PASSENGER_CLASSES = (TrainClass.EMU, TrainClass.EXPRESS, TrainClass.PASSENGER)

_ONE_NUMBER = r"0{0,2}[A-Z]{0,3}\d{1,7}[A-Z]?"
NUMBER = rf"{_ONE_NUMBER}(?:/{_ONE_NUMBER}){{0,5}}"
_WRITTEN = re.compile(rf"第?客?({NUMBER})(?:次(?:列车)?)?", re.ASCII)
_PARTS = re.compile(r"([A-Z]*)(\d+)")


def opposite(direction: Direction) -> Direction:
    return "down" if direction == "up" else "up"


def read_train(token: str) -> str | None:
    """The one reader, for commands, tables and orders."""
    match = _WRITTEN.fullmatch(fold(token).upper())
    return match[1] if match else None


@lru_cache(4096)
def numbers_of(train: str) -> tuple[str, ...]:
    """Figures after a stroke take the place of the last ones before it: K4147/50/47 is K4147, K4150 and K4147."""
    first, *parts = train.split("/")
    numbers = [first]
    for part in parts:
        before = re.fullmatch(r"(.*?)(\d+)[A-Z]?", numbers[-1]) if part[:1].isdigit() else None
        figures = re.fullmatch(r"(\d+)[A-Z]?", part)
        # No lettered number has five figures, so K305/57001 is two numbers in full.
        if before and figures and not (before[1] and len(figures[1]) > 4):
            part = before[1] + before[2][: max(len(before[2]) - len(figures[1]), 0)] + part
        numbers.append(part)
    return tuple(numbers)


def same_train(one: str, other: str) -> bool:
    """57002/57003 answers to either half, and K305/8 to K308."""
    return one == other or (("/" in one or "/" in other) and not set(numbers_of(one)).isdisjoint(numbers_of(other)))


def direction_of(number: str) -> Direction:
    """Odd is down and even is up (第230条)."""
    return "down" if int(_PARTS.findall(number.split("/")[0])[-1][1]) % 2 else "up"


class NumberRule(Struct, frozen=True, forbid_unknown_fields=True):
    kind: TrainClass
    letters: tuple[str, ...] = ()
    ranges: tuple[tuple[int, int], ...] = ()
    digits: int | None = None  # only numbers written with so many, leading zeros counted


class NumberScheme(Struct, frozen=True, forbid_unknown_fields=True):
    name: str
    rules: tuple[NumberRule, ...]
    starts: date | None = None
    confirmed: bool = True


class NumberTable(Struct, frozen=True, forbid_unknown_fields=True):
    """Schemes in order of date. A later one overrides only the numbers that it lists."""

    schemes: tuple[NumberScheme, ...]

    def classify(self, number: str, day: date) -> TrainClass | None:
        # 0 (empty stock) and F (turned back) keep the class of the number behind them.
        match = _PARTS.match(number.lstrip("0F"))
        written = sum(map(str.isdigit, number.partition("/")[0]))
        if not match:
            return None
        letters, digits = match[1], int(match[2])
        for scheme in reversed(self.schemes):
            if scheme.starts is None or scheme.starts > day:
                continue
            for rule in (rule for rule in scheme.rules if rule.digits in (None, written)):
                if letters in rule.letters or (not letters and any(a <= digits <= b for a, b in rule.ranges)):
                    return rule.kind
        return None
