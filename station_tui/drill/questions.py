"""A question of the quiz, and those about signals."""

from collections.abc import Iterator
from random import Random

from msgspec import Struct

from station_tui.lookup.articles import citation
from station_tui.lookup.pairs import Pair, either
from station_tui.lookup.signals import Aspect, Look, Signal
from station_tui.railway.messages import Msg, msg
from station_tui.railway.rulebooks import RulebookName

MOST_CHOICES = 4


class Question(Struct, frozen=True, kw_only=True):
    setting: Msg
    look: Look | None = None
    asks: Msg
    choices: tuple[Msg, ...]
    right: int
    why: Msg


def among(right: Msg, wrong: list[Msg], random: Random) -> tuple[tuple[Msg, ...], int]:
    """The choices in a drawn order, and where the right one is."""
    choices = random.sample(wrong, min(len(wrong), MOST_CHOICES - 1))
    choices.insert(place := random.randint(0, len(choices)), right)
    return tuple(choices), place


def askable(signal: Signal) -> list[tuple[Aspect, Look]]:
    """Those looks that mean one thing only at this signal, if it has anything else to mistake them for."""
    seen = [(aspect, look) for aspect in signal.shows for look in aspect.looks()]
    return [
        (aspect, look)
        for aspect, look in seen
        if [other for _, other in seen].count(look) == 1 and _others(signal, aspect)
    ]


def _others(signal: Signal, aspect: Aspect) -> list[Msg]:
    return [either(other.name) for other in signal.shows if other.name != aspect.name and any(other.looks())]


def about_a_signal(signal: Signal, aspect: Aspect, look: Look, at: RulebookName, random: Random) -> Question:
    choices, right = among(either(aspect.name), _others(signal, aspect), random)
    why = msg("lookup.cited", text=either(aspect.means), source=citation(str(signal.article), "conventional", at))
    asks = msg("quiz.what-is-meant")
    return Question(setting=signal.in_its_setting, look=look, asks=asks, choices=choices, right=right, why=why)


def signal_questions(signals: list[Signal], at: RulebookName, random: Random) -> Iterator[Question]:
    """No two from one signal, or with one answer. A large article comes up more often, though not in proportion."""
    asked: set[Pair] = set()
    left = [signal for signal in signals if askable(signal)]
    while left:
        articles = [signal.article for signal in left]
        weights = [len(signal.shows) / articles.count(signal.article) ** 0.5 for signal in left]
        signal = left.pop(random.choices(range(len(left)), weights)[0])
        if fresh := [(aspect, look) for aspect, look in askable(signal) if aspect.name not in asked]:
            aspect, look = random.choice(fresh)
            asked.add(aspect.name)
            yield about_a_signal(signal, aspect, look, at, random)
