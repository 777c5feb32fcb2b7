"""Importing a file: what it holds for this station, and what would change."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import date
from difflib import get_close_matches
from pathlib import Path

from msgspec import Struct

from station_tui.commands.tokens import without_controls
from station_tui.commands.values import write_value
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.progress import Progress
from station_tui.railway.station import Station
from station_tui.railway.timetable import Booking, Timetable, Timetables, section_named
from station_tui.settings.textfile import decode
from station_tui.store.timetables import TIMETABLE_FORMAT
from station_tui.timetable.bookings import Picked, pick
from station_tui.timetable.diagrams import read_json_diagram, read_trc
from station_tui.timetable.mappings import Mappings
from station_tui.timetable.sheets import Opened, column_name, read_csv
from station_tui.timetable.source import MOST_CALLS, Column, Layout, Skipped, Source, is_yard_of, name_key, station_of
from station_tui.timetable.tables import read_table

_MOST_LISTED, _FIRST_SHOWN = 15, 3


class Reading:
    """A file that has been read once, and can be understood again as the officer maps its columns."""

    def __init__(self, file: Path | Opened, progress: Progress | None = None) -> None:
        with closing(file if isinstance(file, Opened) else Opened(file)) as opened:
            self.path, sheets = opened.path, opened.sheets(progress)
        self._sheets, self._text = sheets or [], decode(opened.data, str(self.path)) if sheets is None else ""

    def source(self, names: list[str], mappings: Mappings) -> Source:
        text, file = self._text, str(self.path)
        if text.lstrip().startswith("{"):
            return read_json_diagram(text, file)
        if text.lstrip().startswith(("***Circuit***", "===Train===")):
            return read_trc(text)
        return read_table(self._sheets or read_csv(text, file), file, bool(self._sheets), names, mappings)


def names_for(station: Station, at: str | None) -> list[str]:
    """Several yards are parted by commas."""
    return [name for name in re.split("[,，、]", at or "") if name.strip()] or [station.name, station.station.code]


def read_calls(path: Path, names: list[str]) -> Picked:
    return pick_calls(Reading(path).source(names, {}), str(path), names, None)


def pick_calls(source: Source, file: str, names: list[str], station: Station | None) -> Picked:
    if source.doubt:
        raise DeskError.saying(source.doubt)
    known = Counter(call.station for train in source.trains for call in train.calls)
    known.update(dict.fromkeys(source.stations, 0))
    here = {"", *map(name_key, names)}
    yards = [name for name in known if any(is_yard_of(name_key(name), each) for each in here)]
    if yards and here.isdisjoint(map(name_key, known)):
        if len(yards) > 1:
            raise DeskError("several-yards", file=file, station=names[0], yards=yards)
        names, here = yards, {name_key(yards[0])}
    if sum(count for name, count in known.items() if name_key(name) in here) > MOST_CALLS:
        raise DeskError("too-many-calls", file=file, limit=MOST_CALLS)
    picked = pick(source, names, station)
    taken = [name for name in known if name_key(name) in here and ("::" in name or name in yards)]
    for key, listed in (("yards-taken", taken), ("yards-left", [name for name in yards if name not in taken])):
        picked.notes += [Skipped(0, "", msg(f"import.{key}", yards=listed))] * bool(listed)
    if picked.bookings or picked.cancelled:
        return picked
    if picked.skipped:
        raise DeskError("no-good-row", file=file, count=len(picked.skipped), first=about_row(picked.skipped[0]))
    others = list(dict.fromkeys(station_of(name) for name, _ in known.most_common() if name))
    near = get_close_matches(names[0], others, n=5, cutoff=0.4) or others[:8]
    raise DeskError("no-trains-at", file=file, station=names[0], known=near or ["-"])


def about_row(skipped: Skipped) -> Msg:
    said = msg("import.row", row=skipped.row, train=skipped.train or "-", reason=skipped.reason)
    said = said if skipped.row else skipped.reason
    return msg("import.on-sheet", sheet=skipped.sheet, what=said) if skipped.sheet else said


def as_understood(layouts: list[Layout], bookings: Sequence[Booking]) -> Iterator[Msg]:
    for layout in layouts[:_MOST_LISTED]:
        columns = [
            msg("import.column", letter=column_name(c.index), heading=_heading(c), field=msg(f"import.field-{c.field}"))
            for c in layout.columns
            if c.field
        ]
        said = msg("import.layout", row=max(layout.row, 1), kind=msg(f"import.kind-{layout.kind}"), columns=columns)
        yield msg("import.on-sheet", sheet=layout.sheet, what=said) if layout.sheet else said
    for booking in bookings[:_FIRST_SHOWN]:
        how = (
            "passes"
            if booking.passes
            else "starts"
            if booking.arrives is None
            else "ends"
            if booking.departs is None
            else "stops"
        )
        times = msg(
            f"list.{how}", time=_clock(booking.arrives or booking.departs or 0), until=_clock(booking.departs or 0)
        )
        yield msg(
            "import.first-row",
            train="/".join(booking.numbers),
            times=times,
            track=booking.track or "-",
            note=booking.note,
        )


def _heading(column: Column) -> str:
    return " ".join(f"{column.station} {column.heading}".split())[:30]


def _clock(seconds: int) -> str:
    return f"{seconds // 3600 % 24:02d}:{seconds // 60 % 60:02d}"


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
    layouts: list[Layout] = []

    def summary(self) -> Iterator[Msg]:
        starts = self.timetable.starts
        found = "import.found" if self.elsewhere else "import.found-all"
        yield msg(found, trains=self.trains, station=self.timetable.station, elsewhere=self.elsewhere)
        yield msg("import.starts", day=str(starts)) if starts else msg("import.starts-now")
        yield from as_understood(self.layouts, self.timetable.bookings)
        yield from (msg("import.skipped", what=about_row(each)) for each in self.skipped)
        yield from (msg("import.kept" if each.row else "import.noted", what=about_row(each)) for each in self.notes)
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
    path: Path,
    station: Station,
    at: str | None,
    starts: date | None,
    present: Timetables,
    today: date,
    source: Source | None = None,
) -> Import:
    """Without a start date it takes the place of today's timetable."""
    source = source or Reading(path).source(names_for(station, at), {})
    picked = pick_calls(source, str(path), names_for(station, at), station)
    skipped = picked.skipped + [place for place, _ in picked.cancelled]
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
        sorted(skipped, key=lambda each: (each.sheet, each.row)),
        picked.notes,
        dict(Counter(names[0] for names in sides if names in lost).most_common()),
        sorted(tracks),
        replaces,
        [number for number in new if number not in old],
        [number for number in old if number not in new],
        [number for number in new if number in old and old[number] != new[number]],
        source.layouts,
    )


