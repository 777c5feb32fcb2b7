"""The dispatcher's state from its journal: from the last snapshot on, and then line by line."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path

import msgspec
from msgspec import Struct, field

from station_tui.dispatcher.acts import LineEntry
from station_tui.dispatcher.state import LineState, fold
from station_tui.journal.chain import day_file, sound_link
from station_tui.journal.files import read_whole, write_whole
from station_tui.railway.messages import DeskError
from station_tui.store.folder import DataFolder
from station_tui.sync.mirror import Tail

# Raise it whenever the state or the fold change their meaning.
SNAPSHOT_VERSION = 1
_ENTRIES = msgspec.json.Decoder(LineEntry)
_LINE_END = 80  # bytes, which hold its hash


class Mark(Struct, frozen=True):
    """A place in a journal, which is known again by the end of the line before it."""

    day: date = date.min
    offset: int = 0
    before: bytes = b""

    @classmethod
    def at(cls, data: DataFolder, day: date, offset: int) -> "Mark":
        if not offset:
            return cls(day)
        with day_file(data.journal, day).open("rb") as file:
            file.seek(max(offset - _LINE_END, 0))
            return cls(day, offset, file.read(min(offset, _LINE_END)))

    def is_in(self, data: DataFolder) -> bool:
        return self == Mark.at(data, self.day, self.offset)


class _Snapshot(Struct):
    version: int = SNAPSHOT_VERSION
    mark: Mark = Mark()
    state: LineState = field(default_factory=LineState)


def entries_in(lines: Iterable[bytes], file: str) -> Iterator[LineEntry]:
    """A damaged line is passed over: the store has reported it."""
    for line in lines:
        try:
            yield _ENTRIES.decode(line)
        except (ValueError, msgspec.MsgspecError, RecursionError):
            if sound_link(line):
                raise DeskError("newer-format", file=file) from None


class Replay:
    def __init__(self, data: DataFolder) -> None:
        self._data, snapshot = data, _Snapshot()
        with suppress(OSError, DeskError, msgspec.MsgspecError):
            kept = msgspec.json.decode(read_whole(self._path), type=_Snapshot)
            snapshot = kept if kept.version == SNAPSHOT_VERSION and kept.mark.is_in(data) else snapshot
        self.state, self._saved = snapshot.state, snapshot.mark
        self._tail = Tail(data, snapshot.mark.day, snapshot.mark.offset)
        self.read_on()

    @property
    def _path(self) -> Path:
        return self._data.books / "dispatcher.snapshot"

    def read_on(self) -> None:
        for day, lines in self._tail.read():
            for entry in entries_in(lines, f"journal/{day}.jsonl"):
                fold(self.state, entry)

    def save(self) -> None:
        with suppress(OSError):
            if (mark := Mark.at(self._data, self._tail.day, self._tail.offset)) != self._saved:
                write_whole(self._path, msgspec.json.encode(_Snapshot(mark=mark, state=self.state)))
                self._saved = mark
