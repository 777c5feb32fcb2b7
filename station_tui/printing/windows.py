"""Windows: PowerShell hands the pages over as pictures, and winspool is asked what became of them."""

import ctypes
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import byref, c_long, c_uint16, c_uint32, c_void_p, c_wchar_p
from pathlib import Path
from typing import Any

from station_tui.printing.job import Document, Job, JobState, Media, Queue, run
from station_tui.railway.messages import DeskError

_PRINTED, _DELETE, _MOST_JOBS = 0x80 | 0x1000, 5, 10_000
_DC_PAPERS, _DC_PAPERSIZE, _DC_MINEXTENT, _DC_MAXEXTENT, _USER_PAPER = 2, 3, 4, 5, 256
_PAUSED_FAILED_EMPTY_OR_OFFLINE, _WORK_OFFLINE = 0x1 | 0x2 | 0x8 | 0x10 | 0x80, 0x400
_SCRIPT = """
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
$short = [Math]::Min($width, $height); $long = [Math]::Max($width, $height)
$known = @($job.PrinterSettings.PaperSizes |
    Where-Object { [Math]::Abs($_.Width - $short) -le 4 -and [Math]::Abs($_.Height - $long) -le 4 })
if ($known) {
    $job.DefaultPageSettings.PaperSize = $known[0]
    $job.DefaultPageSettings.Landscape = $width -gt $height
} else {
    $job.DefaultPageSettings.PaperSize = New-Object System.Drawing.Printing.PaperSize('slip', $width, $height)
}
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


class JobInfo(ctypes.Structure):
    """JOB_INFO_1W"""

    _fields_ = (
        ("id", c_uint32),
        *((name, c_wchar_p) for name in ("printer", "machine", "user", "document", "datatype", "words")),
        *((name, c_uint32) for name in ("status", "priority", "position", "pages", "printed")),
        ("submitted", c_uint16 * 8),
    )


class PrinterInfo(ctypes.Structure):
    """PRINTER_INFO_2W"""

    _fields_ = (
        ("pointers", c_void_p * 13),
        *((name, c_uint32) for name in ("attributes", "priority", "usual", "start", "until", "status", "jobs")),
    )


def _winspool() -> Any:
    if sys.platform != "win32":
        raise OSError("winspool")
    return ctypes.WinDLL("winspool.drv")


class Windows:
    def _name(self, job: Job) -> str:
        name, room = ctypes.create_unicode_buffer(512), c_uint32(512)
        if not job.printer and not _winspool().GetDefaultPrinterW(name, byref(room)):
            raise DeskError("no-printer")
        return job.printer or name.value

    @contextmanager
    def _opened(self, job: Job) -> Iterator[c_void_p]:
        printer = c_void_p()
        if not _winspool().OpenPrinterW(self._name(job), byref(printer), None):
            raise OSError("OpenPrinter")
        try:
            yield printer
        finally:
            _winspool().ClosePrinter(printer)

    def queue(self, job: Job) -> Queue | None:
        room, needed = ctypes.create_string_buffer(2**17), c_uint32()
        with suppress(OSError), self._opened(job) as printer:
            if _winspool().GetPrinterW(printer, 2, room, len(room), byref(needed)):
                info = PrinterInfo.from_buffer(room)
                is_stopped = info.status & _PAUSED_FAILED_EMPTY_OR_OFFLINE or info.attributes & _WORK_OFFLINE
                return Queue(self._name(job), bool(is_stopped), info.jobs)
        return None

    def media(self, job: Job) -> Media | None:
        """The driver answers in tenths of a millimetre."""
        name, ask = self._name(job), _winspool().DeviceCapabilitiesW
        if (count := ask(name, None, _DC_PAPERS, None, None)) <= 0:
            return None
        kinds, sizes = (c_uint16 * count)(), (c_long * (2 * max(count, ask(name, None, _DC_PAPERSIZE, None, None))))()
        ask(name, None, _DC_PAPERS, kinds, None)
        ask(name, None, _DC_PAPERSIZE, sizes, None)
        extents = [ask(name, None, which, None, None) for which in (_DC_MINEXTENT, _DC_MAXEXTENT)]
        least, greatest = (((each & 0xFFFF) / 10, (each >> 16 & 0xFFFF) / 10) for each in extents)
        custom = (least, greatest) if _USER_PAPER in kinds and min(extents) > 0 else None
        return Media([(sizes[2 * index] / 10, sizes[2 * index + 1] / 10) for index in range(count)], custom)

    def submit(self, job: Job, document: Document, seconds: int) -> None:
        """Windows has no PDF printing of its own. It measures in hundredths of an inch."""
        with tempfile.TemporaryDirectory() as folder:
            for number, page in enumerate(document.render(True)):
                (Path(folder) / f"{number:04d}.png").write_bytes(page)
            width, height = (str(round(mm / 0.254)) for mm in document.size)
            run(
                ["powershell", "-NoProfile", "-NonInteractive", "-Command", _SCRIPT],
                seconds,
                SLIP_TITLE=job.title, SLIP_PRINTER=job.printer or "", SLIP_TRAY=job.tray or "",
                SLIP_PAGES=folder, SLIP_WIDTH=width, SLIP_HEIGHT=height,
            )  # fmt: skip

    def _find(self, printer: c_void_p, job: Job) -> tuple[int, int] | None:
        """Its number and status."""
        needed, count, jobs = c_uint32(), c_uint32(), ctypes.create_string_buffer(0)
        while not _winspool().EnumJobsW(printer, 0, _MOST_JOBS, 1, jobs, len(jobs), byref(needed), byref(count)):
            if needed.value <= len(jobs):
                raise OSError("EnumJobs")
            jobs = ctypes.create_string_buffer(needed.value)
        found = (JobInfo * count.value).from_buffer(jobs)
        return next(((each.id, each.status) for each in found if each.document == job.title), None)

    def state(self, job: Job) -> JobState:
        """One that is being deleted may still come out, so it counts as waiting."""
        with self._opened(job) as printer:
            found = self._find(printer, job)
        return JobState.GONE if not found else JobState.PRINTED if found[1] & _PRINTED else JobState.WAITING

    def cancel(self, job: Job) -> None:
        with self._opened(job) as printer:
            if (found := self._find(printer, job)) and not _winspool().SetJobW(printer, found[0], 0, None, _DELETE):
                raise OSError("SetJob")
