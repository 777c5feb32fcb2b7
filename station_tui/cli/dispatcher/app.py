"""The arguments of `station-tui dispatcher`. Each subcommand imports what it needs, so that a station pays for none."""

from pathlib import Path
from typing import Annotated

import typer

from station_tui.cli.dispatcher.context import LineFlag, line_session
from station_tui.cli.dispatcher.line_app import line_app, open_screen
from station_tui.cli.flags import DataFlag, JsonFlag, LangFlag

dispatcher_app = typer.Typer(rich_markup_mode=None)
dispatcher_app.add_typer(line_app)


@dispatcher_app.callback(invoke_without_command=True)
def without_subcommand(ctx: typer.Context, line: LineFlag = None, data: DataFlag = None, lang: LangFlag = None) -> None:
    with line_session(ctx, line, data, lang) as context:
        if ctx.invoked_subcommand is None:
            open_screen(context)


@dispatcher_app.command()
def init(ctx: typer.Context, line: LineFlag = None, data: DataFlag = None, lang: LangFlag = None) -> None:
    with line_session(ctx, line, data, lang) as context:
        from station_tui.cli.dispatcher.interview import set_up_line

        set_up_line(context)


@dispatcher_app.command()
def run(
    ctx: typer.Context,
    file: str,
    as_json: JsonFlag = False,
    line: LineFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with line_session(ctx, line, data, lang) as context:
        from station_tui.cli.dispatcher import work

        raise SystemExit(work.run(context, file, as_json))


@dispatcher_app.command()
def sync(
    ctx: typer.Context,
    folder: Annotated[Path | None, typer.Argument()] = None,
    check: Annotated[bool, typer.Option("--check")] = False,
    anew: Annotated[bool, typer.Option("--anew")] = False,
    as_json: JsonFlag = False,
    line: LineFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with line_session(ctx, line, data, lang) as context:
        from station_tui.cli.dispatcher import work

        raise SystemExit(work.sync(context, folder, check, anew, as_json))


@dispatcher_app.command()
def trust(
    ctx: typer.Context,
    station: str,
    fingerprint: str,
    line: LineFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with line_session(ctx, line, data, lang) as context:
        from station_tui.cli.dispatcher import work

        work.trust(context, station, fingerprint)


@dispatcher_app.command()
def orders(
    ctx: typer.Context,
    first: Annotated[str | None, typer.Option("--date")] = None,
    last: Annotated[str | None, typer.Option("--to")] = None,
    file_format: Annotated[str | None, typer.Option("--format")] = None,
    out: Annotated[Path | None, typer.Option("--out")] = None,
    as_json: JsonFlag = False,
    line: LineFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with line_session(ctx, line, data, lang) as context:
        from station_tui.cli.dispatcher import work

        if file_format or out:
            work.export_register(context, first or "today", last, file_format, out)
        else:
            work.list_orders(context, first, last, as_json)


@dispatcher_app.command()
def recover(
    ctx: typer.Context,
    by: Annotated[str, typer.Option("--by")],
    folder: Annotated[Path | None, typer.Option("--from")] = None,
    line: LineFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with line_session(ctx, line, data, lang) as context:
        from station_tui.cli.dispatcher import work

        work.recover(context, by, folder)
