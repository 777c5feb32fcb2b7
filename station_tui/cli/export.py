"""`export`: from this station's data, or from a sync folder."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from msgspec import Struct

from station_tui.books.export import Export
from station_tui.books.request import read_request
from station_tui.cli.context import Context
from station_tui.clock.keeper import beijing_now
from station_tui.journal.chain import days_in
from station_tui.railway.messages import DeskError, Msg
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import Setup, setup_for
from station_tui.store.folder import DataFolder
from station_tui.timetable import exporting
from station_tui.timetable.exporting import Written
from station_tui.timetable.library import Library


class Wanted(Struct, frozen=True):
    book: str
    first: str
    last: str | None
    file_format: str | None
    out: Path | None


def export(context: Context, wanted: Wanted, folder: Path | None, at: str | None) -> int:
    if folder is None:
        setup, data = context.load()
        data.must_exist()
        written = _export_book(context, wanted, setup, data, [])
    elif at is None and wanted.book == "graph":
        written = _export_line_graph(context, wanted, folder)
    else:
        from station_tui.cli.folder import station_from

        with station_from(context, folder, at) as (setup, data, cut_short):
            written = _export_book(context, wanted, setup, data, cut_short)
    context.ticker.close()
    for warning in written.warnings:
        context.complain(context.words.say(warning))
    if written.path.is_file():
        print(context.words("cli.exported", file=str(written.path)))
    return int(bool(written.warnings))


def _request(context: Context, wanted: Wanted, setup: Setup) -> tuple[Export, str, Path]:
    # The books are official records: Chinese, unless English is asked for outright.
    words = context.words.in_language(context.asked_language or "zh")
    request, file_format = read_request(
        setup, words, beijing_now(), wanted.book, wanted.first, wanted.last, wanted.file_format, wanted.out
    )
    context.protect(out := wanted.out or Path(request.file_name(file_format)))
    return replace(request, typesetting=context.ticker("job.typesetting")), file_format, out


def _export_book(context: Context, wanted: Wanted, setup: Setup, data: DataFolder, cut_short: list[Msg]) -> Written:
    request, file_format, out = _request(context, wanted, setup)
    if cut_short and request.last >= max(days_in(data.journal), default=date.min):
        request = replace(request, lacks=tuple(cut_short))
    library = Library(data, setup, beijing_now)
    return exporting.export(library, request, file_format, out, context.progress, context.ticker)


def _export_line_graph(context: Context, wanted: Wanted, folder: Path) -> Written:
    from station_tui.sync.depot import described
    from station_tui.sync.line_graph import line_graph

    if not (first := next(described(folder), None)):
        raise DeskError("empty-sync-folder", folder=str(folder))
    request, _, out = _request(context, wanted, setup_for(first[1], Resources(), first[1].name))
    numbers, written = request.setup.numbers, Written.toward(out)
    exporting.write_pictures(request, lambda day: line_graph(folder, day, numbers), written.path, context.progress, "")
    return written
