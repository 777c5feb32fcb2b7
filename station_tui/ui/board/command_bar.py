"""The command bar: completion, history, and the deliberate key."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from textual import events

from station_tui.commands.completion import Candidate
from station_tui.ui.kit.field import SPACES, Field

_REMEMBERED = 200
BOUNCE_SECONDS = 0.2


class CommandBar(Field):
    DEFAULT_CSS: ClassVar[str] = "CommandBar { position: absolute; }"

    def __init__(
        self,
        candidates: Callable[[str], list[Candidate]],
        keys: dict[str, Callable[[], None]],
        confirm: Callable[[], None],
        is_secret: Callable[[str], bool],
        show_the_change: Callable[[], None],
    ) -> None:
        super().__init__()
        self._candidates, self._confirm, self._is_secret = candidates, confirm, is_secret
        self._show_the_change = show_the_change
        self._keys = keys | {
            **dict.fromkeys(("ctrl+p", "shift+up"), partial(self._recall, -1)),
            **dict.fromkeys(("ctrl+n", "shift+down"), partial(self._recall, 1)),
            "tab": partial(self._complete, 1),
            "shift+tab": partial(self._complete, -1),
        }
        self.offered = False  # the desk wrote this line, not the officer
        self._armed_line: str | None = None
        self._history: list[str] = []
        self._recalled = 0
        self._cycle: list[Candidate] = []
        self._entered_at: float | None = None  # the latest of the Enters that have followed a typed line

    @property
    def armed(self) -> bool:
        """Waiting for the deliberate key. Any change to the line disarms it."""
        return self._armed_line is not None and self._armed_line == self.value

    def arm(self) -> None:
        self._armed_line = self.value

    def disarm(self) -> None:
        self._armed_line = None

    def offer(self, line: str, others: Sequence[str] = ()) -> None:
        """Tab goes through the others."""
        self.put(line)
        self.offered = True
        self._cycle = [Candidate(each, each) for each in (line, *others)] if others else []
        self.disarm()

    @property
    def has_others(self) -> bool:
        return any(candidate.line == self.value for candidate in self._cycle)

    def reset(self) -> None:
        self.put("")
        self.offered, self._recalled = False, len(self._history)
        self.disarm()

    def remember(self, line: str) -> None:
        if line not in self._history[-1:] and not self._is_secret(line):
            self._history = [*self._history[-_REMEMBERED:], line]

    def on_key(self, event: events.Key) -> None:
        if self._is_stray_enter(event):
            if self.offered:
                self.reset()
        elif event.key in self._keys:
            self._keys[event.key]()
        elif event.character in SPACES and (self.armed or not self.value):
            # No line begins with a space, so nothing that is typed in haste confirms.
            if self.armed:
                self._confirm()
        else:
            if (
                self.armed and event.is_printable and self.check_consume_key(event.key, event.character)
            ):  # the start of another command; this one can be recalled
                self.remember(self.value)
                self.reset()
            self.disarm()
            self.offered &= bool(self.value)
            return
        event.stop()
        event.prevent_default()
        self._show_the_change()  # at once, so that the bar and the board are painted in one frame

    def _is_stray_enter(self, event: events.Key) -> bool:
        """A doubled or held Enter after a typed line. It would offer a step that nobody asked for."""
        last, typed = self._entered_at, bool(self.value) and not self.offered
        self._entered_at = event.time if event.key == "enter" and (typed or last is not None) else None
        return self._entered_at is not None and last is not None and not typed and event.time - last < BOUNCE_SECONDS

    def choices(self) -> list[Candidate]:
        if not self.has_others:
            self._cycle = []
        return self._cycle or self._candidates(self.value)

    def _complete(self, step: int) -> None:
        stays_armed = self.armed and self.has_others
        if choices := self.choices():
            lines = [candidate.line for candidate in choices]
            self._cycle = choices if len(choices) > 1 else []
            self.put(lines[(lines.index(self.value) + step) % len(lines)] if self.value in lines else lines[0])
            if stays_armed and not self.value.endswith("="):
                self.arm()

    def _recall(self, step: int) -> None:
        self._recalled = min(max(self._recalled + step, 0), len(self._history))
        self.offer([*self._history, ""][self._recalled])
