"""A second copy of the journal's last weeks, outside the data directory: what a backup copied back does not touch."""

import hashlib
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path

from station_tui.journal.chain import day_file, days_in, last_tip
from station_tui.journal.files import BINARY, make_folder, read_whole, write_whole
from station_tui.settings.locations import witnesses
from station_tui.store.folder import DataFolder

DAYS_KEPT = 40
_ABANDONED_SECONDS = 7 * 24 * 3600


class Shadow:
    """It is not synced to disk, and no failure of it stops the desk: it may lag, but never runs ahead."""

    def __init__(self, data: DataFolder) -> None:
        self._data, self._path = data, os.fsencode(data.root.resolve())
        self.folder = witnesses() / hashlib.sha256(self._path).hexdigest()[:24]
        self._open: tuple[date, int] | None = None

    def differs(self) -> bool:
        """Whether it may hold what the journal lacks. Quick, as it runs at every start."""
        with suppress(OSError):
            days = days_in(self.folder)
            pairs = [(day_file(self.folder, day), day_file(self._data.journal, day)) for day in days]
            if any(not ours.exists() or ours.stat().st_size < copy.stat().st_size for copy, ours in pairs):
                return True
            return any(read_whole(copy) != read_whole(ours) for copy, ours in pairs[-1:])
        return False

    def lines(self) -> Iterator[tuple[date, bytes]]:
        with suppress(OSError):
            for day in days_in(self.folder):
                yield from ((day, line) for line in read_whole(day_file(self.folder, day)).splitlines(keepends=True))

    def set_aside(self) -> Path:
        """It holds another history than the journal's."""
        last = days_in(self.folder)[-1]
        tip = last_tip(day_file(self.folder, last))
        kept = self._data.set_aside / f"own-{last}-{tip.hash[:8] if tip else 0}"
        shutil.copytree(self.folder, kept / "journal", dirs_exist_ok=True, ignore=shutil.ignore_patterns("of"))
        shutil.rmtree(self.folder)
        return kept

    def follow(self) -> None:
        """Brings it level with the journal."""
        with suppress(OSError):
            if not self.folder.is_dir():
                _forget_the_abandoned()
                make_folder(self.folder)
                self.folder.chmod(0o700)
                (self.folder / "of").write_bytes(self._path)
            had = days_in(self.folder)
            for day in days_in(self._data.journal)[-DAYS_KEPT if had else -1 :]:
                copy, ours = day_file(self.folder, day), day_file(self._data.journal, day)
                if day >= min(had, default=day) and (day not in had or copy.stat().st_size != ours.stat().st_size):
                    write_whole(copy, read_whole(ours))

    def append(self, day: date, line: bytes) -> None:
        with suppress(OSError):
            if not self._open or self._open[0] != day:
                self.close()
                for old in days_in(self.folder)[:-DAYS_KEPT]:
                    day_file(self.folder, old).unlink()
                flags = os.O_WRONLY | os.O_APPEND | os.O_CREAT | BINARY
                self._open = day, os.open(day_file(self.folder, day), flags, 0o600)
            os.write(self._open[1], line)

    def close(self) -> None:
        if self._open:
            os.close(self._open[1])
        self._open = None


def _forget_the_abandoned() -> None:
    for note in witnesses().glob("*/of"):
        is_old = time.time() - note.parent.stat().st_mtime > _ABANDONED_SECONDS
        if is_old and not Path(os.fsdecode(note.read_bytes())).parent.exists():
            shutil.rmtree(note.parent, ignore_errors=True)
