"""The phrases of config/order-wordings.toml: matching a clause with them, and writing one out."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Literal

from msgspec import Struct

from station_tui.orders import slots
from station_tui.railway.messages import DeskError
from station_tui.railway.station import Station
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import convert

_FILE = "config/order-wordings.toml"
_LONGEST_CLAUSE = 200


class Phrase(Struct, frozen=True, forbid_unknown_fields=True):
    text: str
    gives: str = ""
    wordings: tuple[int, ...] = ()
    unasked: bool = False  # a permission that is given without the word 准许
    needs: str = ""  # a word that the order must have somewhere
    role: Literal["effect", "setting", "aside"] = "effect"


class Wordings(Struct, forbid_unknown_fields=True):
    effects: list[Phrase]
    settings: list[str]
    asides: list[str]
    sentences: dict[str, str]
    metro: dict[str, str]


class Found(Struct, frozen=True):
    phrase: Phrase
    values: dict[str, str]


def load_wordings(resources: Resources) -> Wordings:
    return convert(resources.table(_FILE), Wordings, str(resources.path(_FILE)))


def load_phrases(resources: Resources) -> list[Phrase]:
    file = load_wordings(resources)
    settings = [Phrase(text, role="setting") for text in file.settings]
    return [*file.effects, *settings, *(Phrase(text, role="aside") for text in file.asides)]


def write_out(text: str, values: Mapping[str, str], choose: Callable[[Sequence[str]], str] | None = None) -> str:
    """`choose` picks among the ways that have their values; without it, the usual one is written."""

    def resolve(match: re.Match[str]) -> str:
        ways = match[2].split("|") + [""] * (match[1] == "(")
        possible = [way for way in ways if all(slot in values for slot in re.findall(r"{(\w+)}", way))] or ways
        usual = [way for way in possible if "{" in way or not way or match[1] == "<"]
        return choose(possible) if choose else usual[0]

    while (shorter := re.sub(r"([(<])([^()<>]*)[)>]", resolve, text, count=1)) != text:
        text = shorter
    return re.sub(r"{(\w+)}", lambda slot: values.get(slot[1], ""), text)


@lru_cache(512)
def _compiled(text: str, patterns: tuple[tuple[str, str], ...]) -> re.Pattern[str]:
    known, count = dict(patterns), iter(range(1000))
    marks = {"(": "(?:", ")": ")?", "<": "(?:", ">": ")", "|": "|"}

    def part(match: re.Match[str]) -> str:
        # Brackets round a value or a word are the writer's, and mean nothing.
        return (
            rf"\(?(?P<{match[1]}_{next(count)}>{known[match[1]]})\)?"
            if match[1]
            else marks.get(match[0]) or re.escape(match[0])
        )

    try:
        return re.compile(re.sub(r"{(\w+)}|.", part, text))
    except (KeyError, re.error):
        raise DeskError("bad-wording", file=_FILE, value=text[:60]) from None


class Grammar:
    def __init__(self, station: Station, resources: Resources) -> None:
        self.patterns = slots.patterns(station)
        self._known, self._phrases = tuple(self.patterns.items()), load_phrases(resources)

    def parse(self, clause: str) -> list[Found] | None:
        """The fewest phrases that make up the whole clause, if any do."""
        if len(clause) > _LONGEST_CLAUSE:
            return None
        usable = [(p, _compiled(p.text, self._known)) for p in self._phrases if _may_be_in(p.text, clause)]
        ways: dict[int, list[Found]] = {0: []}
        for start in (start for start in range(len(clause)) if start in ways):
            if clause[start] in "()":
                ways.setdefault(start + 1, ways[start])
            for end, found in _matches(usable, clause, start):
                if end not in ways or len(ways[start]) + 1 < len(ways[end]):
                    ways[end] = [*ways[start], found]
        return ways.get(len(clause))


@lru_cache(512)
def _fixed_words(text: str) -> tuple[str, ...]:
    while (shorter := re.sub(r"\([^()]*\)|<[^<>()]*>|{\w+}", " ", text)) != text:
        text = shorter
    return tuple(text.split())


def _may_be_in(text: str, clause: str) -> bool:
    """So that only the few phrases that could match are compiled."""
    return all(word in clause for word in _fixed_words(text))


def _matches(usable: list[tuple[Phrase, re.Pattern[str]]], clause: str, start: int) -> Iterator[tuple[int, Found]]:
    for phrase, pattern in usable:
        if not (longest := pattern.match(clause, start)):
            continue
        # A name of unknown length may end sooner or later than the first match has it.
        ends = (
            ()
            if phrase.role == "aside" and "{name}" not in phrase.text
            else range(start + 1, min(longest.end() + 8, len(clause)) + 1)
        )
        for match in (
            longest,
            *(pattern.fullmatch(clause, start, end) for end in ends if "{doing}" not in phrase.text),
        ):
            if match and match.end() > start:
                values = {
                    key.rpartition("_")[0]: value for key, value in match.groupdict().items() if value is not None
                }
                yield match.end(), Found(phrase, values)
