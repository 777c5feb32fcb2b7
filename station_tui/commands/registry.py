"""The verb registry. The parser, completion, forms, help and the reference page all read it."""

from collections.abc import Callable
from typing import Literal, TypeVar

from msgspec import NODEFAULT, Struct
from msgspec.structs import replace

from station_tui.commands.vocabulary import CHINESE, DEEDS, KEYS, NAMES_IN_VERB, Key
from station_tui.railway.station import DeskKind

Nature = Literal["permission", "observation", "note", "question"]
Group = Literal["receive", "dispatch", "station", "plan", "abnormal", "orders", "equipment", "works", "desk"]


class Command(Struct, frozen=True, kw_only=True):
    # Every verb reads it, so that a permission can be refused for the right reason instead of as a typing error.
    anyway: str | None = None


class Field(Struct, frozen=True):
    name: str
    key: Key
    required: bool
    leading: bool  # written straight after the verb, without its key


class Verb(Struct, frozen=True):
    name: str
    chinese: tuple[str, ...]
    pinyin: str
    nature: Nature
    group: Group
    type: type[Command]
    fields: tuple[Field, ...]

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.name, self.pinyin, *self.chinese, self.name.replace("-", "_"), self.name.replace("-", ""))

    @property
    def deed(self) -> str:
        return DEEDS.get(self.name) or f"{'办理' if self.nature == 'permission' else '记录'}“{self.chinese[0]}”"

    @property
    def offered_fields(self) -> list[Field]:
        return [f for f in self.fields if f.name != "anyway" or self.nature == "observation"]


C = TypeVar("C", bound=Command)
VERBS: dict[str, Verb] = {}
VERBS_AT: dict[DeskKind, dict[str, Verb]] = {"station": VERBS, "dispatcher": {}}
ONLY_THE_DISPATCHERS: set[str] = set()  # words, which a station's pages leave out
_BY_TYPE: dict[type[Command], Verb] = {}


def verb(
    names: str, nature: Nature, group: Group, leading: int = 1, desk: DeskKind = "station", **own_keys: Key
) -> Callable[[type[C]], type[C]]:
    """`names` is the English name, the pinyin abbreviation, then the Chinese names.

    A key that no other verb has is given here, by the name of its field.
    """
    name, pinyin, *chinese = names.split()
    KEYS.update(own_keys if desk == "station" else {})
    for key in own_keys.values():
        for word, its_chinese in ((key.word, key.own_name), *zip(key.choices, key.names, strict=True)):
            if desk == "dispatcher" and word not in CHINESE:
                ONLY_THE_DISPATCHERS.add(word)
            CHINESE.setdefault(word, (its_chinese,))

    def register(command: type[C]) -> type[C]:
        all_fields, defaults = command.__struct_fields__, command.__struct_defaults__
        padded = (NODEFAULT,) * (len(all_fields) - len(defaults)) + defaults
        ordered = sorted(zip(all_fields, padded, strict=True), key=lambda pair: pair[0] == "anyway")
        fields = tuple(
            Field(field, own_keys.get(field) or _key_in(name, field), default is NODEFAULT, index < leading)
            for index, (field, default) in enumerate(ordered)
            if field != "changes"
        )
        _BY_TYPE[command] = Verb(name, tuple(chinese), pinyin, nature, group, command, fields)
        VERBS_AT[desk][name] = _BY_TYPE[command]
        return command

    return register


def _key_in(verb_name: str, field: str) -> Key:
    own_name = NAMES_IN_VERB.get(field, {}).get(verb_name)
    return replace(KEYS[field], own_name=own_name) if own_name else KEYS[field]


def verb_of(command: Command) -> Verb:
    return _BY_TYPE[type(command)]
