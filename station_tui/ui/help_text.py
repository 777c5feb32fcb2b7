"""The help page, built from the keys and the verb registry."""

from typing import TYPE_CHECKING, get_args

from rich.text import Text

from station_tui.commands.registry import VERBS, Group, Verb
from station_tui.messages import msg
from station_tui.rules.coverage import ONLY_IN_HELP
from station_tui.ui.actions import ACTIONS, key_label
from station_tui.ui.widgets import padded

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp


def verb_label(host: "DeskApp", verb: Verb) -> Text:
    words = host.words
    name = f"{verb.pinyin:<4}{verb.chinese[0]}" if words.language == "zh" else verb.name
    return Text().append_text(padded(Text(name, "bold"), 18)).append(words(f"help.{verb.name}"))


def verbs_by_group() -> list[Verb]:
    return sorted(VERBS.values(), key=lambda verb: get_args(Group).index(verb.group))


def help_paragraphs(host: "DeskApp") -> list[Text]:
    words, accent = host.words, f"bold {host.palette.accent}"
    page = [Text(words("manual.heading-basics"), accent)]
    page += [Text(words(f"manual.{name}")) for name in words.area("manual") if name.startswith("basics-")]
    page += [Text(), Text(words("manual.heading-keys"), accent)]
    for name, action in ACTIONS.items():
        keys = " ".join(key_label(key) for key in host.keys.get(name, ()))
        typed = f"{action.pinyin} {action.chinese}" if words.language == "zh" else name
        page.append(Text(f"{keys:<8}") + padded(Text(typed, "bold"), 14) + Text(words(f"manual.action-{name}")))
    rulebook = host.desk.station.rulebook
    if rulebook.tickets_and_permits:  # they are duties of the conventional rulebook
        page += [Text(), Text(words("manual.heading-duties"), accent)]
        page += [Text(words.cite(msg(f"manual.duty-{article}"), str(article))) for article in ONLY_IN_HELP]
    for group in get_args(Group):
        page += [Text(), Text(words(f"manual.heading-{group}"), accent)]
        page += [
            verb_label(host, verb).append(f"\n    {words.usage(verb)}", host.palette.dim)
            for verb in VERBS.values()
            if verb.group == group and verb.name not in rulebook.verbs_off
        ]
    return page
