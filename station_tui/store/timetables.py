"""The imported timetables, a file for each start date. Importing takes no lock, and an open desk notices."""

import os
from datetime import date

import msgspec

from station_tui.journal.files import write_whole
from station_tui.railway.messages import Msg, msg
from station_tui.railway.station import Station
from station_tui.railway.timetable import Timetable, Timetables
from station_tui.store.folder import DataFolder

TIMETABLE_FORMAT = 1


class TimetableShelf:
    def __init__(self, folder: DataFolder, station: Station) -> None:
        self._folder, self._station = folder.timetables, station
        self._seen: list[tuple[str, int, int]] = []
        self._timetables = Timetables(station)
        self.problems: list[Msg] = []

    def _listing(self) -> list[tuple[str, int, int]]:
        try:
            files = [file for file in os.scandir(self._folder) if file.name.endswith(".json")]
            return sorted((file.name, file.stat().st_mtime_ns, file.inode()) for file in files)
        except OSError:
            return []

    def current(self) -> Timetables:
        """One that cannot be read is reported and left out: trains must still be worked."""
        if (listing := self._listing()) != self._seen:
            self._seen, self.problems, read = listing, [], []
            for name, _, _ in listing:
                try:
                    timetable = msgspec.json.decode((self._folder / name).read_bytes(), type=Timetable)
                except (OSError, ValueError, msgspec.MsgspecError):
                    timetable = None
                if timetable and timetable.format <= TIMETABLE_FORMAT:
                    read.append(timetable)
                else:
                    self.problems.append(msg("damage.timetable", file=str(self._folder / name)))
            self._timetables = Timetables(self._station, read)
        return self._timetables

    def save(self, timetable: Timetable) -> None:
        """The one that it replaces is kept beside it."""
        path = self._folder / f"from-{timetable.starts or date.min}.json"
        if path.exists():
            write_whole(path.with_suffix(".replaced"), path.read_bytes())
        write_whole(path, msgspec.json.encode(timetable))
