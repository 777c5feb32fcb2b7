"""A shunting plan against the station: the cars that it finds, the movements that it makes, and its sheet."""

from collections.abc import Iterator, Sequence

from station_tui.commands.registry import Command
from station_tui.formation.cars import CarFlag, Goods
from station_tui.formation.shunts import Cars, Move, work_through
from station_tui.rules.cars import cars_from, stabled_from
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible
from station_tui.rules.movements import Marshalling, Movement, Shunting
from station_tui.working.state import Train
from station_tui.working.things import Sheet

DANGEROUS = (Goods.GAS, Goods.DETONATORS, Goods.EXPLOSIVES)
_CELL = "\u3000"


def train_of(case: Case, sheet: Sheet) -> Train | None:
    train = case.state.trains.get(sheet.visit or 0)
    if sheet.visit and not (train and train.standing and train.track == sheet.track):
        raise Impossible("plan-lost-its-train", 289, train=sheet.train or "")
    return train


def stacks_of(case: Case, sheet: Sheet) -> dict[int, Cars]:
    """On its train's track a plan works that train. On any other it works the stabled cars."""
    train = train_of(case, sheet)
    return {
        track: cars_from(case, train, sheet.end)
        if train and track == train.track
        else stabled_from(case, track, sheet.end)
        for track in dict.fromkeys(hook.track for hook in sheet.hooks)
    }


def moves_of(case: Case, sheet: Sheet) -> list[Move]:
    return list(work_through(stacks_of(case, sheet), sheet.hooks))


def movements(case: Case, step: Command, entry: int, sheet: Sheet, made: int) -> Iterator[Movement]:
    """Those that are still to be made."""
    yield Shunting(step, sheet.end)
    train, found, moves = train_of(case, sheet), stacks_of(case, sheet), moves_of(case, sheet)
    last_on = {move.hook.track: move for move in moves}
    for move in moves[made:]:
        track = case.station.track(move.hook.track)
        is_last = last_on[track.number] is move and len(moves) == len(sheet.hooks)
        yield Marshalling(step, track, entry, sheet, train, move, found[track.number], is_last)


def needs_care(case: Case, cars: Cars) -> bool:
    """第293条 item 2: passengers, explosives, gas or a load outside the gauge."""
    return any(
        car.goods in DANGEROUS or CarFlag.OUT_OF_GAUGE in car.flags or CarFlag.PEOPLE in car.flags for car in cars
    )


def bars_loose_shunting(case: Case, cars: Cars) -> bool:
    return any(car.type and not case.car_tables.may_be_loose_shunted(car) for car in cars)


def remarks_on(case: Case, move: Move) -> list[str]:
    """For the sheet. The number is that of the car at which the coupling is parted."""
    at_the_cut = move.moved[-1 if move.hook.takes else 0].number if move.moved else ""
    marks = {
        "溜放": move.hook.loose,
        "禁溜": bars_loose_shunting(case, move.moved),
        "限速15km/h": needs_care(case, move.held + move.moved),
    }
    return list(filter(None, [at_the_cut, *(mark for mark, is_due in marks.items() if is_due), move.hook.remark]))


def sheet_fields(case: Case, entry: int, sheet: Sheet, moves: Sequence[Move], made: int) -> dict[str, str]:
    """A row to a line and a wide space between cells, which reads well on the screen too."""
    station, stacks = case.station, stacks_of(case, sheet)
    rows = [
        (str(move.number), station.track(move.hook.track).label, "+" if move.hook.takes else "-", str(move.hook.cars),
         " ".join(remarks_on(case, move)))
        for move in moves[made:]
    ]  # fmt: skip
    stacks = moves[made - 1].stacks if made else stacks
    tracks = [(track.label, _what_stands(case, sheet, track.number, stacks)) for track in station.tracks_across]
    ends = {end: "、".join(s.name for s in station.sections if s.direction == end) for end in ("up", "down")}
    return {
        "number": str(entry),
        "engine": sheet.engine,
        "end": "上行" if sheet.end == "up" else "下行",
        "written_time": f"{case.at:%H:%M}",
        "moves": "\n".join(map(_CELL.join, rows)),
        "sketch": "\n".join(map(_CELL.join, tracks)),
        "worked": _CELL.join(station.track(track).label for track in sheet.tracks),
        "toward_up": ends["up"],
        "toward_down": ends["down"],
    } | ({"train": sheet.train} if sheet.train else {})


def _what_stands(case: Case, sheet: Sheet, track: int, stacks: dict[int, Cars]) -> str:
    vehicles = case.state.stabled.get(track)
    count = len(stacks[track]) if track in stacks else vehicles and (vehicles.cars or "?")
    trains = [f"{train.number}次" for train in case.state.trains_at(track) if train.standing]
    return " ".join([*trains, *([f"{count}辆"] if count else [])])
