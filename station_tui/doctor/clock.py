"""The PC's clock, judged as the desk would judge it on opening."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from station_tui.clock.keeper import FIRST_YEAR, SLACK, Timekeeper, beijing_now
from station_tui.doctor.finding import Finding, Site, Status, found
from station_tui.railway.time import BEIJING
from station_tui.store.history import History
from station_tui.store.shelf import Shelf
from station_tui.sync.neighbours import Neighbours
from station_tui.working.clock import Doubt


class _ReadOnlyShelf(Shelf):
    def save(self, *_: object) -> None:
        pass


def check_clock(site: Site, clock: Callable[[], datetime] = beijing_now) -> Iterator[Finding]:
    history = History(site.data)
    history.shelf = _ReadOnlyShelf(site.data)
    note = history.now().clock
    time = Timekeeper(clock, lambda: note)
    if site.setup:
        time.hear(Neighbours(site.setup.station, site.data).clocks())
    shown, local = f"{time.shown:%Y-%m-%d %H:%M}", time.shown.astimezone()
    if time.shown.year < FIRST_YEAR:
        yield found(Status.FAULT, "clock-lost", shown=shown)
    elif doubt := time.warning():
        # A long silence may be only that.
        status = Status.WARNING if time.doubt == Doubt.AHEAD else Status.FAULT
        yield found(status, "clock-doubted", cause=doubt.args["cause"])
    elif abs(time.offset) > SLACK:
        yield found(Status.WARNING, "clock-offset", shown=shown, minutes=abs(time.offset) // timedelta(minutes=1))
    else:
        yield found(Status.OK, "clock-shows", shown=shown)
    if local.utcoffset() != BEIJING.utcoffset(None):
        yield found(Status.WARNING, "clock-zone", local=local, beijing=time.shown)
