"""What each type of vehicle weighs, how long it is and how it brakes (第14-26表), and the isolation table (附件10)."""

from enum import StrEnum
from functools import lru_cache
from typing import Annotated, Literal

from msgspec import Meta, Struct, field
from msgspec.structs import replace

from station_tui.formation.cars import Car, CarFlag, Goods
from station_tui.formation.words import plain_type
from station_tui.railway.messages import DeskError

LEAST_HC = 1.0
Positive = Annotated[float, Meta(gt=0, le=100_000)]
Axle = Literal[21, 23, 25]
_MISHANDLED_LOOSE = (Goods.GAS, Goods.DETONATORS, Goods.EXPLOSIVES)


class Kind(StrEnum):
    WAGON = "wagon"
    OPEN = "open"
    FLAT = "flat"
    TANK = "tank"
    JIB = "jib"  # 吊臂平车
    COACH = "coach"
    VAN = "van"  # a coach without passengers
    ENGINE = "engine"
    CRANE = "crane"
    EMU = "emu"


WAGONS = frozenset({Kind.WAGON, Kind.OPEN, Kind.FLAT, Kind.TANK, Kind.JIB})
COACHES = frozenset({Kind.COACH, Kind.VAN})


class Force(Struct, frozen=True, forbid_unknown_fields=True):
    """A row of 第19表 or 第20表."""

    iron_kn: Positive
    composite_kn: Positive | None = None
    weight_t: float = 0

    def kn(self, cast_iron: bool) -> float:
        """Where both are printed, the high-friction figure is about a third."""
        return self.iron_kn if cast_iron else self.composite_kn or self.iron_kn / 3


class Jib(Struct, frozen=True, forbid_unknown_fields=True):
    tare_t: Positive
    hc: Positive


class CarType(Struct, frozen=True, forbid_unknown_fields=True):
    kind: Kind = Kind.WAGON
    tare_t: Positive | None = None
    hc: Positive | None = None
    axle_t: Axle = 21
    max_kmh: int | None = None
    electric: bool = False
    no_loose: bool = False
    brake: Force | None = None
    jib: Jib | None = None
    like: str = ""  # the type whose figures it takes


class WagonForces(Struct, frozen=True, forbid_unknown_fields=True):
    loaded_from_t: Positive
    at_500_kpa: dict[int, tuple[Positive, Positive]]
    at_600_kpa: dict[int, tuple[Positive, Positive]]


class OtherForces(Struct, frozen=True, forbid_unknown_fields=True):
    divisor_at_500_kpa: Positive
    fast_freight: tuple[Positive, Positive]
    express_freight: Positive
    tread_brake: Force
    double_deck: Force
    disc_120: Annotated[tuple[Force, ...], Meta(min_length=1)]
    disc_faster: Annotated[tuple[Force, ...], Meta(min_length=1)]


class SpeedTable(Struct, frozen=True, forbid_unknown_fields=True):
    top_kmh: int
    columns: Annotated[tuple[int, ...], Meta(min_length=1)]
    rows: Annotated[tuple[tuple[int, ...], ...], Meta(min_length=1)]
    least_kn: int = 0
    least_from_kmh: int = 0
    longest_hc: float | None = None
    most_cars: int | None = None
    with_engines: bool = False
    cast_iron: bool = False


class Brakes(Struct, frozen=True, forbid_unknown_fields=True):
    wagons: WagonForces
    others: OtherForces
    table_21: SpeedTable = field(name="table-21")
    table_22: SpeedTable = field(name="table-22")
    table_23: SpeedTable = field(name="table-23")
    table_24: SpeedTable = field(name="table-24")
    table_25: SpeedTable = field(name="table-25")
    table_26: SpeedTable = field(name="table-26")


class Hazard(StrEnum):
    """The rows and columns of the isolation table."""

    GAS = "gas"
    FIRST_CLASS = "first-class"
    CRUDE_OIL = "crude-oil"
    AMMONIUM_NITRATE = "ammonium-nitrate"
    RADIOACTIVE = "radioactive"
    SPECIAL_1 = "707-1"
    SPECIAL_2 = "707-2"
    OPEN_FLAMMABLE = "open-flammable"
    ROTTEN_WOOD = "rotten-wood"
    DETONATORS = "detonators"
    EXPLOSIVES = "explosives"
    ENGINE = "engine"
    HAULING_ENGINE = "hauling-engine"
    STOVE = "stove"
    PEOPLE = "people"
    SHIFTING = "shifting"


Isolation = dict[Hazard, dict[Hazard, Annotated[int, Meta(ge=0, le=100)] | Literal["never"]]]


class CarTables:
    def __init__(self, types: dict[str, CarType], brakes: Brakes, isolation: Isolation) -> None:
        self.brakes, self.isolation = brakes, isolation
        self.types = {plain_type(name): entry for name, entry in types.items()}
        for name, entry in self.types.items():
            if entry.like:
                if (model := self.types.get(plain_type(entry.like))) is None:
                    raise DeskError("type-like-nothing", name=name, like=entry.like)
                self.types[name] = replace(model, like=entry.like)
        self.type_of = lru_cache(1024)(self._type_of)

    def _type_of(self, name: str) -> CarType:
        """For a type that is not listed, what its first letters say: a kind, and no figures."""
        name = plain_type(name)
        names = (name, *(f"{name[:length]}*" for length in range(len(name), 0, -1)))
        return next((self.types[each] for each in names if each in self.types), CarType())

    def kind(self, type_name: str) -> Kind:
        return self.type_of(type_name).kind

    def is_electric(self, type_name: str) -> bool:
        entry = self.type_of(type_name)
        return entry.electric or entry.kind is Kind.EMU

    def is_known(self, car: Car) -> bool:
        """The list or the table gives both its tare and its length."""
        entry = self.type_of(car.type)
        return bool((car.tare_t or entry.tare_t) and (car.hc or entry.hc))

    def hc(self, car: Car) -> float:
        return car.hc or self.type_of(car.type).hc or LEAST_HC

    def tare_t(self, car: Car) -> float:
        return car.tare_t or self.type_of(car.type).tare_t or 0

    def weight_t(self, car: Car) -> float:
        """An EMU's weight in the table already has its passengers."""
        is_whole = not car.tare_t and self.kind(car.type) is Kind.EMU
        return self.tare_t(car) + (0 if is_whole else car.load_t)

    def may_be_loose_shunted(self, car: Car) -> bool:
        """第294条. Gas and explosives count as loads that are marked against it."""
        entry = self.type_of(car.type)
        is_marked = CarFlag.NO_LOOSE in car.flags or CarFlag.PEOPLE in car.flags or car.goods in _MISHANDLED_LOOSE
        return entry.kind in WAGONS and entry.kind is not Kind.JIB and not entry.no_loose and not is_marked
