"""Comparing the journal with another copy of it, and taking from that what the journal has lost."""

import hashlib
from collections.abc import Iterable
from datetime import date

import msgspec
from msgspec import Struct, field

from station_tui.journal.chain import Link, Tip, day_file, days_in, last_tip, sound_link
from station_tui.journal.files import read_whole, write_whole
from station_tui.journal.head import read_head, write_head
from station_tui.store.folder import DataFolder
from station_tui.store.history import ENTRIES
from station_tui.store.shelf import Shelf
from station_tui.working.entry import Entry

Lines = dict[int, tuple[Link, bytes]]


class Comparison(Struct):
    brought_back: list[int] = field(default_factory=list)
    strays: list[Entry] = field(default_factory=list)  # of the copy, that have no place in this journal
    forked: bool = False


def _sound(lines: Iterable[bytes]) -> Lines:
    return {link.seq: (link, line.rstrip(b"\r\n") + b"\n") for line in lines if (link := sound_link(line))}


def _read(folder: DataFolder, day: date) -> list[bytes]:
    path = day_file(folder.journal, day)
    return read_whole(path).splitlines(keepends=True) if path.exists() else []


def compare(folder: DataFolder, copy: Iterable[tuple[date, bytes]], may_bring_back: bool) -> Comparison:
    """Only the lock's holder may call this. An empty directory is a new beginning, so nothing is put into it."""
    by_day: dict[date, list[bytes]] = {}
    for day, line in copy:
        by_day.setdefault(day, []).append(line)
    theirs = {day: _sound(lines) for day, lines in by_day.items()}
    days, first = days_in(folder.journal), min(theirs, default=date.max)
    near = [day for day in days if day < first][-1:] + [day for day in days if day >= first]
    ours = {day: _sound(_read(folder, day)) for day in near}
    hashes = {seq: link.hash for lines in ours.values() for seq, (link, _) in lines.items()}
    parents = {seq - 1: link.prev for lines in ours.values() for seq, (link, _) in lines.items()}
    others = {seq: pair for lines in theirs.values() for seq, pair in lines.items() if hashes.get(seq) != pair[0].hash}
    forked = any(
        seq in hashes or hashes.get(seq - 1, link.prev) != link.prev or parents.get(seq, link.hash) != link.hash
        for seq, (link, _) in others.items()
    )
    # Each must hang on the chain that we have, or it could be of another history altogether.
    attached = set(hashes)
    for seq in [*sorted(others), *sorted(others, reverse=True)] if may_bring_back and not forked else ():
        if seq - 1 in attached or seq + 1 in attached:
            attached.add(seq)
    result = Comparison(sorted(attached - hashes.keys()), forked=forked)
    for day, lines in sorted(theirs.items()):
        if lost := {seq: pair for seq, pair in lines.items() if seq in others and seq in attached}:
            _rewrite(folder, day, ours.get(day, {}) | lost)
    for seq in sorted(others.keys() - set(result.brought_back)):
        try:
            result.strays.append(ENTRIES.decode(others[seq][1]))
        except msgspec.MsgspecError:
            continue
    if result.brought_back:
        _move_the_head(folder)
    return result


def _rewrite(folder: DataFolder, day: date, lines: Lines) -> None:
    path, old = day_file(folder.journal, day), _read(folder, day)
    if len(_sound(old)) < len(old):
        digest = hashlib.sha256(b"".join(old)).hexdigest()[:8]
        write_whole(folder.torn / f"journal-{day}-{digest}.damaged", b"".join(old))
    Shelf(folder).discard(since=day)
    write_whole(path, b"".join(lines[seq][1] for seq in sorted(lines)))


def _move_the_head(folder: DataFolder) -> None:
    tip = last_tip(day_file(folder.journal, days_in(folder.journal)[-1])) or Tip()
    if (read_head(folder.head) or tip).seq <= tip.seq:
        write_head(folder.head, tip)
