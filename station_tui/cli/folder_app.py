"""The arguments of the subcommands that work on a sync folder."""

from pathlib import Path
from typing import Annotated

import typer

from station_tui.cli.flags import DataFlag, JsonFlag, LangFlag, StationFlag, flagged_session

folder_app = typer.Typer()


@folder_app.command()
def sync(
    ctx: typer.Context,
    folder: Annotated[Path | None, typer.Argument()] = None,
    check: Annotated[bool, typer.Option("--check")] = False,
    anew: Annotated[bool, typer.Option("--anew")] = False,
    as_json: JsonFlag = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import folder as work

        raise SystemExit(work.sync(context, folder, check, as_json, anew))


@folder_app.command()
def trust(
    ctx: typer.Context,
    neighbour: str,
    fingerprint: str,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import folder as work

        work.trust(context, neighbour, fingerprint)


@folder_app.command()
def restore(
    ctx: typer.Context,
    folder: Path,
    key: Annotated[str | None, typer.Option("--key")] = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import folder as work

        work.restore(context, folder, key)


@folder_app.command()
def audit(
    ctx: typer.Context,
    folder: Path,
    as_json: JsonFlag = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import folder as work

        raise SystemExit(work.audit(context, folder, as_json))


@folder_app.command()
def view(
    ctx: typer.Context,
    folder: Path,
    at: Annotated[str | None, typer.Option("--at")] = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import folder as work

        work.view(context, folder, at)
