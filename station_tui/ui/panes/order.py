"""A pasted order, with what was understood marked and every other clause standing out. Nothing is recorded here."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.commands.tokens import is_control
from station_tui.orders.commands import described, form_values
from station_tui.orders.reading import Reading
from station_tui.ui.kit.lines import Rows
from station_tui.ui.kit.text import wrapped
from station_tui.ui.panes.pane import Pane, key, scrolling
from station_tui.ui.session.session import Session


class OrderPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "to_the_forms", "to-the-forms"),
        *scrolling(),
        key("escape", "close", "drop"),
    ]

    def __init__(self, session: Session, reading: Reading, given: dict[str, str]) -> None:
        super().__init__(session)
        self._reading, self._given, self._body = reading, given, Rows()

    def compose(self) -> ComposeResult:
        yield self._body

    @property
    def title(self) -> str:
        reading = self._reading
        return self.session.words("order.heading", number=reading.number or "-", by=reading.by or "-")

    def draw(self) -> None:
        words, palette, reading = self.session.words, self.session.palette, self._reading
        marked = Text("".join(" " if each != "\n" and is_control(each) else each for each in reading.text))
        for start, end in reading.understood:
            marked.stylize(f"underline {palette.good}", start, end)
        for start, end in reading.unread_spans:
            marked.stylize(f"bold reverse {palette.caution}", start, end)
        # First, so that it is seen however long the text is.
        warning = [Text(words("order.some-unread", count=len(reading.unread)), f"bold {palette.caution}")]
        effects = [Text(f"{n}. {described(each, words)}", palette.accent) for n, each in enumerate(reading.effects, 1)]
        unread = [Text(words("order.unread", text=clause), palette.caution) for clause in reading.unread]
        page = [*warning * bool(unread), marked, Text(), *(effects or [Text(words("order.nothing"))]), *unread]
        self._body.show(wrapped(page, self.room.width))

    def action_move(self, step: int) -> None:
        self._body.scroll_by(step)

    def action_to_the_forms(self) -> None:
        reading = self._reading
        forms = [form_values(effect, reading) | self._given for effect in reading.effects or [{"kind": ""}]]
        self.session.order_forms.begin(forms, reading.unread)
