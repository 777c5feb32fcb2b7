"""The paper kit and the test page, from the screen."""

from typing import TYPE_CHECKING

from station_tui.commands.parser import find_verb
from station_tui.commands.station import Print
from station_tui.railway.messages import Msg, msg
from station_tui.railway.spelling import fold
from station_tui.railway.station import Colour
from station_tui.ui.session.session import Session

if TYPE_CHECKING:
    from station_tui.guidance.paper_kit import Pages

_COLOURS: dict[str, Colour] = {"green": "green", "绿": "green", "red": "red", "红": "red"}


def test_page(session: Session, arguments: list[str]) -> None:
    """`[COLOUR]`"""
    from station_tui.guidance import paper_kit

    colour = _COLOURS.get(fold(" ".join(arguments)).removesuffix("色"), "white")
    _make(session, [paper_kit.test_page(session.printing.press, colour, session.words)], prints=True)


def kit(session: Session, arguments: list[str]) -> None:
    """`[print]`"""
    from station_tui.guidance import paper_kit

    desk, verb = session.desk, find_verb(fold(" ".join(arguments)))
    pages = paper_kit.kit(session.printing.press, desk.view().state, desk.clock(), session.words.in_language("zh"))
    _make(session, list(pages), prints=bool(verb and verb.type is Print))


def _make(session: Session, pages: "list[Pages]", prints: bool) -> None:
    desk, press = session.desk, session.printing.press
    folder = desk.folder.exports / "paper-kit"

    def work() -> list[Msg]:
        for each in pages:
            each.save(folder)
        notes = [note for each in pages if prints for note in each.print(press)]
        return [msg("printing.kit-printed" if prints else "printing.kit-made", folder=str(folder)), *notes[:1]]

    def done(notes: list[Msg] | None, failure: Msg | None) -> None:
        session.tell("refused" if failure else "done", failure or msg("cell.list", items=notes or []))

    session.tell("plain", msg("printing.printing" if prints else "printing.kit-making"))
    session.in_background(work, done)
