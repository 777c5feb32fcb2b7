"""One round with the folder: publish ours, then read each neighbour's and the dispatcher's."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import msgspec
from msgspec import Struct

from station_tui.journal.files import make_folder, write_whole
from station_tui.railway.area import Area
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.station import Station
from station_tui.settings.locations import named
from station_tui.store.folder import DataFolder
from station_tui.sync.branch import RECENT_DAYS, Branch, Problem, branches_of, have_forked
from station_tui.sync.keys import dispatcher_keys, pin, pinned_keys, spaced, trusted_key
from station_tui.sync.mirror import catch_up, description_in, mirror_of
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


class _Peer(Struct):
    code: str
    keys: list[str]  # that have been trusted; the last one is now
    gives_orders: bool = False  # then first sight is not enough
    is_described: bool = False


def _peers(station: Station, data: DataFolder) -> Iterator[_Peer]:
    for section in station.sections:
        yield _Peer(section.to, [*pinned_keys(data, section.to), *filter(None, [trusted_key(data, section)])])
    if isinstance(station, Area):
        yield from (_Peer(code, pinned_keys(data, code), is_described=True) for code in station.codes)
    elif code := station.sync.dispatcher:
        yield _Peer(code, dispatcher_keys(data, code), gives_orders=True)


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
            for peer in _peers(station, data):
                try:
                    _receive(peer, data, folder, result, now, reread)
                except OSError as failure:
                    result.problems.append(Problem("unreadable", peer.code, None, failure.strerror or str(failure)))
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


def _receive(peer: _Peer, data: DataFolder, folder: Path, result: Round, now: datetime, reread: int) -> None:
    code, key = peer.code, next(reversed(peer.keys), None)
    branches = branches_of(folder, code)
    # A folder that holds nothing signed by the key that it is named for is no machine's.
    signed = [branch for branch in branches if branch.key == key or branch.status() or branch.newest()]
    if key is None and len(signed) == 1 and not peer.gives_orders:
        pin(data, code, key := signed[0].key)
        result.problems.append(Problem("pinned", code, None, spaced(key)))
    trusted: Branch | None = next((branch for branch in signed if branch.key == key), None)
    if trusted:
        mirror = mirror_of(data, code, trusted.key)
        result.received[code] = catch_up(mirror, trusted, reread, now)
        if peer.is_described and (station := trusted.description()):
            path, described = description_in(mirror), msgspec.json.encode(station)
            if not path.exists() or path.read_bytes() != described:
                write_whole(path, described)
    for branch in signed:
        if branch is not trusted and branch.key not in peer.keys:
            kind = "not-trusted-yet" if peer.gives_orders and key is None else "new-key"
            kind = "new-station-key" if peer.is_described else kind
            result.problems.append(Problem(kind, code, None, spaced(branch.key)))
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