def plan_lines(
    path: Path, station: Station, at: str | None, day: date | None, source: Source | None = None
) -> tuple[list[str], list[Skipped]]:
    """A dispatcher's shift or stage plan, in any of the same formats, as `plan` commands."""
    source = source or Reading(path).source(names_for(station, at), {})
    picked, dated = pick_calls(source, str(path), names_for(station, at), station), f" day={day}" * bool(day)
    lines = [f"plan {'/'.join(numbers)}{dated} cancelled" for _, numbers in picked.cancelled]
    tracks, unmatched = {track.number for track in station.tracks}, Counter[str]()
    for booking in picked.bookings:
        onward = booking.leaves_as if booking.leaves_as != booking.numbers[0] else None
        parts = [f"plan {'/'.join(number for number in booking.numbers if number != onward)}{dated}"]
        for key, seconds in (("arrive", booking.arrives), ("depart", booking.departs)):
            parts += [] if seconds is None else [f"{key}={_clock(seconds)}"]
        for key, names in (("from", booking.origin), ("to", booking.to)):
            section = section_named(station, names)
            parts += [f"{key}={section.to}"] if section else []
            unmatched.update(() if section else names[:1])
        parts += [f"track={booking.track}"] * (booking.track in tracks) + ["through"] * booking.passes
        parts += [f"as={onward}"] * bool(onward) + [f"text={write_value(booking.note)}"] * bool(booking.note)
        lines.append(" ".join(parts))
    remarks = [msg("import.unmatched", name=name, count=count) for name, count in unmatched.items()]
    if lacking := sorted({booking.track for booking in picked.bookings if booking.track} - tracks):
        remarks.append(msg("import.unknown-tracks", tracks=list(map(str, lacking))))
    return lines, picked.skipped + picked.notes + [Skipped(0, "", remark) for remark in remarks]
