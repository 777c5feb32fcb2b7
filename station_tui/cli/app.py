"""The subcommands. Each imports what it needs, so that none pays for the others."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from station_tui.cli.context import Flags
from station_tui.cli.dispatcher.app import dispatcher_app
from station_tui.cli.doctor_app import doctor_app
from station_tui.cli.flags import DataFlag, JsonFlag, LangFlag, StationFlag, flagged_session
from station_tui.cli.folder_app import folder_app
from station_tui.cli.formation_app import formation_app
from station_tui.cli.lookup_app import lookup_app
from station_tui.cli.order_app import order_app
from station_tui.cli.paper_app import paper_app
from station_tui.cli.screen import open_demo, open_desk
from station_tui.cli.search_app import search_app
from station_tui.cli.upkeep_app import upkeep_app
from station_tui.clock.keeper import beijing_now

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


timetable_app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.add_typer(timetable_app, name="timetable")
app.add_typer(order_app)
app.add_typer(upkeep_app)
app.add_typer(folder_app)
app.add_typer(paper_app)
app.add_typer(search_app)
app.add_typer(lookup_app)
app.add_typer(formation_app)
app.add_typer(doctor_app)
app.add_typer(dispatcher_app, name="dispatcher")

AtFlag = Annotated[str | None, typer.Option("--at")]


@app.callback(invoke_without_command=True)
def without_subcommand(
    ctx: typer.Context,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
    version: Annotated[bool, typer.Option("--version")] = False,
) -> None:
    if version:
        from importlib import metadata

        print(f"station-tui {metadata.version('station-tui')}")
        raise typer.Exit
    ctx.obj = Flags(station, data, lang)
    if ctx.invoked_subcommand is None:
        with flagged_session(ctx, station, data, lang) as context:
            open_desk(context)


@app.command()
def demo(ctx: typer.Context, station: StationFlag = None, data: DataFlag = None, lang: LangFlag = None) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        open_demo(context)


@app.command()
def drill(
    ctx: typer.Context,
    name: Annotated[str | None, typer.Argument()] = None,
    exam: Annotated[bool, typer.Option("--exam")] = False,
    seed: Annotated[int | None, typer.Option("--seed", min=0)] = None,
    speed: Annotated[int, typer.Option("--speed", min=1, max=999)] = 1,
    own: Annotated[bool, typer.Option("--own")] = False,
    timetable: Annotated[Path | None, typer.Option("--timetable")] = None,
    report: Annotated[Path | None, typer.Option("--report")] = None,
    answers: Annotated[bool, typer.Option("--answers")] = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import drill as work

        work.drill(context, name, work.Options(exam, seed, speed, own, timetable, report, answers))


@app.command()
def init(
    ctx: typer.Context,
    diagram: Annotated[Path | None, typer.Option("--from")] = None,
    at: AtFlag = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli.interview import set_up_station

        set_up_station(context, diagram, at)


@timetable_app.command("import")
def import_file(
    ctx: typer.Context,
    file: Annotated[Path, typer.Argument()],
    at: AtFlag = None,
    start: Annotated[str | None, typer.Option("--start")] = None,
    plan: Annotated[bool, typer.Option("--plan")] = False,
    yes: Annotated[bool, typer.Option("--yes")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run")] = False,
    as_json: JsonFlag = False,
    column: Annotated[list[str] | None, typer.Option("--column")] = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.timetable.sheets import Opened

        context.load()  # for the language of what may be wrong with the file
        with closing(Opened(file)) as opened:  # a workbook is read while the rest of the program loads
            from station_tui.books.request import read_day
            from station_tui.cli.timetable import import_plan, import_timetable

            day = read_day(start, beijing_now().date()) if start else None
            if plan:
                raise SystemExit(0 if import_plan(context, opened, at, day, as_json, dry_run, column or ()) else 1)
            import_timetable(context, opened, at, day, as_json, not yes, dry_run, column or ())


@app.command()
def run(
    ctx: typer.Context,
    file: Annotated[str, typer.Argument()],
    as_json: JsonFlag = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import script
        from station_tui.settings.textfile import read_text

        context.load()
        lines = context.piped if file == "-" else iter(read_text(Path(file), script.LARGEST_FILE).split("\n"))
        with context.open_desk() as desk:
            for notice in desk.notices:
                context.complain(context.words.say(notice))
            accepted = script.run(desk, lines, context.words, sys.stdout, as_json)
        raise SystemExit(0 if accepted else 1)


@app.command()
def export(
    ctx: typer.Context,
    book: str,
    first: Annotated[str, typer.Option("--date")] = "today",
    last: Annotated[str | None, typer.Option("--to")] = None,
    file_format: Annotated[str | None, typer.Option("--format")] = None,
    out: Annotated[Path | None, typer.Option("--out")] = None,
    folder: Annotated[Path | None, typer.Option("--folder")] = None,
    at: Annotated[str | None, typer.Option("--at")] = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import export as exporting

        raise SystemExit(exporting.export(context, exporting.Wanted(book, first, last, file_format, out), folder, at))
