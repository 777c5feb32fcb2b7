"""The station's board. The mouse only ever picks."""

from rich.text import Text
from textual import events
from textual.geometry import Region

from station_tui.commands.secrets import names_a_pin
from station_tui.commands.tokens import is_blank
from station_tui.railway.time import to_minute
from station_tui.ui.board import bands
from station_tui.ui.board.contents import Contents
from station_tui.ui.board.dialogue import Dialogue
from station_tui.ui.board.frame import Frame
from station_tui.ui.board.layout import arrange
from station_tui.ui.board.surface import Placed
from station_tui.ui.errands import drilling
from station_tui.ui.pictures.panel import OnEntry, OnTrack, OnTrain
from station_tui.ui.pictures.train_list import FOLD, Sifting, is_found, list_items, resting_place
from station_tui.ui.session.requests import OpenForm
from station_tui.ui.session.session import Session


class Board(Frame[Dialogue]):
    def __init__(self, session: Session) -> None:
        super().__init__(session, Dialogue)
        self._session = session
        self._contents = Contents(session, self.dialogue.case, [])
        self._stamp: object = None
        self._listed: object = None
        self._guided: object = None
        self._search, self._is_unfolded = "", False

    # Drawing

    def top(self, width: int) -> list[Text]:
        session, case = self._session, self.dialogue.case
        return [bands.header(session, case, width), *bands.sync_lines(session, case, width)]

    def lay_out(self, body: Region, roomy: bool) -> tuple[list[Placed], Region | None]:
        return arrange(self._contents, body, self.pane, roomy)

    def guide(self, width: int) -> list[Text]:
        return bands.guide_lines(self._session, self.dialogue.case, width)

    def follow(self) -> bool:
        session = self._session
        self.dialogue.case = case = session.desk.view()
        self.bar.password = names_a_pin(self.bar.value)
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

    def move(self, step: int) -> None:
        if items := self._contents.items:
            self._pick(items[min(max(self._contents.index + step, 0), len(items) - 1)].name)

    def back_out(self) -> None:
        if not self.bar.value:
            self._is_unfolded, self._session.picked = False, None
        super().back_out()

    def enter(self) -> None:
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
