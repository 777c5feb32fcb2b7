"""Making again everything that can be made from the journal."""

from datetime import date

from station_tui.printing.press import Press
from station_tui.railway.progress import Progress, counted
from station_tui.settings.station_file import Setup
from station_tui.store.folder import DataFolder
from station_tui.store.history import History
from station_tui.working.events import SlipIssued


def rebuild(setup: Setup, folder: DataFolder, progress: Progress | None = None) -> tuple[int, int]:
    """Returns how many day files were read and how many slips were missing. The next search makes the index again."""
    history, press, slips = History(folder), Press(setup, folder.slips), 0
    history.shelf.discard(since=date.min)
    for index, day in enumerate(counted(history.days, progress)):
        history.at_end_of(index)
        for event in (event for entry in history.read(day).records for event in entry.events):
            if isinstance(event, SlipIssued) and not press.path(event.slip).exists():
                press.make(event.slip)
                slips += 1
    return len(history.days), slips
