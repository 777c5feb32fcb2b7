"""The order of trains in 第234条, and what a minute of each one's delay weighs."""

import re
from enum import StrEnum

from station_tui.railway.trains import TrainClass


class Rank(StrEnum):
    """Highest first."""

    RESCUE = "rescue"
    EMU = "emu"
    EXPRESS = "express"
    EXPRESS_PARCELS = "express-parcels"
    FAST = "fast"
    ORDINARY = "ordinary"
    MILITARY = "military"
    FREIGHT = "freight"
    WORKS = "works"


PASSENGER_RANKS = (Rank.EMU, Rank.EXPRESS, Rank.FAST, Rank.ORDINARY)
# The article gives only the order. The figures are this project's own.
WEIGHTS = dict(zip(Rank, (100, 12, 9, 7, 6, 4, 3, 2, 1), strict=True))
_LAST_EXPRESS_PARCELS = 198
_BY_CLASS = {
    TrainClass.RESCUE: Rank.RESCUE,
    TrainClass.EMU: Rank.EMU,
    TrainClass.EXPRESS: Rank.EXPRESS,
    TrainClass.PASSENGER: Rank.ORDINARY,
    TrainClass.MILITARY: Rank.MILITARY,
    TrainClass.WORKS: Rank.WORKS,
    TrainClass.RAIL_CAR: Rank.WORKS,
    TrainClass.LIGHT_VEHICLE: Rank.WORKS,
}


def rank_of(number: str, kind: TrainClass | None) -> Rank:
    """`kind` is what the table of train numbers says. A train that the article does not name goes with freight."""
    parts = re.match(r"[0F]*([A-Z]*)(\d{1,7})", number)
    letters, digits = (parts[1], int(parts[2])) if parts else ("", 0)
    if kind is TrainClass.PASSENGER and letters == "K":
        return Rank.FAST
    if kind is TrainClass.PARCELS and digits <= _LAST_EXPRESS_PARCELS:
        return Rank.EXPRESS_PARCELS
    return _BY_CLASS.get(kind, Rank.FREIGHT) if kind else Rank.FREIGHT
