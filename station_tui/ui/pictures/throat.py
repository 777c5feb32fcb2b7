"""The points at one end: a ladder that joins each track to each line, with the routes that are set lit on it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise

from msgspec import Struct
from rich.text import Span, Text

Point = tuple[int, int]
_UP, _DOWN, _OUT, _IN = 1, 2, 4, 8
_PLAIN = dict(enumerate(" │││─╯╮┤─╰╭├─┴┬┼"))
_LIT = dict(enumerate(" ║║║═╝╗║═╚╔║════"))
_MIRRORED = str.maketrans("╯╮┤╰╭├╝╗╚╔", "╰╭├╯╮┤╚╔╝╗")
_STEP = 2


def width_of(steps: int) -> int:
    return _STEP * steps + 2


class Throat(Struct, frozen=True):
    """Column 0 is next to the lines. The main tracks run straight to it, and the others branch off step by step."""

    track_rows: tuple[int, ...]
    core: range  # the main tracks among them
    line_rows: tuple[int, ...]
    steps: int

    def _from_track(self, index: int) -> list[Point]:
        inward = 1 if index < self.core.start else -1
        points = [(width_of(self.steps), self.track_rows[index])]
        while index not in self.core:
            x = _STEP * min(self.core.start - index if inward == 1 else index - self.core[-1], self.steps)
            points += [(x, self.track_rows[index]), (x, self.track_rows[index + inward])]
            index += inward
        return [*points, (0, self.track_rows[index])]

    def route(self, track: int, line_row: int) -> list[Point]:
        return [*self._from_track(track), (0, line_row), (-1, line_row)]


@lru_cache(64)
def drawn(
    throat: Throat, routes: tuple[Point, ...], height: int, styles: tuple[str, str], mirrored: bool
) -> list[Text]:
    """`routes` are by track and line row; `styles` are for the points and for a route."""
    ways = [throat.route(track, throat.line_rows[0]) for track in range(len(throat.track_rows))]
    ways += [throat.route(throat.core.start, row) for row in throat.line_rows]
    lit = {point: _LIT[sides] for route in routes for point, sides in _joints([throat.route(*route)]).items()}
    cells = {point: _PLAIN[sides] for point, sides in _joints(ways).items()} | lit
    columns, rows = range(width_of(throat.steps))[:: -1 if mirrored else 1], []
    for y in range(height):
        marks = "".join(cells.get((x, y), " ") for x in columns)
        spans = [Span(at, at + 1, styles[1]) for at, x in enumerate(columns) if (x, y) in lit]
        rows.append(Text(marks.translate(_MIRRORED) if mirrored else marks, styles[0], spans=spans))
    return rows


def _cells(way: list[Point]) -> Iterator[Point]:
    yield way[0]
    for (x, y), end in pairwise(way):
        while (x, y) != end:
            x, y = x + (end[0] > x) - (end[0] < x), y + (end[1] > y) - (end[1] < y)
            yield x, y


def _joints(ways: Iterable[list[Point]]) -> dict[Point, int]:
    """For each cell, the sides by which rails leave it."""
    sides: dict[Point, int] = defaultdict(int)
    for way in ways:
        for one, other in pairwise(_cells(way)):
            first, second = sorted((one, other))
            sides[first] |= _IN if first[1] == second[1] else _DOWN
            sides[second] |= _OUT if first[1] == second[1] else _UP
    return sides
