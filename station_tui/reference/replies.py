"""Which replies cite which article of the conventional rulebook, read off the source of the rules."""

import ast
import inspect
from collections.abc import Iterator
from functools import cache
from typing import Any

from station_tui.railway.terms import BASIC_BLOCKS
from station_tui.rules.checks import RULES_OF
from station_tui.rules.gate.endings import ENDINGS
from station_tui.rules.lines import METHOD_ARTICLE
from station_tui.rules.registry import ACTIONS

_AREAS = {"refuse": "refusal", "Impossible": "refusal", "advise": "caution"}


def _cited_in(thing: Any, usual: object) -> Iterator[tuple[object, str]]:
    """A reply whose key or article is worked out as the rule runs is left out."""
    for node in ast.walk(ast.parse(inspect.getsource(thing))):
        match node:
            case ast.Call(func=ast.Name(id=name), args=[ast.Constant(value=str(key)), *rest]) if name in _AREAS:
                match rest:
                    case [] | [ast.Constant(value=None)]:
                        yield usual, f"{_AREAS[name]}.{key}"
                    case [ast.Constant(value=article)]:
                        yield article, f"{_AREAS[name]}.{key}"
                    case [ast.Name(id="article")] if inspect.isclass(thing):
                        yield usual, f"{_AREAS[name]}.{key}"
            case ast.Call(func=ast.Name(id=name)) if name.startswith("_") and name != thing.__name__:
                if inspect.isfunction(helper := getattr(inspect.getmodule(thing), name, None)):
                    yield from _cited_in(helper, usual)


@cache
def _all_cited() -> list[tuple[object, str]]:
    sources: list[tuple[Any, object]] = [(kind, ending.article) for kind, ending in ENDINGS.items()]
    sources += [(rule.check, next(iter(rule.articles), None)) for rule in RULES_OF["conventional"]]
    sources += [(action, None) for action in ACTIONS.values()]
    by_method = [(METHOD_ARTICLE[method], "refusal.line-held") for method in BASIC_BLOCKS]
    return [*by_method, *(pair for source in sources for pair in _cited_in(*source))]


def replies_citing(article: int) -> list[str]:
    """Their keys in the catalogue, refusals first."""
    return sorted((key for cited, key in _all_cited() if cited == article), key=lambda key: key.startswith("caution"))
