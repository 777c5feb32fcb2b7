"""How far dangerous loads are kept from what could set them off, or be harmed by them (第251条, 附件10)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

from station_tui.formation.tables import Hazard
from station_tui.formation.train import Breach, Role, Train, runs
from station_tui.railway.messages import Argument, Msg

MOST_GAS_GROUPS, BETWEEN_GAS_GROUPS = 3, 10
_NOT_IN_THE_SAME_CAR = (Hazard.STOVE, Hazard.PEOPLE)
_NAMES = {hazard: Msg(f"hazard.{hazard}") for hazard in Hazard}
_BANKER = Msg("hazard.banker")


def _outside(train: Train, other: Hazard) -> Iterator[tuple[int, Msg]]:
    """The engines that are not in the list. The one at the head counts even if the list does not name it."""
    if other in (Hazard.ENGINE, Hazard.HAULING_ENGINE):
        yield -1, _NAMES[other]
    if other is Hazard.ENGINE and train.heading.banker:
        yield len(train.vehicles), _BANKER


def _too_near(train: Train, load: Hazard, other: Hazard, least: int) -> Iterator[Breach]:
    others, outside = train.places[other], list(_outside(train, other))
    # Where both have a row, the wider distance or else the earlier name speaks for the pair.
    back = train.tables.isolation.get(other, {}).get(load, 0)
    if not (others or outside) or back == "never" or (back, load) > (least, other):
        return
    for place in train.places[load]:
        near = others[bisect_left(others, place - least) : bisect_right(others, place + least)]
        for there, name in (*outside, *((each, _NAMES[other]) for each in near)):
            between = abs(there - place) - 1
            if between >= least or (there == place and other not in _NOT_IN_THE_SAME_CAR):
                continue
            args: dict[str, Argument] = {"load": _NAMES[load], "other": name, "least": least, "between": between}
            if there == place:
                yield Breach(251, "same-car", (place,), args)
            elif there in near:
                yield Breach(251, "too-near", (place, there), args)
            else:
                yield Breach(251, "too-near-engine", (place,), args)


def distances(train: Train) -> Iterator[Breach]:
    for load, row in train.tables.isolation.items():
        for other, least in row.items() if train.places[load] else ():
            if least != "never":
                yield from _too_near(train, load, other, least)


def never_together(train: Train) -> Iterator[Breach]:
    for load, row in train.tables.isolation.items():
        for other, least in row.items() if train.places[load] else ():
            if least == "never" and train.places[other]:
                places = sorted({*train.places[load], *train.places[other]})
                yield Breach(251, "never-together", places, {"load": _NAMES[load], "other": _NAMES[other]})


def gas_groups(train: Train) -> Iterator[Breach]:
    """A group is an unbroken run of gas tanks, loaded or empty."""
    groups = runs(train.places[Role.GAS_TANK])
    if len(groups) > MOST_GAS_GROUPS:
        yield Breach(251, "gas-groups", train.places[Role.GAS_TANK], {"count": len(groups), "most": MOST_GAS_GROUPS})
    for ahead, behind in pairwise(groups):
        if (between := behind[0] - ahead[-1] - 1) < BETWEEN_GAS_GROUPS:
            yield Breach(251, "gas-gap", (ahead[-1], behind[0]), {"between": between, "least": BETWEEN_GAS_GROUPS})
