"""What the incoming officer reads and acknowledges."""

from typing import ClassVar

from rich.text import Text
from textual.binding import BindingType

from station_tui.books.handover import compile_handover
from station_tui.books.layout import BOOKS
from station_tui.ui.panes.pages import Page
from station_tui.ui.panes.pane import key
from station_tui.ui.session.requests import Offer
from station_tui.ui.session.session import Session


class HandoverPage(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "acknowledge", "acknowledge"),
        key("escape", "close", "later"),
    ]

    def __init__(self, session: Session) -> None:
        def paragraphs() -> list[Text]:
            items, page, words = list(compile_handover(session.desk.state)), [], session.words
            for column in BOOKS["handover"].columns:
                if texts := [words.say(text) for name, text in items if name == column]:
                    page += [Text(words(f"column.{column}"), "bold"), *(Text(f"  {text}") for text in texts)]
            return page or [Text(words("screen.nothing-to-hand-over"))]

        super().__init__(session, session.words("book.handover"), paragraphs)

    def action_acknowledge(self) -> None:
        self.session.ask(Offer("acknowledge"))
