"""Lines that may have a PIN in them, rightly typed or not. Such a line is neither kept nor repeated."""

import re

from msgspec.structs import replace

from station_tui.commands.completion import verb_in
from station_tui.commands.registry import Command, verb_of
from station_tui.commands.station import Correct, Duty, Strike
from station_tui.railway.messages import Msg
from station_tui.railway.spelling import fold
from station_tui.railway.station import Station

HIDDEN = "…"
_KEYED = re.compile(r"(?:(?<![a-z_-])pin|(?<!无)口令)\s*[=:]")
_DIGITS = re.compile(r"\d{4}")
_AT_DUTY = re.compile(r"^\W*(?:[\d:-]+\s+){0,2}(?:duty|jb|接班)")


def names_a_pin(line: str) -> bool:
    return bool(_KEYED.search(fold(line)))


def may_hold_a_pin(line: str, station: Station) -> bool:
    """A line with no verb may be anything, even a PIN alone."""
    if names_a_pin(line) or not station.station.require_pin:
        return names_a_pin(line)
    verb = verb_in(line)
    return bool(_AT_DUTY.match(fold(line))) or (
        verb.type in (Correct, Strike) if verb else _DIGITS.search(line) is not None
    )


def without_values(error: Msg) -> Msg:
    return replace(error, args=error.args | {"value": HIDDEN}) if "value" in error.args else error


def texts_of(command: Command) -> list[str]:
    free = (getattr(command, field.name) for field in verb_of(command).fields if field.key.type in ("name", "text"))
    changes = [value for _, value in command.changes] if isinstance(command, Correct) else []
    return [text for text in (*free, *changes) if text]


def texts_at_risk(command: Command) -> list[str]:
    """Where a PIN lands when its key is left out or mistaken."""
    if isinstance(command, Duty):
        return [text for text in (command.name, command.no_pin, command.anyway) if text]
    return [text for text in (command.reason, command.anyway) if text] if isinstance(command, Correct | Strike) else []
