"""Syncing while the desk is open. The screen only reads attributes here, so no folder can hold up a keystroke."""

import threading
import time
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Protocol

from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.station import Station
from station_tui.store.folder import DataFolder
from station_tui.sync.branch import RECENT_DAYS, Problem
from station_tui.sync.exchange import exchange

# A round shares the interpreter with the screen, so the reply is drawn first. Entries in a burst go out together.
_AFTER_AN_ENTRY_SECONDS = 0.2


class View(Protocol):
    """What is made of the mirrors."""

    def refresh(self) -> None: ...


class BackgroundSync:
    def __init__(
        self,
        station: Station,
        data: DataFolder,
        folder: Path,
        neighbours: View,
        clock: Callable[[], datetime],
        log: Callable[[Exception], None],
    ) -> None:
        self._station, self._data, self._folder, self._neighbours = station, data, folder, neighbours
        self._clock, self._log = clock, log
        self._due, self._stopped = threading.Event(), False
        self.published: datetime | None = None
        self.failure: Msg | None = None
        self.problems: list[Problem] = []
        self.news: list[Msg] = []  # for the screen to take and show once

    def start(self) -> None:
        # A daemon, so that a share that hangs cannot keep the desk from closing either.
        threading.Thread(target=self._run, daemon=True).start()

    def nudge(self) -> None:
        self._due.set()

    def stop(self) -> None:
        self._stopped = True
        self._due.set()

    def _run(self) -> None:
        self._neighbours.refresh()
        while not self._stopped:
            self._due.clear()
            self.run_once()
            if self._due.wait(self._station.sync.seconds):
                time.sleep(_AFTER_AN_ENTRY_SECONDS)

    def run_once(self) -> None:
        now = self._clock()
        try:
            result = exchange(self._station, self._data, self._folder, now, 0 if self.published else RECENT_DAYS)
            self._neighbours.refresh()
        except DeskError as error:
            self.failure = error.message
        except OSError as failure:
            self.failure = msg("sync.not-published", folder=str(self._folder), cause=failure.strerror or str(failure))
        except Exception as failure:
            if not self.failure:
                self._log(failure)
            self.failure = msg("error.internal", file=str(self._data.log))
        else:
            self.failure = result.failure
            self.problems = [each for each in result.problems if each.is_serious or each.kind == "not-trusted-yet"]
            self.published = self.published if result.failure else now
            self.news += [each.message for each in result.problems if each.kind == "pinned"]
