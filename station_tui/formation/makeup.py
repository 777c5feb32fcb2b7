"""What a train may be made of, in whatever order its cars stand."""

from collections.abc import Iterator

from station_tui.formation import isolation
from station_tui.formation.cars import Car, CarFlag, ConsistClass, ConsistFlag, Goods
from station_tui.formation.tables import WAGONS, Kind
from station_tui.formation.train import FREIGHT, PASSENGER_STOCK, Breach, Role, Rule, Train

COACH_KMH = 120  # the speed class of a coach that states none
LIGHT_ENGINE_CARS, LIGHT_ENGINE_GRADIENT = 10, 12
_MOST_COACHES, _MOST_TIGHT_LOCK = 20, 10
_NO_ENGINE_TRAINS_FROM = 20
_CUT_OUT_PER_CENT = 6
_LONGEST_SHORT_SET_HC = 20


def figures_known(train: Train) -> Iterator[Breach]:
    """Without them neither weight nor length can be trusted."""
    tables = train.tables
    if unknown := train.where(lambda each: each.car.type and not tables.is_known(each.car)):
        yield Breach(260, "unknown-type", unknown)
    for name in dict.fromkeys(train.engines):
        if tables.kind(name) is not Kind.ENGINE or not tables.is_known(Car(name)):
            yield Breach(260, "unknown-engine", args={"name": name})


def emu_sets(train: Train) -> Iterator[Breach]:
    """An EMU runs by itself, or as two short sets of one type."""
    sets = train.places[Kind.EMU]
    if train.heading.kind is not ConsistClass.EMU:
        if sets:
            yield Breach(249, "emu-in-other-train", sets)
        return
    if others := train.where(lambda each: each.type.kind is not Kind.EMU):
        yield Breach(249, "emu-with-vehicles", others)
    if train.engines:
        yield Breach(249, "emu-with-engine")
    vehicles = [train.vehicles[place] for place in sets]
    if len(sets) > 2 or (len(sets) == 2 and any(each.hc > _LONGEST_SHORT_SET_HC for each in vehicles)):
        yield Breach(249, "emu-too-long", sets)
    elif len({each.car.type for each in vehicles}) > 1:
        yield Breach(249, "emu-types-differ", sets)


def barred_vehicles(train: Train) -> Iterator[Breach]:
    if unfit := train.flagged(CarFlag.UNFIT):
        yield Breach(250, "unfit", unfit)
    if (wide := train.flagged(CarFlag.OUT_OF_GAUGE)) and not train.has(ConsistFlag.OUT_OF_GAUGE):
        yield Breach(250, "out-of-gauge", wide, lifted_by=ConsistFlag.OUT_OF_GAUGE)
    cut_out = train.places[CarFlag.CUT_OUT]
    if braking := [place for place in train.flagged(CarFlag.NO_BRAKE_LOAD) if place not in cut_out]:
        yield Breach(250, "brake-left-on", braking)


def passenger_stock(train: Train) -> Iterator[Breach]:
    if train.heading.kind in PASSENGER_STOCK and (
        wagons := train.where(lambda each: each.car.type and each.type.kind in WAGONS | {Kind.CRANE})
    ):
        yield Breach(252, "wagon-in-passenger-train", wagons)


def rated_speeds(train: Train) -> Iterator[Breach]:
    """No coach, crane or EMU is planned faster than it may run."""
    speed = train.heading.speed_kmh
    coaches = train.places[Role.COACH] if train.heading.kind in PASSENGER_STOCK else []
    for article, places in ((252, coaches), (258, train.places[Kind.CRANE]), (261, train.places[Kind.EMU])):
        slower: dict[int, list[int]] = {}
        for place in places if speed else ():
            vehicle = train.vehicles[place]
            most = vehicle.car.max_kmh or vehicle.type.max_kmh or (COACH_KMH if places is coaches else None)
            if speed and most and most < speed:
                slower.setdefault(most, []).append(place)
        for most, slow in slower.items():
            yield Breach(article, "too-slow", slow, {"most": most, "speed": speed or 0})


def coaches_in_freight(train: Train) -> Iterator[Breach]:
    limits = ((Role.COACH, "many-coaches", _MOST_COACHES), (Role.TIGHT_LOCK, "many-tight-lock", _MOST_TIGHT_LOCK))
    for role, key, most in limits if train.heading.kind in FREIGHT else ():
        if len(places := train.places[role]) > most:
            yield Breach(253, key, places, {"count": len(places), "most": most})


def tail_device(train: Train) -> Iterator[Breach]:
    kind = train.heading.kind
    if train.has(ConsistFlag.NO_TAIL_DEVICE):
        if kind in PASSENGER_STOCK:
            yield Breach(254, "passenger-tail-device")
        elif kind in (*FREIGHT, ConsistClass.EXPRESS_FREIGHT) and train.heading.block != "automatic":
            yield Breach(254, "freight-tail-device")


def train_of_engines(train: Train) -> Iterator[Breach]:
    """机车专列: a train that hauls nothing but engines."""
    returned = train.places[Role.RETURNED_ENGINE]
    if returned and train.first_car == len(train.vehicles) and train.heading.gradient >= _NO_ENGINE_TRAINS_FROM:
        yield Breach(258, "train-of-engines", returned, {"gradient": _NO_ENGINE_TRAINS_FROM})


def light_engine(train: Train) -> Iterator[Breach]:
    if train.heading.kind is not ConsistClass.LIGHT_ENGINE:
        return
    if (count := len(train.vehicles)) > LIGHT_ENGINE_CARS:
        yield Breach(259, "light-engine-cars", args={"count": count, "most": LIGHT_ENGINE_CARS})
    if cut_out := train.places[CarFlag.CUT_OUT]:
        yield Breach(259, "light-engine-cut-out", cut_out)
    explosive = (Goods.DETONATORS, Goods.EXPLOSIVES)
    if barred := train.where(lambda each: each.car.goods in explosive or CarFlag.OUT_OF_GAUGE in each.car.flags):
        yield Breach(259, "light-engine-load", barred)


def cut_out_count(train: Train) -> Iterator[Breach]:
    cut_out, kind = train.places[CarFlag.CUT_OUT], train.heading.kind
    if not cut_out or kind in (ConsistClass.LIGHT_ENGINE, ConsistClass.EMU):
        return
    if kind not in FREIGHT:
        if not train.has(ConsistFlag.EN_ROUTE):
            yield Breach(263, "cut-out-barred", cut_out)
        elif len(cut_out) > 1:
            yield Breach(263, "cut-out-only-one", cut_out)
        return
    most = (_CUT_OUT_PER_CENT * len(train.vehicles) + 50) // 100
    if len(cut_out) > most and not train.has(ConsistFlag.CERTIFICATE):
        yield Breach(263, "many-cut-outs", cut_out, {"count": len(cut_out), "most": most}, ConsistFlag.CERTIFICATE)
    faulty = [place for place in cut_out if CarFlag.NO_BRAKE_LOAD not in train.vehicles[place].car.flags]
    if faulty and train.has(ConsistFlag.INSPECTION_YARD) and not train.has(ConsistFlag.EN_ROUTE):
        yield Breach(263, "faulty-from-yard", faulty)


RULES: tuple[Rule, ...] = (
    figures_known, emu_sets, barred_vehicles, isolation.never_together, passenger_stock, rated_speeds,
    coaches_in_freight, tail_device, train_of_engines, light_engine, cut_out_count,
)  # fmt: skip
