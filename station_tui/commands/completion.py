"""What could come next in a half-typed line."""

from msgspec import Struct

from station_tui.commands.parser import fields_by_spelling, find_verb
from station_tui.commands.registry import VERBS_AT, Field, Verb
from station_tui.commands.vocabulary import spellings
from station_tui.railway.spelling import fold
from station_tui.railway.station import DeskKind, Station


class Candidate(Struct, frozen=True):
    line: str  # the whole line with it taken
    label: str


def verb_in(line: str, desk: DeskKind = "station") -> Verb | None:
    words = [word for word in line.split() if not fold(word)[:1].isdigit()]
    return find_verb(words[0], desk) if words else None


def complete(line: str, station: Station, known: dict[str, list[str]], chinese: bool) -> list[Candidate]:
    """`known` gives the live values of a key, by its type or word: trains, serials, order numbers."""
    head, _, last = line.replace("\u3000", " ").replace("＝", "=").rpartition(" ")
    head += " " * bool(head)
    desk = station.desk
    typed, verb = fold(last), verb_in(head, desk)
    if verb is None:
        return _verbs(head, typed, chinese, desk) if typed and not any(w[:1].isalpha() for w in head.split()) else []
    name, equals, value = last.partition("=")
    if equals:
        field = fields_by_spelling(verb.name, desk).get(fold(name))
        return _values(field, f"{head}{name}=", fold(value), station, known, chinese) if field else []
    given = head.split()
    given = given[next(index for index, word in enumerate(given) if find_verb(word, desk)) + 1 :]
    leading = [field for field in verb.fields if field.leading]
    if len(given) < len(leading):
        return _values(leading[len(given)], head, typed, station, known, chinese)
    used = {fields_by_spelling(verb.name, desk).get(fold(word.partition("=")[0])) for word in given}
    candidates = []
    for field in verb.offered_fields:
        key = field.key
        if not field.leading and field not in used and any(s.startswith(typed) for s in key.spellings):
            shown = key.chinese_word if chinese else key.word
            tail = " " if key.type == "flag" else "="
            candidates.append(Candidate(head + shown + tail, shown + tail.strip()))
    return candidates


def _verbs(head: str, typed: str, chinese: bool, desk: DeskKind) -> list[Candidate]:
    verbs = [verb for verb in VERBS_AT[desk].values() if any(each.startswith(typed) for each in verb.spellings)]
    verbs.sort(key=lambda verb: typed not in verb.spellings)
    if chinese:
        return [Candidate(f"{head}{verb.chinese[0]} ", f"{verb.pinyin} {verb.chinese[0]}") for verb in verbs]
    return [Candidate(f"{head}{verb.name} ", verb.name) for verb in verbs]


def _values(
    field: Field, head: str, typed: str, station: Station, known: dict[str, list[str]], chinese: bool
) -> list[Candidate]:
    key = field.key
    options: list[tuple[tuple[str, ...], str, str]]  # spellings, text to insert, label
    if key.type == "station":
        options = [((code, name), code, f"{code} {name}") for code, name in station.names.items()]
    elif key.type == "track":
        options = [((str(t.number), t.label), str(t.number), t.label) for t in station.tracks]
    elif key.choices:
        options = [
            (spellings(c), key.chinese(c), key.chinese(c)) if chinese else (spellings(c), c, c) for c in key.choices
        ]
    else:
        options = [((value,), value, value) for value in known.get(key.word) or known.get(key.type, [])]
    return [
        Candidate(f"{head}{text} ", label)
        for names, text, label in options
        if any(fold(name).startswith(typed) for name in names)
    ]
