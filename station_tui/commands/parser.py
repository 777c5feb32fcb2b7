"""From a typed line to a command, and back to its plain spelling."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from typing import Any

from msgspec.structs import replace

from station_tui.commands.registry import VERBS_AT, Command, Field, Verb, verb_of
from station_tui.commands.station import Correct, ReceiveOrder
from station_tui.commands.tokens import Token, split
from station_tui.commands.values import Moment, read_moment, read_value, try_value, write_chinese, write_value
from station_tui.commands.vocabulary import KEYS, spellings
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.spelling import fold
from station_tui.railway.station import DeskKind, Station
from station_tui.railway.terms import BLOCK_CHANGES, OrderKind
from station_tui.railway.time import read_date, read_time

TIME_KEYS = (*spellings("time"), "at", "时间")

# Of each group, at least one must be given.
_ORDER_NEEDS = {
    **dict.fromkeys(BLOCK_CHANGES, (("section",),)),
    **dict.fromkeys((OrderKind.CLOSE, OrderKind.OPEN), (("section", "track"),)),
    OrderKind.SINGLE_LINE: (("section",), ("line",)),
    OrderKind.ALLOW: (("allowance",),),
    OrderKind.SPEED: (("kmh", "steps"),),
    OrderKind.REVOKE: (("of",),),
}
_VERB_NEEDS = {
    "plan": (("arrive", "depart", "track", "origin", "to", "through", "cancelled"),),
    "skip-numbers": (("record", "serial"),),
    "consist": (("detached", "attached", "hc", "weight"),),
    "formation": (("car_list", "heading", "engines", "kmh", "gradient", "end", "turned"),),
    "shunt-plan": (("engine", "train"),),
    "shunt-propose": (("set_out", "pick_up"),),
    "ctc": (("origin", "track", "to"),),
    "clear": (("track", "section"),),
    "works-request": (("section", "track", "equipment"),),
}


@cache
def _by_spelling(desk: DeskKind, count: int) -> dict[str, Verb]:
    """Made again when the count shows that more verbs have been registered."""
    return {spelling: verb for verb in VERBS_AT[desk].values() for spelling in verb.spellings}


def find_verb(token: str, desk: DeskKind = "station") -> Verb | None:
    return _by_spelling(desk, len(VERBS_AT[desk])).get(fold(token))


def take_time(tokens: list[Token]) -> tuple[Moment | None, list[Token]]:
    """The time that may lead a line, and the rest."""
    words = [fold(token.value) if token.key is None else "" for token in tokens[:2]]
    if not words or not words[0][:1].isdigit():
        return None, tokens
    if len(words) == 2 and (day := read_date(words[0])) and (clock := read_time(words[1])) is not None:
        return Moment(clock, day), tokens[2:]
    if moment := read_moment(words[0]):
        return moment, tokens[1:]
    raise DeskError("bad-line-time", value=" ".join(each for each in words if each[:1].isdigit())[:40])


def take_verb(tokens: list[Token], desk: DeskKind = "station") -> tuple[Verb, list[Token]]:
    if not tokens or tokens[0].key is not None:
        raise DeskError("no-verb")
    head, rest = tokens[0].value, tokens[1:]
    if verb := find_verb(head, desk):
        return verb, rest
    # Chinese is typed without spaces: 到达K305.
    for length in range(min(len(head), 7), 1, -1):
        if not head[:length].isascii() and (verb := find_verb(head[:length], desk)):
            return verb, [Token(None, head[length:]), *rest]
    near = get_close_matches(fold(head)[:40], _by_spelling(desk, len(VERBS_AT[desk])), n=1)
    raise DeskError("unknown-verb-near" if near else "unknown-verb", value=head[:40], near=near)


def parse(line: str, station: Station) -> Command:
    return read_command(split(line), station)


def read_command(tokens: list[Token], station: Station) -> Command:
    verb, rest = take_verb(tokens, station.desk)
    values: dict[str, Any] = {}
    if verb.type is Correct:
        is_own = [not index or fold(token.key or "") in spellings("reason") for index, token in enumerate(rest)]
        values["changes"] = tuple((t.key, t.value) for t, own in zip(rest, is_own, strict=True) if not own)
        if any(fold(key or value) in spellings("pin") for key, value in values["changes"]):
            raise DeskError("pin-misplaced")
        rest = [token for token, own in zip(rest, is_own, strict=True) if own]
    values |= read_fields(verb, rest, station)
    for field in verb.fields:
        if field.required and field.name not in values:
            raise DeskError("missing", name=field.key.label, usage=msg(f"usage.{verb.name}"))
    return complete_keys(verb.type(**values)) if station.desk == "station" else verb.type(**values)


def read_fields(verb: Verb, tokens: Iterable[Token], station: Station) -> dict[str, Any]:
    values: dict[str, Any] = {}
    bare = []
    for token in tokens:
        if token.key is None:
            bare.append(token)
            continue
        field = fields_by_spelling(verb.name, station.desk).get(fold(token.key))
        if field is None:
            raise DeskError("unknown-key", value=token.key[:40], usage=msg(f"usage.{verb.name}"))
        if field.name in values:
            raise DeskError("twice", name=field.key.label)
        values[field.name] = read_value(field.key, token.value, station)
    for token in bare:
        name, value = _read_bare(verb, token, values, station)
        values[name] = value
    return values


def _read_bare(verb: Verb, token: Token, values: dict[str, Any], station: Station) -> tuple[str, object]:
    unfilled = [field for field in verb.fields if field.name not in values]
    if unfilled and unfilled[0].leading:
        return unfilled[0].name, read_value(unfilled[0].key, token.value, station)
    named = None if token.quoted else fields_by_spelling(verb.name, station.desk).get(fold(token.value))
    if named and named.key.type == "flag":
        return named.name, True
    required = [field for field in unfilled if field.required]
    # A guess between two fields could put a number in the wrong one, so only a single fit counts.
    for candidates in (required, [field for field in unfilled if field.key.obvious]):
        fits = [
            (field, value)
            for field in candidates
            if field.key.type not in ("name", "text")
            and (value := try_value(field.key, token.value, station)) is not None
        ]
        if len(fits) == 1 or (fits and all(field.key.type == "station" for field, _ in fits)):
            return fits[0][0].name, fits[0][1]
    if named:
        raise DeskError("empty-value", name=named.key.label)
    if len(required) == 1:
        return required[0].name, read_value(required[0].key, token.value, station)
    raise DeskError("stray-word", value=token.value[:40], usage=msg(f"usage.{verb.name}"))


def complete_keys(command: Command) -> Command:
    """Checks the keys that are needed only together with others."""
    verb = verb_of(command)
    needs = _ORDER_NEEDS.get(command.order_kind) if isinstance(command, ReceiveOrder) else _VERB_NEEDS.get(verb.name)
    if getattr(command, "line", None) and hasattr(command, "section"):
        needs = (*(needs or ()), ("section",))
    for group in needs or ():
        if not any(getattr(command, name) for name in group):
            raise DeskError("missing-one-of", names=[KEYS[name].label for name in group])
    if isinstance(command, Correct) and not command.changes:
        raise DeskError("nothing-to-correct")
    return command


def corrected(command: Command, correction: Correct, station: Station) -> tuple[Command, Moment | None]:
    """The command with the correction's changes, and its new time if that is one of them."""
    tokens = [Token(key, value) for key, value in correction.changes]
    times = [token for token in tokens if fold(token.key or "") in TIME_KEYS]
    moment = read_value(KEYS["time"], times[-1].value, station) if times else None
    assert moment is None or isinstance(moment, Moment)
    rest = [Token(t.value, "yes") if t.key is None else t for t in tokens if t not in times]
    return complete_keys(replace(command, **read_fields(verb_of(command), rest, station))), moment


