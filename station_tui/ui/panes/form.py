"""A form for any verb, for those who do not know the commands. It only writes a line for the command bar."""

from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, VerticalScroll

from station_tui.books.rows import Row
from station_tui.commands.parser import parse
from station_tui.commands.registry import VERBS
from station_tui.commands.values import write_value
from station_tui.railway.messages import DeskError, Msg
from station_tui.railway.spelling import fold
from station_tui.railway.time import ONE_DAY
from station_tui.rules.engine import decide
from station_tui.ui.kit.field import Field
from station_tui.ui.kit.lines import Lines
from station_tui.ui.kit.text import padded, wrapped
from station_tui.ui.panes.chooser import Chooser, options_of
from station_tui.ui.panes.pane import Pane, key
from station_tui.ui.session.requests import Offer, OpenForm
from station_tui.ui.session.session import Session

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
    "other": "subject section line track train until alias day arrive depart",
    "": "",
}
_FAULT_FIELDS = {
    **dict.fromkeys(("block", "block-signal", "monitor"), "section line"),
    **dict.fromkeys(("exit-signal", "route-signal", "points", "interlocking"), "track end"),
    "home-signal": "section line",
    "receiving-route-signal": "section line track",
}


class FormPane(Pane, can_focus=False):
    DEFAULT_CSS: ClassVar[str] = """
    FormPane VerticalScroll { height: 1fr; scrollbar-size-vertical: 0; }
    FormPane Horizontal { height: auto; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        key("up,shift+tab", "move(-1)", "field", "↑↓"),
        key("down,tab", "move(1)"),
        key("enter", "finish", "done"),
        key("escape", "drop", "drop"),
    ]

    def __init__(self, session: Session, request: OpenForm) -> None:
        super().__init__(session)
        self._verb, self._note, desk = VERBS[request.verb], request.note, session.desk
        self._filled_in = request.values.keys() if self._verb.name == "order" else ()  # never dropped unseen
        self._error: tuple[Msg, str] | None = None  # with the line that it is about
        self._about, self._entries, self._status = Lines(), Lines(), Lines()
        self._fields = {field.name: field for field in self._verb.offered_fields}
        self._inputs: dict[str, Field | Chooser] = {}
        for name, field in self._fields.items():
            options, value = options_of(field, desk.station), request.values.get(name, "")
            self._inputs[name] = Chooser(session, options, value) if options else Field(value, password=name == "pin")
        if self._verb.name == "correct":
            self._inputs = {"seq": self._inputs["seq"], "changes": Field()} | self._inputs
        self._labels = {name: Lines() for name in self._inputs}
        self._rows = {name: Horizontal(self._labels[name], widget) for name, widget in self._inputs.items()}
        self._latest: list[Row] = []
        if "seq" in self._inputs:
            rows = desk.reader().rows("entries", desk.today() - ONE_DAY, desk.today())
            self._latest = sorted(rows, key=lambda row: row.seq)
        empty = [name for name in self._shown() if not self._inputs[name].value]
        self._at = (self._missing() or empty or self._shown())[0]

    def compose(self) -> ComposeResult:
        yield self._about
        yield VerticalScroll(*self._rows.values(), can_focus=False)
        yield from (self._entries, self._status)

    @property
    def title(self) -> str:
        return self.session.words(f"verb.{self._verb.name}")

    def take_focus(self) -> None:
        self.screen.set_focus(self._inputs[self._at], scroll_visible=False)
        self.call_after_refresh(self._rows[self._at].scroll_visible, animate=False)

    def take_track(self, number: int) -> None:
        for name in self._shown():
            if isinstance(chooser := self._inputs[name], Chooser) and self._fields[name].key.type == "track":
                chooser.put(str(number))

    def _shown(self) -> list[str]:
        if self._verb.name == "order":
            wanted = f"{_ON_EVERY_ORDER} {_ORDER_FIELDS.get(self._inputs['order_kind'].value, _ON_A_LINE)}".split()
        elif self._verb.name == "fault" and (where := _FAULT_FIELDS.get(self._inputs["fault_kind"].value)):
            wanted = f"fault_kind {where} text who how".split()
        elif self._verb.name == "duty" and not (
            self.session.desk.station.station.require_pin or self.session.desk.station.officers
        ):
            wanted = ["name"]
        else:
            return list(self._inputs)
        return [name for name in self._inputs if name in wanted or name in self._filled_in]

    def _is_required(self, name: str) -> bool:
        return name not in self._fields or self._fields[name].required

    def _missing(self) -> list[str]:
        return [name for name in self._shown() if self._is_required(name) and not self._inputs[name].value.strip()]

    def line(self, **instead: str) -> str:
        parts = [self._verb.name]
        for name in self._shown():
            value, field = instead.get(name, self._inputs[name].value.strip()), self._fields.get(name)
            if value and field:
                parts.append(write_value(value) if field.leading else f"{field.key.word}={write_value(value)}")
            elif value:
                parts.append(value)
        return " ".join(parts)

    def _label(self, name: str) -> str:
        words, usual = self.session.words, self._fields[name].key.label if name in self._fields else name
        own = filter(words.has, (f"form.label-{self._verb.name}-{name}", f"form.label-{name}"))
        return next(map(words, own), words.say(usual)) + " *" * self._is_required(name)

    def draw(self) -> None:
        words, palette, shown, width = self.session.words, self.session.palette, self._shown(), self.room.width
        self._at = next((name for name, widget in self._inputs.items() if widget is self.screen.focused), self._at)
        about = [Text(words(f"help.{self._verb.name}"), palette.dim)]
        self._about.show(wrapped(about + [Text(words.say(note)) for note in filter(None, [self._note])], width, 0))
        labels = {name: self._label(name) for name in shown}
        margin, refused = max(map(cell_len, labels.values())) + 3, self._refusals()
        for name, widget in self._inputs.items():
            self._rows[name].display, is_at = name in shown, name == self._at
            if name in shown:
                self._labels[name].styles.width = margin
                style = f"bold {palette.accent}" if is_at else ""
                self._labels[name].show([Text(f"{'>' if is_at else ' '} {labels[name]}", style)])
                if isinstance(widget, Chooser):
                    widget.draw(width - margin, is_at, set(refused) if is_at else set())
        self._status.show(wrapped(self._status_texts(refused), width)[: max(self.room.height // 2, 3)])
        self._entries.show(self._entry_lines())

    def _refusals(self) -> dict[str, str]:
        """Of the choice that has the focus: each option that would be refused, with the reason most its own."""
        chooser, session = self._inputs[self._at], self.session
        if not (isinstance(chooser, Chooser) and session.hints):
            return {}
        case, found = session.desk.view(), {}
        for value in chooser.options:
            try:
                refusals = decide(case, parse(self.line(**{self._at: value}), case.station)).refusals
            except DeskError:
                continue
            found[value] = [session.words.cite(refusal.text, refusal.article) for refusal in refusals]
        shared = set.intersection(*map(set, found.values())) if found else set()
        return {value: min(reasons, key=shared.__contains__) for value, reasons in found.items() if reasons}

    def _status_texts(self, refused: dict[str, str]) -> list[Text]:
        words, palette, chooser = self.session.words, self.session.palette, self._inputs[self._at]
        if self._error and self._error[1] == self.line():
            return [Text(words.say(self._error[0]), palette.tone("refused"))]
        kind = self._fields[self._at].key.type if self._at in self._fields else "changes"
        names = [f"form.hint-{self._at}", f"form.hint-{kind}", *["form.hint-chooser"] * isinstance(chooser, Chooser)]
        texts, by_reason = [], dict[str, list[str]]()
        if isinstance(chooser, Chooser):
            for value in sorted(refused, key=lambda value: value != chooser.value):
                by_reason.setdefault(refused[value], []).append(chooser.label(value))
        for reason, labels in by_reason.items():
            texts.append(Text.assemble((f"{'× '.join(labels)}× ", f"bold {palette.danger}"), reason))
        return texts + [Text(words(name), palette.dim) for name in filter(words.has, names)][:1]

    def _entry_lines(self) -> list[Text]:
        """The latest entries, or those up to the one that was typed, so that its number can be checked."""
        if not (rows := self._latest):
            return []
        typed, lines, dim = fold(self._inputs["seq"].value.strip()), [], self.session.palette.dim
        end = next((index + 1 for index, row in enumerate(rows) if row.key == typed), len(rows))
        for row in rows[:end][-max(self.room.height - 8, 1) :]:
            command = row.cells["command"][-1]
            style = "reverse" if row.key == typed else f"strike {dim}" if command.struck else ""
            text = f" #{row.key} {row.at:%H:%M} {self.session.words.say(command.text)}"
            lines.append(padded(Text(text, style), self.room.width))
        return lines

    def _go_to(self, name: str) -> None:
        self._at, self._rows[name].display = name, True
        self.take_focus()

    def action_move(self, step: int) -> None:
        shown = self._shown()
        self._go_to(shown[(shown.index(self._at) + step) % len(shown) if self._at in shown else 0])

    def action_drop(self) -> None:
        self.session.order_forms.waiting = []
        self.action_close()

    def _fill_from_text(self) -> bool:
        """An order whose text was pasted before its kind was chosen is read for the officer, once."""
        if (
            self._verb.name != "order"
            or self._note
            or self._inputs["order_kind"].value
            or not self._inputs["text"].value
        ):
            return False
        given = {name: widget.value for name, widget in self._inputs.items() if widget.value}
        self.session.show_order(given.pop("text"), given)
        return True

    def action_finish(self) -> None:
        if self._fill_from_text():
            return
        if missing := self._missing():
            self._go_to(missing[0])
            return
        try:
            parse(line := self.line(), self.session.desk.station)
        except DeskError as error:
            self._error = error.message, line
            return
        if self._verb.name == "duty":  # its PIN must not show in the bar
            self.action_close()
            self.session.submit(line)
        else:
            self.session.ask(Offer(line))
