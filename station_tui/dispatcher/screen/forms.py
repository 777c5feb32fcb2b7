"""The dispatcher's forms. An order's shows its text and its addressees before it goes."""

from rich.text import Text

from station_tui.commands import registry
from station_tui.commands.parser import parse
from station_tui.commands.registry import VERBS_AT
from station_tui.dispatcher.screen.seat import LineSeat
from station_tui.guidance.outcome_text import describe
from station_tui.railway.messages import Words
from station_tui.ui.kit.text import wrapped
from station_tui.ui.panes.chooser import fixed_options, or_none
from station_tui.ui.panes.verb_form import VerbForm
from station_tui.ui.session.requests import OpenForm

_ON_EVERY_ORDER = "order_kind reason text also via"
_ON_A_LINE = "stretch line after start"
_ON_A_TRACK = f"{_ON_A_LINE} station track"
_ORDER_FIELDS = {
    "close": f"{_ON_A_TRACK} until extent",
    "open": _ON_A_TRACK,
    "allow": f"{_ON_A_TRACK} allowance train control kmh chief until extent",
    "speed": f"{_ON_A_TRACK} train kmh steps until extent",
    "power-off": f"{_ON_A_TRACK} until",
    "power-on": _ON_A_TRACK,
    "revoke": "of",
    "other": "subject stretch line station track train until alias day arrive depart chief",
    "": "",
}
_MOST_TO_CHOOSE_FROM = 12  # more stations than that are typed


def preview(seat: LineSeat, line: str) -> list[Text]:
    """What the desk would say to it. Nothing is recorded."""
    said = describe(seat.desk.submit(line, trial=True), seat.words)
    return [Text(text, seat.palette.tone(tone)) for tone, text in said]


class LineForm(VerbForm[LineSeat]):
    def __init__(self, seat: LineSeat, request: OpenForm) -> None:
        self._given = request.values.keys()  # never dropped unseen
        self._previewed: tuple[object, list[Text]] = None, []
        super().__init__(seat, VERBS_AT["dispatcher"][request.verb], request)

    def _options(self, field: registry.Field) -> dict[str, Words] | None:
        layout = self.session.desk.survey.layout()
        if field.key.type == "station" and len(names := self.session.desk.station.names) <= _MOST_TO_CHOOSE_FROM:
            return or_none(field, {code: name + code * (code != name) for code, name in names.items()})
        if field.key.type == "stretch" and 0 < len(layout.sections) <= _MOST_TO_CHOOSE_FROM:
            return or_none(field, {f"{a}-{b}": f"{layout.name(a)}-{layout.name(b)}" for a, b in layout.sections})
        return fixed_options(field)

    def _parse(self, line: str) -> registry.Command:
        return parse(line, self.session.desk.station)

    def _shown(self) -> list[str]:
        if self._verb.name != "send":
            return super()._shown()
        wanted = f"{_ON_EVERY_ORDER} {_ORDER_FIELDS.get(self._inputs['order_kind'].value, _ON_A_LINE)}".split()
        wanted += ["spoken"] * self.session.desk.station.rulebook.spoken_orders
        return [name for name in self._inputs if name in wanted or name in self._given]

    def _lines_below(self) -> list[Text]:
        if self._verb.name != "send" or self._missing():
            return []
        if (given := (self.line(), self.session.words)) != self._previewed[0]:
            self._previewed = given, preview(self.session, given[0])
        return wrapped(self._previewed[1], self.room.width)[: max(self.room.height * 2 // 5, 3)]

    def _hand_over(self, line: str) -> None:
        """What only asks, or only takes duty, needs no second key."""
        if self._verb.nature == "question" or self._verb.name == "duty":
            self.action_close()
            self.session.submit(line)
        else:
            super()._hand_over(line)
