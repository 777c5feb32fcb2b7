"""Loading a station file, with the key and the cause of anything wrong in it."""

import os
import re
from collections.abc import Iterator
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from station_tui.commands.tokens import is_control
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.spelling import fold, read_track
from station_tui.railway.station import Station
from station_tui.railway.trains import NumberTable
from station_tui.settings.resources import Resources, read_toml
from station_tui.settings.textfile import read_text

if TYPE_CHECKING:
    from station_tui.formation.tables import CarTables

T = TypeVar("T")
DRAFT_MARK = "# FILL IN 待填"
_CAUSES = (
    (r"Object missing required field `(?P<field>.*)`", "missing"),
    (r"Object contains unknown field `(?P<field>.*)`", "unknown"),
    (r"Invalid enum value (?P<value>.*)", "choice"),
    (r"Expected `(?P<wanted>[^`]*)`, got `(?P<value>[^`]*)`", "type"),
    (r"Expected `int` (?P<wanted>[<>]= .*)", "range"),
    (r"Expected `str` matching regex '\^\[A-Z.*", "code"),
    (r"Expected `str` matching regex .*a-fA-F.*", "key"),
    (r"Expected `str` matching regex .*", "clock"),
    (r"Expected `\w+` of length (?P<wanted>.*)", "length"),
)
_CHOICES = {
    "direction": "up, down", "exit_signals": "up, down", "traps": "up, down", "lines": "1, 2", "language": "zh, en",
    "block": "automatic, automatic-station, semi-automatic", "rulebook": "conventional, high-speed, metro",
    "move": "in, out", "paper": "auto, exact, a4, a5", "control": "local, central",
    "drawing": "auto, unicode, ascii", "keys": "auto, function, alt",
    "scheme": "sequential, ranges, odd-even, random", "kind": "intermediate, district, marshalling",
}  # fmt: skip


class Setup(Struct, frozen=True):
    """Everything that a station's files decide."""

    station: Station
    numbers: NumberTable
    resources: Resources
    unfinished: bool = False  # a draft that still has its marks
    sync_folder: Path | None = None
    texts: tuple[Path, ...] = ()  # its own copies of rulebooks, which only the look-up reads

    def cars(self) -> "CarTables":
        return load_car_tables(self.resources)


@cache
def load_car_tables(resources: Resources) -> "CarTables":
    """On first use, so that the first screen does not wait for them."""
    from station_tui.formation import tables

    def shaped(name: str, shape: type[T]) -> T:
        return convert(resources.table(name), shape, str(resources.path(name)))

    def each(name: str, shape: type[T]) -> dict[str, T]:
        """Entry by entry, so that a complaint names the entry."""
        file = str(resources.path(name))
        return {key: convert(entry, shape, f"{file} ({key})") for key, entry in resources.table(name).items()}

    return tables.CarTables(
        each("config/cars.toml", tables.CarType),
        shaped("config/cars-brakes.toml", tables.Brakes),
        shaped("config/cars-isolation.toml", tables.Isolation),
    )


def load_setup(path: Path) -> Setup:
    station, home = check_station(read_toml(path), str(path)), path.resolve().parent
    folder = home / Path(station.sync.folder).expanduser() if station.sync.folder else None
    setup = setup_for(station, Resources(home), str(path))
    texts = tuple(home / os.path.expanduser(name) for name in station.lookup.texts)
    return replace(setup, unfinished=DRAFT_MARK in read_text(path), sync_folder=folder, texts=texts)


def setup_for(station: Station, resources: Resources, file: str) -> Setup:
    table_file = resources.path(station.rulebook.number_table)
    table = convert(read_toml(table_file), NumberTable, str(table_file))
    for name in station.train_numbers.keys() - {scheme.name for scheme in table.schemes}:
        known = msg("setting.choice", value=name, known=[scheme.name for scheme in table.schemes])
        raise DeskError("setting", file=file, key="train_numbers", cause=known)
    schemes = tuple(replace(s, starts=station.train_numbers.get(s.name, s.starts)) for s in table.schemes)
    return Setup(station, NumberTable(schemes), resources)


