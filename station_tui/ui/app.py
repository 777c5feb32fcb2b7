"""The station's application: its background work, and the panes that only it has."""

from typing import TYPE_CHECKING, ClassVar, assert_never

from textual.binding import BindingType

from station_tui.desk import Desk
from station_tui.railway.messages import DeskError
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.actions import ACTIONS
from station_tui.ui.board.screen import Board
from station_tui.ui.board.shell import Shell, bindings_of
from station_tui.ui.errands import drilling, shunting, studying
from station_tui.ui.panes.handover import HandoverPage
from station_tui.ui.session import requests as r
from station_tui.ui.session.session import Session

if TYPE_CHECKING:
    from station_tui.drill.practice import Practice

SYNC_LOOK_SECONDS = 3
STRAYS_LOOK_SECONDS = 1


class DeskApp(Shell[Session, Board]):
    BINDINGS: ClassVar[list[BindingType]] = bindings_of(ACTIONS.values())

    def __init__(self, desk: Desk, words: Catalogue, practice: "Practice | None" = None) -> None:
        super().__init__()
        session = Session(desk, words, practice, ACTIONS, self.ask, self.in_background, self.bell)
        self.seat(session, Board(session), desk.station.screen.drawing)

    def begin(self) -> None:
        session = self.session
        self.set_timer(0.05, session.printing.warm_up)
        if session.drill:
            drilling.begin(session)
        elif session.practice and session.practice.opens_with:
            self.ask(r.Perform(session.practice.opens_with))
        for look, seconds in (
            (session.follow_the_sync, SYNC_LOOK_SECONDS),
            (session.printing.look_for_strays, STRAYS_LOOK_SECONDS),
        ):
            look()
            self.set_interval(seconds, look)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "perform" or not ACTIONS[str(parameters[0])].in_drill or self.session.drill is not None

    async def open_for(self, request: r.OwnPane) -> None:
        session, board = self.session, self.board
        match request:
            case r.OpenForm(verb) if verb in shunting.VERBS:
                from station_tui.ui.panes.shunting import ShuntingPane

                await board.open(ShuntingPane(session, request))
            case r.OpenForm():
                from station_tui.ui.panes.form import FormPane

                await board.open(FormPane(session, request))
            case r.ShowSlips(slips):
                from station_tui.ui.panes.slip import SlipPane

                await board.open(SlipPane(session, slips))
            case r.ShowHandover():
                await board.open(HandoverPage(session))
            case r.ShowOrder(reading, given):
                from station_tui.ui.panes.order import OrderPane

                await board.open(OrderPane(session, reading, given))
            case r.LookUp(typed):
                await self._look_up(typed)
            case _:
                assert_never(request)

    async def _look_up(self, typed: str) -> None:
        from station_tui.ui.panes.lookup import LookupPane

        session, board = self.session, self.board
        if any(isinstance(pane, LookupPane) for pane in board.panes):
            return
        try:
            pane = LookupPane(session, studying.library_of(session), typed, board.dialogue.cited())
        except DeskError as error:
            session.tell("refused", error.message)
        else:
            await board.open(pane, over_another=True)
