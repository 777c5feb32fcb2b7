"""What the subcommands for the demo, the graph and the figures do."""

import json
from decimal import Decimal
from pathlib import Path

from station_tui.books.export import FORMATS
from station_tui.books.request import read_request
from station_tui.cli.dispatcher.context import LineContext
from station_tui.commands.parser import parse
from station_tui.commands.registry import VERBS_AT
from station_tui.dispatcher.figures import verbs as v
from station_tui.dispatcher.figures.calculators import calculate
from station_tui.dispatcher.figures.figure import Figure
from station_tui.dispatcher.figures.reports import answer, write_sheet
from station_tui.dispatcher.line.paper import write_graph
from station_tui.railway.area import Area
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.station import Identity
from station_tui.settings.catalogue import Catalogue
from station_tui.store.guard import protect

_NO_LINE = Area(Identity("-", "-"), (), ())  # a calculator needs none


def demo(context: LineContext) -> None:
    from station_tui.dispatcher.demo.lesson import Lesson
    from station_tui.dispatcher.demo.practice import practice_line
    from station_tui.dispatcher.screen import show
    from station_tui.drill.practice import keep_papers

    with practice_line() as practice:
        desk, lesson = practice.desk, Lesson(practice)
        context.plain.words = Catalogue(context.words.language, desk.station)
        with practice.running():
            show(desk, context.words, lesson)
        kept = keep_papers(desk.folder)
    if kept:
        print(context.words("cli.practice-papers", folder=str(kept)))


def _for_paper(context: LineContext) -> Catalogue:
    """The books are official records: Chinese, unless English is asked for outright."""
    return context.words.in_language(context.plain.asked_language or "zh")


def graph(context: LineContext, first: str, last: str | None, out: Path | None) -> None:
    with context.open_line_desk(read_only=True) as desk:
        request, _ = read_request(desk.setup, _for_paper(context), desk.clock(), "graph", first, last, None, out)
        protect(out := out or Path(request.file_name("pdf")), Path(desk.setup.file), desk.folder)
        for notice in (*desk.notices, *desk.survey.remarks()):
            context.plain.complain(context.words.say(notice))
        write_graph(desk.shift(), request, out)
    print(context.words("cli.exported", file=str(out)))


def figures(context: LineContext, typed: list[str], out: Path | None, as_json: bool) -> None:
    context.plain.words = Catalogue(context.words.language, _NO_LINE)
    command = parse(" ".join(typed), _NO_LINE)
    if not isinstance(command, v.Calculation | v.Report):
        own = [name for name, verb in VERBS_AT["dispatcher"].items() if issubclass(verb.type, v.Calculation | v.Report)]
        raise DeskError("not-a-figure", value=typed[0][:40], known=[msg(f"verb.{name}") for name in own])
    if isinstance(command, v.Calculation) and not out:
        _say(context, calculate(command), as_json)
        return
    with context.open_line_desk(read_only=True) as desk:
        desk.take_receipts()
        for notice in desk.notices:
            context.plain.complain(context.words.say(notice))
        sheet = answer(desk.shift(), command)
        if out:
            if (file_format := out.suffix.lstrip(".").lower()) not in FORMATS:
                raise DeskError("unknown-format", value=file_format[:40], known=FORMATS)
            protect(out, Path(desk.setup.file), desk.folder)
            write_sheet(desk.shift(), sheet, _for_paper(context), file_format, out)
    if not as_json:
        print(context.words("cli.exported", file=str(out)) if out else context.words.say(sheet.title))
    if as_json or not out:
        _say(context, sheet.figures, as_json)


def _say(context: LineContext, found: list[Figure], as_json: bool) -> None:
    words = context.words
    if not as_json:
        print(*(words.say(figure.said) for figure in found), sep="\n")
        return
    rows = [
        {
            "name": each.name,
            "label": words.say(each.label),
            "subject": words.say(each.subject),
            "value": float(each.value) if isinstance(each.value, Decimal) else each.value,
            "detail": words.say(each.detail),
        }
        for each in found
    ]
    print(json.dumps({"figures": rows}, ensure_ascii=False))
