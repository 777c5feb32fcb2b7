"""A part of the board as lines, and what a click on it means."""

from collections.abc import Callable

from msgspec import Struct
from rich.text import Text


class OnTrain(Struct, frozen=True):
    name: str


class OnTrack(Struct, frozen=True):
    number: int


class OnEntry(Struct, frozen=True):
    seq: int


Target = OnTrain | OnTrack | OnEntry


class Panel(Struct, frozen=True, eq=False):
    lines: list[Text]
    title: str = ""
    at: Callable[[int, int], Target | None] | None = None  # by column and row
    feet: tuple[Text, Text] | None = None  # written into the lower edge, left and right
    edge: str = ""  # a style, in place of the usual frame's
