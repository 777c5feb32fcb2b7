"""The subcommands that make pages for the printer."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station_tui.cli.context import Context
from station_tui.cli.flags import DataFlag, LangFlag, StationFlag, flagged_session

if TYPE_CHECKING:
    from station_tui.guidance.paper_kit import Pages
    from station_tui.printing.press import Press

paper_app = typer.Typer(rich_markup_mode=None)
OutFlag = Annotated[Path | None, typer.Option("--out")]


class Paper(StrEnum):
    white = "white"
    green = "green"
    red = "red"


def _put_out(context: Context, press: "Press", pages: "list[Pages]", folder: Path, prints: bool) -> None:
    from station_tui.printing.outstanding import Outstanding

    for each in pages:
        context.protect(folder / f"{each.name}.pdf")
        print(context.words("cli.exported", file=str(each.save(folder))))
    with Outstanding(press.jobs).recalled_on_exit():
        for note in (note for each in pages if prints for note in each.print(press)):
            print(context.words.say(note))


@paper_app.command("paper-kit")
def paper_kit(
    ctx: typer.Context,
    out: OutFlag = None,
    prints: Annotated[bool, typer.Option("--print")] = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.desk import beijing_now
        from station_tui.guidance.paper_kit import kit
        from station_tui.printing.press import Press
        from station_tui.store.history import History

        setup, folder = context.load()
        press, words = Press(setup, folder.slips), context.words.in_language(context.asked_language or "zh")
        pages = list(kit(press, History(folder).now().state, beijing_now(), words))
        _put_out(context, press, pages, out or folder.exports / "paper-kit", prints)


@paper_app.command("test-page")
def print_test_page(
    ctx: typer.Context,
    colour: Annotated[Paper, typer.Argument()] = Paper.white,
    out: OutFlag = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.guidance.paper_kit import test_page
        from station_tui.printing.press import Press

        setup, folder = context.load()
        press = Press(setup, folder.slips)
        page = test_page(press, colour.value, context.words)
        _put_out(context, press, [page], out or folder.exports / "paper-kit", prints=True)
