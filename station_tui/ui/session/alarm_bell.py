"""Rings for urgent alarms until the officer silences them."""

import time
from collections.abc import Callable

from station_tui.rules.alarms import Alarm

REPEAT_SECONDS = 15


class AlarmBell:
    def __init__(self, ring: Callable[[], None], seconds: Callable[[], float] = time.monotonic) -> None:
        self._ring, self._seconds = ring, seconds
        self._silenced: set[str] = set()
        self._rung_at = 0.0
        self.ringing: set[str] = set()

    def watch(self, alarms: list[Alarm]) -> None:
        """An alarm that ends and comes back rings again."""
        urgent = {alarm.name for alarm in alarms if alarm.urgent}
        self._silenced &= urgent
        before, self.ringing = self.ringing, urgent - self._silenced
        if self.ringing - before or (self.ringing and self._seconds() >= self._rung_at + REPEAT_SECONDS):
            self._rung_at = self._seconds()
            self._ring()

    def silence(self) -> None:
        self._silenced |= self.ringing
        self.ringing = set()
