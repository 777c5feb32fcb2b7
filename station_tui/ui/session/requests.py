"""How the board, the panes and the actions ask for one another. Only the app knows who answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from rich.text import Text
from textual.widget import Widget

from station_tui.railway.messages import Msg
from station_tui.working.things import Slip


@dataclass
class Perform:
    action: str
    arguments: list[str] = field(default_factory=list)


@dataclass
class Offer:
    """Puts a line in the command bar. Only the deliberate key carries it out."""

    line: str


@dataclass
class OpenForm:
    verb: str
    values: dict[str, str] = field(default_factory=dict)
    note: Msg | None = None


@dataclass
class ShowSlips:
    slips: Sequence[Slip]


@dataclass
class ShowHandover:
    pass


@dataclass
class Choose:
    title: str
    options: dict[str, Text]
    then: Callable[[str], None]


@dataclass
class Read:
    title: str
    paragraphs: Callable[[], list[Text]]


@dataclass
class Show:
    pane: Widget


@dataclass
class Close:
    pane: Widget


Request = Perform | Offer | OpenForm | ShowSlips | ShowHandover | Choose | Read | Show | Close
