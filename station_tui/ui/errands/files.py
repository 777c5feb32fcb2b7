"""Actions that take a file."""

from pathlib import Path

from station_tui.railway.messages import DeskError, msg
from station_tui.railway.spelling import fold
from station_tui.railway.time import read_date
from station_tui.settings.textfile import read_bytes
from station_tui.ui.session.session import Session

_PLAN, _AT = ("plan", "计划"), ("at=", "车场=", "站名=")


def _path(words: list[str]) -> Path | None:
    return Path(name).expanduser() if (name := " ".join(words).strip("\"'")) else None


def import_timetable(session: Session, arguments: list[str]) -> None:
    """`FILE [plan] [DATE] [at=NAME]`"""
    from station_tui.ui.errands.importing import Importer

    day = next(filter(None, (read_date(fold(argument)) for argument in arguments)), None)
    at = next((fold(argument).partition("=")[2] for argument in arguments if fold(argument).startswith(_AT)), None)
    if path := _path(
        [a for a in arguments if fold(a) not in _PLAN and not read_date(fold(a)) and not fold(a).startswith(_AT)]
    ):
        Importer(session, path, any(fold(argument) in _PLAN for argument in arguments), day, at).start()
    else:
        session.tell("refused", msg("error.import-needs-file"))


def read_order(session: Session, arguments: list[str]) -> None:
    from station_tui.orders.files import LARGEST_FILE, text_of_order

    if not (path := _path(arguments)):
        session.tell("plain", msg("order.needs-file"))
        return
    try:
        session.show_order(text_of_order(read_bytes(path, LARGEST_FILE), str(path)))
    except DeskError as error:
        session.tell("refused", error.message)
