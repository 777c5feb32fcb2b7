"""Work on a thread, whose result comes back on the screen's own."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from station_tui.railway.messages import Msg

T = TypeVar("T")


class InBackground(Protocol):
    """`then` gets the result, or else the failure in words. The board is drawn again after it."""

    def __call__(self, work: Callable[[], T], then: Callable[[T | None, Msg | None], None]) -> None: ...
