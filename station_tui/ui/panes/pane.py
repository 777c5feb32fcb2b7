"""What every pane shares. It knows the session and asks for all else by request."""

from typing import ClassVar, Generic

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.widget import Widget
from typing_extensions import TypeVar

from station_tui.ui.kit.field import Field
from station_tui.ui.session.requests import Close
from station_tui.ui.session.seat import Seat
from station_tui.ui.session.session import Session

S = TypeVar("S", bound=Seat, default=Session)  # a pane is a station's unless it says otherwise


def key(keys: str, action: str, says: str = "", shown: str | None = None) -> Binding:
    """`says` is its word in the key bar, from the catalogue's `keys`. It goes before the typing field's own keys."""
    return Binding(keys, action, says, key_display=shown, priority=True)


def scrolling(says: str = "scroll") -> list[BindingType]:
    moves = {"down": 1, "pageup": -15, "pagedown": 15}
    return [key("up", "move(-1)", says, "↑↓"), *(key(name, f"move({step})") for name, step in moves.items())]


WRITE, EXPORT = "f2,alt+i", "f4,alt+o"


class Pane(Widget, Generic[S], can_focus=True):
    DEFAULT_CSS: ClassVar[str] = "Pane { position: absolute; layout: vertical; overflow: hidden; }"
    BINDINGS: ClassVar[list[BindingType]] = [key("escape", "close", "back")]
    IS_WIDE: ClassVar[bool] = False  # it takes the place of the panels, and not only of the side column

    def __init__(self, session: S) -> None:
        super().__init__()
        self.session, self.room = session, Size(78, 20)

    @property
    def title(self) -> str:
        raise NotImplementedError

    def draw(self) -> None:
        """The board calls this, with `room` set, after every key and whenever the station changes."""
        raise NotImplementedError

    def take_focus(self) -> None:
        self.screen.set_focus(next(iter(self.query(Field)), self))

    def take_track(self, number: int) -> None:
        """It was clicked in the diagram."""

    def shown_keys(self) -> list[Binding]:
        """Its own before those that it inherits."""
        own = (binding for kind in type(self).__mro__ for binding in vars(kind).get("BINDINGS", ()))
        by_key: dict[str, Binding] = {}
        for binding in (binding for binding in own if isinstance(binding, Binding)):
            by_key.setdefault(binding.key, binding)
        return [binding for binding in by_key.values() if binding.description and binding.priority]

    def nothing_found(self) -> Text:
        return Text(f" {self.session.words('screen.nothing-found')}", self.session.palette.dim)

    def action_move(self, step: int) -> None:
        """Up, Down and the mouse wheel."""

    def action_close(self) -> None:
        self.session.ask(Close(self))

    def on_unmount(self) -> None:
        self.refresh()  # for the reason given in Lines
