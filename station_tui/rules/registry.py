"""What a rule and an action are.

An action turns a command into the movements to check and the events to record. Each movement goes through the gate.
A rule says what else forbids a movement or a command: papers, the order of steps, which track suits.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from msgspec import Struct

from station_tui.commands.registry import Command
from station_tui.railway.articles import Article
from station_tui.rules.case import Case
from station_tui.rules.findings import Advice, Objection
from station_tui.rules.movements import Movement
from station_tui.working.events import AnyEvent

Findings = Iterator[Objection | Advice]
Steps = Iterator[AnyEvent | Movement | Command | Objection | Advice]  # a command is checked as if it were typed
Subject = type[Movement] | type[Command]
Check = Callable[[Case, Any], Findings]
Action = TypeVar("Action", bound=Callable[[Case, Any], Steps])


class Rule(Struct, frozen=True):
    check: Check
    on: tuple[Subject, ...]
    steps: tuple[type[Command], ...]  # those at which a movement is checked; none means all
    articles: tuple[Article, ...]  # all that it may cite, the usual one first
    checked_articles: tuple[Article, ...]  # under the others it only cautions
    reminder: bool  # it never refuses

    @property
    def name(self) -> str:
        return self.check.__name__


def rule(
    *articles: Article,
    on: Subject | tuple[Subject, ...],
    steps: tuple[type[Command], ...] = (),
    cautions: tuple[Article, ...] = (),
) -> Callable[[Check], Rule]:
    subjects = on if isinstance(on, tuple) else (on,)
    return lambda check: Rule(check, subjects, steps, (*articles, *cautions), articles, reminder=False)


def reminder(
    *articles: Article, on: Subject | tuple[Subject, ...], steps: tuple[type[Command], ...] = ()
) -> Callable[[Check], Rule]:
    subjects = on if isinstance(on, tuple) else (on,)
    return lambda check: Rule(check, subjects, steps, articles, (), reminder=True)


ACTIONS: dict[type[Command], Callable[[Case, Any], Steps]] = {}


def action(command: type[Command]) -> Callable[[Action], Action]:
    def register(function: Action) -> Action:
        ACTIONS[command] = function
        return function

    return register
