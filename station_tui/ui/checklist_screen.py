"""The checklist of a failure, in full."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from station_tui.checklists import Checklist
from station_tui.commands.parser import fields_by_spelling
from station_tui.commands.registry import VERBS
from station_tui.ui.bands import checklist_lines
from station_tui.ui.base import DeskScreen
from station_tui.ui.pages import SCROLLING
from station_tui.ui.widgets import Lines, Rows, wrap


class ChecklistScreen(DeskScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        *SCROLLING,
        Binding("space", "tick"),
        Binding("enter", "take_step"),
        Binding("x,X", "finish"),
    ]

    def __init__(self, checklist: Checklist) -> None:
        super().__init__()
        self._checklist, self._index = checklist, checklist.current or 0
        self._title, self._list, self._keys = Lines("title"), Rows(), Lines("keys")

    def compose(self) -> ComposeResult:
        yield from (self._title, self._list, self._keys)

    def draw(self) -> None:
        rows: list[Text] = []
        for index, line in enumerate(checklist_lines(self.host, self._checklist)):
            if index == self._index:
                self._list.point_at(len(rows), f"on {self.palette.cursor}")
            rows += wrap(Text("> " if index == self._index else "  ").append_text(line), self.width - 1, indent=6)
        self._title.show(self.title_lines(self.words(f"situation.{self._checklist.name}")))
        self._list.show(rows)
        self._keys.show(self.key_lines("checklist"))

    def action_move(self, step: int) -> None:
        self._index = min(max(self._index + step, 0), len(self._checklist.items) - 1)
        self.draw()

    def action_tick(self) -> None:
        self._checklist.toggle(self._index)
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
        for part in parts:
            key, _, value = part.partition("=")
            if field := fields_by_spelling(verb.name).get(key):
                values[field.name] = "yes" if field.key.type == "flag" else value
            else:
                values |= {field.name: part for field in verb.fields if field.leading and part in field.key.choices}
        self.host.open_form(verb.name, {name: value for name, value in values.items() if value})

    def action_finish(self) -> None:
        self.host.checklist = None
        self.dismiss()
