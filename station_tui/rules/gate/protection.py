"""What every protection has. The docstrings of its kinds are printed in docs/developer/gate.md."""

from msgspec import Struct

from station_tui.railway.places import Place
from station_tui.rules.case import Case
from station_tui.rules.findings import Objection
from station_tui.rules.movements import Movement


class Protection(Struct, frozen=True):
    place: Place

    def objection(self, case: Case, move: Movement) -> Objection:
        """Why not, and the way on. Without an article it cites that of its kind."""
        raise NotImplementedError


def number_of(move: Movement) -> str:
    return move.who.number if move.who else "…"
