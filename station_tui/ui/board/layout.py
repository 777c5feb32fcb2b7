"""Where each panel goes. The alarms are never hidden, nor the diagram unless a book fills a small screen."""

from typing import Any

from msgspec import Struct
from rich.text import Text
from textual.geometry import Region, Size

from station_tui.ui.board.contents import Contents
from station_tui.ui.board.surface import Placed, rule
from station_tui.ui.panes.pane import Pane
from station_tui.ui.pictures.panel import Panel

_FRAME, _SIDES = 2, 4
_LEAST_LIST, _LEAST_PANE, _LEAST_GRAPH = 4, 11, 9
_TALL_SIDE_FROM = 150  # columns; under that the diagram needs the whole width


def is_roomy(size: Size) -> bool:
    return size.width >= 110 and size.height >= 30


class Column(Struct):
    """Hands out its rows from the top."""

    free: Region
    tiles: list[Placed]

    def add(self, panel: Panel, height: int | None = None, framed: bool = False) -> Placed:
        """Without a height, as many as its lines need."""
        wanted = len(panel.lines) + _FRAME * framed if height is None else height
        region, self.free = self.free.split_horizontal(min(wanted, self.free.height))
        self.tiles.append(placed := Placed(panel, region, framed and region.height >= _FRAME))
        return placed

    def hold(self, pane: Pane[Any], framed: bool) -> Region:
        """The rest goes to the pane, under its title."""
        accent = pane.session.palette.accent
        if framed:
            return self.add(Panel([], pane.title, edge=accent), self.free.height, True).inside
        self.add(Panel([rule(self.free.width, accent, Text(pane.title, f"bold {accent}"))]))
        return self.add(Panel([]), self.free.height).region

    @property
    def inner(self) -> int:
        return self.free.width - _SIDES


def arrange(contents: Contents, body: Region, pane: Pane | None, roomy: bool) -> tuple[list[Placed], Region | None]:
    """The tiles, and the pane's place among them."""
    column = Column(body, [])
    if roomy and not (pane and pane.IS_WIDE):
        return column.tiles, _in_panels(contents, column, pane)
    return column.tiles, _in_bands(contents, column, pane, roomy)


def _in_bands(contents: Contents, column: Column, pane: Pane | None, roomy: bool) -> Region | None:
    (width, height), palette = column.free.size, contents.session.palette
    alarms = contents.alarms(width, 2 if roomy or not pane else 1, run_on=True)
    below = [alarms] if pane else [contents.in_force(width, 2, run_on=True), alarms]
    steps = Panel([]) if pane else contents.steps(width)
    room = height - sum(len(each.lines) for each in (*below, steps)) - (_LEAST_PANE if pane else _LEAST_LIST) - 1
    if roomy:
        column.add(contents.diagram(column.inner, height // 4), framed=True)
    elif not (pane and pane.IS_WIDE):
        column.add(diagram := contents.diagram(width, max(min(room, height // 2 + 1), 3)))
        if not pane or any(diagram.feet or ()):
            column.add(Panel([rule(width, palette.frame, *(diagram.feet or (Text(), Text())))]))
    for panel in below:
        column.add(panel)
    if pane:
        return column.hold(pane, roomy)
    rows = max(column.free.height - len(steps.lines), 2)
    column.add(contents.trains(width, rows), rows)
    column.add(steps, column.free.height)
    return None


def _in_panels(contents: Contents, whole: Column, pane: Pane | None) -> Region | None:
    width, height = whole.free.size
    most, is_tall = height * 2 // 5, width >= _TALL_SIDE_FROM
    if not is_tall:
        whole.add(contents.diagram(whole.inner, most - _FRAME * bool(pane)), framed=True)
    side_width = max(width * 3 // 10, 50) if is_tall else 54 if pane else 40
    left, side = (Column(region, whole.tiles) for region in whole.free.split_vertical(-side_width))
    if is_tall:
        left.add(contents.diagram(left.inner, most), framed=True)
    graph = max(left.free.height // 2, _LEAST_GRAPH) if left.free.height >= _LEAST_GRAPH + _LEAST_LIST + 3 else 0
    left.add(contents.trains(left.inner, left.free.height - graph - _FRAME), left.free.height - graph, True)
    if graph:
        left.add(contents.graph(left.inner, graph - _FRAME), graph, True)
    return _side(contents, side, pane)


def _side(contents: Contents, side: Column, pane: Pane | None) -> Region | None:
    share = max(side.free.height // 4, 2)
    if (alarms := contents.alarms(side.inner, min(share, 3) if pane else share)).lines:
        side.add(alarms, framed=True)
    if (in_force := contents.in_force(side.inner, share)).lines and (not pane or side.free.height > 34):
        side.add(in_force, framed=True)
    if pane:
        return side.hold(pane, True)
    picked = contents.picked(side.inner)
    room = min(max(len(picked.lines), share // 2) + _FRAME, side.free.height)
    side.add(picked, room if side.free.height - room > _FRAME else side.free.height, True)
    if side.free.height > _FRAME and (checklist := contents.checklist(side.inner, side.free.height - _FRAME)):
        is_last = side.free.height - len(checklist.lines) <= 2 * _FRAME
        side.add(checklist, side.free.height if is_last else None, True)
    if side.free.height:
        side.add(contents.entries(side.inner, side.free.height - _FRAME), side.free.height, True)
    return None
