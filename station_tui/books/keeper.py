"""Keeps the rows that are still being written, and remembers where the others are filed."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from msgspec import Struct

from station_tui.books import cars, registers, train_journal
from station_tui.books.rows import Mark, Put, Row
from station_tui.commands.vocabulary import reason_in_words
from station_tui.railway.messages import Words, msg
from station_tui.working.entry import Entry, Version
from station_tui.working.state import State

LONG_STAY = timedelta(hours=12)


class Books(Struct):
    rows: dict[str, Row] = {}
    # A row of day D is looked for in the files of D and D+1, and in those listed here.
    filed_late: dict[date, list[date]] = {}

    def write_up(self, entry: Entry, amendments: Sequence[Entry], state: State, file_day: date) -> None:
        """`state` is how things stood before the entry."""
        changes = [amending.amends for amending in amendments if amending.amends]
        versions = [entry.version, *(change.version for change in changes)]
        current = versions[-1]
        live = _puts(entry, current, state) if current else []
        touched: dict[str, Row] = {}
        for version in filter(None, versions[:-1]):
            for put in _puts(entry, version, state):
                if put not in live and not put.strikes:
                    self._put(put, entry.seq, version.at, file_day, touched, struck=True)
        for put in live:
            assert current
            self._put(put, entry.seq, current.at, file_day, touched)
        notes: list[Words] = [
            msg(
                "cell.corrected" if change.version else "cell.struck",
                seq=amending.seq,
                reason=reason_in_words(change.reason),
            )
            for amending, change in zip(amendments, changes, strict=True)
        ]
        if current and current.irregular:
            notes.append(msg("cell.irregular", reason=reason_in_words(current.irregular.reason)))
        notes += [msg("cell.no-pin")] * entry.without_pin + [msg("cell.clock-in-doubt")] * bool(entry.doubted)
        for row in touched.values():
            row.irregular |= bool(current and current.irregular)
            for note in notes:
                _mark(row, "remarks", Mark(note, entry.seq))
        self._index(entry.at, file_day)
        self._index(current.at if current else entry.at, file_day)

    def _put(
        self, put: Put, seq: int, at: datetime, file_day: date, touched: dict[str, Row], struck: bool = False
    ) -> None:
        name = f"{put.book} {put.key}"
        row = touched[name] = self.rows.setdefault(name, Row(put.book, put.key, at, seq))
        self._index(row.at, file_day)
        if put.strikes:
            for mark in row.cells.get(put.column, ()):
                mark.struck |= put.text in ("", mark.text)
            return
        # A bare time would read as the same day's.
        long_after = put.dates and row.dated and at - row.at >= LONG_STAY
        _mark(row, put.column, Mark(f"{at:%m-%d %H:%M}" if long_after else put.text, seq, struck))
        if not struck and not row.dated and (put.dates or row.seq == seq):
            row.at, row.dated = at, put.dates
            self._index(at, file_day)

    def _index(self, at: datetime, file_day: date) -> None:
        if (file_day - at.date()).days not in (0, 1) and file_day not in self.filed_late.setdefault(at.date(), []):
            self.filed_late[at.date()].append(file_day)

    def carried_over(self, state: State) -> "Books":
        """The books with only the rows that a later entry can still write in."""
        keep = open_rows(state) | {f"orders {key}" for key in state.past_orders}
        keep |= {f"orders {held.order.key}" for end in state.timed_ends.values() for held in end.orders}
        return Books({name: row for name, row in self.rows.items() if name in keep}, self.filed_late)


def _puts(entry: Entry, version: Version, state: State) -> list[Put]:
    return [
        put
        for event in version.events
        for book in (train_journal, registers, cars)
        for put in book.write_up(event, state, entry.seq, version.at, entry.officer)
    ]


def _mark(row: Row, column: str, mark: Mark) -> None:
    marks = row.cells.setdefault(column, [])
    if not any(other.text == mark.text and other.struck <= mark.struck for other in marks):
        marks.append(mark)


def open_rows(state: State) -> set[str]:
    return {
        *(f"journal {visit}" for visit in (*state.trains, *(hold.visit for hold in state.holds))),
        *(f"slips {serial}" for serial in state.papers),
        *(f"orders {key}" for key in state.orders),
        *(f"equipment {entry}" for entry in (*state.faults, *state.loans.values())),
        *(f"incidents {entry}" for entry in state.dangers),
        *(f"works {entry}" for entry in state.works),
        *(f"shunting {entry}" for entry in state.shunts),
        f"handover {state.unacknowledged}",
        f"control {state.control_entry}",
    }
