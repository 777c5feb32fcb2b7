"""The move of one car that cures a finding and causes no other."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from msgspec import Struct

from station_tui.formation import placing
from station_tui.formation.tables import Kind
from station_tui.formation.train import Breach, Train
from station_tui.railway.messages import Msg

T = TypeVar("T")
# In cars looked at. It lets every move be tried in an ordinary train, and ends the search in a long and tangled one.
_EFFORT, _EFFORT_OF_A_TRAIT, _EFFORT_OF_A_BREACH = 600_000, 5, 40
Identity = tuple[str, object, frozenset[int]]


class Mend(Struct, frozen=True):
    """Positions count from 1: the car at `position` comes to stand at `to`."""

    position: int
    to: int
    text: Msg

    def applied(self, cars: Sequence[T]) -> tuple[T, ...]:
        return tuple(moved(cars, self.position - 1, self.to - 1))


def moved(cars: Sequence[T], start: int, end: int) -> list[T]:
    order = list(cars)
    order.insert(end, order.pop(start))
    return order


def _identity(breach: Breach, order: Sequence[int]) -> Identity:
    """The same wherever its cars are moved to."""
    return breach.key, breach.args.get("other"), frozenset(order[place] for place in breach.places)


def _moves(train: Train, named: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The finding's own cars first, then plain wagons; and the shortest moves first.

    Of other cars that are alike and stand together only the one nearest the finding is tried, and each order once.
    A crane is not parted from its jib car.
    """
    traits, count = [vehicle.traits for vehicle in train.vehicles], len(train.vehicles)
    ties = {gap for gap in range(1, count) if {Kind.CRANE, Kind.JIB} <= traits[gap - 1] | traits[gap]}

    def towards_finding(place: int) -> int:
        return place + 1 if place < named[0] else place - 1

    others = [p for p in range(count) if p not in named and traits[towards_finding(p)] != traits[p]]
    others += [p for p in range(count) if p not in named and towards_finding(p) in named and p not in others]
    others.sort(key=lambda place: (bool(traits[place]), abs(place - named[0])))
    own = sorted(((start, end) for start in named for end in range(count)), key=lambda move: abs(move[0] - move[1]))
    rest = ((start, end) for start in others for end in sorted(range(count), key=lambda end: abs(end - start)))
    for group in (own, rest):
        for start, end in group:
            passes_another_kind = traits[end] != traits[start] or (end != start and (start in named or end in named))
            if passes_another_kind and not ties & {start, start + 1, end + (end > start)}:
                yield start, end


def find_move(train: Train, breach: Breach, breaches: Sequence[Breach]) -> tuple[int, int] | None:
    """`breaches` are all that the placing rules find in the train now. The others may stay, or shrink."""
    places = range(len(train.vehicles))
    may_stay: dict[tuple[str, int], list[Identity]] = {}
    for other in breaches:
        for place in other.places if other is not breach else ():
            may_stay.setdefault((other.key, place), []).append(_identity(other, places))
    effort, of_a_try = _EFFORT, sum(1 + _EFFORT_OF_A_TRAIT * len(vehicle.traits) for vehicle in train.vehicles)
    for start, end in _moves(train, breach.places):
        order = moved(places, start, end)
        after = Train(train.heading, moved(train.vehicles, start, end), train.tables)
        effort -= of_a_try
        for found in (each for rule in placing.RULES for each in rule(after)):
            effort -= _EFFORT_OF_A_BREACH
            key, about, cars = _identity(found, order)
            if not any(about == old[1] and cars <= old[2] for old in may_stay.get((key, min(cars)), ())):
                break
        else:
            return start, end
        if effort < 0:
            break
    return None
