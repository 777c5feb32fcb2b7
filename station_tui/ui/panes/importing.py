"""How a file was understood and what it would change, shown before it is imported. Its columns can be corrected."""

from collections.abc import Callable
from typing import ClassVar

from msgspec import Struct
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.railway.messages import Msg
from station_tui.timetable.headings import FIELDS
from station_tui.timetable.mappings import Mappings
from station_tui.timetable.sheets import column_name
from station_tui.timetable.source import Column, Layout
from station_tui.ui.kit.lines import Rows
from station_tui.ui.kit.text import table, wrapped
from station_tui.ui.panes.pane import Pane, key, scrolling
from station_tui.ui.session.session import Session

_CHOICES = tuple(dict.fromkeys(("", "arrives", "departs", "track", *FIELDS)))
_WARNINGS = ("import.skipped", "import.kept", "import.noted")


class Prepared(Struct):
    layouts: list[Layout]
    summary: list[Msg]
    go_ahead: Callable[[], None] | None  # None while it cannot be imported; the summary says why


class ImportPage(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("space,ideographic_space", "go_ahead", "import"),
        key("tab,shift+tab", "switch", "columns"),
        key("left", "turn(-1)", "column-holds", "←→"),
        key("right", "turn(1)"),
        *scrolling(),
        key("escape", "close", "drop"),
    ]
    IS_WIDE = True

    def __init__(
        self, session: Session, first: Prepared, mappings: Mappings, prepare: Callable[[Mappings], Prepared]
    ) -> None:
        super().__init__(session)
        self._prepared, self._mappings, self._prepare = first, mappings, prepare
        self._list, self._body = Rows(heading=1), Rows()
        self._index, self._is_mapping = 0, first.go_ahead is None

    def compose(self) -> ComposeResult:
        yield from (self._list, self._body)

    @property
    def title(self) -> str:
        return self.session.words("action.import")

    def _columns(self) -> list[tuple[Layout, Column]]:
        """Once for each layout, however many sheets have it."""
        found = {
            (each.key, c.index): (each, c)
            for each in reversed(self._prepared.layouts)
            if each.key
            for c in each.columns
        }
        return [found[place] for place in sorted(found)]

    def draw(self) -> None:
        words, palette, columns = self.session.words, self.session.palette, self._columns()
        self._list.display = self._is_mapping and bool(columns)
        cells = [[Text(words(f"import.heading-{name}"), palette.dim) for name in ("sheet", "column", "text", "field")]]
        for index, (layout, column) in enumerate(columns):
            holds = words(f"import.field-{column.field}")
            heading = " ".join(f"{column.station} {column.heading}".split())
            field = (
                Text(f"[{holds}]", f"bold {palette.accent}")
                if index == self._index
                else Text(holds, "" if column.field else palette.dim)
            )
            cells.append([Text(words.say(layout.sheet)), Text(column_name(column.index)), Text(heading), field])
        self._list.show(table(cells, self.room.width - 5, keep=22))
        self._list.point_at(self._index, palette.cursor)
        tone = palette.tone("refused") if self._prepared.go_ahead is None else ""
        lines = [
            Text(words.say(line), tone or palette.caution * (line.key in _WARNINGS)) for line in self._prepared.summary
        ]
        self._body.show(wrapped(lines, self.room.width - 5))

    def action_move(self, step: int) -> None:
        if self._list.display:
            self._index = min(max(self._index + step, 0), len(self._columns()) - 1)
        else:
            self._body.scroll_by(step)

    def action_switch(self) -> None:
        self._is_mapping = not self._is_mapping

    def action_turn(self, step: int) -> None:
        if not self._list.display:
            self._is_mapping = True
            return
        layout, column = self._columns()[self._index]
        field = _CHOICES[(_CHOICES.index(column.field) + step) % len(_CHOICES)]
        self._mappings = self._mappings | {layout.key: self._mappings.get(layout.key, {}) | {column.index: field}}
        self._prepared = self._prepare(self._mappings)
        self._index = min(self._index, max(len(self._columns()) - 1, 0))

    def action_go_ahead(self) -> None:
        if self._prepared.go_ahead:
            self.action_close()
            self._prepared.go_ahead()
