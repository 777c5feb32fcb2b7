"""What becomes of a slip after it is made, and moving the numbers on."""

from station_tui.commands.station import ByHand, Print, Reprint, SkipNumbers
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible
from station_tui.rules.numbering import SERIES
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.state import Paper

HIGHEST_RECORD, HIGHEST_SERIAL = 9999, 999_999


def _paper(case: Case, serial: str) -> Paper:
    if paper := case.state.papers.get(serial):
        return paper
    raise Impossible("no-such-slip", serial=serial)


@action(Print)
@action(Reprint)
def print_slip(case: Case, command: Print | Reprint) -> Steps:
    paper = _paper(case, command.serial)
    if not case.state.may_print(command.serial):
        raise Impossible("slip-has-gone", serial=command.serial)
    # A job that seemed to fail may still come out, so only the very first attempt is the original.
    again = isinstance(command, Reprint) or paper.prints > 0 or paper.card is not None
    yield e.SlipPrinted(paper.slip, paper.reprints + 1 if again else 0)


@action(ByHand)
def by_hand(case: Case, command: ByHand) -> Steps:
    yield e.SlipHandwritten(command.serial, command.card, _paper(case, command.serial).visit)


@action(SkipNumbers)
def skip_numbers(case: Case, command: SkipNumbers) -> Steps:
    """After a restore, or a spell on paper: these numbers may have been given out without this journal knowing."""
    if command.record:
        if command.record > HIGHEST_RECORD:
            raise Impossible("cannot-skip", 322, number=command.record)
        yield e.RecordsSkipped(command.record, case.at.date())
    if command.serial:
        letter = command.serial.rstrip("0123456789")
        number = int(command.serial[len(letter) :])
        if letter not in SERIES.values() or not case.state.serials.get(f"slip{letter}", 0) <= number < HIGHEST_SERIAL:
            raise Impossible("cannot-skip", number=command.serial)
        yield e.SerialUsed(f"slip{letter}", number)
