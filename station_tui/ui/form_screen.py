"""A form for any verb, for those who do not know the commands. It only writes a line for the command bar."""

from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.message import Message

from station_tui.books.rows import Row
from station_tui.commands import registry
from station_tui.commands.order_text import read_order_text
from station_tui.commands.parser import parse
from station_tui.commands.values import write_value
from station_tui.messages import DeskError, Msg, Words, msg, word
from station_tui.railway.spelling import fold
from station_tui.railway.station import Station
from station_tui.railway.time import ONE_DAY
from station_tui.ui.base import DeskScreen
from station_tui.ui.widgets import Field, Lines, padded, wrap

_ON_EVERY_ORDER = "order order_kind by text issued addressees repeated_by"
_ON_A_LINE = "section line after start"
_ORDER_FIELDS = {
    "close": f"{_ON_A_LINE} track until",
    "open": f"{_ON_A_LINE} track",
    "allow": f"{_ON_A_LINE} allowance train track control kmh chief until",
    "speed": f"{_ON_A_LINE} track train kmh steps until",
    "power-off": f"{_ON_A_LINE} track until",
    "power-on": f"{_ON_A_LINE} track",
    "revoke": "of section line track",
    "other": "section line track train until",
    "": "",
}
_FAULT_FIELDS = {
    **dict.fromkeys(("block", "block-signal", "monitor"), "section line"),
    **dict.fromkeys(("exit-signal", "route-signal", "points", "interlocking"), "track end"),
    "home-signal": "section line",
    "receiving-route-signal": "section line track",
}


class Chooser(Lines, can_focus=True):
    """One of a few values, changed with Left, Right and Space, or by its first letter."""

    DEFAULT_CSS: ClassVar[str] = "Chooser { width: 1fr; height: 1; background: $panel; }"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("right,space", "turn(1)"), Binding("left", "turn(-1)")]

    class Changed(Message):
        pass

    def __init__(self, options: dict[str, Words], value: str) -> None:
        super().__init__()
        self.options = options
        self.value = value if value in options else next(iter(options))

    def put(self, value: str) -> None:
        self.value = value if value in self.options else self.value
        self.post_message(self.Changed())

    def action_turn(self, step: int) -> None:
        values = list(self.options)
        self.put(values[(values.index(self.value) + step) % len(values)])

    def on_key(self, event: events.Key) -> None:
        values = list(self.options)
        start = values.index(self.value) + 1
        if event.character and event.character.isalnum():
            typed = event.character.lower()
            self.put(next((v for v in values[start:] + values[:start] if v.lower().startswith(typed)), self.value))


def _options(field: registry.Field, station: Station) -> dict[str, Words] | None:
    options: dict[str, Words]
    match field.key.type:
        case "flag":
            return {"": msg("form.no"), "yes": msg("form.yes")}
        case "station":
            options = {section.to: f"{section.name} {section.to}" for section in station.sections}
        case "track":
            options = {str(track.number): track.label for track in station.tracks}
        case "choice":
            options = {c: msg("cell.either", zh=field.key.chinese(c), en=c) for c in field.key.choices}
        case _:
            return None
    # Nothing is chosen for the officer, unless there is no choice.
    return options if field.required and len(options) == 1 else {"": "-", **options}


