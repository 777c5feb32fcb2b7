"""What the incoming officer reads and acknowledges."""

from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from station_tui.books.handover import compile_handover
from station_tui.books.layout import BOOKS
from station_tui.ui.pages import Page

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp


class HandoverPage(Page):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "acknowledge", priority=True)]

    def __init__(self, host: "DeskApp") -> None:
        def paragraphs() -> list[Text]:
            items, page = list(compile_handover(host.desk.state)), []
            for column in BOOKS["handover"].columns:
                if texts := [host.words.say(text) for name, text in items if name == column]:
                    page += [Text(host.words(f"column.{column}"), "bold"), *(Text(f"  {text}") for text in texts)]
            return page or [Text(host.words("screen.nothing-to-hand-over"))]

        super().__init__(host.words("book.handover"), paragraphs, keys="handover")

    def action_acknowledge(self) -> None:
        self.host.back_to_desk()
        self.host.main.offer(self.words.respell("acknowledge"))
