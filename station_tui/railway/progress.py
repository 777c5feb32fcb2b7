"""How long work tells how far it has got. Whoever listens can stop it, by raising."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Progress = Callable[[int, int], None]  # how many are done, and how many there are
Ticking = Callable[[str], Progress]  # gives one for a phase of the work, by the key of its text
UNKNOWN = -1  # as how many there are
T = TypeVar("T")


def counted(items: Sequence[T], progress: Progress | None) -> Iterator[T]:
    for done, item in enumerate(items, 1):
        yield item
        if progress:
            progress(done, len(items))
