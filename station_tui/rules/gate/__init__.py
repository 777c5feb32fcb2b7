"""The one gate. Each movement meets every protection on each of its places, and is refused unless a row of
`exceptions` lifts that very protection for it. `endings` says what ends each kind.

Protections are read off the state and the clock, not stored beside them, so the two cannot disagree.
"""

from collections.abc import Iterator

from msgspec.structs import replace

from station_tui.railway.places import Place
from station_tui.rules.case import Case
from station_tui.rules.findings import Objection
from station_tui.rules.gate import conditions, dangers, occupation, station, unsigned
from station_tui.rules.gate.endings import ENDINGS
from station_tui.rules.gate.exceptions import EXCEPTIONS, Exemption
from station_tui.rules.gate.protection import Protection
from station_tui.rules.movements import Movement

# In the order in which an officer reads the refusals.
_SOURCES = (
    occupation.trains_and_holds, station.on_tracks, station.routes, station.at_the_ends,
    dangers.by_dangers, conditions.by_orders, conditions.by_works, conditions.by_faults, conditions.without_phones,
    unsigned.by_letters,
)  # fmt: skip


def _by_pair() -> dict[tuple[type[Movement], type[Protection]], list[Exemption]]:
    rows: dict[tuple[type[Movement], type[Protection]], list[Exemption]] = {}
    for row in EXCEPTIONS:
        for pair in ((move, kind) for move in row.movements for kind in row.protections):
            rows.setdefault(pair, []).append(row)
    return rows


ROWS_FOR = _by_pair()


def protections_at(case: Case, place: Place) -> Iterator[Protection]:
    for source in _SOURCES:
        yield from source(case, place)


def objections(case: Case, move: Movement) -> Iterator[Objection]:
    for place in move.places:
        for protection in protections_at(case, place):
            kind = type(protection)
            if not any(row.lifts(case, move, protection) for row in ROWS_FOR.get((type(move), kind), ())):
                objection = protection.objection(case, move)
                yield replace(objection, article=objection.article or ENDINGS[kind].article, rule=kind.__name__)
