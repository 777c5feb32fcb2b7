"""An action's row, and its keys at this station."""

import os
from collections.abc import Callable
from typing import Generic, TypeVar

from msgspec import Struct

from station_tui.railway.spelling import fold
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import convert

S = TypeVar("S", contravariant=True)
_ALSO = {"?": "help", "exit": "quit", "lang": "language"}
_NAMES = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "plus": "+", "minus": "-"}
# The desktops of UOS and Kylin, whose terminals keep F1 and F2 for themselves.
_KEEP_FUNCTION_KEYS = ("deepin", "dde", "ukui", "mate")


class Action(Struct, Generic[S], frozen=True):
    name: str
    pinyin: str
    chinese: str
    keys: str
    handler: Callable[[S, list[str]], None]
    in_drill: bool = False


class Keys(Generic[S]):
    def __init__(self, actions: dict[str, Action[S]], resources: Resources, wanted: str) -> None:
        """`wanted` is the setting `keys` of [screen]."""
        self.actions, name = actions, "config/keys.toml"
        own = convert(resources.table(name), dict[str, tuple[str, ...]], str(resources.path(name)))
        self.of = {name: own.get(name, tuple(action.keys.split())) for name, action in actions.items()}
        desktops = os.environ.get("XDG_CURRENT_DESKTOP", "").lower().split(":")
        self._shows_second = wanted == "alt" or (wanted == "auto" and any(d in _KEEP_FUNCTION_KEYS for d in desktops))

    def find(self, word: str) -> Action[S] | None:
        text = _ALSO.get(fold(word), fold(word))
        return next((a for a in self.actions.values() if text in (a.name, a.pinyin, a.chinese)), None)

    def label(self, keys: tuple[str, ...] | list[str]) -> str:
        """Of the one that this terminal is likely to pass on."""
        return key_label(keys[1] if self._shows_second and is_function_key(keys[0]) and keys[1:] else keys[0])

    def for_action(self, name: str) -> str:
        """An action without a key is typed by its name."""
        return self.label(self.of[name]) if self.of[name] else name


def is_function_key(key: str) -> bool:
    return key[0] == "f" and key[1:].isdigit()


def key_label(key: str) -> str:
    return _NAMES.get(key) or key.title().replace("Ctrl+", "^")
