"""The dispatcher's screen, and the subcommands for the line's graph and figures."""

import typer

from station_tui.cli.dispatcher.context import LineContext
from station_tui.cli.screen import need_terminal

line_app = typer.Typer(rich_markup_mode=None)


def open_screen(context: LineContext) -> None:
    with context.open_line_desk():
        need_terminal()
