"""What the dispatcher's flags lead to: the line, its data and the language."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from msgspec import Struct

from station_tui.cli.context import Context, Flags, Lang, session
from station_tui.railway.messages import DeskError
from station_tui.settings import locations
from station_tui.settings.catalogue import Catalogue, check_overrides

if TYPE_CHECKING:
    from station_tui.dispatcher.desk import DispatcherDesk
    from station_tui.dispatcher.line_file import LineSetup

LineFlag = Annotated[Path | None, typer.Option("--line")]


class LineFlags(Struct):
    line: Path | None = None
    data: Path | None = None
    lang: Lang | None = None


def usual_line_file() -> Path:
    return locations.usual_station_file().with_name("line.toml")


class LineContext:
    """Errors are said in the words of the plain context, which learns the line's names and language."""

    def __init__(self, plain: Context, flags: LineFlags) -> None:
        self.plain, self.flags = plain, flags

    @property
    def words(self) -> Catalogue:
        return self.plain.words

    def load_line(self, path: Path | None = None) -> "LineSetup":
        from station_tui.dispatcher.line_file import load_line

        if not (path or self.flags.line or usual_line_file().exists()):
            raise DeskError("no-line")
        setup = load_line(path or self.flags.line or usual_line_file())
        language = self.plain.asked_language or setup.station.station.language or self.words.language
        self.plain.words = Catalogue(language, setup.station, setup.resources)
        check_overrides(setup.resources)
        return setup

    def data_folder(self, setup: "LineSetup") -> Path:
        return locations.data_folder(self.flags.data, Path(setup.file), setup.station.station.code)

    def open_line_desk(self, read_only: bool = False, accept_damage: bool = False) -> "DispatcherDesk":
        from station_tui.dispatcher.desk import DispatcherDesk

        setup = self.load_line()
        data = self.data_folder(setup)
        return DispatcherDesk(setup, data, read_only=read_only, watchful=True, accept_damage=accept_damage)


@contextmanager
def line_session(ctx: typer.Context, line: Path | None, data: Path | None, lang: Lang | None) -> Iterator[LineContext]:
    """Flags may stand before or after the subcommand."""
    outer = ctx.obj or Flags()
    flags = LineFlags(line or getattr(outer, "line", None), data or outer.data, lang or outer.lang)
    ctx.obj = flags
    with session(Flags(None, flags.data, flags.lang)) as plain:
        yield LineContext(plain, flags)
