"""The one writer of a data directory: opens it safely, appends entries and keeps the ledger in step."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime

from station_tui.journal.chain import Damage, day_file
from station_tui.journal.files import make_folder
from station_tui.journal.head import read_head, write_head
from station_tui.journal.lock import WriterLock
from station_tui.journal.writer import Writer, mend_tail
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.rules.amending import Past
from station_tui.store.folder import DataFolder
from station_tui.store.history import History
from station_tui.store.ledger import Ledger
from station_tui.store.recent import Recent
from station_tui.store.shelf import Shelf
from station_tui.store.verify import beyond_the_end
from station_tui.store.witnesses import Witnesses
from station_tui.working.entry import Entry

# So many entries at most are replayed after a crash, or by whoever reads the books while the desk is open.
SNAPSHOT_EVERY = 100


class Recorder:
    def __init__(
        self, folder: DataFolder, now: datetime, accept_damage: bool = False, witnesses: Witnesses | None = None
    ) -> None:
        self.folder, self.witnesses = folder, witnesses
        self.notices: list[Msg] = []
        self.to_accept: list[str] = []  # goes into the next entry
        self.entries_lost = 0  # off the end, for good
        self.on_new_file: Callable[[date], None] = lambda _: None  # it is given the day of the file before
        self._shelf, self._head = Shelf(folder), folder.head
        make_folder(folder.root)
        self.lock = WriterLock(folder.root, now)
        try:
            self._load(accept_damage)
        except BaseException:
            self.lock.release()
            raise

    def _read(self) -> tuple[History, list[Damage]]:
        """Also what is wrong with its end."""
        history = History(self.folder)
        self.ledger = history.now()
        day = history.days[-1] if history.days else None
        head, tip = read_head(self.folder.head), self.ledger.tip
        lines = history.read(day).lines if day and head not in (None, tip) else 0
        return history, beyond_the_end(head, tip, f"journal/{day}.jsonl" if day else "journal", lines)

    def _load(self, accept_damage: bool) -> None:
        history, lost = self._read()
        changed = [
            d for d in self.ledger.damage if d.kind not in ("missing", "orphan") and d.first < self.ledger.tip.seq
        ]
        if self.witnesses and (accept_damage or not changed):
            if self.witnesses.hear(bool(lost or self.ledger.damage), self.witnesses.mends or not changed):
                history, lost = self._read()
            self.notices += self.witnesses.notices
        day, found = (history.days[-1], history.last_scan) if history.days else (None, None)
        # A disk that loses power can drop the one entry that it claimed to have written. More is not a crash.
        by_crash = bool(lost) and lost[0].kind == "missing" and lost[0].first == lost[0].last
        damage = self.ledger.damage + ([] if by_crash else lost)
        if damage and not accept_damage:
            raise DeskError("damaged", first=damage[0].message, count=len(damage))
        self.to_accept = [each.name for each in damage + (lost if by_crash else [])]
        self.to_accept += self.witnesses.mended if self.witnesses else []
        self.entries_lost = sum(each.last - each.first + 1 for each in lost if each.kind == "missing")
        self.notices += [each.message for each in damage]
        if by_crash:
            self.notices.append(msg("damage.last-entry-lost", seq=lost[0].first))
        if day and found and (kept := mend_tail(day_file(self.folder.journal, day), found, self.folder.torn)):
            self.notices.append(msg("damage.set-aside", file=str(kept)))
        if self.witnesses and day:
            self.witnesses.shadow.follow()
        self._writer = Writer(self.folder.journal, day, self.ledger.tip)
        self._ledger_day = day
        self._shelved = found is None
        self._in_step = True  # False after a fold that failed: such a ledger must not become a snapshot
        self.books_are_stale = False  # a correction changes the state at once, and the books when they are wanted
        self._recent = Recent(self.ledger.tip.seq + 1, self.ledger.state)

    def write(self, entry: Entry) -> None:
        """Raises OSError, with nothing changed, if the entry could not be written. `take` follows."""
        if self.witnesses and self._writer.day is None:
            self.witnesses.begin_anew()
        day = self.ledger.clock.file_day(entry.at, entry.typed, entry.doubted, self._writer.day)
        line = self._writer.append(entry, day)
        write_head(self._head, self._writer.tip)
        if self.witnesses:
            self.witnesses.shadow.append(self._writer.day or day, line)
        self.to_accept = []

    def take(self, entry: Entry) -> None:
        """After corrections, `refold` follows."""
        day, before = self._writer.day, self._ledger_day
        assert day
        if day != before:
            self._shelve()
            self.ledger.turn_page()
            self._ledger_day = day
            if not entry.amends:
                self._recent = Recent(entry.seq, self.ledger.state)
        self.ledger.tip, self._shelved = self._writer.tip, False
        was_in_step, self._in_step = self._in_step, False
        self.ledger.take(entry, day)
        if entry.amends:
            self._recent.amend(entry.amends)
            self.books_are_stale = True
        self._recent.add(Past(entry, entry.version), None if entry.amends else self.ledger.state)
        self._in_step = was_in_step
        if entry.seq % SNAPSHOT_EVERY == 0:
            self._shelve()
        if before and day != before and self._in_step and not self.books_are_stale:
            with suppress(OSError, DeskError):
                self.on_new_file(before)

    def refold(self) -> None:
        self.ledger.state = self._recent.since(self.ledger.tip.seq + 1)[0]

    def recent(self) -> Recent:
        return self._recent.copy()

    def remember(self, recent: Recent) -> None:
        """Before a correction of what it holds is written."""
        self._recent = recent

    def whole_ledger(self) -> Ledger:
        if self.books_are_stale:
            self.renew_books(History(self.folder).now())
        return self.ledger

    def renew_books(self, replayed: Ledger) -> None:
        if replayed.tip == self.ledger.tip:
            self.ledger.books, self.books_are_stale = replayed.books, False

    def _shelve(self) -> None:
        if self._ledger_day and self._in_step and not self._shelved and not self.books_are_stale:
            with suppress(OSError, DeskError):
                self._shelf.save(self._ledger_day, self._shelf.stamp(self._ledger_day), self.ledger)

    def close(self) -> None:
        self._writer.close()
        if self.witnesses:
            self.witnesses.shadow.close()
        with suppress(OSError, DeskError):
            self.whole_ledger()
        self._shelve()
        self.lock.release()
