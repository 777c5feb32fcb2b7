"""A car, and a train's list of them. These shapes are part of the journal format."""

from enum import StrEnum
from typing import Literal

from msgspec import Struct

MOST_CARS = 400
METRES_PER_HC = 11
MARGIN_M = 30  # 附加制动距离 (第248条)


class Goods(StrEnum):
    """The rows of the isolation table (附件10)."""

    GAS = "gas"
    FIRST_CLASS = "first-class"
    CRUDE_OIL = "crude-oil"
    AMMONIUM_NITRATE = "ammonium-nitrate"
    RADIOACTIVE = "radioactive"
    SPECIAL_1 = "707-1"
    SPECIAL_2 = "707-2"
    FLAMMABLE = "flammable"
    ROTTEN_WOOD = "rotten-wood"
    SULPHUR = "sulphur"
    DETONATORS = "detonators"
    EXPLOSIVES = "explosives"


class CarFlag(StrEnum):
    CUT_OUT = "cut-out"  # 关门车
    NO_BRAKE_LOAD = "no-brake-load"
    UNFIT = "unfit"
    OUT_OF_GAUGE = "out-of-gauge"
    PEOPLE = "people"
    STOVE = "stove"
    SHIFTING = "shifting"
    UNOCCUPIED = "unoccupied"
    TIGHT_LOCK = "tight-lock"
    TREAD_BRAKE = "tread-brake"
    DOUBLE_DECK = "double-deck"
    TAIL_ONLY = "tail-only"
    SECURED = "secured"
    WORKING = "working"
    NO_LOOSE = "no-loose"  # 禁止溜放


class ConsistClass(StrEnum):
    FREIGHT = "freight"
    FAST_FREIGHT = "fast-freight"
    EXPRESS_FREIGHT = "express-freight"
    PASSENGER = "passenger"
    EMPTY_STOCK = "empty-stock"
    LIGHT_ENGINE = "light-engine"
    EMU = "emu"


class ConsistFlag(StrEnum):
    OVERLENGTH = "overlength"
    OUT_OF_GAUGE = "out-of-gauge"
    OVERWEIGHT = "overweight"
    BARRIER_WAIVED = "barrier-waived"
    NO_TAIL_DEVICE = "no-tail-device"
    INSPECTION_YARD = "inspection-yard"
    EN_ROUTE = "en-route"
    CERTIFICATE = "certificate"
    FIRE_SEASON = "fire-season"


class Car(Struct, frozen=True, omit_defaults=True):
    """One with no type is a car of which only the count is known."""

    type: str = ""
    number: str = ""
    tare_t: float | None = None
    hc: float | None = None  # 换长
    load_t: float = 0
    axle_t: int | None = None
    max_kmh: int | None = None
    handbrake: Literal["front", "rear"] | None = None
    goods: Goods | None = None
    flags: tuple[CarFlag, ...] = ()
    cargo: str = ""
    origin: str = ""
    destination: str = ""
    consignee: str = ""
    tarpaulins: int = 0
    remark: str = ""


class Heading(Struct, frozen=True, omit_defaults=True):
    """What a list says of the train as a whole."""

    kind: ConsistClass = ConsistClass.FREIGHT
    engines: tuple[str, ...] = ()
    banker: str | None = None
    speed_kmh: int | None = None
    gradient: float = 0
    track_m: int | None = None
    max_weight_t: float | None = None
    block: Literal["automatic", "automatic-station", "semi-automatic"] = "automatic"
    pipe_kpa: int | None = None
    flags: tuple[ConsistFlag, ...] = ()


class Consist(Struct, frozen=True, omit_defaults=True):
    heading: Heading = Heading()
    cars: tuple[Car, ...] = ()  # from the head
