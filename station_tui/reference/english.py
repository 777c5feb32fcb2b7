"""The generated pages in English."""

from typing import get_args

from station_tui.commands.registry import ONLY_THE_DISPATCHERS, VERBS, Command, Group
from station_tui.commands.usage import usage
from station_tui.commands.vocabulary import CHINESE, KEYS
from station_tui.guidance.calls import load_calls
from station_tui.guidance.checklists import load_situations
from station_tui.railway.articles import Article, HighSpeed, Metro
from station_tui.railway.rulebooks import RULEBOOKS, Rulebook
from station_tui.railway.terms import OrderKind
from station_tui.reference.markdown import GENERATED, table
from station_tui.rules.checks import RULES, RULES_OF
from station_tui.rules.coverage import ARTICLES, CHECKED_BY_ACTIONS, NOT_THE_OFFICERS
from station_tui.rules.gate.endings import ENDINGS, Unasked
from station_tui.rules.gate.exceptions import EXCEPTIONS
from station_tui.rules.lines import METHOD_ARTICLE
from station_tui.rules.movements import Movement
from station_tui.rules.registry import Rule
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources


def verbs_page() -> str:
    words = Catalogue("en")
    parts = [
        GENERATED,
        "# Verbs",
        "[中文](verbs.zh.md). [The command language](commands.md) explains lines, times and the kinds of verb. "
        "Each verb also answers to its abbreviation and its Chinese name.",
    ]
    for group in get_args(Group):
        rows = [
            (f"`{usage(verb)}`", f"`{verb.pinyin}` {verb.chinese[0]}", verb.nature, words(f"help.{verb.name}"))
            for verb in VERBS.values()
            if verb.group == group
        ]
        parts += [f"## {words(f'manual.heading-{group}')}", table(("Usage", "Also", "Kind", "Meaning"), *rows)]
    choices = {key.choices: key.word for key in KEYS.values() if key.type == "choice" and len(key.choices) > 3}
    rows_of_values = [(f"`{word}`", ", ".join(f"`{choice}`" for choice in values)) for values, word in choices.items()]
    parts += ["## Longer lists of values", table(("Key", "Values"), *rows_of_values)]
    names = (f"`{word}` {chinese[0]}" for word, chinese in CHINESE.items() if word not in ONLY_THE_DISPATCHERS)
    parts += ["## Chinese names of keys, flags and values", ", ".join(names)]
    return "\n\n".join(parts) + "\n"


def _by_the_gate(article: int) -> list[str]:
    kinds = [kind for kind, ending in ENDINGS.items() if ending.article == article]
    moves = [move for move in _movements() if move.needs_room == article]
    by_method = ["the gate, by the method of the line"] * (article in METHOD_ARTICLE.values())
    rows = ["an exception of the gate"] * any(row.article == article for row in EXCEPTIONS)
    return [f"`{kind.__name__}`" for kind in (*kinds, *moves)] or by_method or rows


def article_status(article: int) -> tuple[str, str]:
    checks = [f"`{rule.name}`" for rule in RULES if article in rule.checked_articles]
    checks += [*_by_the_gate(article), *filter(None, [CHECKED_BY_ACTIONS.get(article)])]
    if checks:
        return "checked", ", ".join(checks)
    reminders = [f"`{rule.name}`" for rule in RULES if article in rule.articles]
    situations = load_situations(Resources()).items()
    reminders += [f"checklist `{name}`" for name, items in situations if any(i.article == str(article) for i in items)]
    calls = load_calls(Resources()).items()
    reminders += [f"{'call' if row.to else 'prompt'} `{name}`" for name, row in calls if row.article == article]
    if reminders:
        return "reminder", ", ".join(reminders)
    return "outside the officer's work", NOT_THE_OFFICERS[article]


def _said(thing: object) -> str:
    return " ".join((thing.__doc__ or "").split())


def _in_words(rules: tuple[Rule, ...], rulebook: Rulebook) -> str:
    rows = [
        (f"`{rule.name}`", ", ".join(rulebook.cite(each) or "" for each in rule.articles) or "none", _said(rule.check))
        for rule in rules
    ]
    return table(("Rule", "Articles", "In words"), *rows)


def _differences(rulebook: Rulebook) -> list[str]:
    rules, usual = RULES_OF[rulebook.name], RULES_OF["conventional"]
    off = ", ".join(f"`{rule.name}`" for rule in usual if rule not in rules)
    return [
        f"## The {rulebook.name} rulebook",
        f"[Rulebooks](rulebooks.md) explains it. Shared rules that it does not use: {off or 'none'}. Its own:",
        _in_words(tuple(rule for rule in rules if rule not in usual), rulebook),
        "Shared rules and the gate cite these in place of the conventional articles: "
        + ", ".join(f"{own} for {conventional}" for conventional, own in sorted(rulebook.articles.items()))
        + ".",
    ]


def rules_page() -> str:
    parts = [
        GENERATED,
        "# Rules",
        "[中文](rules.zh.md). "
        "Articles are those of the conventional-line part of 铁路技术安全规程. **Checked** means that the desk refuses "
        "a command against the part of the article that the rule describes; the rest is still the officer's to keep. "
        "**Reminder** means that it is [shown at its step](duties.md), and nothing is refused. "
        "Names with capitals are those of [the gate](../developer/gate.md). [Readings](readings.md) says how "
        "unclear articles were taken.",
        "## 第300-407条",
        table(("Article", "Status", "By"), *((str(article), *article_status(article)) for article in ARTICLES)),
        "## The rules beside the gate",
        _in_words(RULES_OF["conventional"], RULEBOOKS["conventional"]),
    ]
    for rulebook in (each for each in RULEBOOKS.values() if each.name != "conventional"):
        parts += _differences(rulebook)
    return "\n\n".join(parts) + "\n"


def _movements() -> list[type[Movement]]:
    return list(dict.fromkeys(move for row in EXCEPTIONS for move in row.movements))


def _cited(article: Article | None) -> str:
    book = "high-speed " if isinstance(article, HighSpeed) else "metro " if isinstance(article, Metro) else ""
    return f"{book}{article or ''}"


def _ending(by: type[Command] | OrderKind | Unasked) -> str:
    if isinstance(by, OrderKind):
        return f"order `{by}`"
    return by if isinstance(by, Unasked) else next(f"`{verb.name}`" for verb in VERBS.values() if verb.type is by)


def _names(kinds: tuple[type, ...]) -> str:
    return ", ".join(dict.fromkeys(kind.__name__ for kind in kinds))


def gate_page() -> str:
    endings = [
        (kind.__name__, _said(kind), _cited(ending.article), ", ".join(dict.fromkeys(map(_ending, ending.by))))
        for kind, ending in ENDINGS.items()
    ]
    rows = [(_names(row.movements), _names(row.protections), row.words, _cited(row.article)) for row in EXCEPTIONS]
    parts = [
        GENERATED,
        "# The gate",
        "A movement meets every protection on each of its places. It is refused unless a row of the second table lifts "
        "that protection for it. [Rules](../officer/rules.md) lists what is checked besides, and "
        "[the glossary](../officer/glossary.md) has the terms. A plain article is one of the conventional rulebook.",
        "## Movements",
        table(("Movement", "Meaning"), *((move.__name__, _said(move)) for move in _movements())),
        "## Protections, and what ends them",
        "Nothing else ends one. Striking or correcting the entry that made it says that it never was.",
        table(("Protection", "Meaning", "Article", "Ended by"), *endings),
        "## Exceptions",
        table(("These movements", "pass these protections", "when", "Article"), *rows),
    ]
    return "\n\n".join(parts) + "\n"
