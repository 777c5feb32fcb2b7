"""An entry as text with coloured dots, the same for the screen and the subcommand."""

from rich.text import Text

from station_tui.lookup.entries import Entry
from station_tui.lookup.signals import Lamp, Lamps, Look
from station_tui.settings.catalogue import Catalogue

COLOURS = {
    "red": "#ff0000", "yellow": "#ffff00", "green": "#00ff00", "blue": "#5f87ff", "purple": "#ff00ff",
    "white": "#ffffff", "moon-white": "#d7ffff",
}  # fmt: skip
_BACKPLATE = "#000000"  # so that a white lamp shows in the day colours too


def parts_of(lamp: Lamp) -> tuple[list[str], str]:
    """The colour of the lamp or of each half, and what follows the dot: its figure, and * if it flashes."""
    steady = lamp.removesuffix("-flashing")
    plain = steady.removesuffix("-2")
    return [COLOURS[half] for half in plain.split("/")], "2" * (plain != steady) + "*" * (steady != lamp)


def dots(lamps: Lamps, in_ascii: bool) -> Text:
    """Followed by a space, if there are any. They only ever repeat what words say."""
    text = Text()
    for colours, mark in map(parts_of, lamps):
        shapes = ("()" if in_ascii else "◖◗") if colours[1:] else "O" if in_ascii else "●"
        for shape, colour in zip([*shapes[:-1], shapes[-1] + mark], colours, strict=True):
            text.append(shape, f"{colour} on {_BACKPLATE}")
        text.append(" ")
    return text


def look_line(look: Look, words: Catalogue, in_ascii: bool) -> Text:
    return dots(look.lamps, in_ascii).append(words.say(look.said))


def heading(entry: Entry, words: Catalogue) -> Text:
    return Text("  ".join(filter(None, (words.say(entry.source), words.say(entry.title)))), "bold")


def paragraphs(entry: Entry, words: Catalogue, in_ascii: bool) -> list[Text]:
    return [*(look_line(look, words, in_ascii) for look in entry.looks), *(Text(words.say(t)) for t in entry.text)]
