"""What a rule can say."""

from collections.abc import Iterable
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

from station_tui.messages import Argument, Msg, msg
from station_tui.railway.rulebooks import Rulebook

INHERIT = "?"  # the rule's own first article


class Refusal(Struct, frozen=True):
    text: Msg
    article: str | None = INHERIT
    final: bool = False  # not even `anyway` helps: the entry could not be made sense of
    rule: str = ""


class Caution(Struct, frozen=True):
    text: Msg
    article: str | None = INHERIT
    rule: str = ""


Finding = Refusal | Caution
F = TypeVar("F", Refusal, Caution)


def renumbered(findings: Iterable[F], rulebook: Rulebook) -> list[F]:
    """Once only, on the way out of the rules: the new numbers are not conventional ones."""
    return [replace(finding, article=rulebook.cite(finding.article)) for finding in findings]


class Impossible(Exception):
    """The train or entry is not in a state where this command means anything."""

    def __init__(self, key: str, /, article: str | None = None, **args: Argument) -> None:
        self.refusal = Refusal(msg(f"refusal.{key}", **args), article, final=True)
        super().__init__(key)


def refuse(key: str, /, article: str | None = INHERIT, **args: Argument) -> Refusal:
    return Refusal(msg(f"refusal.{key}", **args), article)


def caution(key: str, /, article: str | None = INHERIT, **args: Argument) -> Caution:
    return Caution(msg(f"caution.{key}", **args), article)
