"""CUPS: `lp` hands the job over, with the user's own settings, and the scheduler is asked what became of it."""

import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from station_tui.printing import ipp
from station_tui.printing.job import SHEETS, Document, Job, JobState, Media, Queue, Size, run
from station_tui.railway.messages import DeskError

_LOCAL_SOCKETS = ("/run/cups/cups.sock", "/var/run/cups/cups.sock", "/private/var/run/cupsd")
_STATES = {7: JobState.CANCELLED, 8: JobState.FAILED, 9: JobState.PRINTED}
_SIZE = re.compile(r"_([\d.]+)x([\d.]+)(mm|in)$")
_GRACE_SECONDS, _STOPPED = 30, 5


def _setting(file: str, name: str) -> str | None:
    for folder in (Path("~/.cups").expanduser(), Path("/etc/cups")):
        with suppress(OSError):
            text = (folder / file).read_text(encoding="utf-8", errors="replace")
            if match := re.search(rf"^\s*{name}\s+(\S+)", text, re.MULTILINE | re.IGNORECASE):
                return match[1]
    return None


def _server(job: Job) -> str:
    """Where `lp` looks, in its order."""
    named = job.server or os.environ.get("CUPS_SERVER") or _setting("client.conf", "ServerName")
    return re.sub(r"/version=.*", "", named or next(filter(os.path.exists, _LOCAL_SOCKETS), "localhost"))


def _user() -> str:
    import pwd

    with suppress(KeyError):
        return os.environ.get("CUPS_USER") or _setting("client.conf", "User") or pwd.getpwuid(os.getuid()).pw_name
    return "unknown"


def _ask(job: Job, operation: int, path: str, *more: ipp.Attribute, wanted: str = "") -> list[ipp.Group]:
    attributes: list[ipp.Attribute] = [(ipp.URI, "printer-uri", f"ipp://localhost/{path}"), *more]
    attributes += [(ipp.NAME, "requesting-user-name", _user())]
    attributes += [(ipp.KEYWORD, "" if i else "requested-attributes", name) for i, name in enumerate(wanted.split())]
    status, groups = ipp.ask(_server(job), operation, attributes)
    if status >= 0x0400 and status != ipp.NOT_FOUND:
        raise OSError(f"IPP {status:#06x}")
    return groups


def _size(name: int | str) -> Size | None:
    if not (match := _SIZE.search(str(name))):
        return None
    unit = 25.4 if match[3] == "in" else 1
    return float(match[1]) * unit, float(match[2]) * unit


def _about_the_printer(job: Job, wanted: str) -> list[ipp.Group]:
    usual = os.environ.get("LPDEST") or os.environ.get("PRINTER") or _setting("lpoptions", "Default")
    if name := job.printer or usual:
        return _ask(job, ipp.GET_PRINTER, f"printers/{quote(name.partition('/')[0])}", wanted=wanted)
    if not (found := _ask(job, ipp.GET_DEFAULT, "", wanted=wanted)):
        raise DeskError("no-printer")
    return found


class Cups:
    def queue(self, job: Job) -> Queue | None:
        for found in _about_the_printer(job, "printer-name printer-state printer-is-accepting-jobs queued-job-count"):
            is_stopped = found.get("printer-state") == [_STOPPED] or found.get("printer-is-accepting-jobs") == ["\0"]
            return Queue(str(found["printer-name"][0]), is_stopped, int(found.get("queued-job-count", [0])[0]))
        return None

    def media(self, job: Job) -> Media | None:
        found = _about_the_printer(job, "printer-name media-supported media-default")
        names = [str(name) for name in found[0].get("media-supported", ())] if found else []
        limits = [_size(name) for end in ("min", "max") for name in names if name.startswith(f"custom_{end}_")]
        sizes = [size for name in names if not name.startswith(("custom_min", "custom_max")) and (size := _size(name))]
        if not sizes:
            return None  # a raw queue, which has no driver to ask
        custom = (limits[0], limits[1]) if len(limits) == 2 and limits[0] and limits[1] else None
        return Media(sizes, custom, _size(found[0].get("media-default", [""])[0]))

    def submit(self, job: Job, document: Document, seconds: int) -> None:
        size = document.size
        media = next((name.upper() for name, each in SHEETS.items() if sorted(each) == sorted(size)), None)
        options = ["print-scaling=none", f"media={media or f'Custom.{size[0]:g}x{size[1]:g}mm'}"]
        options += [f"job-cancel-after={seconds + _GRACE_SECONDS}"]  # in case this process is killed
        if job.tray:
            tray = re.sub(r"([\\\s'\"{}])", r"\\\1", job.tray)
            options += [f"media-source={tray}", f"InputSlot={tray}"]
        command = ["lp", *(["-h", job.server] if job.server else []), *(["-d", job.printer] if job.printer else [])]
        command += ["-t", job.title, *(part for option in options for part in ("-o", option))]
        with tempfile.TemporaryDirectory() as folder:
            if not (pdf := document.pdf):
                (pdf := Path(folder) / f"{job.serial}.pdf").write_bytes(document.render(False)[0])
            # In a locale that the machine lacks, or that is not UTF-8, `lp` garbles a Chinese name.
            run([*command, "--", str(pdf)], seconds, LC_ALL="C.UTF-8", LANG="C.UTF-8", LANGUAGE="C", CHARSET="utf-8")

    def _find(self, job: Job, which: str) -> ipp.Group | None:
        jobs = _ask(job, ipp.GET_JOBS, "", (ipp.KEYWORD, "which-jobs", which), wanted="job-id job-name job-state")
        return next((each for each in jobs if each.get("job-name") == [job.title]), None)

    def state(self, job: Job) -> JobState:
        found = self._find(job, "not-completed") or self._find(job, "completed")
        return _STATES.get(int(found["job-state"][0]), JobState.WAITING) if found else JobState.GONE

    def cancel(self, job: Job) -> None:
        if found := self._find(job, "not-completed"):
            _ask(job, ipp.CANCEL_JOB, "", (ipp.INTEGER, "job-id", found["job-id"][0]))
