"""Whole files: read within a limit, and written so that a crash leaves the old content or the new."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from station_tui.messages import DeskError, Msg, msg

BINARY = getattr(os, "O_BINARY", 0)
LARGEST_FILE = 256 * 2**20  # some 200 times a busy day


def read_whole(path: Path) -> bytes:
    if path.stat().st_size > LARGEST_FILE:
        raise DeskError("file-too-large", file=str(path), limit=LARGEST_FILE // 2**20)
    return path.read_bytes()


def sync_folder(folder: Path) -> None:
    """A new file is safe only once its name is. Windows has no such call."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        sync_folder(folder.parent)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a scratch path that takes the place of `path` if all goes well."""
    scratch = path.with_name(f".{os.urandom(6).hex()}.part")
    try:
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    finally:
        with suppress(OSError):
            scratch.unlink()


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
