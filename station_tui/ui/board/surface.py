"""The whole board as one widget, so that no change costs a layout. Only rows that differ are painted again."""

from collections.abc import Sequence
from typing import ClassVar

from msgspec import Struct
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from station_tui.ui.kit.lines import segments
from station_tui.ui.kit.palette import Palette
from station_tui.ui.pictures.panel import Panel, Target

_BLANK = Text()
Rows = list[list[Segment]]


class Placed(Struct, frozen=True):
    panel: Panel
    region: Region
    is_framed: bool = False

    @property
    def inside(self) -> Region:
        return self.region.shrink((1, 2, 1, 2)) if self.is_framed else self.region


def rule(width: int, style: str, left: Text = _BLANK, right: Text = _BLANK, corners: str = "──") -> Text:
    """A line with words set into it."""
    left, right = (Text.assemble(" ", text, " ") if text else text for text in (left, right))
    left.truncate(max(width - 4 - right.cell_len, 1), overflow="ellipsis")
    between = "─" * (width - 4 - left.cell_len - right.cell_len)
    return Text.assemble((f"{corners[0]}─", style), left, (between, style), right, (f"─{corners[1]}", style))


def _painted(placed: Placed, palette: Palette) -> Rows:
    base, panel, (width, height) = (
        Style.parse(f"{palette.text} on {palette.background}"),
        placed.panel,
        placed.inside.size,
    )
    lines = [*panel.lines[:height], *[_BLANK] * (height - len(panel.lines))]
    rows = [segments(line, base, width) for line in lines]
    if not placed.is_framed:
        return rows
    edge, width = panel.edge or palette.frame, placed.region.width
    side, title = base + Style.parse(edge), Text(panel.title, f"bold {panel.edge or palette.text}")
    top, foot = rule(width, edge, title, corners="╭╮"), rule(width, edge, *(panel.feet or (_BLANK, _BLANK)), "╰╯")
    left, right = Segment("│ ", side), Segment(" │", side)
    return [segments(top, base, width), *([left, *row, right] for row in rows), segments(foot, base, width)]


class Surface(Widget):
    DEFAULT_CSS: ClassVar[str] = "Surface { width: 100%; height: 100%; }"
    ALLOW_SELECT: ClassVar[bool] = False

    def __init__(self) -> None:
        super().__init__()
        self._rows: Rows = []
        self._shown: dict[tuple[Placed, str], Rows] = {}

    def show(self, tiles: Sequence[Placed], palette: Palette, height: int) -> None:
        """The tiles cover the screen and do not overlap."""
        keys = [
            (tile, palette.name) for tile in sorted(tiles, key=lambda tile: tile.region.x) if tile.region.height > 0
        ]
        self._shown = {key: self._shown.get(key) or _painted(key[0], palette) for key in keys}
        rows: Rows = [[] for _ in range(height)]
        for (tile, _), painted in self._shown.items():
            for row, part in zip(rows[max(tile.region.y, 0) :], painted, strict=False):
                row += part
        before, self._rows = self._rows, rows
        changed = [y for y, row in enumerate(rows) if y >= len(before) or row != before[y]]
        if changed:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def under(self, x: int, y: int) -> Target | None:
        for tile, _ in self._shown:
            if tile.inside.contains(x, y) and tile.panel.at:
                return tile.panel.at(x - tile.inside.x, y - tile.inside.y)
        return None

    def render_line(self, y: int) -> Strip:
        return Strip(self._rows[y] if y < len(self._rows) else []).adjust_cell_length(self.size.width, self.rich_style)
