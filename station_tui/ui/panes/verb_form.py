"""A form for any verb, for those who do not know the commands. It only writes a line for the command bar."""

from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, VerticalScroll

from station_tui.commands import registry
from station_tui.commands.values import write_value
from station_tui.railway.messages import DeskError, Msg, Words
from station_tui.ui.kit.field import Field
from station_tui.ui.kit.lines import Lines
from station_tui.ui.kit.text import wrapped
from station_tui.ui.panes.chooser import Chooser
from station_tui.ui.panes.pane import Pane, S, key
from station_tui.ui.session.requests import Offer, OpenForm


class VerbForm(Pane[S], can_focus=False):
    DEFAULT_CSS: ClassVar[str] = """
    VerbForm VerticalScroll { height: 1fr; scrollbar-size-vertical: 0; }
    VerbForm Horizontal { height: auto; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        key("up,shift+tab", "move(-1)", "field", "↑↓"),
        key("down,tab", "move(1)"),
        key("enter", "finish", "done"),
        key("escape", "drop", "drop"),
    ]

    def __init__(self, session: S, verb: registry.Verb, request: OpenForm) -> None:
        super().__init__(session)
        self._verb, self._note = verb, request.note
        self._error: tuple[Msg, str] | None = None  # with the line that it is about
        self._about, self._below, self._status = Lines(), Lines(), Lines()
        self._fields = {field.name: field for field in verb.offered_fields}
        self._inputs = self._make_inputs(request.values)
        self._labels = {name: Lines() for name in self._inputs}
        self._rows = {name: Horizontal(self._labels[name], widget) for name, widget in self._inputs.items()}
        empty = [name for name in self._shown() if not self._inputs[name].value]
        self._at = (self._missing() or empty or self._shown())[0]

    # What each desk supplies

    def _options(self, field: registry.Field) -> dict[str, Words] | None:
        """None for a field that is typed."""
        raise NotImplementedError

    def _parse(self, line: str) -> registry.Command:
        raise NotImplementedError

    def _shown(self) -> list[str]:
        return list(self._inputs)

    def _refusals(self) -> dict[str, str]:
        """Of the choice that has the focus: each option that would be refused, with its reason."""
        return {}

    def _lines_below(self) -> list[Text]:
        return []

    def _hand_over(self, line: str) -> None:
        self.session.ask(Offer(line))

    def _make_inputs(self, values: dict[str, str]) -> dict[str, Field | Chooser]:
        inputs: dict[str, Field | Chooser] = {}
        for name, field in self._fields.items():
            options, value = self._options(field), values.get(name, "")
            inputs[name] = Chooser(self.session, options, value) if options else Field(value, password=name == "pin")
        return inputs

    # The form itself

    def compose(self) -> ComposeResult:
        yield self._about
        yield VerticalScroll(*self._rows.values(), can_focus=False)
        yield from (self._below, self._status)

    @property
    def title(self) -> str:
        return self.session.words(f"verb.{self._verb.name}")

    def take_focus(self) -> None:
        self.screen.set_focus(self._inputs[self._at], scroll_visible=False)
        self.call_after_refresh(self._rows[self._at].scroll_visible, animate=False)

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
        self._below.show(self._lines_below())

    def _status_texts(self, refused: dict[str, str]) -> list[Text]:
        words, palette, chooser = self.session.words, self.session.palette, self._inputs[self._at]
        if self._error and self._error[1] == self.line():
            return [Text(words.say(self._error[0]), palette.tone("refused"))]
        kind = self._fields[self._at].key.type if self._at in self._fields else "changes"
        hints = [f"{self._verb.name}-{self._at}", self._at, kind, *["chooser"] * isinstance(chooser, Chooser)]
        names = [f"form.hint-{hint}" for hint in hints]
        texts, by_reason = [], dict[str, list[str]]()
        if isinstance(chooser, Chooser):
            for value in sorted(refused, key=lambda value: value != chooser.value):
                by_reason.setdefault(refused[value], []).append(chooser.label(value))
        for reason, labels in by_reason.items():
            texts.append(Text.assemble((f"{'× '.join(labels)}× ", f"bold {palette.danger}"), reason))
        return texts + [Text(words(name), palette.dim) for name in filter(words.has, names)][:1]

    def _go_to(self, name: str) -> None:
        self._at, self._rows[name].display = name, True
        self.take_focus()

    def action_move(self, step: int) -> None:
        shown = self._shown()
        self._go_to(shown[(shown.index(self._at) + step) % len(shown) if self._at in shown else 0])

    def action_drop(self) -> None:
        self.action_close()

    def action_finish(self) -> None:
        if missing := self._missing():
            self._go_to(missing[0])
            return
        try:
            self._parse(line := self.line())
        except DeskError as error:
            self._error = error.message, line
            return
        self._hand_over(line)
