"""Appending to a chain: on disk before the call returns, or not there at all."""

import errno
import hashlib
import os
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from msgspec import Struct

from station_tui.journal.chain import Scan, Tip, day_file, seal
from station_tui.journal.files import BINARY, LARGEST_FILE, make_folder, sync_folder, write_whole


class Writer:
    def __init__(self, folder: Path, day: date | None, tip: Tip) -> None:
        self.day, self.tip = day, tip
        self._folder = folder
        self._descriptor: int | None = None
        self._open_day: date | None = None
        self._rubble: tuple[Path, int] | None = None  # a failed write that could not be taken back yet

    def append(self, record: Struct, day: date) -> bytes:
        """A back-dated record goes in the current file, so that the files stay in the order of the chain."""
        self._take_back()
        day = max(day, self.day or day)
        line, tip = seal(record, self.tip)
        descriptor = self._open(day)
        size = os.fstat(descriptor).st_size
        if size + len(line) > LARGEST_FILE:  # it could not be read again
            raise OSError(errno.EFBIG, os.strerror(errno.EFBIG))
        try:
            rest = line
            while rest:
                rest = rest[os.write(descriptor, rest) :]
            os.fsync(descriptor)
        except OSError:
            self.close()
            self._rubble = day_file(self._folder, day), size
            with suppress(OSError):
                self._take_back()
            raise
        self.day, self.tip = day, tip
        return line

    def _open(self, day: date) -> int:
        # A file that was deleted or replaced under us would swallow entries unseen.
        if self._descriptor is not None and self._open_day == day and not os.fstat(self._descriptor).st_nlink:
            raise FileNotFoundError(2, os.strerror(2), str(day_file(self._folder, day)))
        if self._descriptor is None or self._open_day != day:
            self.close()
            make_folder(self._folder)
            flags = os.O_WRONLY | os.O_APPEND | os.O_CREAT | BINARY
            self._descriptor = os.open(day_file(self._folder, day), flags, 0o644)
            sync_folder(self._folder)
            self._open_day = day
        return self._descriptor

    def _take_back(self) -> None:
        if self._rubble:
            path, size = self._rubble
            os.truncate(path, size) if size else path.unlink(missing_ok=True)
            self._rubble = None

    def close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
        self._descriptor = self._open_day = None


def mend_tail(path: Path, found: Scan[Any], aside: Path) -> Path | None:
    """Moves a torn last line to `aside` and returns its new place. Only the lock's holder may call this."""
    kept = None
    if found.torn:
        digest = hashlib.sha256(found.torn).hexdigest()[:8]
        kept = aside / f"{path.parent.name}-{path.stem}-{found.whole_bytes}-{digest}.torn"
        write_whole(kept, found.torn)
    if found.torn or found.unterminated:
        with path.open("r+b") as file:
            file.truncate(found.whole_bytes)
            file.seek(0, os.SEEK_END)
            file.write(b"\n" * found.unterminated)
            file.flush()
            os.fsync(file.fileno())
    return kept
