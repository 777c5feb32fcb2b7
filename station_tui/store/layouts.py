"""The station's layout as the journal has recorded it, so that an old book keeps the names of its day."""

from datetime import datetime
from typing import Any

import msgspec
from msgspec import Struct

from station_tui.railway.station import Station
from station_tui.working.entry import Entry


class Named(Struct, frozen=True):
    seq: int
    since: datetime
    station: Station


def names_of(station: Station) -> object:
    """All of a layout that shows in a book."""
    sections = {section.to: (section.name, section.lines, section.direction) for section in station.sections}
    return station.name, station.day_ends, sections, {track.number: track.label for track in station.tracks}


def as_recorded(station: Station) -> dict[str, Any]:
    """Plain tables, so that a neighbour that does not know some key can still read the entry."""
    table: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(station.public))
    return table


class Layouts(Struct, omit_defaults=True):
    latest: Station | None = None
    named: list[Named] = []  # one for each change of names
    worked_until: datetime | None = None

    def take(self, entry: Entry) -> None:
        if not entry.doubted:
            # The entry that carries a layout may be a late one, and must not rename the days after its own.
            self.worked_until = min(max(self.worked_until or entry.at, entry.at), entry.typed)
        if entry.layout:
            self.latest = msgspec.convert(entry.layout, Station)
            if not self.named or names_of(self.latest) != names_of(self.named[-1].station):
                self.named.append(Named(entry.seq, self.worked_until or entry.at, self.latest))

    def of_entry(self, seq: int) -> Station:
        """Entries older than the first record are read by that."""
        return next((each for each in reversed(self.named) if each.seq <= seq), self.named[0]).station

    def at(self, moment: datetime) -> Station:
        return next((each for each in reversed(self.named) if each.since < moment), self.named[0]).station
