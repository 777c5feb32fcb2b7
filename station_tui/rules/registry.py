"""The registries of rules and of actions.

An action turns a command into the movements to check and the events to record.
A rule looks at one movement, or at the command itself, and says what forbids it.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from msgspec import Struct

from station_tui.commands.registry import Command
from station_tui.railway.rulebooks import Rulebook, RulebookName
from station_tui.rules.case import Case, Passage, Run
from station_tui.rules.findings import Finding
from station_tui.working.events import AnyEvent

Steps = Iterator[AnyEvent | Run | Passage | Finding]
Findings = Iterator[Finding]
Check = TypeVar("Check", bound=Callable[[Case, Any], Findings])
Action = TypeVar("Action", bound=Callable[[Case, Any], Steps])


class Rule(Struct, frozen=True):
    name: str
    articles: tuple[str, ...]
    on: tuple[type, ...]
    steps: tuple[type[Command], ...]
    checked_articles: tuple[str, ...]  # under the others it only cautions
    reminder: bool  # it never refuses
    check: Callable[[Case, Any], Findings]
    rulebook: RulebookName | None = None  # None: shared

    def is_in(self, rulebook: Rulebook) -> bool:
        return self.rulebook in (None, rulebook.name) and self.name not in rulebook.rules_off


RULES: list[Rule] = []
RULES_ON: dict[type, list[Rule]] = {}
ACTIONS: dict[type[Command], Callable[[Case, Any], Steps]] = {}


def rule(
    article: str | None,
    on: type | tuple[type, ...],
    steps: tuple[type[Command], ...] = (),
    reminder: bool = False,
    rulebook: RulebookName | None = None,
) -> Callable[[Check], Check]:
    """`article` lists all that the rule may cite, the usual one first; those after a ; it only cautions under.

    `steps` narrows the steps at which a movement is checked.
    """
    articles = tuple((article or "").replace(";", " ").split())
    checked = () if reminder else tuple((article or "").partition(";")[0].split())

    def register(check: Check) -> Check:
        subjects = on if isinstance(on, tuple) else (on,)
        RULES.append(Rule(check.__name__, articles, subjects, steps, checked, reminder, check, rulebook))
        for subject in subjects:
            RULES_ON.setdefault(subject, []).append(RULES[-1])
        return check

    return register


def action(command: type[Command]) -> Callable[[Action], Action]:
    def register(function: Action) -> Action:
        ACTIONS[command] = function
        return function

    return register
