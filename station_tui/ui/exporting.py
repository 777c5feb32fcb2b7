"""Exporting from the screen, on a thread, with its progress as replies."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from station_tui.books.export import FORMATS
from station_tui.books.request import read_request
from station_tui.messages import Msg, msg
from station_tui.railway.spelling import fold
from station_tui.timetable import exporting
from station_tui.ui.books_screen import BooksScreen

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp


def export_book(host: "DeskApp", arguments: list[str]) -> None:
    """`[BOOK] [DAY [LAST DAY]] [FORMAT]`, into the data directory's exports folder."""
    desk, chinese = host.desk, host.words.in_language("zh")
    wanted = next((fold(a) for a in arguments if fold(a) in FORMATS), None)
    book, first, last = [*(a for a in arguments if fold(a) not in FORMATS), None, None, None][:3]

    def show_progress(done: int, days: int) -> None:
        if host.reply.notes and host.reply.notes[0][1].key == "cli.progress":
            host.replies.pop()
        host.tell("plain", msg("cli.progress", done=done, days=days))

    def progress(done: int, days: int) -> None:
        if days > 1:
            host.call_from_thread(show_progress, done, days)

    def write() -> exporting.Written:
        request, file_format = read_request(
            desk.setup, chinese, desk.clock(), book or "journal", first or "today", last, wanted, None
        )
        request = replace(request, practice=host.practice is not None)
        # A view's own folder is thrown away when it closes.
        path = (Path() if desk.copy_as_of else desk.folder.exports).absolute() / request.file_name(file_format)
        return exporting.export(desk.reader(own_ledger=True), request, file_format, path, progress)

    def written(done: exporting.Written | None, failure: Msg | None) -> None:
        note = failure or msg("cli.exported", file=str(done and done.path))
        if done and done.warnings:
            note = failure = msg("cell.pair", first=note, second=done.warnings)
        if host.practice and not failure:
            host.practice.exported = True
        host.tell("refused" if failure else "done", note)
        if isinstance(host.screen, BooksScreen):
            host.screen.tell(note)

    host.in_background(write, written)
