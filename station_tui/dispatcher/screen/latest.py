"""Something that takes too long to make between two keys."""

from collections.abc import Callable
from typing import Generic, TypeVar

from station_tui.railway.messages import Msg
from station_tui.ui.session.background import InBackground

T = TypeVar("T")


class Latest(Generic[T]):
    """It is made on a thread, one at a time, and the last one serves meanwhile."""

    def __init__(self, in_background: InBackground) -> None:
        self._in_background = in_background
        self._made_for: object = None
        self._is_busy = False
        self.value: T | None = None
        self.failure: Msg | None = None

    def get(self, given: object, make: Callable[[], T]) -> T | None:
        def made(value: T | None, failure: Msg | None) -> None:
            self._is_busy, self.failure = False, failure
            self.value = self.value if failure else value

        if given != self._made_for and not self._is_busy:
            self._made_for, self._is_busy = given, True
            self._in_background(make, made)
        return self.value
