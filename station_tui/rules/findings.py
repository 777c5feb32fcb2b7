"""What a rule can say, and the same as an officer gets it, with the article of the station's own rulebook."""

from msgspec import Struct

from station_tui.railway.articles import Article
from station_tui.railway.messages import Argument, Msg, msg
from station_tui.railway.rulebooks import Rulebook


class Refusal(Struct, frozen=True):
    text: Msg
    article: str | None = None
    final: bool = False  # not even `anyway` helps: the entry could not be made sense of
    rule: str = ""


class Caution(Struct, frozen=True):
    text: Msg
    article: str | None = None
    rule: str = ""


Finding = Refusal | Caution


class Objection(Struct, frozen=True):
    text: Msg
    article: Article | None  # from a rule, None stands for that rule's first article
    final: bool = False
    rule: str = ""

    def cited(self, rulebook: Rulebook) -> Refusal:
        return Refusal(self.text, rulebook.cite(self.article), self.final, self.rule)


class Advice(Struct, frozen=True):
    text: Msg
    article: Article | None
    rule: str = ""

    def cited(self, rulebook: Rulebook) -> Caution:
        return Caution(self.text, rulebook.cite(self.article), self.rule)


class Impossible(Exception):
    """The train or entry is not in a state where this command means anything."""

    def __init__(self, key: str, article: Article | None = None, /, **args: Argument) -> None:
        self.objection = Objection(msg(f"refusal.{key}", **args), article, final=True)


def refuse(key: str, article: Article | None = None, /, **args: Argument) -> Objection:
    return Objection(msg(f"refusal.{key}", **args), article)


def advise(key: str, article: Article | None = None, /, **args: Argument) -> Advice:
    return Advice(msg(f"caution.{key}", **args), article)


def caution(key: str, /, article: str | None = None, **args: Argument) -> Caution:
    """For what is said outside the rules."""
    return Caution(msg(f"caution.{key}", **args), article)
