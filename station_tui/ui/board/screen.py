"""The board. The command bar has the focus unless a pane is open, and the mouse only ever picks."""

from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.geometry import Region
from textual.screen import Screen
from textual.widget import Widget

from station_tui.commands.secrets import names_a_pin
from station_tui.commands.tokens import is_blank
from station_tui.railway.time import to_minute
from station_tui.rules.case import Case
from station_tui.ui.board import bands
from station_tui.ui.board.contents import Contents
from station_tui.ui.board.dialogue import Dialogue
from station_tui.ui.board.layout import Column, arrange, is_roomy
from station_tui.ui.board.surface import Surface
from station_tui.ui.errands import drilling
from station_tui.ui.kit.field import Field
from station_tui.ui.panes.pane import Pane
from station_tui.ui.pictures import panels
from station_tui.ui.pictures.panel import OnEntry, OnTrack, OnTrain, Panel
from station_tui.ui.pictures.train_list import FOLD, Sifting, is_found, list_items, resting_place
from station_tui.ui.session.requests import OpenForm
from station_tui.ui.session.session import Session

_REPLY_ROWS = 3  # kept free on a large screen, so that the panels do not jump


class Board(Screen[None]):
    DEFAULT_CSS: ClassVar[str] = "Board { overflow: hidden; }"
    AUTO_FOCUS = "CommandBar"

    def __init__(self, session: Session) -> None:
        super().__init__()
        moves = {"up": -1, "down": 1, "pageup": -5, "pagedown": 5}
        keys = {"enter": self._enter, "escape": self._back_out}
        self.dialogue = Dialogue(
            session, keys | {key: partial(self._move, step) for key, step in moves.items()}, self.draw
        )
        self.bar, self.panes = self.dialogue.bar, list[Pane]()
        self._session, self._surface = session, Surface()
        self._contents = Contents(session, session.desk.view(), [])
        self._stamp: object = None
        self._listed: object = None
        self._guided: object = None
        self._search, self._is_unfolded = "", False
        self._reply_under_pane = session.reply

    def compose(self) -> ComposeResult:
        yield from (self._surface, self.bar)

    def on_mount(self) -> None:
        self.set_interval(1, partial(self.draw, only_ticks=True))
        self.draw()

    def on_resize(self) -> None:
        self.draw()

    # Panes

    @property
    def pane(self) -> Pane | None:
        return self.panes[-1] if self.panes else None

    async def open(self, pane: Pane, over_another: bool = False) -> None:
        old = [] if over_another else list(self.panes)
        self.bar.disarm()
        pane.display = False
        await self.mount(pane)
        self.panes.append(pane)
        self._reply_under_pane = self._session.reply
        await self.close(*old)

    async def close(self, *panes: Pane) -> None:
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
        session, pane, (width, height) = self._session, self.pane, self.app.size
        case, roomy = session.desk.view(), is_roomy(self.app.size)
        has_changed = self._follow(case)
        self.bar.password = names_a_pin(self.bar.value)
        top = [bands.header(session, case, width), *bands.sync_lines(session, case, width)]
        foot = [*self._talk(case, width, height, roomy), *bands.key_bar(session, pane, width)]
        column = Column(Region(0, 0, width, height), [])
        column.add(Panel(top))
        body, rest = column.free.split_horizontal(max(column.free.height - len(foot), 0))
        Column(rest, column.tiles).add(Panel(foot))
        tiles, place = arrange(self._contents, body, pane, roomy)
        if pane and place and (has_changed or not only_ticks):
            pane.room, title = place.size, pane.title
            _put(pane, place)
            pane.draw()
            tiles = tiles if pane.title == title else arrange(self._contents, body, pane, roomy)[0]
        _put(self.bar, Region(2, height - 2, width - 2, 1))
        self._surface.show(column.tiles + tiles, session.palette, height)
        if isinstance(self.focused, Field):
            self.focused.anchor_cursor()

    def _talk(self, case: Case, width: int, height: int, roomy: bool) -> list[Text]:
        """Under a pane, only a reply that is newer than it."""
        session, palette = self._session, self._session.palette
        if self.pane:
            reply = self.dialogue.reply_lines(case, width) if session.reply is not self._reply_under_pane else []
            return panels.cut(session, reply, _REPLY_ROWS, width, "messages")
        reply = panels.cut(session, self.dialogue.reply_lines(case, width), height // 4, width, "messages")
        reply += [Text()] * (_REPLY_ROWS - len(reply)) * roomy
        prompt = Text("> ", f"bold {palette.accent} on {palette.panel}")
        return [*reply, *bands.guide_lines(session, case, width), self.dialogue.hint(case), prompt]

    def _follow(self, case: Case) -> bool:
        """Brings the contents and the cursor level with the station. True if that has changed."""
        session = self._session
        alarms, calls = session.alarms(case), session.calls(case)
        session.alarm_bell.watch(alarms)
        stamp = case.seq, to_minute(case.at), case.timetables, alarms, calls, session.words, session.palette
        if has_changed := (*stamp, session.desk.books.books_are_stale) != self._stamp:
            self._stamp, self._contents = (*stamp, session.desk.books.books_are_stale), Contents(session, case, alarms)
        if (search := self.dialogue.search) != self._search:
            self._search, session.picked = search, None if search else session.picked
        contents = self._contents
        if (
            listed := (contents, Sifting(session.direction, search, self._is_unfolded, session.picked))
        ) != self._listed:
            self._listed, contents.items = listed, list_items(case, calls, listed[1])
        if session.practice and (guidance := session.practice.guidance(case)) != self._guided:
            self._guided, session.picked = guidance, session.picked if guidance.about is None else guidance.about
        names = [item.name for item in contents.items]
        session.picked = session.picked if session.picked in names else None
        is_picked = session.picked is not None
        contents.index = names.index(session.picked or "") if is_picked else resting_place(case, contents.items, search)
        session.at_cursor = contents.item.train.number if contents.item and contents.item.train else None
        return has_changed

    # Keys

    def _pick(self, name: str) -> None:
        self._session.picked = name
        if self.bar.offered:
            self.bar.reset()

    def _move(self, step: int) -> None:
        if items := self._contents.items:
            self._pick(items[min(max(self._contents.index + step, 0), len(items) - 1)].name)

    def _back_out(self) -> None:
        if not self.bar.value:
            self._is_unfolded, self._session.picked = False, None
        self.bar.disarm() if self.bar.armed else self.bar.reset()

    def _enter(self) -> None:
        session, item, search = self._session, self._contents.item, self.dialogue.search
        is_sought = bool(search and item and (session.picked or is_found(self._contents.case, item, search)))
        if is_sought:
            self.bar.reset()
        if not is_blank(self.bar.value):
            self.dialogue.take_the_line()
        elif session.drill:
            drilling.take_enter(session)
        elif session.desk.state.officer is None:
            session.ask(OpenForm("duty"))
        elif item and item.name == FOLD:
            self._is_unfolded = not self._is_unfolded
        elif item:
            self.dialogue.offer_next_step(item)

    # The mouse

    def on_click(self, event: events.Click) -> None:
        match self._surface.under(event.screen_x, event.screen_y):
            case OnTrack(number) if self.pane:
                self.pane.take_track(number)
            case OnTrack(number):
                if not self.dialogue.take_track(number) and (trains := self._session.desk.state.trains_at(number)):
                    self._pick(trains[0].number)
            case OnTrain(name) if not self.pane:
                self._is_unfolded ^= name == FOLD
                self._pick(name)
            case OnEntry(seq):
                self._session.ask(OpenForm("correct", {"seq": str(seq)}))
        self.draw()

    def _wheel(self, event: events.MouseEvent, step: int) -> None:
        if not self.pane:
            self._move(step)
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
