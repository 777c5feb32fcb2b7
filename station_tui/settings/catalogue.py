"""Turns messages into Chinese or English. Both stand side by side in config/text/, a file per area."""

import hashlib
import re
from contextlib import suppress
from functools import cache, cached_property

import msgspec

from station_tui.commands.parser import read_command, take_time, write
from station_tui.commands.registry import ONLY_THE_DISPATCHERS, VERBS_AT, Command, Verb
from station_tui.commands.tokens import split, without_controls
from station_tui.commands.usage import outline_in_chinese, usage
from station_tui.commands.vocabulary import CHINESE
from station_tui.railway.messages import Argument, DeskError, Msg, Words, msg
from station_tui.railway.station import Language, Station
from station_tui.settings.resources import SHIPPED, Resources, read_toml
from station_tui.settings.station_file import convert

# Loaded on first use, so that the first screen does not wait for them. Any other area is in screen.toml.
_FILES = {
    "refusal": "refusals", "caution": "cautions", "cause": "cautions",
    "error": "errors", "setting": "errors", "damage": "errors", "cli": "errors",
    "book": "books", "column": "books", "cell": "books", "import": "timetable", "report": "timetable",
    "sync": "sync", "audit": "sync",
    "help": "help", "manual": "help", "situation": "checklists", "guide": "demo", "phrase": "phrases",
    "say": "phrases", "prompt": "phrases",
    "caller": "phrases", "call": "phrases", "drill": "drill", "debrief": "drill",
    "lookup": "lookup", "quiz": "lookup", "option": "options", "library": "libraries",
}  # fmt: skip
_OF_VERBS = "verbs"  # adds to any area, so that all the texts of a verb can go into one file
Areas = dict[str, dict[str, list[str]]]
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
# The arguments in which a library or the system speaks, in English. In any other text it is `cause`.
_QUOTED = {"setting.type": ("wanted", "value"), "setting.other": ("reason",), "sync.unreadable": ("detail",)}
_LINES = {("refusal.rests-on-it", "command"), ("error.drill-step", "line")}  # commands in their plain spelling
_COMMAND = re.compile(r" ?`([a-z][^`]*)` ?")


