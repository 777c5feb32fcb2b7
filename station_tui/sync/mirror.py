"""A local copy of another machine's journal. It is a data directory like any other, and only ever grows."""

import os
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path

from station_tui.journal.chain import Tip, day_file, days_in, last_tip
from station_tui.journal.files import make_folder, sync_folder, write_whole
from station_tui.settings.locations import named
from station_tui.store.folder import DataFolder
from station_tui.sync.branch import Branch


def mirror_of(data: DataFolder, station: str, key: str) -> DataFolder:
    return DataFolder(named(data.neighbours, station) / key)


class Tail:
    """Reads each whole line of a journal once, while it grows."""

    def __init__(self, data: DataFolder, day: date = date.min, offset: int = 0) -> None:
        self._journal, self.day, self.offset = data.journal, day, offset

    def read(self) -> Iterator[tuple[date, list[bytes]]]:
        """All is read before any is given, so that a failure loses nothing."""
        found, place = [], (self.day, self.offset)
        for day in (day for day in days_in(self._journal) if day >= self.day):
            with day_file(self._journal, day).open("rb") as file:
                start = file.seek(self.offset if day == self.day else 0)
                new = file.read().rpartition(b"\n")[0]
            if new:
                found.append((day, new.split(b"\n")))
                place = day, start + len(new) + 1
        self.day, self.offset = place
        return iter(found)


def end_of(mirror: DataFolder) -> tuple[date, Tip]:
    for day in reversed(days_in(mirror.journal)):
        if tip := last_tip(day_file(mirror.journal, day)):
            return day, tip
    return date.min, Tip()


def catch_up(mirror: DataFolder, branch: Branch, reread: int, now: datetime | None = None) -> int:
    """Returns how many entries were added. The last `reread` days are checked even where they were taken before."""
    _drop_torn_line(mirror)
    (since, tip), added = end_of(mirror), 0
    since = min([since, *(branch.days()[-reread:] if reread else [])])
    for day, lines in branch.read(tip, since, check_all=reread > 0):
        make_folder(mirror.journal)
        with day_file(mirror.journal, day).open("ab") as file:
            sync_folder(mirror.journal)
            file.write(b"".join(lines))
            file.flush()
            os.fsync(file.fileno())
        added += len(lines)
    status = branch.status()
    # It is as fresh as its status only once everything that the status announces is here.
    known, last = fresh_as_of(mirror), end_of(mirror)[1].seq
    if known and now and known > now:
        known = None  # their clock was ahead, and that must not freeze the view
    if status and status.tip.seq > last:
        branch.report("gap", detail=str(last + 1))
    elif status and status.published and status.published.tzinfo and (known is None or status.published > known):
        write_whole(mirror.root / "fresh", status.published.isoformat().encode())
    return added


def fresh_as_of(mirror: DataFolder) -> datetime | None:
    try:
        moment = datetime.fromisoformat((mirror.root / "fresh").read_text(encoding="ascii"))
    except (OSError, ValueError):
        return None
    return moment if moment.tzinfo else None


def description_in(mirror: DataFolder) -> Path:
    """Kept only at a dispatcher's desk, which has no station files."""
    return mirror.root / "station.json"


def _drop_torn_line(mirror: DataFolder) -> None:
    for day in days_in(mirror.journal)[-1:]:
        with day_file(mirror.journal, day).open("r+b") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - 1, 0))
            if file.read(1) not in (b"", b"\n"):
                file.seek(0)
                file.truncate(file.read().rfind(b"\n") + 1)
