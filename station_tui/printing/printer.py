"""Sending a slip to the printer for its colour of paper: CUPS on Linux, the system's spooler on Windows.

Programs are started with argument lists or environment variables, never through a shell.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from station_tui.messages import DeskError
from station_tui.printing.press import Press
from station_tui.railway.station import Printing
from station_tui.working.things import Slip

A4_MM = (210.0, 297.0)
_POLL_SECONDS = 0.3
_WINDOWS_SCRIPT = """
$ErrorActionPreference = 'Stop'
[Console]::OutputEncoding = [Text.Encoding]::UTF8
Add-Type -AssemblyName System.Drawing
$job = New-Object System.Drawing.Printing.PrintDocument
$job.DocumentName = $env:SLIP_TITLE
$job.PrintController = New-Object System.Drawing.Printing.StandardPrintController
if ($env:SLIP_PRINTER) { $job.PrinterSettings.PrinterName = $env:SLIP_PRINTER }
if (-not $job.PrinterSettings.IsValid) { throw 'no such printer' }
$device = Get-CimInstance Win32_Printer | Where-Object { $_.Name -eq $job.PrinterSettings.PrinterName }
if ($device.WorkOffline) { throw 'printer is offline' }
if ($env:SLIP_TRAY) {
    $tray = $job.PrinterSettings.PaperSources | Where-Object { $_.SourceName -eq $env:SLIP_TRAY }
    if (-not $tray) { throw 'no such tray' }
    $job.DefaultPageSettings.PaperSource = @($tray)[0]
}
$width = [int]$env:SLIP_WIDTH; $height = [int]$env:SLIP_HEIGHT
$job.DefaultPageSettings.PaperSize = New-Object System.Drawing.Printing.PaperSize('slip', $width, $height)
$pages = New-Object System.Collections.Queue
Get-ChildItem -LiteralPath $env:SLIP_PAGES | Sort-Object Name | ForEach-Object { $pages.Enqueue($_.FullName) }
$job.add_PrintPage({
    param($source, $page)
    $image = [System.Drawing.Image]::FromFile($pages.Dequeue())
    $left = [int](-$page.PageSettings.HardMarginX); $top = [int](-$page.PageSettings.HardMarginY)
    $page.Graphics.DrawImage($image, $left, $top, $width, $height)
    $image.Dispose()
    $page.HasMorePages = $pages.Count -gt 0
})
$job.Print()
"""


@dataclass(frozen=True)
class Job:
    title: str
    size_mm: tuple[float, float]
    printer: str | None
    tray: str | None
    settings: Printing


def send(press: Press, slip: Slip, reprint: int = 0, platform: str = sys.platform) -> None:
    """Blocks until it is printed or the station's wait is over, so the screen calls it from a thread."""
    settings, form = press.setup.station.printing, press.word(slip).form
    own = getattr(settings, form.colour)
    job = Job(slip.serial, A4_MM if settings.a4 else form.size_mm, own.printer or settings.printer, own.tray, settings)
    pdf = press.make(slip, reprint)
    if platform == "win32":
        _send_to_windows(job, press.render(slip, reprint, as_png=True))
    else:
        _send_to_cups(job, pdf)


def _run(command: list[str], seconds: float, **environment: str) -> str:
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=seconds,
            env=os.environ | {"LC_ALL": "C", "LANG": "C", "LANGUAGE": "C"} | environment,
            # No terminal, so that a password prompt cannot take over the officer's screen.
            start_new_session=True,
        )
    except subprocess.TimeoutExpired:
        raise DeskError("printer-silent") from None
    except OSError:
        raise DeskError("no-print-service", program=command[0]) from None
    if done.returncode and "No default destination" in done.stderr:
        raise DeskError("no-printer")
    if done.returncode:
        raise DeskError("printer", cause=(done.stderr.strip() or str(done.returncode)).splitlines()[0][:200])
    return done.stdout


def _send_to_cups(job: Job, pdf: Path) -> None:
    wait, (width, height) = job.settings.wait_seconds, job.size_mm
    deadline = time.monotonic() + wait
    server = ["-h", job.settings.server] if job.settings.server else []
    options = ["print-scaling=none", "media=A4" if job.settings.a4 else f"media=Custom.{width:g}x{height:g}mm"]
    if job.tray:
        tray = re.sub(r"([\\\s'\"{}])", r"\\\1", job.tray)
        options += [f"media-source={tray}", f"InputSlot={tray}"]
    command = ["lp", *server, *(["-d", job.printer] if job.printer else []), "-t", job.title]
    reply = _run([*command, *(part for option in options for part in ("-o", option)), "--", str(pdf)], wait)
    if not (accepted := re.search(r"request id is (\S+)", reply)):
        return
    # CUPS queues a job for a printer that is off. Left there, a second authority would come out later.
    while accepted[1] in _run(["lpstat", *server, "-o"], wait).split():
        if time.monotonic() > deadline:
            _run(["cancel", *server, accepted[1]], wait)
            raise DeskError("printer-off", seconds=wait)
        time.sleep(_POLL_SECONDS)
    finished = _run(["lpstat", *server, "-l", "-W", "completed", "-o"], wait)
    details = re.search(rf"^{re.escape(accepted[1])}\s.*\n((?:\s.*\n)*)", finished, re.MULTILINE)
    if details and (reason := re.search(r"\S*(?:aborted|canceled|with-errors)\S*", details[1])):
        raise DeskError("printer", cause=reason[0])


def _send_to_windows(job: Job, pages: list[bytes]) -> None:
    """Windows has no PDF printing of its own, so the pages go as pictures, in hundredths of an inch."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            for number, page in enumerate(pages):
                (Path(folder) / f"{number:04d}.png").write_bytes(page)
            width, height = (str(round(mm / 0.254)) for mm in job.size_mm)
            _run(
                ["powershell", "-NoProfile", "-NonInteractive", "-Command", _WINDOWS_SCRIPT],
                job.settings.wait_seconds,
                SLIP_TITLE=job.title, SLIP_PRINTER=job.printer or "", SLIP_TRAY=job.tray or "",
                SLIP_PAGES=folder, SLIP_WIDTH=width, SLIP_HEIGHT=height,
            )  # fmt: skip
    except OSError as failure:
        raise DeskError("printer", cause=failure.strerror or str(failure)) from None