def check_station(table: dict[str, Any], file: str) -> Station:
    station = convert(table, Station, file)
    for key, cause in _contradictions(station):
        raise DeskError("setting", file=file, key=key, cause=cause)
    return station


def convert(table: object, shape: type[T], file: str) -> T:
    try:
        return msgspec.convert(table, shape, strict=False)
    except msgspec.ValidationError as failure:
        reason, _, where = str(failure).partition(" - at `$")
    # People count tables from 1.
    key = re.sub(r"\[(\d+)\]", lambda index: f"[{int(index[1]) + 1}]", where.rstrip("`").lstrip("."))
    cause = msg("setting.other", reason=reason)
    for pattern, name in _CAUSES:
        if match := re.fullmatch(pattern, reason):
            parts = match.groupdict()
            key = ".".join(part for part in (key, parts.pop("field", "")) if part)
            known = _CHOICES.get(re.sub(r"\[\d+\]", "", key).rpartition(".")[2], "…")
            cause = msg(f"setting.{name}", known=known, **parts)
            break
    raise DeskError("setting", file=file, key=key or "-", cause=cause)


def _contradictions(station: Station) -> Iterator[tuple[str, Msg]]:
    names = {fold(station.station.code), fold(station.name)}
    if any(map(is_control, station.name)):
        yield "station.name", msg("setting.unprintable")
    if station.station.control == "central" and "control" in station.rulebook.verbs_off:
        yield "station.control", msg("setting.choice", value="central", known="local")
    for index, section in enumerate(station.sections, 1):
        own = {fold(section.to), fold(section.name)}
        for key, value in (("to", section.to), ("name", section.name)):
            if fold(value) in names:
                yield f"sections[{index}].{key}", msg("setting.twice", value=value)
        if any(map(is_control, section.name)):
            yield f"sections[{index}].name", msg("setting.unprintable")
        if section.block == "telephone" and station.station.rulebook != "metro":
            yield f"sections[{index}].block", msg("setting.choice", value=section.block, known=_CHOICES["block"])
        names |= own
    numbers = [track.number for track in station.tracks]
    for index, number in enumerate(numbers, 1):
        if number in numbers[: index - 1]:
            yield f"tracks[{index}].number", msg("setting.twice", value=number)
    for index, track in enumerate(station.tracks, 1):
        if track.name and (not track.label.strip() or any(map(is_control, track.name))):
            yield f"tracks[{index}].name", msg("setting.unprintable")
        elif track.name and {station.track_named(track.name), read_track(track.name)} & set(numbers) != {track.number}:
            yield f"tracks[{index}].name", msg("setting.twice", value=track.name)
    codes = [section.to for section in station.sections]
    for index, conflict in enumerate(station.conflicts, 1):
        for route in conflict.routes:
            if route.section not in codes:
                yield f"conflicts[{index}].routes.section", msg("setting.choice", value=route.section, known=codes)
            for number in set(route.tracks) - set(numbers):
                known = [str(other) for other in numbers]
                yield f"conflicts[{index}].routes.tracks", msg("setting.choice", value=number, known=known)
    for index, name in enumerate(station.lookup.texts, 1):
        if any(map(is_control, name)):
            yield f"lookup.texts[{index}]", msg("setting.unprintable")
    yield from _record_contradictions(station)


def _record_contradictions(station: Station) -> Iterator[tuple[str, Msg]]:
    records = station.records
    spans = {"records.up": records.up, "records.down": records.down}
    spans |= {f"sections[{index}].records": section.records for index, section in enumerate(station.sections, 1)}
    given = {key: span for key, span in spans.items() if span}
    for key, (first, last) in {"records.last": (records.first, records.last), **given}.items():
        if first > last:
            yield key, msg("setting.backward")
    if bool(given) != (records.scheme == "ranges"):
        yield "records.scheme", msg("setting.ranges")
    for (key, one), (other_key, other) in combinations(given.items(), 2):
        if one[0] <= other[1] and other[0] <= one[1]:
            yield other_key, msg("setting.overlap", other=key)
