"""`lookup`."""

import json
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from station_tui.cli.context import COULD_NOT_RUN, Context
from station_tui.cli.flags import DataFlag, JsonFlag, LangFlag, StationFlag, flagged_session
from station_tui.railway.messages import DeskError
from station_tui.settings import locations
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import Setup

if TYPE_CHECKING:
    from station_tui.lookup.entries import Entry

lookup_app = typer.Typer(rich_markup_mode=None)
_SHOWN = 8


@lookup_app.command()
def lookup(
    ctx: typer.Context,
    typed: Annotated[list[str], typer.Argument(metavar="WORDS...")],
    every: Annotated[bool, typer.Option("--all")] = False,
    as_json: JsonFlag = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.lookup.library import Library

        setup = _station_if_any(context)
        library, words = Library(setup), context.words
        found = library.find(" ".join(typed))
        if as_json:
            print(json.dumps({"results": [_as_json(entry, words) for entry in found]}, ensure_ascii=False))
        else:
            wants_ascii = setup is not None and setup.station.screen.drawing == "ascii"
            _show(found, len(found) if every else _SHOWN, words, wants_ascii)
        for problem in library.problems:
            context.complain(words.say(problem))
        raise SystemExit(COULD_NOT_RUN if library.problems else 0)


def _station_if_any(context: Context) -> Setup | None:
    try:
        path = locations.station_file(context.flags.station)
    except DeskError:
        return None
    return context.load_station(path)


def _as_json(entry: "Entry", words: Catalogue) -> dict[str, object]:
    return {
        "article": entry.article,
        "title": words.say(entry.title),
        "text": "\n".join(words.say(text) for text in (*(look.said for look in entry.looks), *entry.text)),
        "kind": entry.kind,
        "rulebook": entry.book,
        "lamps": entry.lamps,
    }


def _show(found: list["Entry"], most: int, words: Catalogue, wants_ascii: bool) -> None:
    from rich.console import Console
    from rich.text import Text

    from station_tui.lookup import shown

    console, in_ascii = Console(soft_wrap=True), wants_ascii or not sys.stdout.encoding.lower().startswith("utf")
    for entry in found[:most]:
        lines = [Text("  ") + paragraph for paragraph in shown.paragraphs(entry, words, in_ascii)]
        console.print(shown.heading(entry, words), *lines, sep="\n", end="\n\n")
    if not found:
        print(words("lookup.nothing"))
    elif found[most:]:
        print(words("lookup.more", count=len(found) - most))
