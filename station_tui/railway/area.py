"""The stations that one dispatcher directs (调度区段)."""

from typing import ClassVar

from msgspec import Struct, field

from station_tui.railway.spelling import fold, read_track
from station_tui.railway.station import DeskKind, Station


class Stretch(Struct, frozen=True):
    """A section as the dispatcher names it, by both its ends."""

    one: str
    other: str

    def __str__(self) -> str:
        return f"{self.one}-{self.other}"


class Area(Station, frozen=True):
    """To the parser, the catalogue, the press and the folder, a dispatcher's office is a station without tracks."""

    desk: ClassVar[DeskKind] = "dispatcher"
    codes: tuple[str, ...] = ()
    # Names by code, also beyond the boundary. It grows as the stations publish.
    known: dict[str, str] = field(default_factory=dict)

    @property
    def names(self) -> dict[str, str]:
        return self.known

    def find_track(self, token: str) -> int | None:
        number = read_track(token)
        return number if number and number < 1000 else None

    def stretch_of(self, token: str) -> Stretch | None:
        """A code may have a hyphen of its own, so each is tried as the joint."""
        text = fold(token).removesuffix("间")
        for joint in (index for index, mark in enumerate(text[:250]) if mark in "-—–~至/"):
            one, other = self.code_of(text[:joint]), self.code_of(text[joint + 1 :])
            if one and other and one != other:
                return Stretch(one, other)
        return None
