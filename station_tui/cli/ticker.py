"""The progress of long work, on standard error. Work that ends within a second shows none."""

import sys
import time
from collections.abc import Callable

from station_tui.railway.messages import Msg, msg
from station_tui.railway.progress import Progress

EVERY_SECONDS = 1.0


class Ticker:
    def __init__(self, say: Callable[[Msg], str]) -> None:
        self._say, self._last, self._on_the_line = say, time.monotonic(), 0

    def __call__(self, doing: str) -> Progress:
        """`doing` is a text that takes `done` and `total`."""

        def progress(done: int, total: int) -> None:
            if done == total:
                self.close()
            elif time.monotonic() - self._last >= EVERY_SECONDS:
                self._show(self._say(msg("job.stoppable", doing=msg(doing, done=done, total=total))))

        return progress

    def _show(self, text: str) -> None:
        self.close()
        is_terminal, self._last = sys.stderr.isatty(), time.monotonic()
        print(text, end="\r" if is_terminal else "\n", file=sys.stderr, flush=True)
        self._on_the_line = is_terminal * (len(text) + len(text.encode())) // 2  # a Chinese character is two wide

    def close(self) -> None:
        """Wipes its line, before anything else is printed."""
        if self._on_the_line:
            print(" " * self._on_the_line, end="\r", file=sys.stderr, flush=True)
        self._on_the_line = 0
