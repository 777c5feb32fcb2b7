"""A form's choice: all its options in a row, and why the desk would refuse some of them."""

from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType

from station_tui.commands import registry
from station_tui.railway.messages import Words, msg
from station_tui.railway.station import Station
from station_tui.ui.kit.lines import Lines
from station_tui.ui.kit.text import flow, padded
from station_tui.ui.session.seat import Seat


def options_of(field: registry.Field, station: Station) -> dict[str, Words] | None:
    match field.key.type:
        case "station":
            return or_none(field, {section.to: f"{section.name}{section.to}" for section in station.sections})
        case "track":
            return or_none(field, {str(track.number): track.label for track in station.tracks})
        case _:
            return fixed_options(field)


def fixed_options(field: registry.Field) -> dict[str, Words] | None:
    """Those that are the same at every desk."""
    key = field.key
    if key.type == "choice":
        return or_none(field, {c: msg("cell.either", zh=key.chinese(c), en=c) for c in key.choices})
    return {"": msg("form.no"), "yes": msg("form.yes")} if key.type == "flag" else None


def or_none(field: registry.Field, options: dict[str, Words]) -> dict[str, Words]:
    """Nothing is chosen for the officer, unless there is no choice."""
    return options if field.required and len(options) == 1 else {"": "-", **options}


class Chooser(Lines, can_focus=True):
    """Changed with Left, Right and Space, by typing the start of a value, or by a click."""

    DEFAULT_CSS: ClassVar[str] = "Chooser { width: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,space,ideographic_space", "turn(1)"),
        Binding("left", "turn(-1)"),
    ]

    def __init__(self, session: Seat, options: dict[str, Words], value: str) -> None:
        super().__init__()
        self._session, self.options, self._typed = session, options, ""
        self.value = value if value in options else next(iter(options))

    def put(self, value: str) -> None:
        self.value = value if value in self.options else self.value

    def label(self, value: str) -> str:
        return self._session.words.say(self.options[value])

    def draw(self, width: int, is_open: bool, refused: set[str]) -> None:
        """Open, it shows every option. Otherwise the row that has the chosen one."""
        palette, parts = self._session.palette, []
        for value in self.options:
            text = self.label(value) + "×" * (value in refused)
            if value == self.value:
                colour = palette.danger if value in refused else palette.accent if value else palette.dim
                parts.append(Text(f"[{text}]", f"bold {colour}" + " reverse" * is_open))
            else:
                parts.append(Text(f" {text} ", palette.danger if value in refused else "" if is_open else palette.dim))
        rows = flow(parts, width - 1, gap=0)
        if not is_open and len(rows) > 1:
            chosen = parts[list(self.options).index(self.value)].plain
            row = next((row for row in rows if chosen in row.plain), rows[0])
            rows = [padded(row, width - 1).append("…", palette.dim)]
        self.show(rows)

    def action_turn(self, step: int) -> None:
        values, self._typed = list(self.options), ""
        self.put(values[(values.index(self.value) + step) % len(values)])

    def on_key(self, event: events.Key) -> None:
        """1 then 2 is track 12; the same letter again goes to the next value that begins with it."""
        if not (event.character and event.character.isalnum()) or event.key.startswith("alt+"):
            return
        values, typed = list(self.options), event.character.lower()
        start = values.index(self.value) + 1
        spelt = {v: (v.lower(), self.label(v).lower()) for v in values[start:] + values[:start]}
        for text in (self._typed + typed, typed):
            if found := [value for value, names in spelt.items() if any(name.startswith(text) for name in names)]:
                self.put(text if text in found else found[0])
                self._typed = text
                return

    def on_click(self, event: events.Click) -> None:
        row = self.line_at(event.y).plain
        for value in self.options:
            for text in (f" {self.label(value)} ", f" {self.label(value)}× "):
                if text in row and 0 <= event.x - cell_len(row[: row.index(text)]) < cell_len(text):
                    self.put(value)
