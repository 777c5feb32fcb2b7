"""What a file or a paste was found to hold."""

import re
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from typing import Any

from msgspec import Struct

from station_tui.formation.cars import MOST_CARS, Car, Consist
from station_tui.formation.fields import OF_CAR, Field, figure, name_key, whole_number
from station_tui.formation.words import has_mark, read_marks
from station_tui.railway.messages import DeskError, Msg, msg

TRAIN_NAMES = frozenset(map(name_key, ("车次", "train", "train number", "number", "train no")))
COUNT = Field("count", "count", "辆数", whole_number(1, MOST_CARS), "车数 数量 repeat")
COUNT_NAMES = frozenset(map(name_key, (COUNT.english, COUNT.chinese, *COUNT.others.split())))
_AS_A_QUANTITY = re.compile(r"(\d{4,12}|\d{1,3}(?:[,. ]\d{3}){2})(?:\.0+)?", re.ASCII)  # 1601234.0, 1,601,234
_NOTHING = frozenset(("-", "--", "—", "——", "－", "/", "／", "无", "空"))


class Contents(Struct):
    consist: Consist
    train: str = ""
    notes: list[Msg] = []  # what was not used, or was read in a way that should be checked
    owes_engines: bool = False  # its format asks for them, and it names none


@contextmanager
def at(place: Msg) -> Iterator[None]:
    """Says where a fault is."""
    try:
        yield
    except DeskError as error:
        raise DeskError("in-list", place=place, fault=error.message) from None


def text_of(cell: object) -> str:
    """A spreadsheet keeps car 4801234 as 4801234.0."""
    return "" if cell is None else figure(cell) if isinstance(cell, float) else str(cell).strip()


class CarReader:
    """Makes one car of its cells."""

    def __init__(self) -> None:
        self._values: dict[str, Any] = {}
        self._marks: list[str] = []
        self._remarks: list[str] = []
        self.count = 1
        self.doubts: list[Msg] = []

    def take(self, field: Field, text: str) -> None:
        """Words among the marks that are none become the car's remark."""
        if not text or (text in _NOTHING and not field.is_text):
            return
        if field is COUNT:
            self.count = field.read(text)
        elif field.name in ("goods", "flags"):
            others = read_marks(text)[2]
            if others and field.name == "goods":
                field.read(others[0])
            self._marks.append(text)
            self._remarks += others
            self.doubts += [msg("consist.not-a-mark", text=" ".join(others)[:40])] if others else []
        elif field.name == "remark":
            self._remarks.append(text)
            self.doubts += [msg("consist.mark-in-remark", text=text[:40])] if has_mark(text) else []
        elif field.name == "number" and (formatted := _AS_A_QUANTITY.fullmatch(text)):
            self._values[field.name] = re.sub(r"\D", "", formatted[1])
        else:
            self._values[field.name] = field.read(text)

    def cars(self) -> list[Car]:
        goods, flags, _ = read_marks(" ".join(self._marks))
        car = Car(**self._values, goods=goods, flags=flags, remark=OF_CAR["remark"].read(" ".join(self._remarks)))
        if car.number and self.count > 1:
            raise DeskError("numbers-and-count", value=f"{car.type}*{self.count}", count=1)
        return [car] * self.count


def within_limit(cars: Sized) -> None:
    if len(cars) > MOST_CARS:
        raise DeskError("too-many-cars", limit=MOST_CARS)
