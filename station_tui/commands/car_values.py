"""Values that are lists: the moves of a shunt, the cars that it is about, and a train's cars.

The notation of cars is imported when it is first needed, so that the first screen does not wait for it.
"""

import re
from collections.abc import Callable, Iterator

from msgspec import Struct

from station_tui.formation.cars import Car, Heading
from station_tui.formation.shunts import MOST_HOOKS, Hook
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold
from station_tui.railway.station import Station

_GAP = re.compile(r"[\s,;，；、]*")
_HOOK = re.compile(
    r"(?P<track>[^\s,;，；、]{1,9}?)\s*(?P<sign>[-+＋－−–—挂摘])\s*(?P<count>\d{1,3}(?!\d)|全部?|all)辆?"
    r"(?:\s*(?P<loose>溜放?|loose))?(?:\s*[(（](?P<remark>[^()（）]{0,30})[)）])?",
    re.IGNORECASE,
)
_PICK = re.compile(r"(?:(?P<number>[a-z]*\d{4,12})|(?P<first>\d{1,3})(?:[-~](?P<last>\d{1,3}))?)(?:@(?P<track>.+))?")


class Listing(Struct, frozen=True):
    """A value with a notation of its own."""

    def spelt(self, chinese: bool) -> str:
        raise NotImplementedError

    def __str__(self) -> str:
        return self.spelt(chinese=False)


class Moves(Listing, frozen=True):
    hooks: tuple[Hook, ...]

    def spelt(self, chinese: bool) -> str:
        every, loose = ("全", "溜") if chinese else ("all", "loose")
        return " ".join(
            f"{hook.track}{'+' if hook.takes else '-'}{hook.cars or every}{loose * hook.loose}"
            + (f"({hook.remark})" if hook.remark else "")
            for hook in self.hooks
        )


class Pick(Struct, frozen=True):
    """Cars by their number, or by their places counted from 1."""

    number: str
    first: int
    last: int
    track: int | None

    def __str__(self) -> str:
        cars = self.number or (f"{self.first}-{self.last}" if self.last > self.first else str(self.first))
        return f"{cars}@{self.track}" if self.track else cars


class Picks(Listing, frozen=True):
    picks: tuple[Pick, ...]

    def spelt(self, chinese: bool) -> str:
        return " ".join(map(str, self.picks))


class CarList(Listing, frozen=True):
    cars: tuple[Car, ...]

    def spelt(self, chinese: bool) -> str:
        from station_tui.formation.notation import spell_cars

        return spell_cars(self.cars, chinese)


class ListHeading(Listing, frozen=True):
    heading: Heading

    def spelt(self, chinese: bool) -> str:
        from station_tui.formation.notation import spell_heading

        return spell_heading(self.heading, chinese)


def _track(name: str, station: Station) -> int:
    if number := station.find_track(name):
        return number
    raise DeskError("no-such-track", value=name[:40], known=[track.label for track in station.tracks])


def _hooks(text: str, station: Station) -> Iterator[Hook]:
    position = 0
    while (gap := _GAP.match(text, position)) and gap.end() < len(text):
        found = _HOOK.match(text, gap.end())
        if not found or (found["count"].isdigit() and not int(found["count"])):
            raise DeskError("bad-move", value=text[gap.end() :][:20])
        count = int(found["count"]) if found["count"].isdigit() else 0
        track, remark = _track(found["track"], station), (found["remark"] or "").strip()
        yield Hook(track, found["sign"] in "+＋挂", count, bool(found["loose"]), remark)
        position = found.end()


def _read_moves(text: str, station: Station) -> Moves:
    hooks = tuple(_hooks(text, station))
    if len(hooks) > MOST_HOOKS:
        raise DeskError("too-many-moves", limit=MOST_HOOKS)
    if not hooks:
        raise DeskError("bad-move", value=text[:20])
    return Moves(hooks)


def _read_picks(text: str, station: Station) -> Picks:
    picks = []
    for part in re.split(r"[\s,;、]+", fold(text)):
        found = _PICK.fullmatch(part)
        first = int(found["first"] or 1) if found else 0
        if not found or not 0 < first <= int(found["last"] or first):
            raise DeskError("bad-pick", value=part[:20])
        track = _track(found["track"], station) if found["track"] else None
        picks.append(Pick((found["number"] or "").upper(), first, int(found["last"] or first), track))
    return Picks(tuple(picks))


def _read_list(text: str, _: Station) -> CarList:
    from station_tui.formation.notation import read_cars

    return CarList(read_cars(text))


def _read_heading(text: str, _: Station) -> ListHeading:
    from station_tui.formation.notation import read_heading

    return ListHeading(read_heading(text))


READERS: dict[str, Callable[[str, Station], Listing]] = {
    "moves": _read_moves,
    "picks": _read_picks,
    "car-list": _read_list,
    "heading": _read_heading,
}