class Catalogue:
    def __init__(self, language: Language, station: Station | None = None, resources: Resources | None = None) -> None:
        self.language = language
        self._station = station
        self._resources = resources or Resources()
        # A rulebook may have its own wording of a shared text.
        self._variant = f"@{station.station.rulebook}" if station else ""
        self._verbs = VERBS_AT[station.desk if station else "station"]
        self._areas: Areas = {}
        self._adding: dict[str, Areas] = {}

    def in_language(self, language: Language) -> "Catalogue":
        other = Catalogue(language, self._station, self._resources)
        other._areas, other._adding = self._areas, self._adding
        return other

    def in_both_languages(self) -> list["Catalogue"]:
        return [self.in_language("zh"), self.in_language("en")]

    @cached_property
    def fingerprint(self) -> str:
        """It changes with any of the texts, terms and names that messages are put into."""
        # The same whether or not this process has loaded the other desk's verbs.
        verbs = [(verb.name, verb.chinese, verb.deed) for verb in self._verbs.values()]
        terms = sorted(pair for pair in CHINESE.items() if pair[0] not in ONLY_THE_DISPATCHERS)
        digest = hashlib.sha256(msgspec.json.encode((self._station and self._station.public, terms, verbs)))
        for name in (f"config/text/{file}.toml" for file in sorted(_every_file())):
            for path in dict.fromkeys((SHIPPED / name, self._resources.path(name))):
                with suppress(OSError):  # it is then not used either
                    digest.update(path.read_bytes())
        return digest.hexdigest()

    def __call__(self, key: str, /, **args: Argument) -> str:
        return self.say(msg(key, **args))

    def say(self, words: Words | list[Words]) -> str:
        if isinstance(words, str):
            return without_controls(words)  # such as a file name from the sync folder
        if isinstance(words, list):
            return ("、" if self.language == "zh" else ", ").join(self.say(item) for item in words)
        area, _, name = words.key.partition(".")
        if area == "command":
            return self.respell(self.say(words.args["line"]))
        if area in ("station", "track", "word", "verb", "deed"):
            return self._name(area, name)
        if area == "usage":
            return self.usage(self._verbs[name])

        def filled(template: str) -> str:
            # One pass over the template, so that braces and backticks in an officer's text stay text.
            return _PLACEHOLDER.sub(lambda blank: self._argument(words, blank[1]), template)

        if self.language == "en":
            return filled(self._template(area, name))
        parts = enumerate(map(filled, _COMMAND.split(self._template(area, name))))
        return "".join(f"「{self.outline(part)}」" if i % 2 else part for i, part in parts)

    def _argument(self, message: Msg, name: str) -> str:
        value = message.args.get(name, f"{{{name}}}")
        text = self.say(value)
        if self.language == "en" or not isinstance(value, str):
            return text
        if (message.key, name) in _LINES:
            return self.respell(text)
        return self._translate(text) if name in _QUOTED.get(message.key, ("cause",)) else text

    def _translate(self, english: str) -> str:
        """What a library or the system said. Words that are not known stay as they are, since they may be the clue."""
        for chinese, original in self.area("library").values():
            if found := _pattern(original).fullmatch(english):
                parts = {
                    name: self._translate(part) if name == "said" else part for name, part in found.groupdict().items()
                }
                return _fill(chinese, parts)
        return english

    def cite(self, text: Msg, article: str | None) -> str:
        if not article:
            return self.say(text)
        return self("screen.cited" if article.isdigit() else "screen.cited-item", text=text, article=article)

    def has(self, key: str) -> bool:
        area, _, name = key.partition(".")
        return self._pair(area, name) is not None

    def _pair(self, area: str, name: str) -> list[str] | None:
        texts = self.area(area)
        if self._station and self._station.desk == "dispatcher":  # its verbs may have the names of a station's
            own = (self._of(file).get(area, {}).get(name) for file in _of_features() if file.startswith("dispatcher"))
            if pair := next(filter(None, own), None):
                return pair
        if pair := texts.get(name + self._variant) or texts.get(name):
            return pair
        return next(filter(None, (self._of(file).get(area, {}).get(name) for file in _of_features())), None)

    def area(self, area: str) -> dict[str, list[str]]:
        if area not in self._areas:
            self._load(_FILES.get(area, "screen"))
        return self._areas.setdefault(area, {})

    def _load(self, file: str) -> None:
        for area, texts in self._read(file).items():
            self._areas[area] = self._of(_OF_VERBS).get(area, {}) | texts

    def _of(self, file: str) -> Areas:
        if file not in self._adding:
            self._adding[file] = self._read(file)
        return self._adding[file]

    def _read(self, file: str) -> Areas:
        name = f"config/text/{file}.toml"
        try:
            own = _own_texts(self._resources, name)
        except DeskError:
            own = {}  # `check_overrides` reports it; a message must still come out
        return {area: texts | own.get(area, {}) for area, texts in _shipped(name).items()}

    def _template(self, area: str, name: str) -> str:
        pair = self._pair(area, name)
        return pair[self.language == "en"] if pair else f"{area}.{name}"

    def respell(self, line: str) -> str:
        if self._station is None:
            return line
        if line.startswith("received "):  # the desk's own entry, which no verb makes
            return self("post.received", number=line.partition(" ")[2])
        try:
            moment, tokens = take_time(split(line))
            return f"{moment} " * bool(moment) + self.spell(read_command(tokens, self._station))
        except DeskError:
            return line

    def outline(self, line: str) -> str:
        """Word for word, for a line that this station could not parse."""
        return outline_in_chinese(line, self._station) if self.language == "zh" and line.strip() else line

    def spell(self, command: Command) -> str:
        """As the officer would type it in this language."""
        return write(command, self._station if self.language == "zh" else None)

    def usage(self, verb: Verb) -> str:
        return usage(verb, self.language == "zh")

    def _name(self, area: str, name: str) -> str:
        if area == "word":
            return CHINESE[name][0] if self.language == "zh" and name in CHINESE else name
        if area == "verb":
            return self._verbs[name].chinese[0] if self.language == "zh" else name
        if area == "deed":
            return self._verbs[name].deed if self.language == "zh" else name
        if self._station is None:
            return name
        if area == "track":
            return next((track.label for track in self._station.tracks if str(track.number) == name), name)
        return self._station.names.get(name, name)


def _fill(template: str, parts: dict[str, str]) -> str:
    return _PLACEHOLDER.sub(lambda blank: parts.get(blank[1], blank[0]), template)


@cache
def _pattern(original: str) -> re.Pattern[str]:
    parts = enumerate(_PLACEHOLDER.split(original))
    return re.compile(
        "".join((".*" if part == "_" else f"(?P<{part}>.+)") if i % 2 else re.escape(part) for i, part in parts)
    )


@cache
def _of_features() -> list[str]:
    """Every other file adds to any area, and is read only for a text that its area's file lacks."""
    return sorted({file.stem for file in (SHIPPED / "config/text").glob("*.toml")} - {*_FILES.values(), "screen"})


def _every_file() -> set[str]:
    return {*_FILES.values(), "screen", *_of_features()}


@cache
def _shipped(name: str) -> Areas:
    return read_toml(SHIPPED / name)


def _own_texts(resources: Resources, name: str) -> Areas:
    path = resources.path(name)
    if path == SHIPPED / name:
        return {}
    pairs = convert(read_toml(path), dict[str, dict[str, tuple[str, str]]], str(path))
    return {area: {key: list(pair) for key, pair in texts.items()} for area, texts in pairs.items()}


def check_overrides(resources: Resources) -> None:
    """A station's own texts are read at the start, when there is time to mend them."""
    for file in _every_file():
        _own_texts(resources, f"config/text/{file}.toml")
