"""The flags that every subcommand takes."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated

import typer

from station_tui.cli.context import Context, Flags, Lang, session

StationFlag = Annotated[Path | None, typer.Option("--station")]
DataFlag = Annotated[Path | None, typer.Option("--data")]
JsonFlag = Annotated[bool, typer.Option("--json")]
LangFlag = Annotated[Lang | None, typer.Option("--lang")]


def flagged_session(
    ctx: typer.Context, station: Path | None, data: Path | None, lang: Lang | None
) -> AbstractContextManager[Context]:
    """Flags may stand before or after the subcommand."""
    outer = ctx.obj or Flags()
    return session(Flags(station or outer.station, data or outer.data, lang or outer.lang))
