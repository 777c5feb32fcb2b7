"""The register of shunting plans, and the cars on hand (现在车) at a moment."""

from collections.abc import Iterator
from datetime import datetime

from station_tui.books.rows import Mark, Put, Row, puts, stamp
from station_tui.commands.car_values import CarList, Moves
from station_tui.formation.cars import Car
from station_tui.formation.shunts import Cars, tally
from station_tui.railway.messages import Msg, Words, msg, word
from station_tui.railway.places import track_name
from station_tui.working import events as e
from station_tui.working.state import State


def in_words(value: Moves | CarList) -> Msg:
    return msg("cell.either", zh=value.spelt(chinese=True), en=value.spelt(chinese=False))


def write_up(event: e.Event, state: State, seq: int, at: datetime, officer: str) -> Iterator[Put]:
    """`state` is how things stood before the entry."""
    match event:
        case e.ShuntPlanned(entry, sheet, made):
            if entry in state.shunts:
                yield Put("shunting", str(entry), "moves", "", strikes=True)
                yield from puts("shunting", entry, remarks=msg("cell.plan-changed", time=at, made=made))
            else:
                yield from puts("shunting", entry, entry=entry, time=stamp(at), engine=sheet.engine, train=sheet.train)
            yield from puts("shunting", entry, end=word(sheet.end), moves=in_words(Moves(sheet.hooks)), officer=officer)
            yield from puts("shunting", entry, serial=sheet.serial or word("spoken"))
        case e.ShuntEnded(entry, made, secured):
            held = state.shunts[entry]
            stopped = msg("cell.plan-stopped", made=made) if made < len(held.sheet.hooks) else None
            yield from puts("shunting", entry, ended=at, secured=secured, remarks=stopped, officer=officer)
            if made and held.sheet.own_engine and held.sheet.visit in state.trains:
                yield from puts("journal", held.sheet.visit, engine_shunting=f"{held.began:%H:%M}-{at:%H:%M}")


def on_hand(state: State, at: datetime) -> list[Row]:
    """A row to a car, or to the cars of which only the count is known, and the totals last."""
    groups: list[tuple[int, str, int | None, Cars, str | None]] = [
        *((track, "", each.cars, each.listed, each.secured) for track, each in state.stabled.items()),
        *(
            (t.track, t.number, t.facts.cars, t.facts.listed, None)
            for t in state.trains.values()
            if t.standing and t.track
        ),
    ]
    lines: list[dict[str, Words | None]] = []
    for track, train, count, cars, secured in sorted(groups, key=lambda group: group[:2]):
        where: dict[str, Words | None] = {"track": track_name(track), "train": train, "secured": secured}
        lines += [where | {"place": str(place), "cars": "1"} | _cells(car) for place, car in enumerate(cars, 1)]
        lines += [where | {"cars": str(count or "?")}] if not cars and count != 0 else []
    known = tuple(car for group in groups for car in group[3] if car.type)
    total, (loaded, empty, idle) = sum(group[2] or 0 for group in groups), tally(known)
    summary = msg("cell.cars-on-hand", time=at, loaded=loaded, empty=empty, idle=idle, unknown=total - len(known))
    lines.append({"track": msg("cell.in-all"), "cars": str(total), "remarks": summary})
    return [
        Row("cars", str(index), at, index, {column: [Mark(text, 0)] for column, text in line.items() if text})
        for index, line in enumerate(lines)
    ]


def _cells(car: Car) -> dict[str, Words | None]:
    marks = CarList((Car(car.type, goods=car.goods, flags=car.flags, remark=car.remark),))
    return {
        "type": car.type, "car_number": car.number, "load": f"{car.load_t:g}" if car.load_t else None,
        "cargo": car.cargo, "destination": car.destination,
        "remarks": in_words(marks) if car.goods or car.flags or car.remark else None,
    }  # fmt: skip
