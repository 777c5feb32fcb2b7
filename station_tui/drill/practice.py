"""What the demo and a drill share: a throwaway desk, and someone at the other end of the telephone."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from station_tui.desk import Desk, beijing_now
from station_tui.outcome import Outcome
from station_tui.railway.messages import Msg
from station_tui.railway.station import Sync
from station_tui.rules.case import Case
from station_tui.settings.station_file import Setup
from station_tui.store.folder import DataFolder
from station_tui.sync.call import Call

TRAINEE = "值班甲"


class Guidance(Struct, frozen=True):
    text: Msg
    about: str | None = None  # the train or call to pick


class Practice:
    hints = True
    is_drill = False
    opens_with: str | None = None  # an action of the screen

    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.exported = False

    def notice(self, outcome: Outcome) -> None:
        """Hears of every line, accepted or not."""
        raise NotImplementedError

    def calls(self, case: Case) -> list[Call]:
        raise NotImplementedError

    def guidance(self, case: Case) -> Guidance:
        raise NotImplementedError

    def keep_papers(self) -> Path | None:
        return keep_papers(self.desk.folder)


def keep_papers(folder: DataFolder) -> Path | None:
    """The practice journal is thrown away, but its PDFs are worth a look."""
    made = [file for place in (folder.slips, folder.exports) if place.is_dir() for file in place.iterdir()]
    if not made:
        return None
    kept = Path(tempfile.mkdtemp(prefix="station-tui-practice-"))
    for file in made:
        shutil.copy(file, kept)
    return kept


@contextmanager
def practice_desk(setup: Setup, clock: Callable[[], datetime] = beijing_now) -> Iterator[Desk]:
    """Its own folder, no sync folder, and open to anyone."""
    identity = replace(setup.station.station, require_pin=False)
    station = replace(setup.station, station=identity, officers=(), sync=Sync())
    with (
        tempfile.TemporaryDirectory(prefix="station-tui-demo-", ignore_cleanup_errors=True) as folder,
        Desk(replace(setup, station=station, sync_folder=None, unfinished=False), Path(folder), clock) as desk,
    ):
        yield desk
