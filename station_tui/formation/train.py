"""A list as the rules look at it, and what a rule may find in it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto

from msgspec import Struct
from msgspec.structs import replace

from station_tui.formation.cars import Car, CarFlag, Consist, ConsistClass, ConsistFlag, Goods, Heading
from station_tui.formation.tables import COACHES, CarTables, CarType, Hazard, Kind
from station_tui.railway.messages import Argument

PASSENGER_STOCK = (ConsistClass.PASSENGER, ConsistClass.EMPTY_STOCK)
FREIGHT = (ConsistClass.FREIGHT, ConsistClass.FAST_FREIGHT)
_FLAMMABLE = (Goods.FLAMMABLE, Goods.ROTTEN_WOOD, Goods.SULPHUR)
_FLAGGED = {CarFlag.STOVE: Hazard.STOVE, CarFlag.PEOPLE: Hazard.PEOPLE, CarFlag.SHIFTING: Hazard.SHIFTING}
_PLACED_FLAGS = (CarFlag.CUT_OUT, CarFlag.TAIL_ONLY, CarFlag.SECURED)
_PLACED_KINDS = (Kind.CRANE, Kind.JIB, Kind.EMU)


class Role(Enum):
    COACH = auto()
    TIGHT_LOCK = auto()
    RETURNED_ENGINE = auto()
    GAS_TANK = auto()
    BRAKE_AT_FRONT = auto()
    BRAKE_AT_REAR = auto()


# Kind.ENGINE is never one, as it equals Hazard.ENGINE: a working engine.
Trait = Role | Hazard | CarFlag | Kind


class Vehicle(Struct, frozen=True):
    """A car with its figures. Its traits are all that bears on where it may stand; most wagons have none."""

    car: Car
    type: CarType
    tare_t: float
    weight_t: float
    hc: float
    traits: frozenset[Trait]


class Breach(Struct, frozen=True):
    article: int
    key: str  # of its text, which may name the `cars`
    places: Sequence[int] = ()  # from 0
    args: dict[str, Argument] = {}
    lifted_by: ConsistFlag | None = None


class Train:
    def __init__(self, heading: Heading, vehicles: Sequence[Vehicle], tables: CarTables) -> None:
        self.heading, self.vehicles, self.tables = heading, vehicles, tables
        self.places: defaultdict[Trait, list[int]] = defaultdict(list)
        for place, vehicle in enumerate(vehicles):
            for trait in vehicle.traits:
                self.places[trait].append(place)

    def has(self, flag: ConsistFlag) -> bool:
        return flag in self.heading.flags

    def where(self, holds: Callable[[Vehicle], object]) -> list[int]:
        return [place for place, vehicle in enumerate(self.vehicles) if holds(vehicle)]

    def flagged(self, flag: CarFlag) -> list[int]:
        return self.where(lambda vehicle: flag in vehicle.car.flags)

    @property
    def engines(self) -> list[str]:
        """The working ones that the heading names."""
        return [*self.heading.engines, *filter(None, [self.heading.banker])]

    @property
    def first_car(self) -> int:
        """The place behind any engines that head the list."""
        others = (place for place, vehicle in enumerate(self.vehicles) if vehicle.type.kind is not Kind.ENGINE)
        return next(others, len(self.vehicles))


Rule = Callable[[Train], Iterator[Breach]]


def runs(places: Sequence[int]) -> list[list[int]]:
    """Those that stand next to each other."""
    found: list[list[int]] = []
    for place in places:
        if found and found[-1][-1] == place - 1:
            found[-1].append(place)
        else:
            found.append([place])
    return found


def _hazards(car: Car, kind: Kind, heading: Heading) -> Iterator[Trait]:
    if car.goods in _FLAMMABLE:
        if kind in (Kind.OPEN, Kind.FLAT) or not car.type:
            yield Hazard.OPEN_FLAMMABLE
        if car.goods is Goods.ROTTEN_WOOD and ConsistFlag.FIRE_SEASON in heading.flags:
            yield Hazard.ROTTEN_WOOD
    elif car.goods is Goods.GAS and kind is Kind.TANK:
        yield from (Hazard.GAS, Role.GAS_TANK)
    elif car.goods and (car.load_t or kind is not Kind.TANK):
        # The mark △2 does not tell ammonium nitrate, which is kept further off, from the rest of its row.
        is_nitrate = car.goods is Goods.FIRST_CLASS and "硝酸铵" in car.cargo
        yield Hazard.AMMONIUM_NITRATE if is_nitrate else Hazard(car.goods)
    yield from (_FLAGGED[flag] for flag in car.flags if flag in _FLAGGED)
    if kind is Kind.COACH and heading.kind is ConsistClass.PASSENGER and CarFlag.UNOCCUPIED not in car.flags:
        yield Hazard.PEOPLE


def _traits(car: Car, kind: Kind, heading: Heading) -> Iterator[Trait]:
    yield from _hazards(car, kind, heading)
    yield from (flag for flag in car.flags if flag in _PLACED_FLAGS)
    if kind in COACHES:
        yield Role.COACH
        if CarFlag.TIGHT_LOCK in car.flags:
            yield Role.TIGHT_LOCK
    elif kind is Kind.ENGINE:
        yield from (Hazard.ENGINE, Hazard.HAULING_ENGINE) if CarFlag.WORKING in car.flags else (Role.RETURNED_ENGINE,)
    elif kind in _PLACED_KINDS:
        yield kind
    elif car.handbrake and kind is not Kind.FLAT:
        yield Role.BRAKE_AT_FRONT if car.handbrake == "front" else Role.BRAKE_AT_REAR


def _with_jibs(cars: Sequence[Car], tables: CarTables) -> Iterator[Car]:
    """A jib car has the figures that 第17表 gives under the crane next to it."""
    for place, car in enumerate(cars):
        if tables.kind(car.type) is Kind.JIB:
            jibs = (tables.type_of(each.type).jib for each in cars[max(place - 1, 0) : place + 2])
            if jib := next(filter(None, jibs), None):
                car = replace(car, tare_t=car.tare_t or jib.tare_t, hc=car.hc or jib.hc)
        yield car


def train_of(consist: Consist, tables: CarTables) -> Train:
    def vehicle(car: Car) -> Vehicle:
        entry = tables.type_of(car.type)
        traits = frozenset(_traits(car, entry.kind, consist.heading))
        return Vehicle(car, entry, tables.tare_t(car), tables.weight_t(car), tables.hc(car), traits)

    cars = list(_with_jibs(consist.cars, tables))
    made = {car: vehicle(car) for car in set(cars)}
    return Train(consist.heading, [made[car] for car in cars], tables)
