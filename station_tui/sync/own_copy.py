"""What the sync folder holds of this station's own journal that the journal here does not."""

import re
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import suppress
from datetime import date
from pathlib import Path
from threading import Thread

from station_tui.journal.chain import day_file, days_in
from station_tui.journal.files import read_whole
from station_tui.railway.messages import DeskError
from station_tui.store.folder import DataFolder
from station_tui.store.witnesses import Copy
from station_tui.sync.branch import RECENT_DAYS, Branch, branches_of
from station_tui.sync.keys import fingerprint, own_key

PATIENCE_SECONDS = 5
_HASH = re.compile(rb',"hash":"([0-9a-f]{8})')


def own_copies(data: DataFolder, code: str, folders: list[Path], is_damaged: bool) -> list[Copy]:
    """A share that hangs must not keep the desk from opening."""
    found: Future[list[Copy]] = Future()

    def look() -> None:
        copies: list[Copy] = []
        for folder in folders:
            with suppress(OSError, DeskError):
                copies += _copies(data, code, folder, is_damaged)
        found.set_result(copies)

    Thread(target=look, daemon=True).start()
    try:
        return found.result(PATIENCE_SECONDS)
    except TimeoutError:
        return []


def _copies(data: DataFolder, code: str, folder: Path, is_damaged: bool) -> Iterator[Copy]:
    days = days_in(data.journal)
    for branch in branches_of(folder, code):
        since = days[-RECENT_DAYS:][0] if days else date.min
        differing = [day for day in branch.days() if day >= since and (is_damaged or _has_more(data, branch, day))]
        if differing:
            # Anyone who can write to the folder can sign with another key, so only its numbers are heeded.
            is_ours = data.signing_key.exists() and branch.key == fingerprint(
                own_key(data).public_key().public_bytes_raw()
            )
            yield Copy(str(branch.path), list(_lines(data, branch, differing)), is_ours)


def _has_more(data: DataFolder, branch: Branch, day: date) -> bool:
    path = day_file(data.journal, day)
    hashes = {found.decode() for found in _HASH.findall(read_whole(path))} if path.exists() else set()
    return any(piece.hash not in hashes for piece in branch.pieces(day))


def _lines(data: DataFolder, branch: Branch, days: list[date]) -> Iterator[tuple[date, bytes]]:
    """Those that we lack come last, so that of two histories the other one is seen."""
    for day in days:
        path = day_file(data.journal, day)
        ours = set(read_whole(path).splitlines()) if path.exists() else set()
        parcels = filter(None, (branch.open(piece.path) for piece in branch.pieces(day)))
        lines = (line for parcel in parcels for line in parcel.body.splitlines())
        yield from ((day, line) for line in sorted(lines, key=lambda line: line not in ours))
