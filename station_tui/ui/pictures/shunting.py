"""The tracks of a shunting plan after each of its moves."""

from contextlib import suppress
from itertools import groupby

from rich.text import Text

from station_tui.commands.car_values import Moves
from station_tui.formation.cars import Car
from station_tui.formation.shunts import Cars, work_through
from station_tui.rules.cars import cars_from, head_of, stabled_from
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible
from station_tui.rules.shunts import stacks_of
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.kit.palette import Palette
from station_tui.ui.kit.text import table
from station_tui.working.things import Sheet


def _name(car: Car) -> str:
    return car.type + "△" * bool(car.goods)


def _digest(cars: Cars, style: str, dim: str) -> Text:
    """The count, then the types in order."""
    runs = [(name, len(list(run))) for name, run in groupby(cars, _name)]
    types = " ".join(f"{name or '?'}{f'*{count}' * (count > 1)}" for name, count in runs)
    text = Text(f"{len(cars):>2}" if cars else " -", style)
    return text.append(f" {types}", dim) if any(car.type for car in cars) else text


def grid(case: Case, sheet: Sheet | None, words: Catalogue, palette: Palette, width: int) -> list[Text]:
    """Cars are in order from the working end. Without a plan it shows the tracks that have any."""
    if sheet:
        with suppress(Impossible):
            return _of_a_plan(case, sheet, words, palette, width)
    rows = [[Text(words("grid.before"), "bold"), Text(), Text(words("grid.from"), "bold"), Text()]]
    for track in case.station.tracks_across:
        label = Text(words("grid.track", track=track.label))
        for train in (train for train in case.state.trains_at(track.number) if train.standing):
            with suppress(Impossible):
                cars = _digest(cars_from(case, train, head := head_of(case, train)), "", palette.dim)
                rows.append([label, Text(train.number), Text(words(f"word.{head}")), cars])
        with suppress(Impossible):
            if stabled := stabled_from(case, track.number, "up"):
                rows.append([label, Text(), Text(words("word.up")), _digest(stabled, "", palette.dim)])
    return table(rows, width)


def _of_a_plan(case: Case, sheet: Sheet, words: Catalogue, palette: Palette, width: int) -> list[Text]:
    stacks = stacks_of(case, sheet)
    names = [words("grid.track", track=case.station.track(track).label) for track in stacks]
    rows = [[Text(name, "bold") for name in ("", words("grid.move"), words("grid.engine"), *names)]]
    rows.append([Text(), Text(words("grid.before")), *(_digest(c, "", palette.dim) for c in ((), *stacks.values()))])
    for move in work_through(stacks, sheet.hooks):
        lit = f"bold {palette.danger if move.is_short else palette.accent}"
        hook = Moves((move.hook,)).spelt(words.language == "zh").partition("(")[0]
        cells = [_digest(cars, lit * (track == move.hook.track), palette.dim) for track, cars in move.stacks.items()]
        rows.append([Text(f"{move.number:>2}"), Text(hook, lit), _digest(move.held, "", palette.dim), *cells])
    return table(rows, width, keep=6)
