"""The disk that holds the data, and the sync folder. Nothing is written to find out whether it could be."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path

from station_tui.clock.keeper import beijing_now
from station_tui.doctor.finding import Finding, Site, Status, fine, found
from station_tui.journal.chain import day_file, days_in
from station_tui.railway.messages import msg
from station_tui.railway.station import Section
from station_tui.store.folder import DataFolder
from station_tui.sync.branch import Problem, branches_of, stations_in
from station_tui.sync.keys import spaced, trusted_key
from station_tui.sync.shares import published_to

TOO_LITTLE_MIB, LITTLE_MIB = 50, 1024


def can_write(path: Path) -> bool:
    if sys.platform != "win32" or not path.is_dir():
        return os.access(path, os.W_OK | (os.X_OK if path.is_dir() else 0))
    else:
        # There `access` knows nothing of a folder's permissions. Opening it with the right to add a file does.
        import ctypes

        kernel, add_file, share_all, existing, as_folder = ctypes.WinDLL("kernel32"), 2, 7, 3, 0x02000000
        kernel.CreateFileW.restype = ctypes.c_ssize_t
        handle = kernel.CreateFileW(str(path), add_file, share_all, None, existing, as_folder, None)
        return handle != -1 and bool(kernel.CloseHandle(ctypes.c_ssize_t(handle)))


def _room(folder: Path, on: Path) -> Finding:
    free = shutil.disk_usage(on).free // 2**20
    if free < LITTLE_MIB:
        return found(
            Status.FAULT if free < TOO_LITTLE_MIB else Status.WARNING, "little-room", folder=str(folder), free=free
        )
    return fine("room", folder=str(folder), free=f"{free:,}")


def check_disk(site: Site) -> Iterator[Finding]:
    root, journal = site.data.root.absolute(), site.data.journal
    nearest = next((folder for folder in (root, *root.parents) if folder.exists()), None)
    if nearest is None or not nearest.is_dir():
        yield found(Status.FAULT, "no-folder", folder=str(nearest or root))
        return
    written = [nearest, journal, site.data.head, *(day_file(journal, day) for day in days_in(journal)[-1:])]
    if locked := next((path for path in written if path.exists() and not can_write(path)), None):
        yield found(Status.FAULT, "read-only", folder=str(locked))
    else:
        yield _room(root, nearest)


def check_sync(site: Site, clock: Callable[[], datetime] = beijing_now) -> Iterator[Finding]:
    if not site.setup:
        yield found(Status.SKIPPED, "needs-station")
        return
    station, folder = site.setup.station, site.setup.sync_folder
    if not folder:
        yield found(Status.WARNING, "no-sync")
    elif not folder.is_dir():
        yield found(Status.FAULT, "sync-absent", folder=str(folder))
    elif site.data.root.resolve().is_relative_to(folder.resolve()):
        yield found(Status.FAULT, "sync-holds-data", folder=str(folder))
    elif str(folder.resolve()) in published_to(site.data) and not stations_in(folder):
        yield found(Status.FAULT, "sync-unmounted", folder=str(folder))
    elif not can_write(folder):
        yield found(Status.FAULT, "read-only", folder=str(folder))
    else:
        yield _room(folder, folder)
        stale = timedelta(minutes=station.sync.stale_minutes)
        yield from (_neighbour(section, site.data, folder, clock(), stale) for section in station.sections)


def _neighbour(section: Section, data: DataFolder, folder: Path, now: datetime, stale: timedelta) -> Finding:
    statuses = ((branch.key, branch.status()) for branch in branches_of(folder, section.to))
    times = {key: status.published for key, status in statuses if status and status.published}
    if not times:
        return fine("neighbour-absent", name=section.name)
    newest = max(times, key=times.__getitem__)
    if (trusted_key(data, section) or (newest if len(times) == 1 else None)) != newest:
        advice = Problem("new-key", section.to, None, spaced(newest)).message
        return Finding(Status.FAULT, msg("doctor.neighbour-key", name=section.name), advice)
    at = f"{times[newest]:%Y-%m-%d %H:%M}"
    if abs(now - times[newest]) > stale:
        return found(Status.WARNING, "neighbour-stale", name=section.name, at=at)
    return fine("neighbour", name=section.name, at=at)
