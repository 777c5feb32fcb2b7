"""The help page, built from the keys and the verb registry."""

from collections.abc import Iterable
from typing import get_args

from rich.text import Text

from station_tui.commands.registry import VERBS, Group, Verb
from station_tui.ui.kit.text import padded
from station_tui.ui.session.keys import key_label
from station_tui.ui.session.seat import Seat
from station_tui.ui.session.session import Session


def verb_label(session: Seat, verb: Verb) -> Text:
    words = session.words
    name = f"{verb.pinyin:<4}{verb.chinese[0]}" if words.language == "zh" else verb.name
    return Text().append_text(padded(Text(name, "bold"), 18)).append(words(f"help.{verb.name}"))


def verbs_by_group(verbs: Iterable[Verb] = VERBS.values()) -> list[Verb]:
    return sorted(verbs, key=lambda verb: get_args(Group).index(verb.group))


def help_paragraphs(session: Session) -> list[Text]:
    basics = [f"manual.{name}" for name in session.words.area("manual") if name.startswith("basics-")]
    off = session.desk.station.rulebook.verbs_off
    return help_for(session, basics, [verb for verb in VERBS.values() if verb.name not in off])


def help_for(session: Seat, basics: list[str], verbs: list[Verb]) -> list[Text]:
    words, accent = session.words, f"bold {session.palette.accent}"
    page = [Text(words("manual.heading-basics"), accent)]
    page += [Text(words(key)) for key in basics]
    page += [Text(), Text(words("manual.heading-keys"), accent)]
    for name, action in session.keys.actions.items():
        keys = " ".join(key_label(key) for key in session.keys.of[name])
        typed = f"{action.pinyin} {action.chinese}" if words.language == "zh" else name
        page.append(Text(f"{keys:<10}") + padded(Text(typed, "bold"), 14) + Text(words(f"manual.action-{name}")))
    for group in dict.fromkeys(verb.group for verb in verbs_by_group(verbs)):
        page += [Text(), Text(words(f"manual.heading-{group}"), accent)]
        page += [
            verb_label(session, verb).append(f"\n    {words.usage(verb)}", session.palette.dim)
            for verb in verbs
            if verb.group == group
        ]
    return page
