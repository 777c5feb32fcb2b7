"""What any kind of timetable file is read into: trains with their calls, before one station is picked."""

from functools import lru_cache

from msgspec import Struct

from station_tui.railway.messages import Msg
from station_tui.railway.spelling import fold

MOST_CALLS = 5_000  # at one station


class Call(Struct):
    """Its cells are as the file has them. They are read only if the call is needed."""

    row: int
    station: str
    arrives: object = None
    departs: object = None
    track: object = None
    business: bool | None = None
    note: str = ""
    # Only a station's own table has these.
    cells: dict[str, object] = {}


class SourceTrain(Struct):
    row: int
    number: object
    calls: list[Call]
    down: str = ""
    up: str = ""
    origin: str = ""
    terminus: str = ""
    sheet: str = ""


class Skipped(Struct, frozen=True):
    """Left out, or only remarked on. Row 0 is for what concerns no one row."""

    row: int
    train: str
    reason: Msg
    sheet: str = ""


class Column(Struct, frozen=True):
    index: int
    heading: str
    field: str  # what it is read as; empty if it is not used
    station: str = ""


class Layout(Struct, frozen=True):
    """How a table was understood."""

    sheet: str
    row: int
    kind: str
    columns: tuple[Column, ...] = ()
    key: str = ""  # the same for any table under these headings


class Source(Struct):
    trains: list[SourceTrain]
    lines: list[list[tuple[str, float]]] = []  # each line's stations with their kilometres
    skipped: list[Skipped] = []
    notes: list[Skipped] = []
    layouts: list[Layout] = []
    stations: list[str] = []  # that the file names, also where their calls were not read
    doubt: Msg | None = None  # why it cannot be taken until the officer has said what a column is


def station_of(name: str) -> str:
    """站::场 is a yard of 站."""
    return name.partition("::")[0].strip()


@lru_cache(4096)
def name_key(name: str) -> str:
    plain = "".join(fold(station_of(name)).split())
    return plain.removesuffix("站") or plain


def is_yard_of(name: str, station: str) -> bool:
    """郑州东京广场 of 郑州东. Both are keys."""
    return bool(station) and name.startswith(station) and name.endswith("场") and name != station
