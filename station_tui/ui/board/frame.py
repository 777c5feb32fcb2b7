"""What either desk's board does: bands above and below, panes, and a command bar that has the focus otherwise."""

from functools import lru_cache, partial
from typing import Any, ClassVar, Generic, TypeVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.geometry import Region
from textual.screen import Screen
from textual.widget import Widget

from station_tui.ui.board import bands
from station_tui.ui.board.layout import Column, is_roomy
from station_tui.ui.board.prompt import Prompt
from station_tui.ui.board.surface import Placed, Surface
from station_tui.ui.kit.field import Field
from station_tui.ui.panes.pane import Pane
from station_tui.ui.pictures import panels
from station_tui.ui.pictures.panel import Panel
from station_tui.ui.session.seat import Seat

P = TypeVar("P", bound=Prompt[Any])
_REPLY_ROWS = 3  # kept free on a large screen, so that the panels do not jump
_MOVES = {"up": -1, "down": 1, "pageup": -5, "pagedown": 5}


class Frame(Screen[None], Generic[P]):
    DEFAULT_CSS: ClassVar[str] = "Frame { overflow: hidden; }"
    AUTO_FOCUS = "CommandBar"

    def __init__(self, seat: Seat, dialogue: type[P]) -> None:
        super().__init__()
        keys = {"enter": self.enter, "escape": self.back_out}
        self.dialogue = dialogue(
            seat, keys | {key: partial(self.move, step) for key, step in _MOVES.items()}, self.draw
        )
        self.bar, self.panes = self.dialogue.bar, list[Pane[Any]]()
        self._seat, self._surface = seat, Surface()
        self._reply_under_pane = seat.reply
        self._own_keys = lru_cache(1)(lambda words, palette, width: bands.key_bar(seat, None, width))

    def compose(self) -> ComposeResult:
        yield from (self._surface, self.bar)

    def on_mount(self) -> None:
        self.set_interval(1, partial(self.draw, only_ticks=True))
        self.draw()

    def on_resize(self) -> None:
        self.draw()

    # What each desk supplies

    def follow(self) -> bool:
        """Brings what is shown level with the desk, before each drawing. True if that has changed."""
        raise NotImplementedError

    def top(self, width: int) -> list[Text]:
        raise NotImplementedError

    def lay_out(self, body: Region, roomy: bool) -> tuple[list[Placed], Region | None]:
        """The tiles, and the open pane's place among them."""
        raise NotImplementedError

    def guide(self, width: int) -> list[Text]:
        raise NotImplementedError

    def enter(self) -> None:
        raise NotImplementedError

    def move(self, step: int) -> None:
        raise NotImplementedError

    def back_out(self) -> None:
        self.bar.disarm() if self.bar.armed else self.bar.reset()

    # Panes

    @property
    def pane(self) -> Pane[Any] | None:
        return self.panes[-1] if self.panes else None

    async def open(self, pane: Pane[Any], over_another: bool = False) -> None:
        old = [] if over_another else list(self.panes)
        self.bar.disarm()
        pane.display = False
        await self.mount(pane)
        self.panes.append(pane)
        self._reply_under_pane = self._seat.reply
        await self.close(*old)

    async def close(self, *panes: Pane[Any]) -> None:
        self.panes = [pane for pane in self.panes if pane not in panes]
        for pane in (*panes, *self.panes):
            pane.display = pane is self.pane
        self.bar.display = not self.panes
        self.pane.take_focus() if self.pane else self.set_focus(self.bar)
        self.draw()
        if panes:
            await self.remove_children(panes)

    # Drawing

    def draw(self, only_ticks: bool = False) -> None:
        seat, pane, (width, height) = self._seat, self.pane, self.app.size
        has_changed, roomy = self.follow(), is_roomy(self.app.size)
        keys = bands.key_bar(seat, pane, width) if pane else self._own_keys(seat.words, seat.palette.name, width)
        foot = [*self._talk(width, height, roomy), *keys]
        column = Column(Region(0, 0, width, height), [])
        column.add(Panel(self.top(width)))
        body, rest = column.free.split_horizontal(max(column.free.height - len(foot), 0))
        Column(rest, column.tiles).add(Panel(foot))
        tiles, place = self.lay_out(body, roomy)
        if pane and place and (has_changed or not only_ticks):
            pane.room, title = place.size, pane.title
            _put(pane, place)
            pane.draw()
            tiles = tiles if pane.title == title else self.lay_out(body, roomy)[0]
        _put(self.bar, Region(2, height - 2, width - 2, 1))
        self._surface.show(column.tiles + tiles, seat.palette, height)
        if isinstance(self.focused, Field):
            self.focused.anchor_cursor()

    def _talk(self, width: int, height: int, roomy: bool) -> list[Text]:
        """Under a pane, only a reply that is newer than it."""
        seat, palette = self._seat, self._seat.palette
        if self.pane:
            reply = self.dialogue.reply_lines(width) if seat.reply is not self._reply_under_pane else []
            return panels.cut(seat, reply, _REPLY_ROWS, width, "messages")
        reply = panels.cut(seat, self.dialogue.reply_lines(width), height // 4, width, "messages")
        reply += [Text()] * (_REPLY_ROWS - len(reply)) * roomy
        prompt = Text("> ", f"bold {palette.accent} on {palette.panel}")
        return [*reply, *self.guide(width), self.dialogue.hint(), prompt]

    # The mouse

    def _wheel(self, event: events.MouseEvent, step: int) -> None:
        if not self.pane:
            self.move(step)
        elif self.pane.region.contains(event.screen_x, event.screen_y):
            self.pane.action_move(step)
        self.draw()

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(event, 1)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(event, -1)


def _put(widget: Widget, region: Region) -> None:
    """A style that is set again, even to the same value, costs a layout."""
    styles = widget.styles
    now = [each.value if each else None for each in (*styles.offset, styles.width, styles.height)]
    if now != list(region):
        styles.offset, styles.width, styles.height = region.offset, region.width, region.height
