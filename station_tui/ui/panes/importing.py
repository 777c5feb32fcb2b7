"""What an import would change, shown before it is made."""

from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from station_tui.railway.messages import Msg
from station_tui.ui.kit.lines import Rows
from station_tui.ui.kit.text import wrapped
from station_tui.ui.panes.pane import Pane, key, scrolling
from station_tui.ui.session.session import Session


class ImportPage(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("space,ideographic_space", "go_ahead", "import"),
        *scrolling(),
        key("escape", "close", "drop"),
    ]
    IS_WIDE = True

    def __init__(self, session: Session, summary: list[Msg], go_ahead: Callable[[], None]) -> None:
        super().__init__(session)
        self._summary, self._go_ahead, self._body = summary, go_ahead, Rows()

    def compose(self) -> ComposeResult:
        yield self._body

    @property
    def title(self) -> str:
        return self.session.words("action.import")

    def draw(self) -> None:
        self._body.show(wrapped([Text(self.session.words.say(line)) for line in self._summary], self.room.width - 5))

    def action_move(self, step: int) -> None:
        self._body.scroll_by(step)

    def action_go_ahead(self) -> None:
        self.action_close()
        self._go_ahead()
