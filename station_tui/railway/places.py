"""The places that can be protected, and the ids under which the journal keeps them."""

from collections.abc import Iterable
from typing import NewType, assert_never

from msgspec import Struct

from station_tui.railway.messages import Msg, msg, word
from station_tui.railway.trains import Direction

PlaceId = NewType("PlaceId", str)  # a line, a track ("#3") or WHOLE_STATION
LineId = NewType("LineId", PlaceId)  # "NW", or one line of two: "XP:down"
WHOLE_STATION = PlaceId("*")


class OnLine(Struct, frozen=True):
    """A line of a section (区间)."""

    line: LineId


class OnTrack(Struct, frozen=True):
    """A track of the station (股道)."""

    number: int


class AtEnd(Struct, frozen=True):
    """The points between the tracks and the lines at one end (咽喉)."""

    end: Direction


Place = OnLine | OnTrack | AtEnd


def line_id(section: str, side: Direction | None = None) -> LineId:
    return LineId(PlaceId(f"{section}:{side}" if side else section))


def track_place(number: int) -> PlaceId:
    return PlaceId(f"#{number}")


def place_of(name: PlaceId) -> OnLine | OnTrack | None:
    """None for the whole station."""
    if name == WHOLE_STATION:
        return None
    return OnTrack(int(name[1:])) if name.startswith("#") else OnLine(LineId(name))


def id_of(place: Place) -> PlaceId:
    """An order cannot name an end, so it speaks of one as the whole station."""
    match place:
        case OnLine(line):
            return line
        case OnTrack(number):
            return track_place(number)
        case AtEnd():
            return WHOLE_STATION
        case _:
            assert_never(place)


def lines_in(names: Iterable[PlaceId]) -> list[LineId]:
    return [place.line for place in map(place_of, names) if isinstance(place, OnLine)]


def tracks_in(names: Iterable[PlaceId]) -> list[int]:
    return [place.number for place in map(place_of, names) if isinstance(place, OnTrack)]


def section_of(line: str) -> str:
    return line.partition(":")[0]


def side_of(line: str) -> str:
    """up or down for a line of a double section; empty for a single line."""
    return line.partition(":")[2]


def place_name(place: Place | PlaceId) -> Msg:
    """Named from the id alone, so that old entries read the same after the station file changes."""
    found = place_of(place) if isinstance(place, str) else place
    match found:
        case None:
            return msg("place.station")
        case OnLine(line):
            return msg(f"place.{side_of(line) or 'single'}-line", station=station_name(section_of(line)))
        case OnTrack(number):
            return msg("place.track", track=track_name(number))
        case AtEnd(end):
            return msg("place.end", end=word(end))
        case _:
            assert_never(found)


def station_name(code: str) -> Msg:
    return Msg(f"station.{code}")


def track_name(number: int) -> Msg:
    return Msg(f"track.{number}")
