"""What becomes of a slip after it is made."""

from station_tui.commands.station import ByHand, Print, Reprint
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.state import Paper


def _paper(case: Case, serial: str) -> Paper:
    if paper := case.state.papers.get(serial):
        return paper
    raise Impossible("no-such-slip", serial=serial)


@action(Print)
@action(Reprint)
def print_slip(case: Case, command: Print | Reprint) -> Steps:
    paper = _paper(case, command.serial)
    # A job that seemed to fail may still come out, so only the very first attempt is the original.
    again = isinstance(command, Reprint) or paper.prints > 0 or paper.card is not None
    yield e.SlipPrinted(paper.slip, paper.reprints + 1 if again else 0)


@action(ByHand)
def by_hand(case: Case, command: ByHand) -> Steps:
    yield e.SlipHandwritten(command.serial, command.card, _paper(case, command.serial).visit)
