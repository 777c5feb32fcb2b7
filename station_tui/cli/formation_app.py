"""`formation`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station_tui.cli.context import Context
from station_tui.cli.flags import DataFlag, JsonFlag, LangFlag, StationFlag, flagged_session
from station_tui.railway.messages import DeskError
from station_tui.settings import locations
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import Setup, load_car_tables

if TYPE_CHECKING:
    from station_tui.consists.contents import Contents

formation_app = typer.Typer(rich_markup_mode=None)
_NO_FIGURES = ("finding.unknown-type", "finding.unknown-engine")


def _station(context: Context) -> Setup | None:
    """Where there is one, its own tables and language count."""
    try:
        path = locations.station_file(context.flags.station)
    except DeskError:
        return None
    return context.load_station(path)


def _read(file: str, heading: str) -> "Contents":
    from msgspec.structs import replace

    from station_tui.consists.reading import LARGEST_FILE, read_data, read_file
    from station_tui.formation.cars import ConsistClass
    from station_tui.formation.notation import read_heading

    found = read_data(sys.stdin.buffer.read(LARGEST_FILE + 1), file) if file == "-" else read_file(Path(file))
    whole = read_heading(heading, found.consist.heading)
    if found.owes_engines and not whole.engines and whole.kind is not ConsistClass.EMU:
        raise DeskError("list-without-engines", file=file)
    return replace(found, consist=replace(found.consist, heading=whole))


@formation_app.command()
def formation(
    ctx: typer.Context,
    file: str,
    heading: Annotated[str, typer.Option("--heading")] = "",
    out: Annotated[Path | None, typer.Option("--out")] = None,
    as_json: JsonFlag = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.consists import summary
        from station_tui.formation.check import check

        setup = _station(context)
        resources, found, words = setup.resources if setup else Resources(), _read(file, heading), context.words
        report = check(found.consist, tables := load_car_tables(resources))
        if unknown := [finding.text for finding in report.findings if finding.text.key in _NO_FIGURES]:
            raise DeskError("in-list", place=file, fault=unknown[0])
        if out:
            from station_tui.consists.writing import Document

            context.protect(out)
            if file != "-" and out.exists() and out.samefile(file):
                raise DeskError("list-over-itself", file=str(out))
            paper, name = words.in_language(context.asked_language or "zh"), setup.station.name if setup else ""
            saved = Document(found.consist, report, tables, paper, resources, found.train, name).save(out)
            context.complain(words("cli.exported", file=str(saved)))
        if as_json:
            print(json.dumps(summary.as_json(report, found.notes, words), ensure_ascii=False))
        else:
            print(*summary.as_lines(report, found.notes, words), sep="\n")
        raise SystemExit(1 if report.findings else 0)
