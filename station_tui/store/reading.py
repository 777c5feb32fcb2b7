"""Reading a book by day. It takes no lock, so it works while the desk is open."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial

from station_tui.books.keeper import open_rows
from station_tui.books.rows import Mark, Row, stamp
from station_tui.commands.vocabulary import reason_in_words
from station_tui.journal.chain import day_file
from station_tui.railway.messages import Msg, Words, msg
from station_tui.railway.progress import Progress, counted
from station_tui.railway.time import ONE_DAY, book_day
from station_tui.rules.amending import Past
from station_tui.store.folder import DataFolder
from station_tui.store.gaps import gaps
from station_tui.store.history import AMENDABLE_FILES, History
from station_tui.store.ledger import Ledger, amendments_by_target, as_amended
from station_tui.store.refusals import refused_since
from station_tui.working.entry import Entry
from station_tui.working.state import State

WORKED_OUT = ("plan", "report", "cars")  # when they are asked for: no entry writes them up
TIMELINE = timedelta(hours=1)


class Reader:
    def __init__(self, folder: DataFolder, day_ends: time, ledger: Ledger | None = None) -> None:
        self.folder, self._history = folder, History(folder)
        self._day_ends = day_ends  # where the journal has recorded no layout
        self._index = {day: index for index, day in enumerate(self._history.days)}
        self.ledger = ledger or self._history.now()
        # Neighbouring days share files, and a long export must not hold them all. The caches do not refer
        # back to the reader, so they go when it does.
        self._rows_in = lru_cache(4)(partial(_load_rows, self._history, self.ledger))
        self._entries_in = lru_cache(AMENDABLE_FILES + 4)(partial(_load_entries, self._history))
        self._version_of = lru_cache(4 * AMENDABLE_FILES)(partial(_read_version, self._history, self.ledger))

    def days_between(self, first: date, last: date) -> list[date]:
        """The book days in that range that can have rows."""
        filed = {*self._history.days, *self.ledger.books.filed_late}
        near = {day + timedelta(days=offset) for day in filed for offset in (-1, 0, 1)}
        return sorted(day for day in near if first <= day <= last)

    def rows(self, book: str, first: date, last: date, progress: Progress | None = None) -> Iterator[Row]:
        if book == "refused":
            yield from map(self._as_then, self._refused(first, last, progress))
            return
        for day in counted(self.days_of(book, first, last), progress):
            yield from self.rows_of(book, day)

    def gaps(self, first: date, last: date, progress: Progress | None = None) -> list[Msg]:
        return gaps(self.folder, first, last, progress)

    def sources(self, day: date, with_entries: bool) -> list[str]:
        """Tells the files that a day's rows come from, as they now are. An entry is corrected in a later one."""
        near = (day - ONE_DAY, day, day + ONE_DAY) if with_entries else (day,)
        files = {index for each in near for index in self._files(each)}
        files |= {later for index in files for later in self._window(index) if with_entries}
        return [self._version_of(index) for index in sorted(files)]

    def closed_days(self, since: date) -> Iterator[date]:
        """From that day on, those whose rows lie ready on the shelf."""
        for day in self.days_between(since, self._history.days[-1] - 2 * ONE_DAY):
            if all(self._history.shelf.has(self._history.days[index]) for index in self._files(day)):
                yield day

    def days_of(self, book: str, first: date, last: date) -> list[date]:
        return self.days_between(first, last)

    def rows_of(self, book: str, day: date) -> list[Row]:
        rows = self._entry_rows(day) if book == "entries" else self._book_rows(book, day)
        ordered = sorted(rows, key=lambda row: (row.at, row.seq))
        return [self._as_then(self._with_timeline(row) if book == "incidents" else row) for row in ordered]

    def _as_then(self, row: Row) -> Row:
        """For a reader that knows today's names."""
        return row

    def open_rows(self, book: str) -> list[Row]:
        names = open_rows(self.ledger.state)
        return [row for name, row in self.ledger.books.rows.items() if row.book == book and name in names]

    def _files(self, day: date) -> list[int]:
        late = self.ledger.books.filed_late
        days = {day - ONE_DAY, day, day + ONE_DAY, *late.get(day - ONE_DAY, ()), *late.get(day, ())}
        return sorted(self._index[each] for each in days if each in self._index)

    def _window(self, index: int) -> range:
        """The files that can hold a correction of an entry in that one."""
        return range(index, min(index + AMENDABLE_FILES + 1, len(self._index)))

    def _is_of(self, moment: datetime, day: date) -> bool:
        return self.day_of(moment) == day

    def day_of(self, moment: datetime) -> date:
        layouts = self.ledger.layouts
        return book_day(moment, layouts.at(moment).day_ends if layouts.named else self._day_ends)

    def _book_rows(self, book: str, day: date) -> list[Row]:
        newest = {name: row for index in self._files(day) for name, row in self._rows_in(index).items()}
        return [row for row in newest.values() if row.book == book and self._is_of(row.at, day)]

    def _entry_rows(self, day: date) -> Iterator[Row]:
        for entry, amendments in self._entries_near(day):
            if self._is_of(_filed_at(entry, amendments), day):
                yield _entry_row(entry, amendments)

    def around(self, day: date) -> tuple[State, list[Past]]:
        """The entries of that book day and the days beside it as they now stand, and the state before them."""
        earlier = [index for each, index in self._index.items() if each < day - ONE_DAY]
        before = self._history.at_end_of(max(earlier, default=-1)).state
        return before, [as_amended(entry, amendments) for entry, amendments in self._entries_near(day)]

    def _entries_near(self, day: date) -> Iterator[tuple[Entry, list[Entry]]]:
        for index in self._files(day):
            window = self._window(index)
            amendments = amendments_by_target([entry for later in window for entry in self._entries_in(later)])
            yield from ((entry, amendments.get(entry.seq, [])) for entry in self._entries_in(index))

    def _with_timeline(self, row: Row) -> Row:
        days = {self.day_of(row.at + shift) for shift in (-TIMELINE, TIMELINE)}
        near = [entry for day in days for entry in self._entry_rows(day) if abs(entry.at - row.at) <= TIMELINE]
        timeline = [
            Mark(msg("cell.timeline", time=entry.at, seq=entry.seq, command=mark.text), entry.seq, mark.struck)
            for entry in sorted(near, key=lambda entry: (entry.at, entry.seq))
            for mark in entry.cells["command"]
        ]
        return Row(row.book, row.key, row.at, row.seq, row.cells | {"timeline": timeline})

    def _refused(self, first: date, last: date, progress: Progress | None) -> Iterator[Row]:
        for refused in refused_since(self.folder, first - ONE_DAY, progress):
            if first <= self.day_of(refused.at) <= last:
                cells: dict[str, list[Words]] = {
                    "time": [stamp(refused.at)],
                    "officer": [refused.officer or ""],
                    "command": [msg("command.line", line=refused.command)],
                    "articles": [*dict.fromkeys(reason.article for reason in refused.reasons if reason.article)],
                    "reasons": [msg("cell.either", zh=reason.zh, en=reason.en) for reason in refused.reasons],
                }
                marks = {column: [Mark(text, 0) for text in texts] for column, texts in cells.items()}
                yield Row("refused", str(refused.seq), refused.at, refused.seq, marks)


