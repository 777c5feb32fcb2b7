"""A note of where the chain ends. A chain alone cannot show that its last entries were cut off."""

import os
import re
from contextlib import suppress
from pathlib import Path

from station_tui.journal.chain import Tip
from station_tui.journal.files import BINARY


def read_head(path: Path) -> Tip | None:
    try:
        with path.open("rb") as file:
            match = re.fullmatch(rb"(\d{12}) ([0-9a-f]{64})\n", file.read(100))
    except OSError:
        return None
    return Tip(int(match[1]), match[2].decode()) if match else None


def write_head(path: Path, tip: Tip) -> None:
    """Written after the entry and not synced: it may lag behind the journal, but never runs ahead."""
    with suppress(OSError):
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | BINARY, 0o644)
        try:
            note = f"{tip.seq:012d} {tip.hash:0>64}\n".encode()
            os.write(descriptor, note)
            if os.fstat(descriptor).st_size > len(note):
                os.ftruncate(descriptor, len(note))
        finally:
            os.close(descriptor)
