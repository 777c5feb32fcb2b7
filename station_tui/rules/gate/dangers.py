"""Places at which a danger has been reported, and the few movements that may still use them."""

from collections.abc import Iterator

from station_tui.commands.dangers import OF_A_TRAIN
from station_tui.railway.messages import word
from station_tui.railway.places import Place, place_name
from station_tui.railway.terms import DangerKind
from station_tui.rules.authorities import admissions
from station_tui.rules.case import Case
from station_tui.rules.dangers import REACH, is_about, reaches
from station_tui.rules.findings import Objection, refuse
from station_tui.rules.gate.protection import Protection
from station_tui.rules.movements import Marshalling, Movement
from station_tui.working.things import Danger


class ByDanger(Protection, frozen=True):
    entry: int
    danger: Danger

    def objection(self, case: Case, move: Movement) -> Objection:
        kind = self.danger.kind
        return refuse(
            "endangered", REACH[kind].article, place=place_name(self.place), what=word(kind), entry=self.entry
        )


class Endangered(ByDanger, frozen=True):
    """A danger (险情) was reported here, or a defect on a train that was here. Without a place it is everywhere."""


class LooseVehicles(ByDanger, frozen=True):
    """Vehicles have run away (溜逸), or a train that has lost its tail device may have left some on this line."""


def by_dangers(case: Case, place: Place) -> Iterator[Protection]:
    for entry, danger in case.state.dangers.items():
        if reaches(danger, place):
            yield (LooseVehicles if REACH[danger.kind].loose else Endangered)(place, entry, danger)


def sent_to_deal_with_it(case: Case, move: Movement, at: ByDanger) -> bool:
    """An order made since the report lets this train into this place."""
    assert at.danger.since
    return any(at.danger.since < held.since for held in admissions(case.state, move.who, at.place))


def is_the_train_reported(case: Case, move: Movement, at: ByDanger) -> bool:
    """It is the train on which the defect was seen, coming in."""
    return is_about(at.danger, move.who) and at.danger.kind in OF_A_TRAIN


def clears_the_fire(case: Case, move: Movement, at: ByDanger) -> bool:
    """It is a fire, from which vehicles are being parted."""
    return at.danger.kind == DangerKind.FIRE and (not isinstance(move, Marshalling) or move.move.hook.takes)
