"""Letters from the dispatcher's desk. An order that is signed and registered is answered by its `OrderReceived`."""

from typing import assert_never

from msgspec.structs import replace

from station_tui.working.events.base import Event
from station_tui.working.letters import Bookmark, Letter
from station_tui.working.state import State


class LetterArrived(Event, frozen=True, tag="letter-arrived"):
    """The desk writes this by itself, so that what a letter holds back does not rest on a file."""

    letter: Letter
    bookmark: Bookmark


class LetterAnswered(Event, frozen=True, tag="letter-answered"):
    letter: Letter  # without its calls
    arrival: int
    declined: str | None = None  # the reason
    typed: int | None = None  # key of the same order in hand, which had come by telephone


PostEvent = LetterArrived | LetterAnswered


def fold_post(state: State, event: PostEvent, seq: int) -> None:
    match event:
        case LetterArrived(letter, bookmark):
            state.post.take(letter, bookmark, seq)
        case LetterAnswered(letter, arrival, declined, typed):
            state.post.answer(letter.id, signed=declined is None)
            if held := state.orders.get(typed or 0):
                held.order = replace(held.order, letter=letter.id, arrival=arrival)
        case _:
            assert_never(event)
