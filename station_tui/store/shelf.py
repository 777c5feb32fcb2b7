"""A TinyDB file for each day: that day's rows, and the snapshot from which the next day starts.

It is only ever a copy, stamped with the hash of its journal file. One that is damaged, stale or from another
version is ignored and made again.
"""

import hashlib
import shutil
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, TypedDict, get_type_hints

import msgspec
from msgspec.structs import asdict, replace
from tinydb import TinyDB
from tinydb.storages import Storage

from station_tui.books.keeper import Books
from station_tui.books.rows import Row
from station_tui.journal import chain
from station_tui.journal.files import read_whole, write_whole
from station_tui.railway.messages import DeskError
from station_tui.store.folder import DataFolder
from station_tui.store.ledger import Ledger

# Raise it whenever the state, the fold or the books change their meaning.
SHELF_VERSION = 5
Tables = dict[str, dict[str, Any]]
_SEAL = b',"seal":{"1":{"sha256":"%s"}}}'
_SEAL_LENGTH = len(_SEAL % (b"0" * 64))

# A row's cells are decoded straight into marks. Plain dictionaries in between would double the time of a long search.
_RowDocument = TypedDict("_RowDocument", get_type_hints(Row), total=False)  # type: ignore[misc]


class _File(TypedDict, total=False):
    snapshot: dict[str, Any]
    rows: dict[str, _RowDocument]


_TABLES: "msgspec.json.Decoder[Any]" = msgspec.json.Decoder(_File)


class SealedStorage(Storage):
    """Replaces the file whole, on closing, with a checksum as its last table."""

    def __init__(self, path: Path, fresh: bool = False) -> None:
        self._path = path
        self._tables: Tables | None = {} if fresh else None
        self._changed = False

    def read(self) -> Tables:
        if self._tables is None:
            data = read_whole(self._path)
            body = data[:-_SEAL_LENGTH]
            if data[-_SEAL_LENGTH:] != _SEAL % hashlib.sha256(body).hexdigest().encode():
                raise ValueError("checksum")
            self._tables = _TABLES.decode(body + b"}")
        return self._tables or {}

    def write(self, data: Tables) -> None:
        self._tables, self._changed = data, True

    def close(self) -> None:
        if self._changed:
            body = msgspec.json.encode(self._tables)[:-1]
            write_whole(self._path, body + _SEAL % hashlib.sha256(body).hexdigest().encode())


class Snapshot(NamedTuple):
    ledger: Ledger
    size: int  # of the journal file when it was saved
    is_at_end: bool


class Shelf:
    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder

    def _path(self, day: date) -> Path:
        return self._folder.books / f"{day}.json"

    def _journal(self, day: date) -> bytes:
        return read_whole(chain.day_file(self._folder.journal, day))

    def stamp(self, day: date) -> str:
        return _stamp(self._journal(day))

    def has(self, day: date) -> bool:
        return self._path(day).is_file()

    def load(self, day: date, with_rows: bool) -> Ledger | None:
        """The ledger at the end of that day's file; without rows, only those that are carried over."""
        found = self.latest(day, with_rows)
        return found.ledger if found and found.is_at_end else None

    def latest(self, day: date, with_rows: bool) -> Snapshot | None:
        """Also one that was saved before the file had its last entries."""
        try:
            with TinyDB(self._path(day), storage=SealedStorage) as database:
                (snapshot,) = database.table("snapshot").all()
                journal, size = self._journal(day), int(snapshot["stamp"].rpartition(" ")[2])
                if snapshot["stamp"] != _stamp(journal[:size]):
                    return None
                ledger = msgspec.convert(snapshot["ledger"], Ledger, str_keys=True)
                if with_rows:
                    rows = (Row(**document) for document in database.table("rows"))
                    ledger.books.rows = {f"{row.book} {row.key}": row for row in rows}
                return Snapshot(ledger, size, size == len(journal))
        except (OSError, DeskError, ValueError, LookupError, TypeError, RecursionError, msgspec.MsgspecError):
            return None

    def discard(self, since: date) -> None:
        """With the index, which was made from them."""
        for day in (day for day in chain.days_in(self._folder.journal) if day >= since):
            self._path(day).unlink(missing_ok=True)
        shutil.rmtree(self._folder.index, ignore_errors=True)

    def save(self, day: date, stamp: str, ledger: Ledger) -> None:
        carried: Books = ledger.books.carried_over(ledger.state)
        snapshot = msgspec.to_builtins(replace(ledger, books=carried), str_keys=True)
        with suppress(OSError), TinyDB(self._path(day), storage=SealedStorage, fresh=True) as database:
            database.table("snapshot").insert({"stamp": stamp, "ledger": snapshot})
            database.table("rows").insert_multiple(map(asdict, ledger.books.rows.values()))


def _stamp(journal: bytes) -> str:
    return f"{chain.FORMAT}.{SHELF_VERSION} {hashlib.sha256(journal).hexdigest()} {len(journal)}"
