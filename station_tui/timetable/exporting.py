"""Carrying out a request for an export, of a book or of a picture."""

from pathlib import Path

from station_tui.books.export import Export
from station_tui.journal.files import write_whole
from station_tui.messages import DeskError
from station_tui.printing.typesetter import typeset
from station_tui.store.reading import Progress
from station_tui.timetable.library import Library
from station_tui.timetable.pictures import PICTURES, draw

PAGE_MINUTES = 240
MOST_PICTURE_DAYS = 62


def export(library: Library, request: Export, file_format: str, out: Path, progress: Progress | None = None) -> None:
    name = request.book.name
    if name not in PICTURES:
        request.write(library.rows(name, request.first, request.last, progress), file_format, out)
        return
    if (request.last - request.first).days >= MOST_PICTURE_DAYS:
        raise DeskError("too-many-days", limit=MOST_PICTURE_DAYS)
    days, pages = library.days_of("plan", request.first, request.last), []
    for done, date in enumerate(days, 1):
        day = library.day(date)
        picture = draw(name, day)
        for start in range(0, 24 * 60, PAGE_MINUTES):
            strokes = [s for s in picture.strokes if s.x2 >= start and s.x1 <= start + PAGE_MINUTES]
            first = day.start.hour * 60 + day.start.minute + start
            page = {"day": str(date), "start": start, "clock": first, "strokes": strokes}
            pages.append(page | {"levels": picture.levels, "height": picture.height})
        if progress:
            progress(done, len(days))
    words = request.words
    content = {
        "title": request.title,
        "station": request.setup.station.name,
        "period": request.period,
        "language": words.language,
        "size_mm": request.book.paper_mm,
        "font_pt": 7,
        "minutes": PAGE_MINUTES,
        "bars": name == "occupation",
        "legend": words("report.legend-pdf"),
        "pages": pages,
    }
    try:
        write_whole(out, typeset(request.setup.resources, "picture.typ", content)[0])
    except OSError as failure:
        raise DeskError("cannot-write", file=str(out), cause=failure.strerror or str(failure)) from None
