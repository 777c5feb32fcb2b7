"""The form of a shunting plan, over a grid of the tracks after each move."""

from contextlib import suppress
from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType

from station_tui.commands.shunts import ShuntChange, ShuntPlan, ShuntPropose
from station_tui.railway.messages import DeskError, Msg
from station_tui.rules.actions.proposing import proposal
from station_tui.rules.actions.shunts import changed_sheet, sheet_for
from station_tui.rules.engine import decide
from station_tui.rules.findings import Finding, Impossible
from station_tui.ui.panes.form import FormPane
from station_tui.ui.panes.pane import WRITE, key
from station_tui.ui.pictures.shunting import grid
from station_tui.ui.session.requests import OpenForm
from station_tui.ui.session.session import Session

_ROWS_OF_FIELDS = 4  # the rest are scrolled to


class ShuntingPane(FormPane):
    IS_WIDE: ClassVar[bool] = True
    BINDINGS: ClassVar[list[BindingType]] = [
        key(WRITE, "propose", "propose"),
        key("pageup", "turn(-1)", "moves", "PgUp/Dn"),
        key("pagedown", "turn(1)"),
    ]

    def __init__(self, session: Session, request: OpenForm) -> None:
        super().__init__(session, request)
        self._back, self._rows_shown = 0, 1  # how far the grid is turned back from its last move
        self._is_proposing = False

    def _command(self) -> ShuntPlan | ShuntChange | ShuntPropose | None:
        """A move that is half typed is left out, so that the grid stays."""
        typed = self._inputs["moves"].value.split() if "moves" in self._inputs else []
        for moves in (typed, typed[:-1]):
            with suppress(DeskError):
                command = self._parse(self.line(moves=" ".join(moves)))
                assert isinstance(command, ShuntPlan | ShuntChange | ShuntPropose)
                return command
        return None

    def _lines_below(self) -> list[Text]:
        session, command, sheet = self.session, self._command(), None
        case = session.desk.view()
        with suppress(Impossible, DeskError):
            if isinstance(command, ShuntPlan | ShuntChange):
                sheet = sheet_for(case, command) if isinstance(command, ShuntPlan) else changed_sheet(case, command)
        heading, *rows = grid(case, sheet, session.words, session.palette, self.room.width)
        taken = len(self._about.lines) + len(self._status.lines) + min(len(self._inputs), _ROWS_OF_FIELDS)
        self._rows_shown = max(self.room.height - taken - 1, 1)
        self._back = max(min(self._back, len(rows) - self._rows_shown), 0)
        return [heading, *rows[: len(rows) - self._back][-self._rows_shown :]]

    def _status_texts(self, refused: dict[str, str]) -> list[Text]:
        session, command, words = self.session, self._command(), self.session.words
        if self._is_proposing:
            return [Text(words("grid.proposing"), session.palette.dim)]
        has_error = self._error and self._error[1] == self.line()
        if session.hints and not has_error and isinstance(command, ShuntPlan | ShuntChange):
            decision = decide(session.desk.view(), command)
            about_the_train = [each for each in decision.cautions if each.text.key.startswith("refusal.")]
            found: list[Finding] = [*decision.refusals, *about_the_train]
            if found:
                tone = session.palette.tone("refused" if decision.refusals else "caution")
                return [Text(words.cite(each.text, each.article), tone) for each in found[:2]]
        return super()._status_texts(refused)

    def action_turn(self, step: int) -> None:
        self._back -= step * self._rows_shown

    def action_propose(self) -> None:
        if self._verb.type is ShuntPropose:
            self.action_finish()
        else:
            given: dict[str, str] = {
                name: self._inputs[name].value for name in ("train", "end") if name in self._inputs
            }
            self.session.ask(OpenForm("shunt-propose", given))

    def _hand_over(self, line: str) -> None:
        """A proposal is searched for on a thread, and comes back as a plan to look over."""
        command, case = self._parse(line), self.session.desk.view()
        if not isinstance(command, ShuntPropose):
            super()._hand_over(line)
            return

        def search() -> ShuntPlan | Msg:
            try:
                return proposal(case, command)
            except Impossible as stop:
                return stop.objection.text

        def found(plan: ShuntPlan | Msg | None, failure: Msg | None) -> None:
            self._is_proposing = False
            if isinstance(plan, ShuntPlan) and self.is_attached:
                values = {"moves": str(plan.moves), "end": plan.end, "train": command.train}
                self.session.ask(OpenForm("shunt-plan", values))
            elif cause := failure or (plan if isinstance(plan, Msg) else None):
                self._error = cause, line

        if not self._is_proposing:
            self._is_proposing = True
            self.session.in_background(search, found)
