"""The arguments of the subcommands that work on a sync folder."""

from pathlib import Path
from typing import Annotated

import typer

from station_tui.cli.flags import DataFlag, LangFlag, StationFlag, flagged_session

folder_app = typer.Typer()
JsonFlag = Annotated[bool, typer.Option("--json", help="Reply in JSON.")]


@folder_app.command()
def sync(
    ctx: typer.Context,
    folder: Annotated[Path | None, typer.Argument(help="By default the station file's.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Read back every day, and mend ours.")] = False,
    anew: Annotated[bool, typer.Option("--anew", help="The folder is a new, empty one: fill it.")] = False,
    as_json: JsonFlag = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    """Publish our entries and read the neighbours'. Exit 1 if something was set aside. 同步"""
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
    """Accept a neighbour's new key, once its fingerprint has been checked by telephone. 信任邻站密钥"""
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import folder as work

        work.trust(context, neighbour, fingerprint)


@folder_app.command()
def restore(
    ctx: typer.Context,
    folder: Path,
    key: Annotated[str | None, typer.Option("--key", help="Which machine's, after a fork.")] = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    """Rebuild an empty data directory from the folder. 由同步目录恢复"""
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
    """Compare both ends of each section. Exit 1 if there are findings. 站间核对"""
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import folder as work

        raise SystemExit(work.audit(context, folder, as_json))


@folder_app.command()
def view(
    ctx: typer.Context,
    folder: Path,
    at: Annotated[str | None, typer.Option("--at", help="The station's code or name.")] = None,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    """Look at any station of the folder, read-only. 只读查看"""
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.cli import folder as work

        work.view(context, folder, at)
