"""A station's forms: the fields that each kind of order or fault has, and the choices that would be refused."""

from rich.text import Text

from station_tui.books.rows import Row
from station_tui.commands import registry
from station_tui.commands.parser import parse
from station_tui.commands.registry import VERBS
from station_tui.railway.messages import DeskError, Words
from station_tui.railway.spelling import fold
from station_tui.railway.time import ONE_DAY
from station_tui.rules.engine import decide
from station_tui.ui.kit.field import Field
from station_tui.ui.kit.text import padded
from station_tui.ui.panes.chooser import Chooser, options_of
from station_tui.ui.panes.verb_form import VerbForm
from station_tui.ui.session.requests import OpenForm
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


class FormPane(VerbForm[Session]):
    def __init__(self, session: Session, request: OpenForm) -> None:
        self._filled_in = request.values.keys() if request.verb == "order" else ()  # never dropped unseen
        super().__init__(session, VERBS[request.verb], request)
        desk, self._latest = session.desk, list[Row]()
        if "seq" in self._inputs:
            rows = desk.reader().rows("entries", desk.today() - ONE_DAY, desk.today())
            self._latest = sorted(rows, key=lambda row: row.seq)

    def _options(self, field: registry.Field) -> dict[str, Words] | None:
        return options_of(field, self.session.desk.station)

    def _parse(self, line: str) -> registry.Command:
        return parse(line, self.session.desk.station)

    def _make_inputs(self, values: dict[str, str]) -> dict[str, Field | Chooser]:
        inputs = super()._make_inputs(values)
        return {"seq": inputs["seq"], "changes": Field()} | inputs if self._verb.name == "correct" else inputs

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

    def _refusals(self) -> dict[str, str]:
        """Each has the reason that is most its own."""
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

    def _lines_below(self) -> list[Text]:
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
        if not self._fill_from_text():
            super().action_finish()

    def _hand_over(self, line: str) -> None:
        if self._verb.name == "duty":  # its PIN must not show in the bar
            self.action_close()
            self.session.submit(line)
        else:
            super()._hand_over(line)
