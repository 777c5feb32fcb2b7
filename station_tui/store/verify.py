"""Checking every line of both chains."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from time import sleep
from typing import Any

import msgspec

from station_tui.journal.chain import Damage, Scan, Tip, day_file, days_in, scan
from station_tui.journal.head import read_head
from station_tui.railway.progress import Progress, counted
from station_tui.store.folder import DataFolder
from station_tui.store.history import ENTRIES
from station_tui.store.refusals import REFUSED


@dataclass
class Verdict:
    entries: int = 0
    files: int = 0
    damage: list[Damage] = field(default_factory=list)
    accepted: list[tuple[int, str]] = field(default_factory=list)


def verify(folder: DataFolder, progress: Progress | None = None) -> Verdict:
    # Read first: a desk that is open moves it on only after the entry is written.
    head = read_head(folder.head)
    verdict, last, name = Verdict(), Scan[Any](Tip()), "journal"
    for name, last in _scans(folder.journal, ENTRIES, progress):  # noqa: B007
        verdict.entries += len(last.records)
        verdict.files += 1
        verdict.damage += last.damage
        verdict.accepted += [(entry.seq, what) for entry in last.records for what in entry.accepts]
    verdict.damage += beyond_the_end(head, last.tip, name, last.lines)
    for _, found in _scans(folder.refused, REFUSED, None):
        verdict.damage += found.damage
    return verdict


def beyond_the_end(head: Tip | None, tip: Tip, file: str, lines: int) -> list[Damage]:
    if head and head.seq > tip.seq:
        return [Damage("missing", file, lines + 1, tip.seq + 1, head.seq)]
    if head and head.seq == tip.seq > 0 and head.hash != tip.hash:
        return [Damage("altered", file, lines, tip.seq)]
    return []


def _scans(
    folder: Path, decoder: "msgspec.json.Decoder[Any]", progress: Progress | None
) -> Iterator[tuple[str, Scan[Any]]]:
    tip, days = Tip(), days_in(folder)
    for day in counted(days, progress):
        path = day_file(folder, day)
        name = f"{folder.name}/{path.name}"
        found = scan(path, decoder, tip, is_last=day == days[-1])
        if found.torn:
            sleep(0.05)  # an open desk may have been in the middle of a line
            found = scan(path, decoder, tip, is_last=True)
        if found.torn:
            found.damage.append(Damage("torn", name, found.lines + 1))
        tip = found.tip
        yield name, found
