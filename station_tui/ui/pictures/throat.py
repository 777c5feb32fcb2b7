"""The points at one end: a ladder that joins each track to each line, with the routes that are set lit on it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from rich.text import Span, Text

Point = tuple[int, int]
_UP, _DOWN, _OUT, _IN = 1, 2, 4, 8
_PLAIN = dict(enumerate(" │││─╯╮┤─╰╭├─┴┬┼"))
_LIT = dict(enumerate(" ║║║═╝╗║═╚╔║════"))
_MIRRORED = str.maketrans("╯╮┤╰╭├╝╗╚╔", "╰╭├╯╮┤╚╔╝╗")
_STEP = 2


def width_of(steps: int) -> int:
    return _STEP * steps + 2


class Throat:
    """Column 0 is next to the lines. The main tracks run straight to it, and the others branch off step by step."""

    def __init__(self, track_rows: Sequence[int], core: range, line_rows: Sequence[int], steps: int) -> None:
        self._rows, self._core, self._steps, self._line_rows = track_rows, core, steps, line_rows
        self._lit: list[tuple[list[Point], str]] = []

    def _from_track(self, index: int) -> list[Point]:
        inward = 1 if index < self._core.start else -1
        points = [(width_of(self._steps), self._rows[index])]
        while index not in self._core:
            x = _STEP * min(self._core.start - index if inward == 1 else index - self._core[-1], self._steps)
            points += [(x, self._rows[index]), (x, self._rows[index + inward])]
            index += inward
        return [*points, (0, self._rows[index])]

    def _route(self, track: int, line_row: int) -> list[Point]:
        return [*self._from_track(track), (0, line_row), (-1, line_row)]

    def light(self, track: int, line_row: int, style: str) -> None:
        self._lit.append((self._route(track, line_row), style))

    def rows(self, height: int, style: str, mirrored: bool) -> list[Text]:
        ways = [self._route(track, self._line_rows[0]) for track in range(len(self._rows))]
        ways += [self._route(self._core.start, row) for row in self._line_rows]
        cells = {point: (_PLAIN[sides], "") for point, sides in _joints(ways).items()}
        for way, lit in self._lit:
            cells |= {point: (_LIT[sides], lit) for point, sides in _joints([way]).items()}
        columns, rows = range(width_of(self._steps))[:: -1 if mirrored else 1], []
        for y in range(height):
            row = [cells.get((x, y), (" ", "")) for x in columns]
            marks = "".join(mark for mark, _ in row)
            spans = [Span(x, x + 1, lit) for x, (_, lit) in enumerate(row) if lit]
            rows.append(Text(marks.translate(_MIRRORED) if mirrored else marks, style, spans=spans))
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
