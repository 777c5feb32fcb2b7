"""A table with a cursor on one cell, scrolled both ways to keep it in view. Its first column stays."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from station_tui.ui.kit.lines import Rows
from station_tui.ui.kit.text import side_by_side

_WIDEST, _GAP = 22, 2


class Grid(Rows):
    def __init__(self, id: str | None = None) -> None:
        super().__init__(id, heading=1)
        self._first = 1  # of the columns that scroll
        self._shown: list[tuple[int, int]] = []  # each column with its width
        self._rows: Sequence[Sequence[Text]] = ()
        self._widths: list[int] = []
        self._plain: list[Text] = []

    def _fitting(self, width: int) -> list[tuple[int, int]]:
        """Whole columns, with room left for the sign of more."""
        shown, used = [(0, self._widths[0])], self._widths[0] + _GAP
        for column in range(self._first, len(self._widths)):
            if (used := used + self._widths[column] + _GAP) > width and shown[1:]:
                break
            shown.append((column, self._widths[column]))
        return shown

    def _line(self, row: Sequence[Text]) -> Text:
        return side_by_side([row[column] for column, _ in self._shown], [size for _, size in self._shown], _GAP)

    def draw(self, rows: Sequence[Sequence[Text]], at: tuple[int, int, Text] | None, width: int, style: str) -> None:
        """`rows` begin with the headings, and are laid out again only if they are another object than last time.

        `at` is the cursor's row below the headings, its column, and what to show there.
        """
        if is_new := rows is not self._rows:
            self._rows = rows
            self._widths = [min(max(cell_len(c.plain) for c in cells), _WIDEST) for cells in zip(*rows, strict=True)]
        if at:
            self._first = min(self._first, at[1])
            while self._fitting(width)[-1][0] < at[1]:
                self._first += 1
        if (shown := self._fitting(width)) != self._shown or is_new:
            self._shown = shown
            self._plain = [self._line(row) for row in rows]
            self._plain[0].append(" >" * (shown[-1][0] < len(self._widths) - 1), "bold")
        lines = list(self._plain)
        if at:
            row, column, text = at
            lines[row + 1] = self._line([*rows[row + 1][:column], text, *rows[row + 1][column + 1 :]])
        self.show(lines)
        self.point_at(at[0] if at else 0, style if at else "")

    def column_at(self, x: int) -> int:
        for column, size in self._shown:
            if (x := x - size - _GAP) < 0:
                return column
        return self._shown[-1][0]
