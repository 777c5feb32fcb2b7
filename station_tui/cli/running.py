"""Runs the Typer app with our own help and usage errors, which are imported only when one is due."""

import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import typer

from station_tui.cli.context import COULD_NOT_RUN


def run(app: typer.Typer, arguments: list[str]) -> int:
    root = typer.main.get_command(app)
    for _, command in commands(root):
        command.get_help = partial(_help, arguments)
    try:
        return root.main(prog_name="station-tui", standalone_mode=False) or 0
    except Exception as failure:
        # Typer is built on Click or, in later versions, on a private copy of it. So its classes cannot be imported.
        if not hasattr(failure, "format_message"):
            raise
        from station_tui.cli.help import complaint

        print(complaint(arguments, failure), file=sys.stderr)
        return COULD_NOT_RUN


def commands(command: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    yield path, command
    for name, below in getattr(command, "commands", {}).items():
        yield from commands(below, f"{path} {name}".strip())


def _help(arguments: list[str], invocation: Any) -> str:
    from station_tui.cli.help import help_page

    return help_page(arguments, invocation)
