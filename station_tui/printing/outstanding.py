"""Jobs that may still be in a queue. A job outlives its sender, so each has a note on disk until its end is known."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import msgspec

from station_tui.journal.files import write_whole
from station_tui.printing.job import Job, JobState, Spooler
from station_tui.railway.messages import DeskError, Msg, msg

_CANCEL_SECONDS = 2
_KEPT_SECONDS = 3 * 24 * 3600  # a queue that has been out of reach this long is taken to be gone
_followed: set[str] = set()  # by a thread of this process, which takes its own job back


def spooler_of(platform: str = sys.platform) -> Spooler:
    if platform == "win32":
        from station_tui.printing.windows import Windows

        return Windows()
    from station_tui.printing.cups import Cups

    return Cups()


class Outstanding:
    def __init__(self, folder: Path, spooler: Spooler | None = None) -> None:
        self._folder, self._spooler = folder, spooler

    def _path(self, job: Job) -> Path:
        return self._folder / f"{job.title}.job"

    def any(self) -> bool:
        return self._folder.is_dir() and any(path.stem not in _followed for path in self._folder.glob("*.job"))

    @contextmanager
    def following(self, job: Job) -> Iterator[None]:
        _followed.add(job.title)
        try:
            write_whole(self._path(job), msgspec.json.encode(job))
            yield
        finally:
            _followed.discard(job.title)

    def forget(self, job: Job) -> None:
        self._path(job).unlink(missing_ok=True)

    def take_back(self, job: Job) -> JobState | None:
        """How it has ended; None if it may still come out."""
        spooler, deadline = self._spooler or spooler_of(), time.monotonic() + _CANCEL_SECONDS
        with suppress(OSError, DeskError):
            with suppress(OSError):  # it may have ended this moment
                spooler.cancel(job)
            while (state := spooler.state(job)) == JobState.WAITING and time.monotonic() < deadline:
                time.sleep(0.1)
            if state != JobState.WAITING:
                self.forget(job)
                return state
        return None

    def recall(self, also_followed: bool = False) -> list[Msg]:
        """Takes back every job that nobody waits for, and says what the officer must know of them."""
        news = []
        for path in sorted(self._folder.glob("*.job")):
            with suppress(OSError, msgspec.MsgspecError):
                if also_followed or path.stem not in _followed:
                    job = msgspec.json.decode(path.read_bytes(), type=Job)
                    is_old = abs(time.time() - path.stat().st_mtime) > _KEPT_SECONDS
                    state = self.take_back(job)
                    what = {None: "may-come-out", JobState.PRINTED: "came-out", JobState.GONE: "came-out"}
                    news.append(msg(f"printing.{what.get(state, 'taken-back')}", serial=job.serial))
                    if is_old:
                        self.forget(job)
        return news

    @contextmanager
    def recalled_on_exit(self) -> Iterator[None]:
        """When the window is closed or the PC shuts down. Every entry is on disk, so nothing else needs doing."""

        def leave(number: int, *_: object) -> None:
            self.recall(also_followed=True)
            os._exit(128 + number)

        with _on_leaving(leave):
            yield


@contextmanager
def _on_leaving(leave: Callable[..., None]) -> Iterator[None]:
    if sys.platform == "win32":
        import ctypes

        closing = 2  # CTRL_CLOSE_EVENT; logging off and shutting down come after it
        handler: Any = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(lambda n: (n >= closing and leave(n)) or 0)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
        return
    numbers = (signal.SIGHUP, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    usual = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in usual:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in usual:
            signal.signal(number, signal.SIG_DFL)
