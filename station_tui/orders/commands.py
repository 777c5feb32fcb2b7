"""An effect as the fields of the `order` form, and in words."""

from station_tui.commands.parser import fields_by_spelling
from station_tui.orders.effects import DAY_PLAN, Effect
from station_tui.orders.reading import Reading
from station_tui.railway.messages import Words, word
from station_tui.railway.places import station_name, track_name
from station_tui.settings.catalogue import Catalogue


def form_values(effect: Effect, reading: Reading) -> dict[str, str]:
    """A change of the plan is registered as an `other` order about it."""
    keys = effect | ({"kind": "other", "about": effect["kind"]} if effect["kind"] in DAY_PLAN else {})
    keys |= {"order": reading.number or "", "by": reading.by or "", "text": " ".join(reading.text.split())}
    return {fields_by_spelling("order")[key].name: value for key, value in keys.items() if value}


def described(effect: Effect, words: Catalogue) -> str:
    def said(key: str, value: str) -> str:
        named: dict[str, Words] = {"section": station_name(value), "line": word(value), "control": word(value)}
        shown = track_name(int(value)) if key == "track" else named.get(key, value)
        if key in ("kind", "for", "about", "chief"):
            return words.say(word(key if key == "chief" else value))
        return f"{words.say(word(key))}={words.say(shown)}"

    first = ("kind", "for", "about", "train", "section", "line", "track")
    return " ".join(said(key, effect[key]) for key in dict.fromkeys([*first, *effect]) if key in effect)
