"""How a finding names its cars."""

from collections.abc import Sequence

from station_tui.formation.fields import NO_TYPE
from station_tui.formation.train import Train, runs
from station_tui.railway.messages import Msg, msg

_MOST_NAMED = 3


def one_car(train: Train, place: int) -> Msg:
    car = train.vehicles[place].car
    return Msg("formation.car", {"position": str(place + 1), "name": f"{car.type or NO_TYPE} {car.number}".strip()})


def cars_at(train: Train, places: Sequence[int]) -> list[Msg]:
    """A few by type and number; more by their positions alone."""
    if len(places) <= _MOST_NAMED:
        return [one_car(train, place) for place in places]
    spans = (f"{run[0] + 1}-{run[-1] + 1}" if run[1:] else str(run[0] + 1) for run in runs(sorted(places)))
    return [msg("formation.cars", positions=spans)]
