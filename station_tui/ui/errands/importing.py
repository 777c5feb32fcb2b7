"""Importing a timetable or a dispatcher's plan at the desk."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from rich.text import Text

from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.store.timetables import TimetableShelf
from station_tui.timetable.importing import Reading, about_row, as_understood, names_for, plan_lines, prepare_import
from station_tui.timetable.mappings import Mappings, remember, remembered
from station_tui.timetable.source import Source
from station_tui.ui.panes.importing import ImportPage, Prepared
from station_tui.ui.session.jobs import Job
from station_tui.ui.session.reply import Reply
from station_tui.ui.session.requests import Choose, Show
from station_tui.ui.session.session import Session


class Importer:
    def __init__(self, session: Session, path: Path, is_plan: bool, day: date | None, at: str | None) -> None:
        self._session, self._desk = session, session.desk
        self._path, self._is_plan, self._day, self._at = path, is_plan, day, at

    def start(self) -> None:
        mappings = remembered(self._desk.folder)

        def read(job: Job) -> tuple[Reading, Prepared]:
            reading = Reading(self._path, job("job.reading"))
            prepared = self._prepare(reading, mappings)
            job.end_if_stopped()
            return reading, prepared

        def show(result: tuple[Reading, Prepared] | None, failure: Msg | None) -> None:
            session, failure = (
                self._session,
                failure or (result[1].summary[0] if result and not result[1].go_ahead else None),
            )
            if failure and failure.key == "error.several-yards":
                yards = {str(name): Text(session.words.say(name)) for name in failure.args["yards"]}  # type: ignore[union-attr]
                session.ask(Choose(session.words("import.which-yard"), yards, self._start_at))
            elif result and (result[1].go_ahead or any(layout.key for layout in result[1].layouts)):
                session.ask(Show(ImportPage(session, result[1], mappings, partial(self._prepare, result[0]))))
            elif failure:
                session.tell("refused", failure)

        self._session.jobs.start(read, show)

    def _start_at(self, yard: str) -> None:
        self._at = yard
        self.start()

    def _prepare(self, reading: Reading, mappings: Mappings) -> Prepared:
        source = Source([])
        try:
            source = reading.source(names_for(self._desk.station, self._at), mappings)
            summary, save = (self._plan if self._is_plan else self._timetable)(source)
        except DeskError as error:
            return Prepared(source.layouts, [error.message], None)

        def go_ahead() -> None:
            try:
                save()
                remember(self._desk.folder, mappings)
            except OSError as failure:
                folder = str(self._desk.folder.timetables)
                self._session.tell("refused", msg("error.cannot-write", file=folder, cause=str(failure)))

        return Prepared(source.layouts, summary, go_ahead)

    def _timetable(self, source: Source) -> tuple[list[Msg], Callable[[], None]]:
        desk, shelf = self._desk, TimetableShelf(self._desk.folder, self._desk.station)
        found = prepare_import(
            self._path, desk.station, self._at, self._day, shelf.current(), desk.clock().date(), source
        )

        def save() -> None:
            shelf.save(found.timetable)
            self._session.tell("done", msg("import.saved"))

        return list(found.summary()), save

    def _plan(self, source: Source) -> tuple[list[Msg], Callable[[], None]]:
        lines, remarks = plan_lines(self._path, self._desk.station, self._at, self._day, source)

        def enter() -> None:
            refused = [(line, outcome) for line in lines if not (outcome := self._desk.submit(line)).ok]
            reply = Reply(
                notes=[("done", msg("import.plan-entered", done=len(lines) - len(refused), count=len(lines)))]
            )
            for line, outcome in refused:
                reason = outcome.error or outcome.refusals[0].text
                reply.notes.append(("refused", msg("cell.pair", first=msg("command.line", line=line), second=reason)))
            self._session.replies.append(reply)

        noted = [msg("import.noted", what=about_row(each)) for each in remarks]
        return [*as_understood(source.layouts, ()), *noted, *(msg("command.line", line=line) for line in lines)], enter
