"""Importing a file: what it holds for this station, and what would change."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from difflib import get_close_matches
from pathlib import Path

from msgspec import Struct

from station_tui.commands.tokens import without_controls
from station_tui.commands.values import write_value
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.station import Station
from station_tui.railway.timetable import Booking, Timetable, Timetables, section_named
from station_tui.settings.textfile import decode, read_bytes
from station_tui.store.timetables import TIMETABLE_FORMAT
from station_tui.timetable.bookings import Picked, pick
from station_tui.timetable.diagrams import read_json_diagram, read_trc
from station_tui.timetable.sheets import read_csv, read_workbook
from station_tui.timetable.source import MOST_CALLS, Skipped, Source, name_key, station_of
from station_tui.timetable.tables import read_table

LARGEST_FILE = 32 * 2**20
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_LISTED = 15


def read_source(path: Path) -> Source:
    """By what the file holds, not by its name."""
    data, file = read_bytes(path, LARGEST_FILE), str(path)
    if data.startswith(_WORKBOOK_MARKS):
        return read_table(read_workbook(data, file), file, all_sheets=True)
    text = decode(data, file)
    if text.lstrip().startswith("{"):
        return read_json_diagram(text, file)
    if text.lstrip().startswith(("***Circuit***", "===Train===")):
        return read_trc(text)
    return read_table(read_csv(text, file), file, all_sheets=False)


def read_calls(path: Path, names: list[str], station: Station | None = None) -> Picked:
    source = read_source(path)
    known = Counter(station_of(call.station) for train in source.trains for call in train.calls)
    here = {"", *map(name_key, names)}
    if sum(count for name, count in known.items() if name_key(name) in here) > MOST_CALLS:
        raise DeskError("too-many-calls", file=str(path), limit=MOST_CALLS)
    picked = pick(source, names, station)
    if picked.bookings or picked.cancelled:
        return picked
    if picked.skipped:
        raise DeskError("no-good-row", file=str(path), count=len(picked.skipped), first=about_row(picked.skipped[0]))
    near = get_close_matches(names[0], known, n=5, cutoff=0.4) or [name for name, _ in known.most_common(8)]
    raise DeskError("no-trains-at", file=str(path), station=names[0], known=near or ["-"])


def about_row(skipped: Skipped) -> Msg:
    return msg("import.row", row=skipped.row, train=skipped.train or "-", reason=skipped.reason)


class Import(Struct):
    timetable: Timetable
    trains: int
    elsewhere: int
    skipped: list[Skipped]
    notes: list[Skipped]
    unmatched: dict[str, int]  # neighbours that are no section, with how many calls name each
    unknown_tracks: list[int]
    replaces: Timetable | None
    added: list[str]
    removed: list[str]
    changed: list[str]

    def summary(self) -> Iterator[Msg]:
        starts = self.timetable.starts
        found = "import.found" if self.elsewhere else "import.found-all"
        yield msg(found, trains=self.trains, station=self.timetable.station, elsewhere=self.elsewhere)
        yield msg("import.starts", day=str(starts)) if starts else msg("import.starts-now")
        yield from (msg("import.skipped", what=about_row(each)) for each in self.skipped)
        yield from (msg("import.kept", what=about_row(each)) for each in self.notes)
        yield from (msg("import.unmatched", name=name, count=count) for name, count in self.unmatched.items())
        if self.unknown_tracks:
            yield msg("import.unknown-tracks", tracks=[str(track) for track in self.unknown_tracks])
        if self.replaces:
            yield msg("import.replaces", source=self.replaces.source)
            for what, numbers in (("added", self.added), ("removed", self.removed), ("changed", self.changed)):
                listed = numbers[:_MOST_LISTED] + ["…"] * (len(numbers) > _MOST_LISTED)
                yield msg(f"import.{what}", count=len(numbers), trains=listed or ["-"])


def _by_number(bookings: tuple[Booking, ...]) -> dict[str, set[Booking]]:
    found: dict[str, set[Booking]] = {}
    for booking in bookings:
        found.setdefault("/".join(sorted(booking.numbers)), set()).add(booking)
    return found


def prepare_import(
    path: Path, station: Station, at: str | None, starts: date | None, present: Timetables, today: date
) -> Import:
    """Without a start date it takes the place of today's timetable."""
    picked = read_calls(path, [at] if at else [station.name, station.station.code], station)
    skipped = picked.skipped + [Skipped(row, numbers[0], msg("import.cancelled")) for row, numbers in picked.cancelled]
    if not picked.bookings:
        raise DeskError("no-good-row", file=str(path), count=len(skipped), first=about_row(skipped[0]))
    replaces = present.in_force(starts or today)
    starts = starts or (replaces.starts if replaces else None)
    timetable = Timetable(
        TIMETABLE_FORMAT, at or station.name, without_controls(path.name), starts, tuple(picked.bookings)
    )
    sides = [names for booking in picked.bookings for names in (booking.origin, booking.to) if names]
    lost = {names for names in set(sides) if not section_named(station, names)}
    tracks = {booking.track for booking in picked.bookings if booking.track} - {t.number for t in station.tracks}
    old, new = _by_number(replaces.bookings if replaces else ()), _by_number(timetable.bookings)
    return Import(
        timetable,
        picked.trains,
        picked.elsewhere,
        sorted(skipped, key=lambda each: each.row),
        picked.notes,
        dict(Counter(names[0] for names in sides if names in lost).most_common()),
        sorted(tracks),
        replaces,
        [number for number in new if number not in old],
        [number for number in old if number not in new],
        [number for number in new if number in old and old[number] != new[number]],
    )


def plan_lines(path: Path, station: Station, at: str | None, day: date | None) -> tuple[list[str], list[Skipped]]:
    """A dispatcher's shift or stage plan, in any of the same formats, as `plan` commands."""
    picked = read_calls(path, [at] if at else [station.name, station.station.code], station)
    dated = f" day={day}" if day else ""
    lines = [f"plan {numbers[0]}{dated} cancelled" for _, numbers in picked.cancelled]
    for booking in picked.bookings:
        parts = [f"plan {booking.numbers[0]}{dated}"]
        for key, seconds in (("arrive", booking.arrives), ("depart", booking.departs)):
            parts += [] if seconds is None else [f"{key}={seconds // 3600 % 24:02d}:{seconds // 60 % 60:02d}"]
        for key, names in (("from", booking.origin), ("to", booking.to)):
            section = section_named(station, names)
            parts += [f"{key}={section.to if section else write_value(names[0])}"] if names else []
        parts += [f"track={booking.track}"] * bool(booking.track) + ["through"] * booking.passes
        lines.append(" ".join(parts))
    return lines, picked.skipped + picked.notes
