"""Exporting from the screen."""

from dataclasses import replace
from pathlib import Path

from station_tui.railway.messages import Msg, msg
from station_tui.railway.spelling import fold
from station_tui.ui.session.jobs import Job
from station_tui.ui.session.session import Session


def export_book(session: Session, arguments: list[str]) -> None:
    """`[BOOK] [DAY [LAST DAY]] [FORMAT]`, into the data directory's exports folder."""
    from station_tui.books.export import FORMATS
    from station_tui.books.request import read_request
    from station_tui.timetable import exporting

    desk, chinese = session.desk, session.words.in_language("zh")
    wanted = next((fold(a) for a in arguments if fold(a) in FORMATS), None)
    book, first, last = [*(a for a in arguments if fold(a) not in FORMATS), None, None, None][:3]

    def write(job: Job) -> exporting.Written:
        request, file_format = read_request(
            desk.setup, chinese, desk.clock(), book or "journal", first or "today", last, wanted, None
        )
        request = replace(request, practice=session.practice is not None)
        # A view's own folder is thrown away when it closes.
        path = (Path() if desk.copy_as_of else desk.folder.exports).absolute() / request.file_name(file_format)
        return exporting.export(desk.reader(own_ledger=True), request, file_format, path, job("job.exporting"), job)

    def written(done: exporting.Written | None, failure: Msg | None) -> None:
        note = failure or msg("cli.exported", file=str(done and done.path))
        if done and done.warnings:
            note = failure = msg("cell.pair", first=note, second=done.warnings)
        if session.practice and not failure:
            session.practice.exported = True
        session.tell("refused" if failure else "done", note)

    session.jobs.start(write, written)
