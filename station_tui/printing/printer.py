"""Sending a slip to the printer for its colour of paper, and staying with it until it is out or taken back."""

import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from station_tui.printing.job import SHEETS, Document, Job, JobState, Media, Sheet, Size, Spooler, is_same_size
from station_tui.printing.outstanding import Outstanding, spooler_of
from station_tui.printing.press import Press
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.station import Colour
from station_tui.working.things import Slip

_POLL_SECONDS = 0.2
Render = Callable[[Sheet | None, bool], list[bytes]]  # on that sheet or at its own size; as pictures or as a PDF


def send(
    press: Press,
    slip: Slip,
    reprint: int = 0,
    platform: str = sys.platform,
    is_wanted: Callable[[], bool] = lambda: True,
) -> list[Msg]:
    """Blocks until it is printed or the station's wait is over, so the screen calls it from a thread."""
    form = press.word(slip).form
    made = press.make(slip, reprint)

    def render(sheet: Sheet | None, as_png: bool) -> list[bytes]:
        return press.render(slip, reprint, as_png=as_png, sheet=sheet)

    return send_pages(press, slip.serial, form.size_mm, form.colour, render, spooler_of(platform), is_wanted, made)


def sheet_for(size: Size, media: Media | None, knows_a5: bool) -> Sheet | None:
    """None for its own size. A printer that does not say what it takes gets that too."""
    if media is None or media.takes(size):
        return None
    takes_a5 = any(is_same_size(SHEETS["a5"], each) for each in ([media.loaded] if media.loaded else ()))
    return "a5" if knows_a5 and (takes_a5 or (media.takes(SHEETS["a5"]) and not media.takes(SHEETS["a4"]))) else "a4"


def send_pages(
    press: Press,
    serial: str,
    size: Size,
    colour: Colour,
    render: Render,
    spooler: Spooler,
    is_wanted: Callable[[], bool] = lambda: True,
    made: Path | None = None,
) -> list[Msg]:
    """Returns what the officer should know although it has not failed."""
    settings = press.setup.station.printing
    is_a_slip = not is_same_size(size, SHEETS["a4"])
    own, sheet, notes = getattr(settings, colour), press.sheet if is_a_slip else None, []
    job = Job(serial, f"{serial}-{os.urandom(4).hex()}", own.printer or settings.printer, own.tray, settings.server)
    can_follow = False
    with suppress(OSError):
        media, can_follow = spooler.media(job), True
        if is_a_slip and not sheet and settings.paper == "auto" and (sheet := sheet_for(size, media, press.knows_a5)):
            notes.append(msg("printing.on-a-sheet", sheet=sheet.upper()))
    outstanding = Outstanding(press.jobs, spooler)
    try:
        with outstanding.following(job):
            try:
                if is_wanted():
                    page, pdf = press.page_of(size, sheet), made if sheet == press.sheet else None
                    spooler.submit(job, Document(page, partial(render, sheet), pdf), settings.wait_seconds)
            except DeskError as error:
                # One that did not answer in time may have taken the job all the same.
                if error.message.key == "error.printer-silent" and not outstanding.take_back(job):
                    raise DeskError("printer-unsure", serial=serial) from None
                outstanding.forget(job)
                raise
            if not can_follow and _state(spooler, job) is None:
                outstanding.forget(job)
                return [*notes, msg("printing.not-followed", serial=serial)]
            return notes + _follow(outstanding, spooler, job, settings.wait_seconds, is_wanted)
    except OSError as failure:
        raise DeskError("printer", cause=failure.strerror or str(failure)) from None


def _state(spooler: Spooler, job: Job) -> JobState | None:
    try:
        return spooler.state(job)
    except OSError:
        return None  # it may be restarting, and then has the job still


def _follow(
    outstanding: Outstanding, spooler: Spooler, job: Job, seconds: int, is_wanted: Callable[[], bool]
) -> list[Msg]:
    """A spooler keeps a job for a printer that is off. Left there, a second authority would come out later."""
    deadline, state = time.monotonic() + seconds, None
    try:
        while (
            is_wanted() and time.monotonic() < deadline and (state := _state(spooler, job)) in (None, JobState.WAITING)
        ):
            time.sleep(_POLL_SECONDS)
    finally:
        is_taken_back = state in (None, JobState.WAITING)
        state = outstanding.take_back(job) if is_taken_back else state
    if state is None:
        raise DeskError("printer-unsure", serial=job.serial)
    outstanding.forget(job)
    if not is_wanted():
        return [msg("printing.came-out" if state == JobState.PRINTED else "printing.taken-back", serial=job.serial)]
    if is_taken_back and state != JobState.PRINTED:
        raise DeskError("printer-off", seconds=seconds)
    if state in (JobState.CANCELLED, JobState.FAILED):
        raise DeskError("printer", cause=msg(f"printing.{state.name.lower()}-there"))
    return []
