"""A print job, and what the desk needs of a system's spooler."""

import os
import subprocess
from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path
from typing import Literal, Protocol

from msgspec import Struct

from station_tui.railway.messages import DeskError

Size = tuple[float, float]  # width and height in mm
Sheet = Literal["a4", "a5"]
SHEETS: dict[Sheet, Size] = {"a4": (210, 297), "a5": (148, 210)}


class Job(Struct, frozen=True, omit_defaults=True):
    serial: str
    title: str  # no other job has it, so the job can be found again by any process
    printer: str | None = None
    tray: str | None = None
    server: str | None = None


class Document(Struct, frozen=True):
    size: Size
    render: Callable[[bool], list[bytes]]  # a PNG of each page, or else one PDF
    pdf: Path | None = None  # if it has been made already


class JobState(Enum):
    WAITING = auto()
    PRINTED = auto()
    CANCELLED = auto()
    FAILED = auto()
    GONE = auto()  # the spooler knows no such job, so none is still to come


class Media(Struct, frozen=True):
    """What a printer says that it takes."""

    sizes: list[Size]
    custom: tuple[Size, Size] | None = None  # the least and the greatest
    loaded: Size | None = None

    def takes(self, size: Size) -> bool:
        least, greatest = self.custom or ((1, 1), (0, 0))
        if any(all(a <= b <= c for a, b, c in zip(least, way, greatest, strict=True)) for way in (size, size[::-1])):
            return True
        return any(is_same_size(size, other) for other in self.sizes)


def is_same_size(one: Size, other: Size) -> bool:
    return all(abs(a - b) <= 1 for a, b in zip(sorted(one), sorted(other), strict=True))


class Queue(Struct, frozen=True):
    """A printer as the spooler knows it. Whether it is switched on often shows only when a job is sent."""

    name: str
    is_stopped: bool
    waiting: int


class Spooler(Protocol):
    """Where it cannot be reached, all but `submit` raise OSError."""

    def media(self, job: Job) -> Media | None: ...

    def queue(self, job: Job) -> Queue | None: ...

    def submit(self, job: Job, document: Document, seconds: int) -> None: ...

    def state(self, job: Job) -> JobState: ...

    def cancel(self, job: Job) -> None: ...


def run(command: list[str], seconds: float, **environment: str) -> None:
    """With an argument list or environment variables, never through a shell. What it says is only passed on."""
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=seconds,
            env=os.environ | environment,
            # No terminal, so that a password prompt cannot take over the officer's screen.
            start_new_session=True,
        )
    except subprocess.TimeoutExpired:
        raise DeskError("printer-silent") from None
    except OSError:
        raise DeskError("no-print-service", program=command[0]) from None
    if done.returncode:
        raise DeskError("printer", cause=(done.stderr.strip() or str(done.returncode)).splitlines()[0][:200])
