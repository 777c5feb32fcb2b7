"""Each printer that a slip could go to. The spooler is asked, and nothing is sent."""

import shutil
import sys
from collections.abc import Iterator

from station_tui.doctor.finding import Finding, Site, Status, found
from station_tui.printing.job import Job
from station_tui.printing.outstanding import spooler_of
from station_tui.railway.messages import DeskError
from station_tui.railway.station import Printing


def check_printers(site: Site) -> Iterator[Finding]:
    settings = site.setup.station.printing if site.setup else Printing()
    names = dict.fromkeys(own.printer or settings.printer for own in (settings.white, settings.green, settings.red))
    # A station that names no printer may mean to write its slips by hand.
    if_absent = Status.FAULT if any(names) or settings.server else Status.WARNING
    for name in names:
        try:
            queue = spooler_of().queue(Job("", "", name, None, settings.server))
        except DeskError:
            yield found(if_absent, "no-default-printer")
            continue
        except OSError as failure:
            yield found(if_absent, "no-spooler", cause=failure.strerror or str(failure))
            break
        if queue is None:
            yield found(Status.FAULT, "no-such-printer", name=name or "-")
        elif queue.is_stopped:
            yield found(Status.FAULT, "printer-stopped", name=queue.name)
        elif queue.waiting:
            yield found(Status.WARNING, "printer-busy", name=queue.name, count=queue.waiting)
        else:
            yield found(Status.OK, "printer-ready", name=queue.name)
    if not shutil.which(program := "powershell" if sys.platform == "win32" else "lp"):
        yield found(if_absent, "no-print-program", program=program)
