"""One round with the folder: publish ours, then read each neighbour's."""

import shutil
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from msgspec import Struct

from station_tui.journal.files import make_folder
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.station import Section, Station
from station_tui.settings.locations import named
from station_tui.store.folder import DataFolder
from station_tui.sync.branch import RECENT_DAYS, Branch, Problem, branches_of, have_forked
from station_tui.sync.keys import pin, pinned_keys, spaced, trusted_key
from station_tui.sync.mirror import catch_up, mirror_of
from station_tui.sync.parcel import LARGEST_PARCEL
from station_tui.sync.publish import Publisher
from station_tui.sync.shares import check_folder, check_mounted, note_published

_LOCK_SECONDS = 20


class Round(Struct):
    key: str = ""
    published: int = 0
    received: dict[str, int] = {}
    problems: list[Problem] = []
    failure: Msg | None = None  # why ours could not be published


def exchange(
    station: Station, data: DataFolder, folder: Path, now: datetime, reread: int = RECENT_DAYS, anew: bool = False
) -> Round:
    """It takes no desk's lock, and never writes to our own journal."""
    from filelock import FileLock, Timeout

    check_folder(folder)
    if data.root.resolve().is_relative_to(folder.resolve()):
        raise DeskError("data-in-sync-folder", folder=str(folder))
    if not anew:
        check_mounted(data, folder, folder.name == Path(station.sync.folder or "").name)
    make_folder(data.root)
    try:
        with FileLock(data.root / "exchange.lock", timeout=_LOCK_SECONDS):
            result = _publish(station, data, folder, now, reread)
            for section in station.sections:
                try:
                    _receive(section, data, folder, result, now, reread)
                except OSError as failure:
                    result.problems.append(Problem("unreadable", section.to, None, failure.strerror or str(failure)))
    except Timeout:
        raise DeskError("sync-busy") from None
    _set_aside(data, result.problems)
    return result


def _publish(station: Station, data: DataFolder, folder: Path, now: datetime, reread: int) -> Round:
    publisher = Publisher(station, data, folder)
    own, result = publisher.branch, Round(publisher.branch.key)
    try:
        result.published = publisher.publish(now, reread)
        note_published(data, folder)
        for other in branches_of(folder, own.station):
            newest = other.newest() if other.key != own.key else None
            if newest and (newest.tip.seq > publisher.tip.seq or have_forked(own, other)):
                own.report("own-fork", other.path)
    except OSError as failure:  # a full or read-only folder can still be read
        result.failure = msg("sync.not-published", folder=str(folder), cause=failure.strerror or str(failure))
    # Our own damaged files have just been written again.
    result.problems += [problem for problem in own.problems if problem.kind.startswith("own-") or result.failure]
    return result


def _receive(section: Section, data: DataFolder, folder: Path, result: Round, now: datetime, reread: int) -> None:
    code, key = section.to, trusted_key(data, section)
    branches = branches_of(folder, code)
    # A folder that holds nothing signed by the key that it is named for is no machine's.
    signed = [branch for branch in branches if branch.key == key or branch.status() or branch.newest()]
    if key is None and len(signed) == 1:
        pin(data, code, key := signed[0].key)
        result.problems.append(Problem("pinned", code, None, spaced(key)))
    trusted: Branch | None = next((branch for branch in signed if branch.key == key), None)
    if trusted:
        result.received[code] = catch_up(mirror_of(data, code, trusted.key), trusted, reread, now)
    for branch in signed:
        if branch is not trusted and branch.key not in pinned_keys(data, code):
            result.problems.append(Problem("new-key", code, None, spaced(branch.key)))
        if trusted and branch is not trusted and have_forked(trusted, branch):
            result.problems.append(Problem("fork", code, branch.path))
    result.problems += [problem for branch in branches for problem in branch.problems]


def _set_aside(data: DataFolder, problems: list[Problem]) -> None:
    """Copies are kept as evidence. The folder's own files are their writer's to mend."""
    for problem in problems:
        with suppress(OSError):
            if problem.file and problem.file.is_file() and (size := problem.file.stat().st_size) <= LARGEST_PARCEL:
                kept = named(data.set_aside, problem.station) / f"{problem.kind}-{problem.file.name}"
                if not kept.exists() or kept.stat().st_size != size:
                    make_folder(kept.parent)
                    shutil.copyfile(problem.file, kept)
