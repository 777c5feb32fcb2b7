"""Importing a timetable or a dispatcher's plan at the desk: what it would change is shown first."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from station_tui.messages import DeskError, Msg, msg
from station_tui.railway.spelling import fold
from station_tui.railway.time import read_date
from station_tui.store.timetables import TimetableShelf
from station_tui.timetable.importing import about_row, plan_lines, prepare_import
from station_tui.ui.base import DeskScreen
from station_tui.ui.conversation import Reply
from station_tui.ui.pages import SCROLLING
from station_tui.ui.widgets import Lines, Rows, wrap

if TYPE_CHECKING:
    from station_tui.ui.app import DeskApp

Prepared = tuple[list[Msg], Callable[[], None]]


class ImportPage(DeskScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [*SCROLLING, Binding("space,ideographic_space", "go_ahead")]

    def __init__(self, summary: list[Msg], go_ahead: Callable[[], None]) -> None:
        super().__init__()
        self._summary, self._go_ahead = summary, go_ahead
        self._title, self._body, self._keys = Lines("title"), Rows(), Lines("keys")

    def compose(self) -> ComposeResult:
        yield from (self._title, self._body, self._keys)

    def draw(self) -> None:
        self._title.show(self.title_lines(self.words("action.import")))
        self._body.show([row for line in self._summary for row in wrap(Text(self.words.say(line)), self.width - 5, 2)])
        self._keys.show(self.key_lines("import"))

    def action_move(self, step: int) -> None:
        self._body.scroll_by(step)

    def action_go_ahead(self) -> None:
        if self.is_current:
            self.host.back_to_desk()
            self._go_ahead()


def start_import(host: "DeskApp", arguments: list[str]) -> None:
    """`FILE [plan] [DATE]`"""
    desk = host.desk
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
                host.tell("refused", msg("error.cannot-write", file=str(desk.folder.timetables), cause=str(failure)))
            else:
                host.tell("done", msg("import.saved"))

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
            host.replies.append(reply)

        return [*map(about_row, skipped), *(msg("command.line", line=line) for line in lines)], enter

    def prepare() -> Prepared:
        if not name:
            raise DeskError("import-needs-file")
        return plan() if is_plan else timetable()

    def prepared(result: Prepared | None, failure: Msg | None) -> None:
        if result:
            host.open_over_desk(ImportPage(*result))
        elif failure:
            host.tell("refused", failure)

    host.in_background(prepare, prepared)
