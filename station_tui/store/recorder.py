"""The one writer of a data directory: opens it safely, appends entries and keeps the ledger in step."""

from contextlib import suppress
from datetime import datetime

from station_tui.journal.chain import day_file
from station_tui.journal.files import make_folder
from station_tui.journal.head import read_head, write_head
from station_tui.journal.lock import WriterLock
from station_tui.journal.writer import Writer, mend_tail
from station_tui.messages import DeskError, Msg, msg
from station_tui.store.folder import DataFolder
from station_tui.store.history import History
from station_tui.store.shelf import Shelf
from station_tui.store.verify import beyond_the_end
from station_tui.working.entry import Entry


class Recorder:
    def __init__(self, folder: DataFolder, now: datetime, accept_damage: bool = False) -> None:
        self.folder = folder
        self.notices: list[Msg] = []
        self.to_accept: list[str] = []  # goes into the next entry
        self._shelf = Shelf(folder)
        make_folder(folder.root)
        self.lock = WriterLock(folder.root, now)
        try:
            self._load(accept_damage)
        except BaseException:
            self.lock.release()
            raise

    def _load(self, accept_damage: bool) -> None:
        history = History(self.folder)
        self.ledger = history.now()
        day, found = (history.days[-1], history.last_scan) if history.days else (None, None)
        name = f"journal/{day}.jsonl" if day else "journal"
        head, tip = read_head(self.folder.head), self.ledger.tip
        lines = history.read(day).lines if day and head not in (None, tip) else 0
        lost = beyond_the_end(head, tip, name, lines)
        # A disk that loses power can drop the one entry that it claimed to have written. More is not a crash.
        by_crash = bool(lost) and lost[0].kind == "missing" and lost[0].first == lost[0].last
        damage = self.ledger.damage + ([] if by_crash else lost)
        if damage and not accept_damage:
            raise DeskError("damaged", first=damage[0].message, count=len(damage))
        self.to_accept = [each.name for each in damage + (lost if by_crash else [])]
        self.notices += [each.message for each in damage]
        if by_crash:
            self.notices.append(msg("damage.last-entry-lost", seq=lost[0].first))
        if day and found and (kept := mend_tail(day_file(self.folder.journal, day), found, self.folder.torn)):
            self.notices.append(msg("damage.set-aside", file=str(kept)))
            if by_crash:
                write_head(self.folder.head, self.ledger.tip)
        self._writer = Writer(self.folder.journal, day, self.ledger.tip)
        self._ledger_day = day
        self._shelved = found is None
        self._in_step = True  # False after a fold that failed: such a ledger must not become a snapshot

    def write(self, entry: Entry) -> None:
        """Raises OSError, with nothing changed, if the entry could not be written. `take` follows."""
        self._writer.append(entry, entry.at.date())
        write_head(self.folder.head, self._writer.tip)
        self.to_accept = []

    def take(self, entry: Entry) -> None:
        day = self._writer.day
        assert day
        if day != self._ledger_day:
            self._shelve()
            self.ledger.turn_page()
            self._ledger_day = day
        self.ledger.tip, self._shelved = self._writer.tip, False
        was_in_step, self._in_step = self._in_step, False
        self.ledger.take(entry, day)
        if entry.amends:
            self.ledger = History(self.folder).now()
        self._in_step = was_in_step

    def _shelve(self) -> None:
        if self._ledger_day and self._in_step and not self._shelved:
            with suppress(OSError):
                self._shelf.save(self._ledger_day, self._shelf.stamp(self._ledger_day), self.ledger)

    def close(self) -> None:
        self._writer.close()
        self._shelve()
        self.lock.release()
