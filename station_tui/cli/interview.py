"""`init`: a few questions, then a commented station file."""

import json
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from station_tui.cli.context import Context
from station_tui.commands.values import read_choice
from station_tui.journal.files import make_folder, write_whole
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold, read_number, read_track
from station_tui.settings import locations
from station_tui.settings.resources import SHIPPED
from station_tui.settings.station_file import DRAFT_MARK, check_station
from station_tui.settings.textfile import read_text

T = TypeVar("T")
_BLOCKS = {
    "automatic": ("1", "自动", "自动闭塞"),
    "automatic-station": ("2", "自动站间", "自动站间闭塞"),
    "semi-automatic": ("3", "半自动", "半自动闭塞"),
}


def set_up_station(context: Context, diagram: Path | None = None, at: str | None = None) -> None:
    path = context.flags.station or locations.usual_station_file()
    if path.exists():
        raise DeskError("station-exists", file=str(path))
    text = _draft(context, diagram, at) if diagram else _Interview(context).conduct()
    station = check_station(tomllib.loads(text), str(path))
    write_whole(path, text.encode())
    data = locations.data_folder(context.flags.data, path, station.station.code)
    make_folder(data)
    locations.remember(path, data)
    print(context.words("cli.station-written", file=str(path), folder=str(data)))
    if diagram:
        print(context.words("cli.draft-written", count=text.count(DRAFT_MARK), mark=DRAFT_MARK, file=str(diagram)))


def _draft(context: Context, diagram: Path, at: str | None) -> str:
    from station_tui.timetable.draft import draft_station
    from station_tui.timetable.importing import read_calls

    if not at:
        raise DeskError("draft-needs-name")
    return draft_station(at, read_calls(diagram, [at]).bookings, context.words.language)


class _Interview:
    def __init__(self, context: Context) -> None:
        self._words, self._input = context.words, context.ask
        self._names: set[str] = set()
        template = read_text(SHIPPED / f"config/templates/station.{context.words.language}.toml")
        self._head, self._section, self._track, self._tail = template.split("#---\n")

    def _ask(self, question: str, read: Callable[[str], T | None], default: str = "", **about: str) -> T:
        while True:
            prompt = self._words(f"cli.ask-{question}", **about) + (f" [{default}]: " if default else ": ")
            try:
                answer = self._input(prompt)
            except (EOFError, UnicodeDecodeError):
                raise DeskError("init-unfinished") from None
            if (value := read(answer.strip() or default)) is not None:
                return value
            print(self._words("cli.ask-again"))

    def _new_name(self, text: str) -> str | None:
        if not text or len(text) > 100 or not text.isprintable() or fold(text) in self._names:
            return None
        return text

    def _new_code(self, text: str) -> str | None:
        return self._new_name(fold(text).upper()) if re.fullmatch(r"[a-z][a-z0-9_-]{0,15}", fold(text)) else None

    def conduct(self) -> str:
        name, code = self._ask("name", self._new_name), self._ask("code", self._new_code)
        self._names |= {fold(name), fold(code)}
        parts = [_fill(self._head, name=name, code=code)]
        while neighbour := self._ask("neighbour", lambda text: self._new_name(text) if text or len(parts) < 2 else ""):
            parts.append(self._ask_section(neighbour))
        count = self._ask("tracks", _between(1, 999), "3")

        def tracks(text: str) -> list[int] | None:
            numbers = [read_track(part) or 0 for part in re.split(r"[\s,，、]+", text.strip("-")) if part]
            return numbers if all(1 <= number <= count for number in numbers) else None

        main, passenger = self._ask("main", tracks, "1"), self._ask("passenger", tracks, "1")
        length = self._ask("length", _between(1, 20000), "850")
        wired = self._ask("electrified", _yes_or_no, "y")
        parts += [
            _fill(self._track, number=n, main=n in main, passenger=n in passenger, length=length)
            for n in range(1, count + 1)
        ]
        return "".join([*parts, self._tail]).replace("$electrified", json.dumps(wired))

    def _ask_section(self, name: str) -> str:
        code = self._ask("neighbour-code", self._new_code, name=name)
        self._names |= {fold(name), fold(code)}
        return _fill(
            self._section,
            name=name,
            code=code,
            direction=self._ask("direction", lambda text: read_choice(text, ("up", "down")), name=name),
            lines=self._ask("lines", _between(1, 2), "1"),
            block=self._ask("block", _block, "3"),
            minutes=self._ask("minutes", _between(1, 1440), "10"),
        )


def _fill(template: str, **values: object) -> str:
    """JSON and TOML write strings, numbers and booleans alike."""
    return re.sub(
        r"\$(\w+)", lambda m: json.dumps(values[m[1]], ensure_ascii=False) if m[1] in values else m[0], template
    )


def _between(low: int, high: int) -> Callable[[str], int | None]:
    return lambda text: number if (number := read_number(text)) and low <= number <= high else None


def _block(text: str) -> str | None:
    return next((block for block, others in _BLOCKS.items() if fold(text) in (block, *others)), None)


def _yes_or_no(text: str) -> bool | None:
    return {"y": True, "yes": True, "是": True, "n": False, "no": False, "否": False}.get(fold(text))
