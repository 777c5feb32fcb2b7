"""A sheet of cells that takes dots, two across and four down to a cell, and words over them."""

from itertools import groupby

from rich.cells import cell_len
from rich.text import Span, Text

NO_DOTS = 0x2800
DOTS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))


class Sheet:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._marks = [[" "] * width for _ in range(height)]
        self._styles = [[""] * width for _ in range(height)]
        self._dots: dict[tuple[int, int], int] = {}
        self._written: set[tuple[int, int]] = set()

    def put(self, x: int, y: int, mark: str, style: str) -> None:
        if 0 <= x < self.width and 0 <= y < self.height:
            self._marks[y][x], self._styles[y][x] = mark, style

    def rule(self, y: int, mark: str, style: str) -> None:
        if 0 <= y < self.height:
            self._marks[y], self._styles[y] = [mark] * self.width, [style] * self.width

    def line(self, start: tuple[float, float], end: tuple[float, float], style: str) -> None:
        """Between two points given in cells."""
        x1, y1, x2, y2 = start[0] * 2, start[1] * 4, end[0] * 2, end[1] * 4
        steps = int(max(abs(x2 - x1), abs(y2 - y1), 1))
        for step in range(steps + 1):
            x, y = int((x1 + (x2 - x1) * step / steps) // 1), int((y1 + (y2 - y1) * step / steps) // 1)
            if 0 <= x < self.width * 2 and 0 <= y < self.height * 4:
                cell = x // 2, y // 4
                self._dots[cell] = bits = self._dots.get(cell, 0) | DOTS[x % 2][y % 4]
                self._marks[cell[1]][cell[0]], self._styles[cell[1]][cell[0]] = chr(NO_DOTS + bits), style

    def hidden_by(self, x: int, y: int, length: int) -> int | None:
        """How many cells of dots words would cover there. None if they would be cut, or touch other words."""
        if x < 0 or x + length > self.width or not 0 <= y < self.height:
            return None
        if any((column, y) in self._written for column in range(x - 1, x + length + 1)):
            return None
        return sum((column, y) in self._dots for column in range(x, x + length))

    def write(self, x: int, y: int, text: str, style: str) -> bool:
        """Whole or not at all: half a train number would be another train's."""
        if self.hidden_by(x, y, cell_len(text)) is None:
            return False
        for character in text:
            for mark in (character, "")[: cell_len(character)]:
                self.put(x, y, mark, style)
                self._written.add((x, y))
                x += 1
        return True

    def rows(self) -> list[Text]:
        return [_joined(marks, styles) for marks, styles in zip(self._marks, self._styles, strict=True)]


def _joined(marks: list[str], styles: list[str]) -> Text:
    spans, column, start = [], 0, 0
    for style, run in groupby(styles):
        count = len(list(run))
        length = count - marks[column : column + count].count("")
        spans += [Span(start, start + length, style)] if style else []
        column, start = column + count, start + length
    return Text("".join(marks), spans=spans)
