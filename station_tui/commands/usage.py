"""Commands in outline, for hints and help."""

from station_tui.commands.parser import fields_by_spelling
from station_tui.commands.registry import VERBS_AT, Verb
from station_tui.commands.station import Correct
from station_tui.commands.vocabulary import Key
from station_tui.railway.station import Station


def usage(verb: Verb, chinese: bool = False) -> str:
    parts = [verb.chinese[0] if chinese else verb.name]
    for field in verb.offered_fields:
        key = field.key
        name = key.chinese_word if chinese else key.word
        few = key.choices if key.type == "choice" and len(key.choices) < 4 else ()
        value = "|".join(map(key.chinese, few) if chinese else few)
        text = name if key.type == "flag" else f"{name}={value or '…'}"
        parts.append(value or name.upper() if field.leading else text if field.required else f"[{text}]")
    if verb.type is Correct:
        parts.insert(2, "项目=新值…" if chinese else "KEY=VALUE…")
    return " ".join(parts)


def outline_in_chinese(outline: str, station: Station | None) -> str:
    """A command that may have gaps in it, so that it cannot be parsed. Words that are not the verb's own stay."""
    name, *words = outline.split()
    desk = station.desk if station else "station"
    if name not in VERBS_AT[desk]:
        return outline
    verb, fields = VERBS_AT[desk][name], fields_by_spelling(name, desk)
    places = station.names if station else {}

    def value_of(key: Key, value: str) -> str:
        return key.chinese(value) if value in key.choices else places.get(value, value)

    def translated(word: str) -> str:
        key, equals, value = word.partition("=")
        if (field := fields.get(key)) and (equals or field.key.type == "flag"):
            return field.key.chinese_word + equals + value_of(field.key, value)
        return next((each.key.chinese(word) for each in verb.fields if word in each.key.choices), word)

    return " ".join([verb.chinese[0], *map(translated, words)])
