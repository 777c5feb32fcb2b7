"""`--help` and usage errors, in the chosen language. Their words are in config/text/options.toml."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from station_tui.books.request import book_names
from station_tui.cli.context import Context, Flags, Lang
from station_tui.railway.messages import DeskError
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.kit.text import wrap

PROGRAM = "station-tui"
# Click's classes, which later versions of Typer keep private.
Command: TypeAlias = Any
Parameter: TypeAlias = Any
Invocation: TypeAlias = Any


def _words_for(arguments: list[str]) -> Catalogue:
    """The line is read by hand, since help and errors come before Typer has parsed all of it."""
    given = dict(pairwise(part for each in arguments for part in each.split("=", each.startswith("--"))))
    station, lang = given.get("--station"), given.get("--lang")
    context = Context(Flags(Path(station) if station else None, None, Lang.__members__.get(lang or "")))
    with suppress(DeskError, OSError):
        context.load()
    return context.words


def _path(invocation: Invocation) -> str:
    return str(invocation.command_path).removeprefix(PROGRAM).strip()


def _name(parameter: Parameter) -> str:
    return str(max(parameter.opts, key=len))


def _about(words: Catalogue, path: str, parameter: Parameter) -> tuple[str, str]:
    """The name of its value, and what it is for. One that has no text yet keeps the help in its source."""
    for key in filter(words.has, (f"option.{path} {_name(parameter)}", f"option.{_name(parameter)}")):
        value, _, text = words(key, books=book_names()).rpartition("|")
        return value, text
    return "" if getattr(parameter, "is_flag", False) else parameter.name.upper(), parameter.help or ""


def _summary(words: Catalogue, path: str, command: Command) -> str:
    return words(key) if words.has(key := f"option.{path or PROGRAM}") else command.help or ""


def _is_argument(parameter: Parameter) -> bool:
    return not _name(parameter).startswith("-")


def _usage(words: Catalogue, invocation: Invocation) -> str:
    command, parts = invocation.command, [invocation.command_path, words("option.any-options")]
    for argument in filter(_is_argument, command.params):
        name = _about(words, _path(invocation), argument)[0] + "…" * (argument.nargs == -1)
        parts.append(name if argument.required else f"[{name}]")
    if hasattr(command, "commands"):
        name = words("option.any-subcommand")
        parts.append(f"[{name}]" if command.invoke_without_command else name)
    return words("option.usage", line=" ".join(parts))


def help_page(arguments: list[str], invocation: Invocation) -> str:
    words, path, command = _words_for(arguments), _path(invocation), invocation.command
    tables: dict[str, list[tuple[str, str]]] = {"arguments": [], "options": [], "subcommands": []}
    for parameter in (each for each in command.get_params(invocation) if not each.hidden):
        value, text = _about(words, path, parameter)
        if _is_argument(parameter):
            tables["arguments"].append((value, text))
        else:
            flags = ", ".join(sorted(parameter.opts, key=len))
            text = words("option.required", text=text) if parameter.required else text
            tables["options"].append((f"{flags} {value}".strip(), text))
    for name, below in getattr(command, "commands", {}).items():
        tables["subcommands"].append((name, _summary(words, f"{path} {name}".strip(), below)))
    lines = [_usage(words, invocation), "", *_row("", _summary(words, path, command), 2)]
    for title, rows in tables.items():
        if rows:
            margin = max(cell_len(name) for name, _ in rows) + 4
            lines += ["", words(f"option.heading-{title}"), *(line for row in rows for line in _row(*row, margin))]
    return "\n".join(lines)


def _row(name: str, text: str, margin: int) -> Iterator[str]:
    width = max(min(shutil.get_terminal_size().columns, 100) - margin - 1, 20)
    for index, line in enumerate(wrap(Text(text), width)):
        yield (set_cell_size("" if index else f"  {name}", margin) + line.plain).rstrip()


def complaint(arguments: list[str], failure: Any) -> str:
    words = _words_for(arguments)
    invocation, parameter = getattr(failure, "ctx", None), getattr(failure, "param", None)
    if type(failure).__name__ == "NoArgsIsHelpError":
        return str(failure.format_message())
    if invocation and parameter:
        name = _about(words, _path(invocation), parameter)[0] if _is_argument(parameter) else _name(parameter)
        key = "missing" if type(failure).__name__ == "MissingParameter" else "invalid"
        error = words(f"option.{key}", name=name, cause=failure.message)
    else:
        error = words("option.error", cause=failure.format_message())
    if not invocation:
        return error
    return "\n".join([_usage(words, invocation), words("option.see-help", command=invocation.command_path), "", error])
