"""Importing a timetable or a dispatcher's plan at the desk: what it would change is shown first."""

from collections.abc import Callable
from pathlib import Path

from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.spelling import fold
from station_tui.railway.time import read_date
from station_tui.store.timetables import TimetableShelf
from station_tui.ui.session.reply import Reply
from station_tui.ui.session.requests import Show
from station_tui.ui.session.session import Session

Prepared = tuple[list[Msg], Callable[[], None]]


def start_import(session: Session, arguments: list[str]) -> None:
    """`FILE [plan] [DATE]`"""
    from station_tui.timetable.importing import about_row, plan_lines, prepare_import
    from station_tui.ui.panes.importing import ImportPage

    desk = session.desk
    is_plan = any(fold(argument) in ("plan", "计划") for argument in arguments)
    day = next(filter(None, (read_date(fold(argument)) for argument in arguments)), None)
    name = " ".join(a for a in arguments if fold(a) not in ("plan", "计划") and not read_date(fold(a))).strip("\"'")

    def timetable() -> Prepared:
        shelf = TimetableShelf(desk.folder, desk.station)
        found = prepare_import(Path(name).expanduser(), desk.station, None, day, shelf.current(), desk.clock().date())

        def save() -> None:
            try:
                shelf.save(found.timetable)
            except OSError as failure:
                session.tell("refused", msg("error.cannot-write", file=str(desk.folder.timetables), cause=str(failure)))
            else:
                session.tell("done", msg("import.saved"))

        return list(found.summary()), save

    def plan() -> Prepared:
        lines, skipped = plan_lines(Path(name).expanduser(), desk.station, None, day)

        def enter() -> None:
            refused = [(line, outcome) for line in lines if not (outcome := desk.submit(line)).ok]
            reply = Reply(
                notes=[("done", msg("import.plan-entered", done=len(lines) - len(refused), count=len(lines)))]
            )
            for line, outcome in refused:
                reason = outcome.error or outcome.refusals[0].text
                reply.notes.append(("refused", msg("cell.pair", first=msg("command.line", line=line), second=reason)))
            session.replies.append(reply)

        return [*map(about_row, skipped), *(msg("command.line", line=line) for line in lines)], enter

    def prepare() -> Prepared:
        if not name:
            raise DeskError("import-needs-file")
        return plan() if is_plan else timetable()

    def prepared(result: Prepared | None, failure: Msg | None) -> None:
        if result:
            session.ask(Show(ImportPage(session, *result)))
        elif failure:
            session.tell("refused", failure)

    session.in_background(prepare, prepared)
