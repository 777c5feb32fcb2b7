"""How the board, the panes and the actions ask for one another. Only the app knows who answers."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from msgspec import Struct
from rich.text import Text
from textual.widget import Widget

from station_tui.railway.messages import Msg
from station_tui.working.things import Slip

if TYPE_CHECKING:
    from station_tui.orders.reading import Reading


class Perform(Struct):
    action: str
    arguments: list[str] = []


class Offer(Struct):
    """Puts a line in the command bar. Only the deliberate key carries it out."""

    line: str


class OpenForm(Struct):
    verb: str
    values: dict[str, str] = {}
    note: Msg | None = None


class ShowSlips(Struct):
    slips: Sequence[Slip]


class ShowHandover(Struct):
    pass


class ShowOrder(Struct):
    reading: "Reading"
    given: dict[str, str]  # fields that the officer had filled in already


class Choose(Struct):
    title: str
    options: dict[str, Text]
    then: Callable[[str], None]


class Read(Struct):
    title: str
    paragraphs: Callable[[], list[Text]]


class LookUp(Struct):
    """It opens over any other pane, so that a form is not lost."""

    typed: str


class Show(Struct):
    pane: Widget


class Close(Struct):
    pane: Widget


OwnPane = OpenForm | ShowSlips | ShowHandover | ShowOrder | LookUp  # each desk answers these in its own way
Request = Perform | Offer | Choose | Read | Show | Close | OwnPane
