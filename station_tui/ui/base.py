"""What every screen shares."""

from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar, cast

from rich.text import Text
from textual.geometry import Size
from textual.screen import Screen

from station_tui.catalogue import Catalogue
from station_tui.ui.palette import Palette
from station_tui.ui.widgets import wrap

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp

T = TypeVar("T")


class DeskScreen(Screen[T], Generic[T]):
    """Draws itself again whenever it is shown or resized."""

    DEFAULT_CSS: ClassVar[str] = """
    DeskScreen { overflow: hidden; }
    DeskScreen #title, DeskScreen #keys { background: $panel; }
    """

    _drawn_for: Size | None = None

    @property
    def host(self) -> "DeskApp":
        return cast("DeskApp", self.app)

    @property
    def words(self) -> Catalogue:
        return self.host.words

    @property
    def palette(self) -> Palette:
        return self.host.palette

    @property
    def width(self) -> int:
        return self.app.size.width

    def title_lines(self, title: str) -> list[Text]:
        mark = f" {self.words('header.practice')} " if self.host.practice else ""
        alarm = f" {self.words('screen.alarm-at-desk')} " if self.host.alarm_bell.ringing else ""
        return [Text.assemble((mark, "bold reverse"), (alarm, self.palette.alarm), (f" {title}", "bold"))]

    def key_lines(self, key: str) -> list[Text]:
        return wrap(Text(self.words(f"keys.{key}"), self.palette.dim), self.width)

    def draw(self) -> None:
        raise NotImplementedError

    def on_mount(self) -> None:
        self._drawn_for = self.app.size
        self.draw()

    def on_unmount(self) -> None:
        self.refresh()  # for the reason given in Lines

    def on_resize(self) -> None:
        if self._drawn_for != self.app.size:
            self._drawn_for = self.app.size
            self.draw()

    def on_screen_suspend(self) -> None:
        self._drawn_for = None

    def on_screen_resume(self) -> None:
        DeskScreen.on_resize(self)
