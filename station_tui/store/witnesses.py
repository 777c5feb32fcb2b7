"""Noticing that the journal is older than what this station has already given out, and making that good."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date

from msgspec import Struct

from station_tui.journal.chain import days_in
from station_tui.railway.messages import Msg, msg
from station_tui.rules.numbering import SERIES
from station_tui.store.folder import DataFolder
from station_tui.store.mending import Comparison, compare
from station_tui.store.shadow import Shadow
from station_tui.working import events as e
from station_tui.working.state import State

_PROBED = 3  # a slip's PDF may have failed, so the very next may be absent
_SLIP_FILE = re.compile(r"([A-Z]?)(\d{6})(?:-\d+)?\.pdf")


class Copy(Struct):
    where: str
    lines: list[tuple[date, bytes]]
    is_ours: bool


class Witnesses:
    """The copy outside the data directory, and those in sync folders. They are heard as the desk opens."""

    def __init__(self, data: DataFolder, in_folders: Callable[[bool], list[Copy]], mends: bool) -> None:
        self.shadow = Shadow(data)
        self._data, self._in_folders = data, in_folders
        self.mends = mends  # also entries that have been changed inside the chain, which someone should see first
        self.mended: list[str] = []  # for the next entry
        self.notices: list[Msg] = []
        self.given: list[e.AnyEvent] = []  # by entries that could not be brought back
        self.given_by: list[str] = []
        self.forked = False

    def hear(self, is_damaged: bool, may_bring_back: bool) -> bool:
        """True if the journal has changed."""
        before = len(self.mended)
        if is_damaged or self.shadow.differs():
            found = self._compare(
                Copy(str(self.shadow.folder), list(self.shadow.lines()), is_ours=True), may_bring_back
            )
            if found.strays and days_in(self._data.journal):
                with suppress(OSError):
                    self.given_by[-1], self.forked = str(self.shadow.set_aside()), True
        for copy in self._in_folders(is_damaged):
            if self._compare(copy, may_bring_back).forked and copy.is_ours:
                self._retire_the_key()
        return len(self.mended) > before

    def _compare(self, copy: Copy, may_bring_back: bool) -> Comparison:
        found = compare(self._data, copy.lines, may_bring_back and copy.is_ours)
        if seqs := found.brought_back:
            span = f"{seqs[0]}-{seqs[-1]}" if len(seqs) > 1 else str(seqs[0])
            self.mended.append(f"brought back {span}")
            self.notices.append(msg("damage.brought-back", seq=span, where=copy.where))
        if found.strays:
            self.given += [event for entry in found.strays for event in entry.events]
            self.given_by.append(copy.where)
        return found

    def _retire_the_key(self) -> None:
        """Two histories under one key could never be told apart again."""
        key = self._data.signing_key
        key.replace(key.with_name(f"retired-{os.urandom(4).hex()}.key"))
        self.notices.append(msg("damage.new-key"))

    def begin_anew(self) -> None:
        """The first entry of an empty directory is about to be written. Until then, a backup could still be put in."""
        with suppress(OSError):
            if days_in(self.shadow.folder):
                self.shadow.set_aside()
        self.shadow.follow()


def printed(data: DataFolder, state: State) -> Iterator[e.SerialUsed]:
    """Slips that lie in the folder with serials that the journal has not reached."""
    last = {letter: state.serials.get(f"slip{letter}", 0) for letter in SERIES.values()}
    names = (f"{letter}{number + step:06d}.pdf" for letter, number in last.items() for step in range(1, _PROBED + 1))
    if data.slips.is_dir() and any((data.slips / name).exists() for name in names):
        matches = filter(None, map(_SLIP_FILE.fullmatch, os.listdir(data.slips)))
        yield from (e.SerialUsed(f"slip{match[1]}", int(match[2])) for match in matches)


def numbers_to_skip(state: State, given: Iterable[e.AnyEvent]) -> list[e.AnyEvent]:
    serials, skips = dict[str, int](), dict[e.RecordsSkipped, None]()
    for event in given:
        if isinstance(event, e.SerialUsed) and event.number > serials.get(
            event.series, state.serials.get(event.series, 0)
        ):
            serials[event.series] = event.number
        elif isinstance(event, e.RecordGiven | e.RecordsSkipped):
            first = event.first if isinstance(event, e.RecordsSkipped) else event.number
            if not state.records_used(event.day).issuperset(range(first, event.number + 1)):
                skips[e.RecordsSkipped(event.number, event.day, first)] = None
    days = sorted({skip.day for skip in skips})[-3:]  # older days give no more numbers
    return [*(e.SerialUsed(*pair) for pair in serials.items()), *(skip for skip in skips if skip.day in days)]
