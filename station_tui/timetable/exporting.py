"""Carrying out a request for an export, of a book or of a picture."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

from msgspec import Struct

from station_tui.books.export import Export
from station_tui.journal.files import free_name, write_whole
from station_tui.printing.apart import typeset_pdf
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.progress import Progress, Ticking
from station_tui.settings.catalogue import Catalogue
from station_tui.timetable.library import Library
from station_tui.timetable.pictures import PICTURES, Picture, draw

PAGE_MINUTES = 240
MOST_PICTURE_DAYS = 62
LEAST_LEVEL_MM = 14  # a long line makes the page taller


class Written(Struct):
    path: Path
    warnings: list[Msg]

    @classmethod
    def toward(cls, out: Path) -> "Written":
        path = free_name(out)
        return cls(path, [msg("cli.held-open", file=str(out))] * (path != out))


def export(
    library: Library,
    request: Export,
    file_format: str,
    out: Path,
    progress: Progress | None = None,
    ticking: Ticking | None = None,
) -> Written:
    """`progress` hears of the days that are written, and `ticking` of the work before and after them."""
    name, written = request.book.name, Written.toward(out)
    gaps = library.gaps(request.first, request.last, ticking("job.checking") if ticking else None)
    request = replace(
        request, lacks=(*request.lacks, *gaps), typesetting=ticking("job.typesetting") if ticking else None
    )
    then = library.station_on(request.last)
    request = replace(request, station_name=then.name)
    written.warnings += [request.warning] if request.lacks else []

    def picture_of(which: date) -> tuple[datetime, Picture]:
        day = library.day(which)
        return day.start, draw(name, day)

    if name in PICTURES:
        words = Catalogue(request.words.language, then, request.setup.resources)
        write_pictures(replace(request, words=words), picture_of, written.path, progress, then.name)
    else:
        request.write(library.rows(name, request.first, request.last, progress), file_format, written.path)
    return written


def write_pictures(
    request: Export,
    picture_of: Callable[[date], tuple[datetime, Picture]],
    out: Path,
    progress: Progress | None,
    place: str,
) -> None:
    """`picture_of` gives a day's start and its picture."""
    days, pages, tallest = (request.last - request.first).days + 1, [], 0.0
    if days > MOST_PICTURE_DAYS:
        raise DeskError("too-many-days", limit=MOST_PICTURE_DAYS)
    for done in range(days):
        day = request.first + timedelta(days=done)
        begins, picture = picture_of(day)
        tallest = max(tallest, picture.height)
        for start in range(0, 24 * 60, PAGE_MINUTES):
            strokes = [
                s.worded(request.words) for s in picture.strokes if s.x2 >= start and s.x1 <= start + PAGE_MINUTES
            ]
            page = {"day": str(day), "start": start, "clock": begins.hour * 60 + begins.minute + start}
            notes = [note for note in picture.notes if start <= note.x <= start + PAGE_MINUTES]
            pages.append(
                page | {"strokes": strokes, "notes": notes, "levels": picture.levels, "height": picture.height}
            )
        if progress:
            progress(done + 1, days)
    width, height = request.book.paper_mm
    words = request.words
    content = {
        "title": request.title,
        "station": place,
        "period": request.period,
        "language": words.language,
        "size_mm": (width, max(height, 70 + tallest * LEAST_LEVEL_MM)),
        "font_pt": 7,
        "minutes": PAGE_MINUTES,
        "bars": request.book.name == "occupation",
        "legend": words.say(request.warning) if request.lacks else words("report.legend-pdf"),
        "pages": pages,
    }
    try:
        write_whole(out, typeset_pdf(request.setup.resources, "picture.typ", content, request.typesetting))
    except OSError as failure:
        raise DeskError("cannot-write", file=str(out), cause=failure.strerror or str(failure)) from None
