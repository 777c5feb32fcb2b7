"""Whole files: read within a limit, and written so that a crash leaves the old content or the new."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from time import sleep

from station_tui.railway.messages import DeskError, Msg, msg

BINARY = getattr(os, "O_BINARY", 0)
LARGEST_FILE = 256 * 2**20  # some 200 times a busy day
_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5, 1)


def read_whole(path: Path) -> bytes:
    if path.stat().st_size > LARGEST_FILE:
        raise DeskError("file-too-large", file=str(path), limit=LARGEST_FILE // 2**20)
    return path.read_bytes()


def sync_folder(folder: Path) -> None:
    """A new file is safe only once its name is. Windows has no such call."""
    if os.name == "posix" and os.access(folder, os.R_OK):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        except OSError as failure:
            if failure.errno not in (errno.EINVAL, errno.ENOTSUP):  # nor have some network shares
                raise
        finally:
            os.close(descriptor)


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        if folder.parent != folder:
            make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync_folder(folder.parent)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a scratch path that takes the place of `path` if all goes well."""
    scratch = path.with_name(f".{os.urandom(6).hex()}.part")
    try:
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        _put_in_place(scratch, path)
        sync_folder(path.parent)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _put_in_place(scratch: Path, path: Path) -> None:
    """Windows replaces no file that is open, and a virus scanner or a copier opens every new one for a moment."""
    for pause in _PAUSES if os.name == "nt" else ():
        with suppress(PermissionError):
            scratch.replace(path)
            return
        sleep(pause)
    scratch.replace(path)


def is_held_open(path: Path) -> bool:
    """By another program, in the way that stops Windows from replacing it."""
    if os.name != "nt" or not path.is_file():
        return False
    for pause in _PAUSES[:3]:
        with suppress(PermissionError):
            path.rename(path)
            return False
        sleep(pause)
    return True


def free_name(path: Path) -> Path:
    """Itself or, if that is held open, a new name beside it."""
    others = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    return next(other for other in others if not other.exists()) if is_held_open(path) else path


def write_whole(path: Path, data: bytes) -> None:
    make_folder(path.parent)
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def disk_cause(failure: OSError) -> Msg | str:
    if failure.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
        return msg("error.disk-full")
    if failure.errno in (errno.EACCES, errno.EROFS, errno.EPERM):
        return msg("error.read-only")
    return failure.strerror or str(failure)
