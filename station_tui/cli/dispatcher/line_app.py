"""The dispatcher's screen, and the subcommands for the line's graph and figures."""

from pathlib import Path
from typing import Annotated

import typer

from station_tui.cli.dispatcher.context import LineContext, LineFlag, line_session
from station_tui.cli.dispatcher.solve import solve_app
from station_tui.cli.flags import DataFlag, JsonFlag, LangFlag
from station_tui.cli.screen import need_terminal

line_app = typer.Typer(rich_markup_mode=None)
line_app.add_typer(solve_app)
OutFlag = Annotated[Path | None, typer.Option("--out")]


def open_screen(context: LineContext) -> None:
    from station_tui.dispatcher.screen import show

    with context.open_line_desk() as desk:
        need_terminal()
        show(desk, context.words)


@line_app.command()
def demo(ctx: typer.Context, lang: LangFlag = None) -> None:
    with line_session(ctx, None, None, lang) as context:
        from station_tui.cli.dispatcher import line_work

        need_terminal()
        line_work.demo(context)


@line_app.command()
def graph(
    ctx: typer.Context,
    first: Annotated[str, typer.Option("--date")] = "today",
    last: Annotated[str | None, typer.Option("--to")] = None,
    out: OutFlag = None,
    line: LineFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with line_session(ctx, line, data, lang) as context:
        from station_tui.cli.dispatcher import line_work

        line_work.graph(context, first, last, out)


@line_app.command()
def figures(
    ctx: typer.Context,
    words: Annotated[list[str] | None, typer.Argument()] = None,
    out: OutFlag = None,
    as_json: JsonFlag = False,
    line: LineFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with line_session(ctx, line, data, lang) as context:
        from station_tui.cli.dispatcher import line_work

        line_work.figures(context, words or ["summary"], out, as_json)
