"""The state and the books as they stand at one point of the journal."""

from collections.abc import Sequence
from datetime import date

from msgspec import Struct, field

from station_tui.books.keeper import Books
from station_tui.journal.chain import Damage, Tip
from station_tui.rules.amending import Past, numbers_in
from station_tui.store.layouts import Layouts
from station_tui.working.clock import ClockNote
from station_tui.working.entry import Entry
from station_tui.working.events import ClockSettled
from station_tui.working.fold import fold
from station_tui.working.state import State


class Ledger(Struct):
    state: State = field(default_factory=State)
    books: Books = field(default_factory=Books)
    tip: Tip = Tip()
    station: str | None = None
    clock: ClockNote = field(default_factory=ClockNote)
    layouts: Layouts = field(default_factory=Layouts)
    damage: list[Damage] = []  # found so far and not yet accepted

    def take(self, entry: Entry, file_day: date, amendments: Sequence[Entry] = ()) -> None:
        past = as_amended(entry, amendments)
        self.station = entry.station
        self.clock.take(entry.typed, entry.doubted)
        for event in entry.events:
            if isinstance(event, ClockSettled):
                self.clock.offset = round((entry.typed - event.shown).total_seconds())
        self.layouts.take(entry)
        self.damage = [damage for damage in self.damage if damage.name not in entry.accepts]
        self.books.write_up(entry, amendments, self.state, file_day)
        fold(self.state, past.events, entry.seq, past.version.at if past.version else entry.at)

    def replay(self, entry: Entry, file_day: date, amendments: Sequence[Entry]) -> None:
        try:
            self.take(entry, file_day, amendments)
        except (KeyError, ValueError, AssertionError):
            # It speaks of something whose own entry is lost. Its numbers were given out all the same.
            fold(self.state, numbers_in(entry.events), entry.seq, entry.at)
            self.damage.append(Damage("orphan", "journal", entry.seq, entry.seq))

    def turn_page(self) -> None:
        """A new day file begins."""
        self.books = self.books.carried_over(self.state)


def as_amended(entry: Entry, amendments: Sequence[Entry]) -> Past:
    last = amendments[-1].amends if amendments else None
    return Past(entry, last.version if last else entry.version)


def amendments_by_target(entries: Sequence[Entry]) -> dict[int, list[Entry]]:
    found: dict[int, list[Entry]] = {}
    for entry in entries:
        if entry.amends:
            found.setdefault(entry.amends.seq, []).append(entry)
    return found
