"""Train numbers and what they say about a train."""

import re
from datetime import date
from enum import StrEnum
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
_NUMBER = re.compile(f"{_ONE_NUMBER}(?:/{_ONE_NUMBER})?", re.ASCII)
_PARTS = re.compile(r"([A-Z]*)(\d+)")


def opposite(direction: Direction) -> Direction:
    return "down" if direction == "up" else "up"


def read_train(token: str) -> str | None:
    text = fold(token).upper().removeprefix("第").removesuffix("次")
    return text if _NUMBER.fullmatch(text) else None


def same_train(one: str, other: str) -> bool:
    """57002/57003 answers to either half."""
    return one == other or one in other.split("/") or other in one.split("/")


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
