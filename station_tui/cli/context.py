"""What the common flags lead to: the station, its data and the language."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import Struct

from station_tui.cli.ticker import Ticker
from station_tui.railway.messages import DeskError
from station_tui.railway.station import Language
from station_tui.settings import locations
from station_tui.settings.catalogue import Catalogue, check_overrides
from station_tui.settings.resources import SHIPPED
from station_tui.settings.station_file import Setup, load_setup
from station_tui.store.folder import DataFolder

if TYPE_CHECKING:
    from station_tui.desk import Desk


class Lang(StrEnum):
    zh = "zh"
    en = "en"


COULD_NOT_RUN = 2
LONG_EXPORT_DAYS = 7


class Flags(Struct):
    station: Path | None = None
    data: Path | None = None
    lang: Lang | None = None


class Context:
    def __init__(self, flags: Flags) -> None:
        self.flags = flags
        self.asked_language: Language | None = None if flags.lang is None else "zh" if flags.lang == "zh" else "en"
        self.words = Catalogue(self.asked_language or locations.machine_language())
        self.ticker = Ticker(lambda message: self.words.say(message))

    def load(self) -> tuple[Setup, DataFolder]:
        path = locations.station_file(self.flags.station)
        setup = self.load_station(path)
        return setup, DataFolder(locations.data_folder(self.flags.data, path, setup.station.station.code))

    def open_desk(self, accept_damage: bool = False, mend: bool = False) -> "Desk":
        from station_tui.desk import Desk

        setup, folder = self.load()
        if accept_damage:
            folder.must_exist()
        desk = Desk(setup, folder.root, accept_damage=accept_damage, watchful=True, mend=mend)
        if desk.edit_set_aside:
            self.words = Catalogue(self.words.language, desk.station, setup.resources)
        return desk

    def load_station(self, path: Path) -> Setup:
        setup = load_setup(path)
        language = self.asked_language or setup.station.station.language or self.words.language
        self.words = Catalogue(language, setup.station, setup.resources)
        check_overrides(setup.resources)
        if setup.resources.path("forms/wording.toml") != SHIPPED / "forms/wording.toml":
            from station_tui.printing.wording import load_forms

            load_forms(setup.resources)
        return setup

    def progress(self, done: int, days: int) -> None:
        if days >= LONG_EXPORT_DAYS:
            self.ticker.close()
            end = "\r" if sys.stderr.isatty() and done < days else "\n"
            print(self.words("cli.progress", done=done, days=days), end=end, file=sys.stderr, flush=True)

    def ask(self, prompt: str) -> str:
        """Raises EOFError if there is no answer. A pipe is read as a file is, not in the machine's code page."""
        if sys.stdin.isatty():
            return input(prompt)
        print(prompt, end="", flush=True)
        if not isinstance(answer := next(self.piped, None), str):
            raise answer or EOFError
        return answer

    @cached_property
    def piped(self) -> Iterator[str | DeskError]:
        from station_tui.cli.script import stream_lines

        assert isinstance(sys.stdin.buffer, io.BufferedIOBase)
        return stream_lines(sys.stdin.buffer)

    def protect(self, target: Path) -> None:
        """Also where the subcommand itself needs no station."""
        from station_tui.store.guard import protect

        station_file, data = self.flags.station, DataFolder(self.flags.data) if self.flags.data else None
        with suppress(DeskError):
            station_file = locations.station_file(station_file)
            data = Context(self.flags).load()[1]
        protect(target, station_file, data)

    def complain(self, text: str) -> None:
        self.ticker.close()
        print(text, file=sys.stderr)


@contextmanager
def session(flags: Flags) -> Iterator[Context]:
    """Whatever goes wrong ends as one sentence and exit code 2."""
    context = Context(flags)
    try:
        with closing(context.ticker):
            yield context
    except KeyboardInterrupt:
        context.complain("\n" * sys.stderr.isatty() + context.words("error.stopped"))
        raise SystemExit(COULD_NOT_RUN) from None
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise SystemExit(COULD_NOT_RUN) from None
    except DeskError as error:
        context.complain(context.words.say(error.message))
        raise SystemExit(COULD_NOT_RUN) from None
    except OSError as failure:
        cause = failure.strerror or str(failure)
        context.complain(context.words("error.file-failed", file=str(failure.filename or "-"), cause=cause))
        raise SystemExit(COULD_NOT_RUN) from None
    except Exception as failure:
        if os.environ.get("STATION_TUI_DEBUG"):
            raise
        context.complain(context.words("error.unexpected", cause=f"{type(failure).__name__}: {failure}"))
        raise SystemExit(COULD_NOT_RUN) from None
