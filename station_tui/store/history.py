"""Replaying the journal: from the nearest snapshot, never from the beginning unless there is none."""

from datetime import date

import msgspec
from msgspec import Struct

from station_tui.journal.chain import Scan, Tip, day_file, days_in, scan
from station_tui.store.folder import DataFolder
from station_tui.store.ledger import Ledger, amendments_by_target, as_amended
from station_tui.store.recent import Recent
from station_tui.store.shelf import Shelf, Snapshot
from station_tui.working.entry import Entry

ENTRIES = msgspec.json.Decoder(Entry)
AMENDABLE_FILES = 3


class _Stretch(Struct):
    """A run of day files that no amendment in it reaches back out of."""

    ledger: Ledger
    scans: list[Scan[Entry]]

    @property
    def entries(self) -> list[Entry]:
        return [entry for found in self.scans for entry in found.records]


class History:
    """A view of the files that were there when it was made."""

    def __init__(self, folder: DataFolder) -> None:
        self.folder = folder
        self.days = days_in(folder.journal)
        self.shelf = Shelf(folder)
        self.last_scan: Scan[Entry] | None = None
        self._unshelved: dict[int, bytes] = {}  # for when the shelf cannot be written

    def read(self, day: date, tip: Tip | None = None) -> Scan[Entry]:
        return scan(day_file(self.folder.journal, day), ENTRIES, tip, is_last=day == self.days[-1])

    def now(self) -> Ledger:
        """After a clean close the last snapshot is of the very end. Otherwise `last_scan` is set."""
        if not self.days:
            return Ledger()
        found = self.shelf.latest(self.days[-1], with_rows=True)
        if found and (found.is_at_end or self._catch_up(found)):
            return found.ledger
        return self._replay(len(self.days) - 1)

    def _catch_up(self, snapshot: Snapshot) -> bool:
        """Only by entries that simply follow on. With damage or a correction among them, the whole day is replayed."""
        ledger, day = snapshot.ledger, self.days[-1]
        rest = scan(day_file(self.folder.journal, day), ENTRIES, ledger.tip, is_last=True, start=snapshot.size)
        if rest.damage or amendments_by_target(rest.records):
            return False
        for entry in rest.records:
            ledger.replay(entry, day, ())
        ledger.tip, self.last_scan = rest.tip, rest
        return True

    def at_end_of(self, index: int, with_rows: bool = False) -> Ledger:
        if index < 0:
            return Ledger()
        if ledger := self._recall(index, with_rows):
            return ledger
        first = index
        while first > 0 and not self._recall(first - 1, with_rows=False):
            first -= 1
        for missing in range(first, index + 1):
            stamp = self.shelf.stamp(self.days[missing])
            ledger = self._replay(missing)
            if missing < len(self.days) - 1:
                self.shelf.save(self.days[missing], stamp, ledger)
            self._unshelved[missing] = msgspec.json.encode(ledger)
            self._unshelved.pop(missing - 2 * AMENDABLE_FILES, None)
        assert ledger
        return ledger

    def _recall(self, index: int, with_rows: bool) -> Ledger | None:
        if index in self._unshelved:
            return msgspec.json.decode(self._unshelved[index], type=Ledger)
        return self.shelf.load(self.days[index], with_rows)

    def _stretch(self, last: int, reaching: int | None = None) -> _Stretch:
        for first in range(last, -1, -1):
            ledger = self.at_end_of(first - 1)
            stretch, tip = _Stretch(ledger, []), ledger.tip
            for day in self.days[first : last + 1]:
                stretch.scans.append(self.read(day, tip))
                tip = stretch.scans[-1].tip
            targets = [*amendments_by_target(stretch.entries), *([reaching] if reaching else [])]
            if all(seq > ledger.tip.seq for seq in targets):
                break
        ledger.turn_page()
        return stretch

    def _replay(self, index: int) -> Ledger:
        stretch, day = self._stretch(index), self.days[index]
        ledger, entries = stretch.ledger, stretch.entries
        amendments = amendments_by_target(entries)
        ledger.damage += [damage for found in stretch.scans for damage in found.damage]
        for entry in entries:
            ledger.replay(entry, day, amendments.get(entry.seq, ()))
        ledger.tip = stretch.scans[-1].tip
        if index == len(self.days) - 1:
            self.last_scan = stretch.scans[-1]
        return ledger

    def oldest_amendable(self) -> int:
        return self.at_end_of(len(self.days) - 1 - AMENDABLE_FILES).tip.seq + 1

    def recent(self, reaching: int) -> Recent:
        stretch = self._stretch(len(self.days) - 1, reaching=max(reaching, self.oldest_amendable()))
        recent, entries = Recent(stretch.ledger.tip.seq + 1, stretch.ledger.state), stretch.entries
        amendments = amendments_by_target(entries)
        recent.pasts = [as_amended(entry, amendments.get(entry.seq, ())) for entry in entries]
        return recent
