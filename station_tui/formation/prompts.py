"""What a list cannot show: the officer confirms these on the ground, or with the dispatcher."""

import re
from collections import Counter
from collections.abc import Iterator

from msgspec import Struct

from station_tui.formation.cars import CarFlag, ConsistClass, ConsistFlag, Goods
from station_tui.formation.makeup import LIGHT_ENGINE_GRADIENT
from station_tui.formation.naming import cars_at
from station_tui.formation.tables import Hazard, Kind
from station_tui.formation.train import FREIGHT, PASSENGER_STOCK, Role, Train, Vehicle
from station_tui.railway.messages import Msg, msg

_DANGEROUS_CARGO = re.compile(
    "原油|汽油|液化|液氨|液氯|硝酸|硫酸|盐酸|甲醇|黄磷|硫磺|雷管|导爆索|炸药|爆炸|烟花|爆竹|放射"
)
_LOADS = frozenset(Hazard) - {Hazard.ENGINE, Hazard.HAULING_ENGINE, Hazard.STOVE, Hazard.PEOPLE, Hazard.SHIFTING}
_LONG_FALL_OVER = 6
Asked = Iterator[tuple[int, str, list[int] | bool]]  # an article, a text, and its cars or whether it applies


class Prompt(Struct, frozen=True):
    article: int
    text: Msg


def _of_gaps(train: Train) -> Asked:
    """What could not be checked, or was read in a way that the officer should know of."""
    heading, tables = train.heading, train.tables
    is_hauled = heading.kind is not ConsistClass.EMU
    yield 260, "count-only", train.where(lambda each: not each.car.type and not tables.is_known(each.car))
    yield 260, "read-as-like", train.where(lambda each: each.type.like and not (each.car.tare_t and each.car.hc))
    yield 248, "no-engine", is_hauled and not heading.engines
    yield 248, "no-track-length", heading.track_m is None
    yield 248, "no-rated-weight", is_hauled and heading.max_weight_t is None
    yield 262, "no-speed", is_hauled and heading.speed_kmh is None
    yield 262, "no-gradient", is_hauled and not heading.gradient
    engines = [each.type for each in train.vehicles if each.type.kind is Kind.ENGINE]
    engines += map(tables.type_of, train.engines if heading.kind in PASSENGER_STOCK else ())
    yield 262, "no-engine-force", any(not each.brake for each in engines)
    yield 258, "no-crane-speed", [p for p in train.places[Kind.CRANE] if not train.vehicles[p].type.max_kmh]
    yield (
        251,
        "unmarked-cargo",
        train.where(lambda each: not each.car.goods and _DANGEROUS_CARGO.search(each.car.cargo)),
    )
    yield 251, "taken-as-empty", train.where(_is_exempt_tank)
    numbers = Counter(each.car.number for each in train.vehicles)
    yield 277, "number-twice", train.where(lambda each: each.car.number and numbers[each.car.number] > 1)


def _is_exempt_tank(vehicle: Vehicle) -> bool:
    return vehicle.type.kind is Kind.TANK and vehicle.car.goods not in (None, Goods.GAS) and not vehicle.car.load_t


def _of_cars(train: Train) -> Asked:
    kind, coaches, count = train.heading.kind, train.places[Role.COACH], len(train.vehicles)
    yield 251, "local-isolation", train.where(lambda each: each.traits & _LOADS)
    yield 251, "stabling-707", sorted(train.places[Hazard.SPECIAL_1] + train.places[Hazard.SPECIAL_2])
    yield 251, "out-of-gauge-place", train.flagged(CarFlag.OUT_OF_GAUGE)
    if not train.has(ConsistFlag.FIRE_SEASON):
        yield 251, "fire-season", train.where(lambda each: each.car.goods is Goods.ROTTEN_WOOD)
    flats = train.where(lambda each: each.type.kind is Kind.FLAT)
    beside = train.where(lambda each: each.type.kind in (Kind.WAGON, Kind.OPEN, Kind.TANK) and not each.car.handbrake)
    for key, places in (("flat-hand-brake", flats), ("hand-brake-end", beside)):
        yield 253, key, [place for place in places if place - 1 in coaches or place + 1 in coaches]
    cold = train.where(lambda each: each.type.kind is Kind.WAGON and each.car.type.startswith("B"))
    yield 253, "refrigerator", [place for place in cold if 3 * (place + 1) <= count]
    yield 258, "engine-with-passengers", train.places[Role.RETURNED_ENGINE] if kind in PASSENGER_STOCK else False
    yield 263, "tail-only-leave", train.places[CarFlag.TAIL_ONLY]
    by_load = train.flagged(CarFlag.NO_BRAKE_LOAD)
    yield 271, "defective", [place for place in train.places[CarFlag.CUT_OUT] if place not in by_load]


def _of_train(train: Train) -> Asked:
    heading, kind = train.heading, train.heading.kind
    if kind is ConsistClass.EMU:
        yield 249, "emu-overhaul", True
        return
    is_light = kind is ConsistClass.LIGHT_ENGINE
    yield 257, "engine-facing", True
    yield 257, "banker-leave", bool(heading.banker)
    if not train.vehicles:
        return
    yield 248, "formation-plan", not is_light
    yield 248, "overweight-leave", train.has(ConsistFlag.OVERWEIGHT)
    yield 250, "on-the-ground", True
    yield 254, "hang-hose", train.has(ConsistFlag.NO_TAIL_DEVICE) and (kind in FREIGHT or is_light)
    yield 259, "light-engine", is_light
    yield 259, "light-engine-gradient", is_light and heading.gradient > LIGHT_ENGINE_GRADIENT
    yield 263, "certificate", train.has(ConsistFlag.CERTIFICATE)
    yield 274, "brake-test", True
    yield 274, "long-fall", heading.gradient > _LONG_FALL_OVER
    yield 278 if kind in PASSENGER_STOCK else 277, "hand-over", True


def prompts_for(train: Train) -> Iterator[Prompt]:
    for source in (_of_gaps, _of_cars, _of_train):
        for article, key, applies in source(train):
            if applies:
                yield Prompt(article, msg(f"confirming.{key}", cars=[] if applies is True else cars_at(train, applies)))
