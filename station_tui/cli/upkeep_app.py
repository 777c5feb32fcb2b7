"""The subcommands that look after a data directory."""

import sys
from contextlib import suppress
from typing import Annotated

import typer

from station_tui.cli.context import Context
from station_tui.cli.flags import DataFlag, LangFlag, StationFlag, flagged_session
from station_tui.railway.messages import DeskError
from station_tui.store.folder import DataFolder

upkeep_app = typer.Typer(rich_markup_mode=None)


@upkeep_app.command()
def verify(ctx: typer.Context, station: StationFlag = None, data: DataFlag = None, lang: LangFlag = None) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.store.verify import verify as check

        # Checking a copy needs no station file.
        given = context.flags
        folder = DataFolder(given.data) if given.data and not given.station else context.load()[1]
        folder.must_exist()
        verdict, words = check(folder, context.ticker("job.checking")), context.words
        for damage in verdict.damage:
            print(words.say(damage.message))
        for seq, what in verdict.accepted:
            print(words("cli.accepted-damage", seq=seq, what=what))
        if verdict.damage:
            raise SystemExit(1)
        print(words("cli.whole", entries=verdict.entries, files=verdict.files))


@upkeep_app.command()
def recover(
    ctx: typer.Context,
    by: Annotated[str, typer.Option("--by")],
    mend: Annotated[bool, typer.Option("--mend")] = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context, context.open_desk(accept_damage=True, mend=mend) as desk:
        for notice in desk.notices:
            print(context.words.say(notice))
        print(context.words("cli.recovered" if desk.accept_damage(by).entry else "cli.nothing-to-recover"))


@upkeep_app.command()
def rebuild(ctx: typer.Context, station: StationFlag = None, data: DataFlag = None, lang: LangFlag = None) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.store.rebuild import rebuild as make_again

        setup, folder = context.load()
        folder.must_exist()
        days, slips = make_again(setup, folder, context.ticker("job.rebuilding"))
        print(context.words("cli.rebuilt", days=days, slips=slips))


@upkeep_app.command()
def pin(
    ctx: typer.Context, name: str, station: StationFlag = None, data: DataFlag = None, lang: LangFlag = None
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.store.pins import Pins

        setup, folder = context.load()
        listed = [officer.name for officer in setup.station.officers]
        if listed and name not in listed:
            raise DeskError("not-listed", name=name, officers=listed)
        Pins(folder.pins).set(name, _ask_pin(context))
        print(context.words("cli.pin-set", name=name))


def _ask_pin(context: Context) -> str:
    if not sys.stdin.isatty():
        with suppress(EOFError):
            return context.ask("").strip()
        return ""
    from getpass import getpass

    first = getpass(context.words("cli.pin"))
    if first != getpass(context.words("cli.pin-again")):
        raise DeskError("pins-differ")
    return first
