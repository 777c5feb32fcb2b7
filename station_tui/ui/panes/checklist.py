"""The checklist of a failure or an emergency, in full."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.commands.parser import fields_by_spelling
from station_tui.commands.registry import VERBS
from station_tui.guidance.checklists import Checklist
from station_tui.railway.messages import msg
from station_tui.ui.kit.lines import Rows
from station_tui.ui.kit.text import wrap
from station_tui.ui.panes.pane import Pane, key, scrolling
from station_tui.ui.pictures.panels import checklist_lines
from station_tui.ui.session.requests import OpenForm
from station_tui.ui.session.session import Session


class ChecklistPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "take_step", "take-step"),
        key("space,ideographic_space", "tick", "tick"),
        key("x,X", "finish", "end-list"),
        *scrolling(""),
    ]

    def __init__(self, session: Session, checklist: Checklist) -> None:
        super().__init__(session)
        self._checklist, self._index, self._list = checklist, checklist.current or 0, Rows()

    def compose(self) -> ComposeResult:
        yield self._list

    @property
    def title(self) -> str:
        return self.session.words(f"situation.{self._checklist.name}")

    def draw(self) -> None:
        rows: list[Text] = []
        for index, line in enumerate(checklist_lines(self.session, self._checklist)):
            if index == self._index:
                self._list.point_at(len(rows), self.session.palette.cursor)
            rows += wrap(Text("> " if index == self._index else "  ").append_text(line), self.room.width - 1, indent=6)
        self._list.show(rows)

    def action_move(self, step: int) -> None:
        self._index = min(max(self._index + step, 0), len(self._checklist.items) - 1)

    def action_tick(self) -> None:
        checklist = self._checklist
        if self._index in checklist.reported:
            self.session.tell("plain", msg("screen.step-recorded"))
            return
        if checklist.is_emergency and self._index in (0, len(checklist.items) - 1):  # only its entry does these
            self.action_take_step()
            return
        checklist.toggle(self._index, self.session.desk.case().at)
        self.session.keep_checklist(self._checklist)
        undone = [
            index for index in range(self._index, len(self._checklist.items)) if index not in self._checklist.done
        ]
        self.action_move(undone[0] - self._index if undone else 0)

    def action_take_step(self) -> None:
        checklist = self._checklist
        if not (command := checklist.items[self._index].command):
            return
        verbs, *parts = command.split()
        verb = VERBS[verbs.split("|")[0]]
        places = [f.name for f in verb.fields if f.key.type == "station" and (f.required or f.name == "section")]
        values = dict.fromkeys(places, checklist.section or "")
        values |= {"train": checklist.train} if checklist.train and verb.fields[0].name == "train" else {}
        values["entry"] = str(checklist.entry or "")
        for part in (either.partition("|")[0] for either in parts):
            spelling, _, value = part.partition("=")
            if field := fields_by_spelling(verb.name).get(spelling):
                values[field.name] = "yes" if field.key.type == "flag" else value
            else:
                values |= {field.name: part for field in verb.fields if field.leading and part in field.key.choices}
        self.session.ask(OpenForm(verb.name, {name: value for name, value in values.items() if value}))

    def action_finish(self) -> None:
        self.session.keep_checklist(self._checklist.interrupted)
        self.action_close()
