"""A drill's clock: it can be paused, sped up, and moved on to the next call."""

import time
from collections.abc import Callable
from datetime import datetime, timedelta

SPEEDS = (1, 5, 20, 60)


class DrillClock:
    def __init__(self, start: datetime, ticks: Callable[[], float] = time.monotonic) -> None:
        self.speed, self.paused = 1, True
        self._ticks, self._base, self._since = ticks, start, ticks()

    def __call__(self) -> datetime:
        return self._exactly().replace(microsecond=0)

    def _exactly(self) -> datetime:
        return self._base + timedelta(seconds=0 if self.paused else (self._ticks() - self._since) * self.speed)

    def change(self, *, speed: int | None = None, paused: bool | None = None, to: datetime | None = None) -> None:
        """It never goes back."""
        now = self._exactly()
        self._base, self._since = max(now, to or now), self._ticks()
        self.speed = speed or self.speed
        self.paused = self.paused if paused is None else paused

    def next_speed(self) -> int:
        return next((speed for speed in SPEEDS if speed > self.speed), SPEEDS[0])