@cache
def fields_by_spelling(verb_name: str, desk: DeskKind = "station") -> dict[str, Field]:
    return {spelling: field for field in VERBS_AT[desk][verb_name].fields for spelling in field.key.spellings}


def write(command: Command, chinese: Station | None = None) -> str:
    """The spelling that the journal keeps or, given the station for its names, the Chinese one. No secrets."""
    verb = verb_of(command)
    parts = [verb.chinese[0] if chinese else verb.name]
    for field in verb.fields:
        value = getattr(command, field.name)
        if value is None or value is False or value == () or field.key.type == "secret":
            continue
        name = field.key.chinese_word if chinese else field.key.word
        if field.key.type == "flag":
            parts.append(name)
            continue
        text = write_chinese(field.key, value, chinese) if chinese else write_value(value)
        parts.append(text if field.leading else f"{name}={text}")
    if isinstance(command, Correct):
        parts[2:2] = [_write_change(name, text, chinese) for name, text in command.changes]
    return " ".join(parts)


def _write_change(name: str | None, text: str, chinese: Station | None) -> str:
    """The entry's verb is not known here, so in Chinese the first key that can read the change names it."""
    if chinese:
        for key in (each for each in KEYS.values() if fold(name or text) in spellings(each.word)):
            if name is None:
                return key.chinese_word
            if (value := try_value(key, text, chinese)) is not None:
                return f"{key.chinese_word if name.isascii() else name}={write_chinese(key, value, chinese)}"
    return f"{name}={write_value(text)}" if name else write_value(text)
