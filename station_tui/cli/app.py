"""The subcommands. Each imports what it needs, so that none pays for the others."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from station_tui.books.layout import BOOKS, PICTURE_BOOKS
from station_tui.cli.context import Flags
from station_tui.cli.flags import DataFlag, LangFlag, StationFlag, flagged_session
from station_tui.cli.folder_app import folder_app
from station_tui.cli.lookup_app import lookup_app
from station_tui.cli.order_app import order_app
from station_tui.cli.paper_app import paper_app
from station_tui.cli.screen import open_demo, open_desk
from station_tui.cli.upkeep_app import upkeep_app
from station_tui.desk import beijing_now

app = typer.Typer(
    help="The desk of a railway station duty officer. With no subcommand it opens. 车站值班员工作台",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


timetable_app = typer.Typer(help="The timetable. 时刻表", no_args_is_help=True, rich_markup_mode=None)
app.add_typer(timetable_app, name="timetable")
app.add_typer(order_app)
app.add_typer(upkeep_app)
app.add_typer(folder_app)
app.add_typer(paper_app)
app.add_typer(lookup_app)

AtFlag = Annotated[str | None, typer.Option("--at", help="The station's name in that file.")]


@app.callback(invoke_without_command=True)
def without_subcommand(
    ctx: typer.Context,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
    version: Annotated[bool, typer.Option("--version", help="Show the version. 版本")] = False,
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
    """Practise at 青溪 with live neighbours. It never touches real data. 演练"""
    with flagged_session(ctx, station, data, lang) as context:
        open_demo(context)


@app.command()
def drill(
    ctx: typer.Context,
    name: Annotated[str | None, typer.Argument(help="A drill's name, number or file. Without it, a list.")] = None,
    exam: Annotated[bool, typer.Option("--exam", help="No hints. 考试")] = False,
    seed: Annotated[int | None, typer.Option("--seed", min=0, help="The same seed gives the same drill.")] = None,
    speed: Annotated[int, typer.Option("--speed", min=1, max=999, help="Of the clock.")] = 1,
    own: Annotated[bool, typer.Option("--own", help="On your own station and timetable.")] = False,
    timetable: Annotated[Path | None, typer.Option("--timetable", help="Take its trains from this file.")] = None,
    report: Annotated[Path | None, typer.Option("--report", help="Save the debrief as this PDF.")] = None,
    answers: Annotated[bool, typer.Option("--answers", help="Only print the right steps.")] = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    """Rehearse abnormal working, with a score and a debrief. It never touches real data. 演练和考试"""
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import drill as work

        work.drill(context, name, work.Options(exam, seed, speed, own, timetable, report, answers))


@app.command()
def init(
    ctx: typer.Context,
    diagram: Annotated[Path | None, typer.Option("--from", help="Draft it from this timetable instead.")] = None,
    at: AtFlag = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    """Answer a few questions and write the station file. 建立车站文件"""
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli.interview import set_up_station

        set_up_station(context, diagram, at)


@timetable_app.command("import")
def import_file(
    ctx: typer.Context,
    file: Annotated[Path, typer.Argument(help="CSV, Excel, qETRC, pyETRC or ETRC.")],
    at: AtFlag = None,
    start: Annotated[str | None, typer.Option("--start", help="The day from which it applies.")] = None,
    plan: Annotated[bool, typer.Option("--plan", help="It is the dispatcher's shift or stage plan.")] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Replace without asking.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what would change.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Reply in JSON.")] = False,
    column: Annotated[list[str] | None, typer.Option("--column", help="What one holds, as C=departs or C=-.")] = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    """Import the trains that stop or pass at this station. 导入时刻表"""
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.books.request import read_day
        from station_tui.cli.timetable import import_plan, import_timetable

        day = read_day(start, beijing_now().date()) if start else None
        if plan:
            raise SystemExit(0 if import_plan(context, file, at, day, as_json, dry_run, column or ()) else 1)
        import_timetable(context, file, at, day, as_json, not yes, dry_run, column or ())


@app.command()
def run(
    ctx: typer.Context,
    file: Annotated[str, typer.Argument(help="A file of commands, or - for standard input.")],
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object for each command.")] = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    """Carry out each line. Exit 0: all accepted; 1: not all; 2: could not run. 执行命令文件"""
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
    book: Annotated[
        str,
        typer.Argument(help=", ".join(BOOKS | PICTURE_BOOKS)),
    ],
    first: Annotated[str, typer.Option("--date", help="The day, such as 2026-03-02 or today.")] = "today",
    last: Annotated[str | None, typer.Option("--to", help="The last day of a range.")] = None,
    file_format: Annotated[str | None, typer.Option("--format", help="csv, xlsx, pdf or json; else by --out.")] = None,
    out: Annotated[Path | None, typer.Option("--out", help="The file to write.")] = None,
    folder: Annotated[Path | None, typer.Option("--folder", help="Read a sync folder instead.")] = None,
    at: Annotated[str | None, typer.Option("--at", help="The station in that folder; for graph, all if none.")] = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    """Write a book to a file. It works while the desk is open. Exit 1 if it is not whole. 导出簿册"""
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import export as exporting

        raise SystemExit(exporting.export(context, exporting.Wanted(book, first, last, file_format, out), folder, at))
