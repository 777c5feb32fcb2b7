"""Loading a line file: the stations that a dispatcher directs, and the settings of the desk."""

from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta, field

from station_tui.commands.tokens import is_control
from station_tui.railway.area import Area
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.rulebooks import RulebookName
from station_tui.railway.spelling import fold
from station_tui.railway.station import Code, Identity, Language, Name, Printing, Range, Screen, Sync, Table
from station_tui.settings.resources import Resources, read_toml
from station_tui.settings.station_file import Setup, convert, setup_for

MOST_STATIONS = 200
_NUMBERS = {"metro": (1, 100)}  # 四、3; a bureau sets its own range (调规第69条)
_ANY_NUMBER = (1, 9999)


class _Line(Table, frozen=True):
    code: Code
    name: Name
    stations: Annotated[tuple[Code, ...], Meta(min_length=1, max_length=MOST_STATIONS)]
    rulebook: RulebookName = "conventional"
    language: Language | None = None
    numbers: Range | None = None
    timetable: Annotated[str, Meta(min_length=1)] | None = None


class _File(Table, frozen=True):
    line: _Line
    names: dict[Code, Name] = field(default_factory=dict)  # for stations that have not published theirs
    sync: Sync = Sync()
    printing: Printing = Printing()
    screen: Screen = Screen()
    intervals: dict[str, Any] = field(default_factory=dict)


class LineSetup(Setup, frozen=True, kw_only=True):
    """Everything that a line's files decide."""

    station: Area
    file: str
    order_numbers: Range
    timetable: Path | None
    intervals: dict[str, Any]  # as written: the stage plan reads them


def load_line(path: Path) -> LineSetup:
    return line_setup(read_toml(path), path)


def line_setup(table: dict[str, Any], path: Path) -> LineSetup:
    file, home = convert(table, _File, str(path)), path.resolve().parent
    line = file.line
    numbers = line.numbers or _NUMBERS.get(line.rulebook, _ANY_NUMBER)
    codes = [fold(code) for code in (line.code, *line.stations)]
    wrong = [
        ("line.stations", msg("setting.twice", value=code)) for code in line.stations if codes.count(fold(code)) > 1
    ]
    wrong += [("line.numbers", msg("setting.backward"))] * (numbers[0] > numbers[1])
    wrong += [("sync", msg("setting.dispatcher-of-a-line"))] * bool(file.sync.dispatcher)
    for key, name in {"line.name": line.name, **{f"names.{code}": name for code, name in file.names.items()}}.items():
        wrong += [(key, msg("setting.unprintable"))] * any(map(is_control, name))
    for key, cause in wrong:
        raise DeskError("setting", file=str(path), key=key, cause=cause)
    identity = Identity(
        line.code, line.name, line.rulebook, line.language, day_ends="00:00" if line.rulebook == "metro" else "18:00"
    )
    area = Area(
        identity, (), (), printing=file.printing, sync=file.sync, screen=file.screen, codes=line.stations,
        known={code: code for code in line.stations} | file.names,
    )  # fmt: skip
    plain = setup_for(area, Resources(home), str(path))
    return LineSetup(
        station=area,
        numbers=plain.numbers,
        resources=plain.resources,
        sync_folder=home / Path(file.sync.folder).expanduser() if file.sync.folder else None,
        file=str(path),
        order_numbers=numbers,
        timetable=home / Path(line.timetable).expanduser() if line.timetable else None,
        intervals=file.intervals,
    )
