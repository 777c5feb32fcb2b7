"""What the check of a consist list says of a train at this station."""

from collections.abc import Iterator

from msgspec.structs import replace

from station_tui.formation.cars import Consist
from station_tui.formation.shunts import Cars
from station_tui.railway.messages import Msg, msg
from station_tui.rules.cars import as_it_would_leave, checked, tallied
from station_tui.rules.case import Case
from station_tui.rules.findings import Advice
from station_tui.rules.registry import Steps
from station_tui.working.events import FactsNoted
from station_tui.working.state import Train
from station_tui.working.things import Facts

_MOST_MENDS = 3  # each takes a search


def breaches(case: Case, train: Train, consist: Consist) -> Iterator[tuple[Msg, int]]:
    """Each with its article. Nothing can be reckoned while the list has gaps."""
    if unknown := [str(place) for place, car in enumerate(consist.cars, 1) if not car.type]:
        yield msg("refusal.list-has-gaps", train=train.number, places=unknown), 274
        return
    for index, finding in enumerate(checked(consist, case.car_tables).findings):
        mend = finding.mend.text if index < _MOST_MENDS and finding.mend else ""
        yield msg("refusal.formation", train=train.number, finding=finding.text, mend=mend), finding.article


def foreseen(case: Case, train: Train) -> Iterator[Advice]:
    """What would keep it from leaving, said while there is time to mend it."""
    if consist := as_it_would_leave(case, train, train.outbound):
        yield from (Advice(text, article) for text, article in breaches(case, train, consist))


def reformed(case: Case, train: Train, facts: Facts, detached: Cars, attached: Cars) -> Steps:
    yield FactsNoted(train.number, facts, train.visit)
    yield from tallied(train, detached, attached)
    yield from foreseen(case, replace(train, facts=facts))
