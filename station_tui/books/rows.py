"""A book's rows. A cell keeps everything that was ever written in it."""

from datetime import datetime
from typing import NamedTuple

from msgspec import Struct

from station_tui.railway.messages import Words


class Mark(Struct, omit_defaults=True, gc=False):  # never in a cycle, and a long export makes millions
    text: Words
    seq: int
    struck: bool = False


class Row(Struct, omit_defaults=True):
    book: str
    key: str
    at: datetime
    seq: int
    cells: dict[str, list[Mark]] = {}
    dated: bool = False  # `at` is the train's own time here, no longer that of its first mention
    irregular: bool = False

    @property
    def struck(self) -> bool:
        return all(mark.struck for name, marks in self.cells.items() if name != "remarks" for mark in marks)

    @property
    def seqs(self) -> list[int]:
        return sorted({mark.seq for marks in self.cells.values() for mark in marks if mark.seq})


class Put(NamedTuple):
    """One thing to write in one cell."""

    book: str
    key: str
    column: str
    text: Words
    dates: bool = False  # it gives the row its place in time
    strikes: bool = False  # it strikes that text, or with no text the whole cell


def puts(book: str, key: object, **cells: Words | int | datetime | None) -> list[Put]:
    return [Put(book, str(key), column, _text(value)) for column, value in cells.items() if value not in (None, "")]


def _text(value: Words | int | datetime | None) -> Words:
    if isinstance(value, datetime):
        return f"{value:%H:%M}"
    return str(value) if value is None or isinstance(value, int) else value


def stamp(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"
