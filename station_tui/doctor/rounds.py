"""Making all the checks, none of which may hold up the others."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from station_tui.doctor.clock import check_clock
from station_tui.doctor.finding import Finding, Site, Status, found
from station_tui.doctor.folders import check_disk, check_sync
from station_tui.doctor.printers import check_printers
from station_tui.doctor.terminal import check_terminal, check_widths
from station_tui.railway.messages import DeskError

SECONDS = 10
Report = dict[str, list[Finding]]
CHECKS: dict[str, Callable[[Site], Iterator[Finding]]] = {
    "clock": check_clock,
    "terminal": check_terminal,
    "font": check_widths,
    "printer": check_printers,
    "disk": check_disk,
    "sync": check_sync,
}


def examine(site: Site) -> Report:
    return within(SECONDS, {name: partial(check, site) for name, check in CHECKS.items()})


def within(seconds: float, checks: Mapping[str, Callable[[], Iterable[Finding]]]) -> Report:
    """A share that has gone away can hold a call for ever, so each is made on a thread that can be left behind."""
    done: Report = {}

    def make(name: str) -> None:
        try:
            done[name] = list(checks[name]())
        except DeskError as error:
            done[name] = [found(Status.FAULT, "failed", cause=error.message)]
        except Exception as failure:
            cause = getattr(failure, "strerror", None) or f"{type(failure).__name__}: {failure}"
            done[name] = [found(Status.FAULT, "failed", cause=cause)]

    threads = [threading.Thread(target=make, args=[name], daemon=True) for name in checks]
    deadline = time.monotonic() + seconds
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    return {name: done.get(name, [found(Status.FAULT, "no-answer", seconds=round(seconds))]) for name in checks}


def worst(findings: Iterable[Finding]) -> Status:
    return max((finding.status for finding in findings), key=list(Status).index)
