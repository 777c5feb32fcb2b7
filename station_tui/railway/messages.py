"""Words for the officer, held as catalogue keys until a language is chosen."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime

from msgspec import Struct


class Msg(Struct, frozen=True, omit_defaults=True, gc=False):  # frozen, so never in a cycle
    key: str
    args: dict[str, str | Msg | list[str | Msg]] = {}


Words = str | Msg
Argument = Words | int | datetime | Iterable[Words]


def msg(key: str, /, **args: Argument) -> Msg:
    return Msg(key, {name: _plain(value) for name, value in args.items()})


def word(name: str) -> Msg:
    """A term of the command language, such as a flag or an order kind."""
    return Msg(f"word.{name}")


def _plain(value: Argument) -> Words | list[Words]:
    if isinstance(value, str | Msg):
        return value
    if isinstance(value, int):
        return str(value)
    if isinstance(value, datetime):
        return f"{value:%H:%M}"
    return list(value)


class DeskError(Exception):
    """Something the officer can put right. It is shown as a sentence, never as a traceback."""

    def __init__(self, key: str, /, **args: Argument) -> None:
        self.message = msg(f"error.{key}", **args)
        super().__init__(self.message)

    @staticmethod
    def saying(message: Msg) -> DeskError:
        """The error whose message was kept, or came from another process."""
        return DeskError(message.key.removeprefix("error."), **message.args)
