"""What the rows above and below a table say of the train: 车次：41001, or 车次 with 41001 in the next cell."""

import re
from typing import Any

from station_tui.consists.contents import TRAIN_NAMES
from station_tui.formation.cars import Heading
from station_tui.formation.fields import OF_CAR, OF_HEADING, name_key

_PAIR = re.compile(r"([^\s:：=＝]{1,20})\s*[:：=＝]\s*([^\s:：=＝]+)(?![^\s:：=＝]*\s*[:：=＝])")
_TITLE = re.compile(r"(列车)?编组顺序表|[(（]?运统[1一][)）]?|consist list", re.IGNORECASE)
_RUNNING_NUMBER = re.compile(r"(?<=\w)[- ]\d{4}\b")  # HXD3-0123
_LONGEST = 400


class Titles:
    def __init__(self) -> None:
        self.train = ""
        self._values: dict[str, Any] = {}

    @property
    def heading(self) -> Heading:
        return Heading(**self._values)

    def _take(self, name: str, text: str) -> bool:
        key = name_key(name)
        if key in TRAIN_NAMES and self.train in ("", number := OF_CAR["number"].value.read(text.removesuffix("次"))):
            self.train = number or ""
            return bool(number)
        if (field := OF_HEADING.get(key)) is None:
            return False
        value = field.value.read(_RUNNING_NUMBER.sub("", text) if field.name in ("engines", "banker") else text)
        return value is not None and self._values.setdefault(field.name, value) == value

    def read(self, cells: list[str]) -> str:
        """Gives back the words that it could not use."""
        left, cells = [], [cell[:_LONGEST] for cell in cells]
        while cells:
            cell = cells.pop(0)
            if cells and self._take(cell, cells[0]):
                cells.pop(0)
            else:
                rest = _PAIR.sub(lambda pair: "" if self._take(pair[1], pair[2]) else pair[0], cell)
                left += _TITLE.sub("", rest).split()
        return " ".join(left)
