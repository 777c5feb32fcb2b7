"""`dispatcher init`: a few questions, the line file, and the key that the stations are to trust."""

import json
import re
import tomllib
from pathlib import Path

from station_tui.cli.dispatcher.context import LineContext, usual_line_file
from station_tui.dispatcher.line_file import line_setup
from station_tui.journal.files import write_whole
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold
from station_tui.sync.keys import fingerprint, own_key, spaced

_RULEBOOKS = {"": "conventional", "普速": "conventional", "高速": "high-speed", "地铁": "metro"}
_TRIES = 3


def set_up_line(context: LineContext) -> None:
    """A line file that is there already is only checked, never replaced."""
    path = context.flags.line or usual_line_file()
    if not path.exists():
        write_whole(path, _interview(context, path).encode())
    with context.open_line_desk() as desk:
        key = spaced(fingerprint(own_key(desk.folder).public_key().public_bytes_raw()))
        code = desk.station.station.code
        print(context.words("office.set-up", file=str(path), folder=str(desk.folder.root), code=code, key=key))


def _interview(context: LineContext, path: Path) -> str:
    for _ in range(_TRIES):
        try:
            code, name, stations = (_ask(context, question) for question in ("code", "name", "stations"))
        except EOFError:
            break
        rulebook, folder = (_ask(context, question, "") for question in ("rulebook", "folder"))
        pairs = [re.split("[=＝:：]", each, maxsplit=1) for each in re.split(r"[\s,，、]+", stations) if each]
        lines = ["[line]", f"code = {_quoted(code)}", f"name = {_quoted(name)}"]
        lines += [f"stations = {_quoted([pair[0] for pair in pairs])}"]
        lines += [f"rulebook = {_quoted(_RULEBOOKS.get(fold(rulebook), fold(rulebook)))}", "", "[names]"]
        lines += [f"{_quoted(pair[0])} = {_quoted(pair[1])}" for pair in pairs if pair[1:]]
        lines += ["", "[sync]", f"folder = {_quoted(str(Path(folder).expanduser().absolute()))}"] if folder else []
        try:
            line_setup(tomllib.loads(text := "\n".join([*lines, ""])), path)
        except tomllib.TOMLDecodeError as failure:
            context.plain.complain(context.words("error.toml", file=str(path), cause=str(failure)))
        except DeskError as error:
            context.plain.complain(context.words.say(error.message))
        else:
            return text
    raise DeskError("line-not-set-up")


def _ask(context: LineContext, question: str, without_an_answer: str | None = None) -> str:
    try:
        return context.plain.ask(context.words(f"office.ask-{question}") + " ").strip()
    except EOFError:
        if without_an_answer is None:
            raise
        return without_an_answer


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