def _load_rows(history: History, last: Ledger, index: int) -> dict[str, Row]:
    return (last if index == len(history.days) - 1 else history.at_end_of(index, with_rows=True)).books.rows


def _load_entries(history: History, index: int) -> list[Entry]:
    return history.read(history.days[index]).records


def _read_version(history: History, last: Ledger, index: int) -> str:
    """The last file may have grown since its ledger was made."""
    day = history.days[index]
    file = day_file(history.folder.journal, day).stat()
    return f"{day} {file.st_size} {file.st_mtime_ns} {last.tip.hash * (day == history.days[-1])}"


def _filed_at(entry: Entry, amendments: list[Entry]) -> datetime:
    """It stays where it was written, unless its very date was wrong."""
    version = as_amended(entry, amendments).version
    return version.at if version and abs(version.at - entry.at) > ONE_DAY / 2 else entry.at


def _entry_row(entry: Entry, amendments: list[Entry]) -> Row:
    changes = [(amending.seq, amending.amends) for amending in amendments if amending.amends]
    versions = [entry.version, *(change.version for _, change in changes)]
    current = versions[-1]
    notes: list[Words] = [
        msg("cell.corrected" if change.version else "cell.struck", seq=seq, reason=reason_in_words(change.reason))
        for seq, change in changes
    ]
    notes += (
        [msg("cell.irregular", reason=reason_in_words(current.irregular.reason))]
        if current and current.irregular
        else []
    )
    notes += [msg("cell.no-pin")] * entry.without_pin + [*entry.accepts]
    notes += [msg("cell.clock-in-doubt")] * bool(entry.doubted and not entry.amends)
    notes += [msg("cell.layout")] * bool(entry.layout and entry.seq > 1)

    def marks(texts: list[Words], live: Words | None) -> list[Mark]:
        return [Mark(text, entry.seq, text != live) for i, text in enumerate(texts) if text not in texts[:i]]

    commands: list[Words] = [msg("command.line", line=version.command) for version in versions if version]
    times: list[Words] = [stamp(version.at) for version in versions if version]
    plain = {"seq": str(entry.seq), "typed": f"{entry.typed:%Y-%m-%d %H:%M:%S}", "officer": entry.officer}
    cells = {column: [Mark(text, entry.seq)] for column, text in plain.items()}
    cells["time"] = marks(times, times[-1] if current else None)
    cells["command"] = marks(commands, commands[-1] if current else None)
    cells["remarks"] = [Mark(note, entry.seq) for note in notes]
    irregular = bool(current and current.irregular)
    return Row("entries", str(entry.seq), _filed_at(entry, amendments), entry.seq, cells, irregular=irregular)
