"""What any kind of timetable file is read into: trains with their calls, before one station is picked."""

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


class Skipped(Struct, frozen=True):
    row: int
    train: str
    reason: Msg


class Source(Struct):
    trains: list[SourceTrain]
    lines: list[list[tuple[str, float]]] = []  # each line's stations with their kilometres
    skipped: list[Skipped] = []


def station_of(name: str) -> str:
    """站::场 is a yard of 站."""
    return name.partition("::")[0].strip()


def name_key(name: str) -> str:
    plain = "".join(fold(station_of(name)).split())
    return plain.removesuffix("站") or plain