class FormScreen(DeskScreen[str]):
    DEFAULT_CSS: ClassVar[str] = """
    FormScreen VerticalScroll { height: 1fr; margin: 1 1 0 1; }
    FormScreen Horizontal { height: 1; }
    FormScreen .label { width: 20; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss"),
        Binding("up", "app.focus_previous", priority=True),
        Binding("down", "app.focus_next", priority=True),
        Binding("enter", "finish", priority=True),
    ]
    AUTO_FOCUS = ""

    def __init__(self, verb: registry.Verb, values: dict[str, str], station: Station, note: Msg | None = None) -> None:
        super().__init__()
        self._verb, self._station, self._note = verb, station, note
        self._error: Msg | None = None
        self._title, self._about, self._status, self._keys = Lines("title"), Lines(), Lines(), Lines("keys")
        self._fields = {field.name: field for field in verb.offered_fields}
        self._inputs: dict[str, Field | Chooser] = {}
        for name, field in self._fields.items():
            options, value = _options(field, station), values.get(name, "")
            self._inputs[name] = Chooser(options, value) if options else Field(value, password=name == "pin")
        if verb.name == "correct":
            self._inputs = {"seq": self._inputs["seq"], "changes": Field()} | self._inputs
        self._entries = Lines()
        self._latest: list[Row] = []
        self._labels = {name: Lines().add_class("label") for name in self._inputs}
        self._rows = {name: Horizontal(self._labels[name], widget) for name, widget in self._inputs.items()}

    def compose(self) -> ComposeResult:
        yield from (self._title, self._about)
        yield VerticalScroll(*self._rows.values(), can_focus=False)
        yield from (self._entries, self._status, self._keys)

    def on_mount(self) -> None:
        if "seq" in self._inputs:
            desk = self.host.desk
            today = desk.today()
            self._latest = sorted(desk.reader().rows("entries", today - ONE_DAY, today), key=lambda row: row.seq)
        empty = [name for name in self._shown() if not self._inputs[name].value]
        self._inputs[(self._missing() or empty or self._shown())[0]].focus()

    def _shown(self) -> list[str]:
        if self._verb.name == "order":
            wanted = f"{_ON_EVERY_ORDER} {_ORDER_FIELDS.get(self._inputs['order_kind'].value, _ON_A_LINE)}".split()
        elif self._verb.name == "fault" and (where := _FAULT_FIELDS.get(self._inputs["fault_kind"].value)):
            wanted = f"fault_kind {where} text who how".split()
        elif self._verb.name == "duty" and not (self._station.station.require_pin or self._station.officers):
            wanted = ["name"]
        else:
            return list(self._inputs)
        return [name for name in self._inputs if name in wanted]

    def _is_required(self, name: str) -> bool:
        return name not in self._fields or self._fields[name].required

    def _missing(self) -> list[str]:
        return [name for name in self._shown() if self._is_required(name) and not self._inputs[name].value.strip()]

    def _line(self) -> str:
        parts = [self._verb.name]
        for name in self._shown():
            value, field = self._inputs[name].value.strip(), self._fields.get(name)
            if value and field:
                parts.append(write_value(value) if field.leading else f"{field.key.word}={write_value(value)}")
            elif value:
                parts.append(value)
        return " ".join(parts)

    def draw(self) -> None:
        words, palette, shown = self.words, self.palette, self._shown()
        self._title.show(self.title_lines(words(f"verb.{self._verb.name}")))
        about = [words(f"help.{self._verb.name}"), *([words.say(self._note)] if self._note else [])]
        self._about.show([row for text in about for row in wrap(Text(f" {text}"), self.width, indent=1)])
        focused = None
        for name, widget in self._inputs.items():
            self._rows[name].display = name in shown
            key = self._fields[name].key.word if name in self._fields else name
            own = filter(words.has, (f"form.label-{self._verb.name}-{name}", f"form.label-{name}"))
            label = next(map(words, own), words.say(word(key)))
            focused = name if widget is self.focused else focused
            pointer, style = (">", f"bold {palette.accent}") if widget is self.focused else (" ", "")
            self._labels[name].show([Text(f"{pointer} {label}{' *' * self._is_required(name)}", style)])
            if isinstance(widget, Chooser):
                widget.show([Text(f"< {words.say(widget.options[widget.value])} >", style)])
        kind = self._fields[focused].key.type if focused in self._fields else "changes"
        hint = next((key for key in (f"form.hint-{focused}", f"form.hint-{kind}") if words.has(key)), None)
        status = Text(words(hint) if hint else "", palette.dim)
        self._status.show(
            wrap(Text(words.say(self._error), palette.tone("refused")) if self._error else status, self.width)
        )
        self._keys.show(self.key_lines("form"))
        if self._latest:
            self._entries.show(self._entry_lines())

    def _entry_lines(self) -> list[Text]:
        """The latest entries, or those up to the one that was typed, so that its number can be checked."""
        typed, rows = fold(self._inputs["seq"].value.strip()), self._latest
        end = next((index + 1 for index, row in enumerate(rows) if row.key == typed), len(rows))
        lines = []
        for row in rows[:end][-(self.app.size.height // 2 - 2) :]:
            command = row.cells["command"][-1]
            style = "reverse" if row.key == typed else f"strike {self.palette.dim}" if command.struck else ""
            lines.append(padded(Text(f" #{row.key} {row.at:%H:%M} {self.words.say(command.text)}", style), self.width))
        return lines

    def on_descendant_focus(self) -> None:
        self.draw()

    def on_chooser_changed(self) -> None:
        self._error = None
        self.draw()

    def on_input_changed(self) -> None:
        self.on_chooser_changed()

    def _fill_from_text(self) -> bool:
        """An order whose text was pasted before its kind was chosen is read for the officer."""
        if self._verb.name != "order" or self._inputs["order_kind"].value or not self._inputs["text"].value:
            return False
        if not read_order_text(self._inputs["text"].value, self._station):
            self._error = msg("error.order-not-recognised")
            return False
        given = {name: widget.value for name, widget in self._inputs.items() if widget.value}
        self.host.back_to_desk()
        return self.host.order_forms.offer(given.pop("text"), given)

    def action_finish(self) -> None:
        if not self.is_current or self._fill_from_text():
            return
        if missing := self._missing():
            self._inputs[missing[0]].focus()
        else:
            try:
                parse(self._line(), self._station)
            except DeskError as error:
                self._error = error.message
            else:
                self.dismiss(self._line())
                return
        self.draw()
