"""One writer to a data directory, and a note of who it is."""

import getpass
import os
import platform
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from station_tui.railway.messages import DeskError


class WriterLock:
    def __init__(self, folder: Path, now: datetime) -> None:
        from filelock import FileLock, Timeout

        self._note = folder / "desk.holder"
        self._lock = FileLock(folder / "desk.lock", thread_local=False)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            raise DeskError("locked", folder=str(folder), holder=self._holder()) from None
        self._who = f"{_user()}@{platform.node()}, pid {os.getpid()}, {now:%Y-%m-%d %H:%M}"
        self.name_officer(None)

    def name_officer(self, officer: str | None) -> None:
        with suppress(OSError):
            self._note.write_text(f"{officer} ({self._who})" if officer else self._who, encoding="utf-8")

    def _holder(self) -> str:
        try:
            return self._note.read_text(encoding="utf-8", errors="replace")[:400] or "?"
        except OSError:
            return "?"

    def release(self) -> None:
        with suppress(OSError):
            self._note.unlink()
        self._lock.release()


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "?"
