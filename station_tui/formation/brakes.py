"""A train's brake force, and the speed that it allows on the gradient (第262条)."""

import math
from bisect import bisect_right
from collections.abc import Iterator

from msgspec import Struct

from station_tui.formation.cars import CarFlag, ConsistClass, Heading
from station_tui.formation.fields import figure
from station_tui.formation.makeup import COACH_KMH
from station_tui.formation.tables import COACHES, Brakes, Force, Kind, OtherForces, SpeedTable
from station_tui.formation.train import PASSENGER_STOCK, Breach, Train, Vehicle
from station_tui.railway.messages import Argument

_AT_500_KPA = (ConsistClass.FREIGHT, ConsistClass.LIGHT_ENGINE)


class Braking(Struct, frozen=True):
    kn_per_100t: float | None = None
    limit_kmh: int | None = None
    breaches: tuple[Breach, ...] = ()


def _table_for(heading: Heading, brakes: Brakes) -> tuple[int, SpeedTable]:
    """The slowest of its class that reaches the planned speed."""
    tables = {21: brakes.table_21, 22: brakes.table_22}
    if heading.kind in PASSENGER_STOCK:
        tables = {24: brakes.table_24, 25: brakes.table_25, 26: brakes.table_26}
    elif heading.kind is ConsistClass.FAST_FREIGHT:
        tables = {23: brakes.table_23}
    elif heading.kind is ConsistClass.EXPRESS_FREIGHT:
        tables = {26: brakes.table_26}
    number = next((each for each in tables if tables[each].top_kmh >= (heading.speed_kmh or 0)), max(tables))
    return number, tables[number]


def _coach_row(coach: Vehicle, rows: OtherForces) -> Force:
    if CarFlag.TREAD_BRAKE in coach.car.flags:
        return rows.tread_brake
    if CarFlag.DOUBLE_DECK in coach.car.flags:
        return rows.double_deck
    bands = rows.disc_faster if (coach.car.max_kmh or coach.type.max_kmh or 0) > COACH_KMH else rows.disc_120
    return next((band for band in reversed(bands) if band.weight_t <= coach.tare_t), bands[0])


def _force_kn(vehicle: Vehicle, heading: Heading, brakes: Brakes, cast_iron: bool) -> float:
    kind = vehicle.type.kind
    if CarFlag.CUT_OUT in vehicle.traits or kind in (Kind.CRANE, Kind.EMU):
        return 0
    if kind is Kind.ENGINE:
        return vehicle.type.brake.kn(cast_iron) if vehicle.type.brake else 0
    is_at_500 = heading.pipe_kpa == 500 if heading.pipe_kpa else heading.kind in _AT_500_KPA
    is_loaded = round(vehicle.weight_t, 6) >= brakes.wagons.loaded_from_t
    if heading.kind is ConsistClass.FAST_FREIGHT:
        at_600 = brakes.others.fast_freight[is_loaded]
    elif heading.kind is ConsistClass.EXPRESS_FREIGHT:
        at_600 = brakes.others.express_freight
    elif kind in COACHES:
        at_600 = _coach_row(vehicle, brakes.others).kn(cast_iron)
    else:
        rows = brakes.wagons.at_500_kpa if is_at_500 else brakes.wagons.at_600_kpa
        return rows.get(vehicle.car.axle_t or vehicle.type.axle_t, (0, 0))[is_loaded]
    return at_600 / brakes.others.divisor_at_500_kpa if is_at_500 else at_600


def _per_100t(train: Train, table: SpeedTable, weight_t: float) -> float:
    forces = [_force_kn(each, train.heading, train.tables.brakes, table.cast_iron) for each in train.vehicles]
    for engine in map(train.tables.type_of, train.engines if table.with_engines else ()):
        forces.append(engine.brake.kn(table.cast_iron) if engine.brake else 0)
        weight_t += (engine.brake and engine.brake.weight_t) or engine.tare_t or 0
    return round(100 * math.fsum(forces) / weight_t, 6)


def _outside(train: Train, table: SpeedTable, force: float, hc: float) -> Iterator[tuple[str, float, float]]:
    """Each way in which the table does not reach this train, with the train's figure and the table's."""
    if force < table.columns[0]:
        yield "below-table", math.floor(force * 10) / 10, table.columns[0]
    beyond = {
        "steeper-than-table": (train.heading.gradient, len(table.rows) - 1),
        "longer-than-table": (hc, table.longest_hc),
        "more-cars-than-table": (len(train.vehicles), table.most_cars),
        "faster-than-table": (train.heading.speed_kmh or 0, table.top_kmh),
    }
    yield from ((key, has, most) for key, (has, most) in beyond.items() if most is not None and has > most)


def braking(train: Train, weight_t: float, hc: float) -> Braking:
    """Nothing is interpolated: the next lower column and the next steeper row are read."""
    heading, speed = train.heading, train.heading.speed_kmh
    if heading.kind is ConsistClass.EMU or not train.vehicles or not all(each.tare_t for each in train.vehicles):
        return Braking()
    number, table = _table_for(heading, train.tables.brakes)
    force = _per_100t(train, table, weight_t)
    if outside := list(_outside(train, table, force, hc)):
        args = ((key, {"table": str(number), "has": figure(has), "edge": figure(edge)}) for key, has, edge in outside)
        return Braking(force, None, tuple(Breach(262, key, (), dict(each)) for key, each in args))
    row, column = table.rows[math.ceil(heading.gradient)], bisect_right(table.columns, force) - 1
    limit = row[column] if column < len(row) else None
    said: dict[str, Argument] = {"table": number, "force": figure(math.floor(force * 10) / 10), "speed": speed or 0}
    breaches = []
    if speed and limit and speed > limit:
        breaches.append(Breach(262, "over-brake-limit", (), said | {"most": limit, "fall": figure(heading.gradient)}))
    if speed and speed >= table.least_from_kmh and force < table.least_kn:
        breaches.append(Breach(262, "too-little-force", (), said | {"least": table.least_kn}))
    return Braking(force, limit, tuple(breaches))
