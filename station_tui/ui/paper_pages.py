"""The paper kit and the test page, from the screen."""

from typing import TYPE_CHECKING

from station_tui import paper_kit
from station_tui.commands.parser import find_verb
from station_tui.commands.station import Print
from station_tui.messages import Msg, msg
from station_tui.railway.spelling import fold
from station_tui.railway.station import Colour

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp

_COLOURS: dict[str, Colour] = {
    "green": "green",
    "绿": "green",
    "绿色": "green",
    "red": "red",
    "红": "red",
    "红色": "red",
}


def make_pages(host: "DeskApp", action: str, arguments: list[str]) -> None:
    """`paper-kit [print]` or `test-page [COLOUR]`."""
    desk, press, asked = host.desk, host.printing.press, fold(" ".join(arguments))
    if action == "test-page":
        pages, prints = [paper_kit.test_page(press, _COLOURS.get(asked, "white"), host.words)], True
    else:
        pages = list(paper_kit.kit(press, desk.view().state, desk.clock(), host.words.in_language("zh")))
        prints = bool((verb := find_verb(asked)) and verb.type is Print)
    folder = desk.folder.exports / "paper-kit"

    def work() -> list[Msg]:
        for each in pages:
            each.save(folder)
        notes = [note for each in pages if prints for note in each.print(press)]
        return [msg("printing.kit-printed" if prints else "printing.kit-made", folder=str(folder)), *notes[:1]]

    def done(notes: list[Msg] | None, failure: Msg | None) -> None:
        host.tell("refused" if failure else "done", failure or msg("cell.list", items=notes or []))

    host.tell("plain", msg("printing.printing" if prints else "printing.kit-making"))
    host.in_background(work, done)
