"""A train's consist list in a grid, checked as it is typed. It only writes a line for the command bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ClassVar, Protocol

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal

from station_tui.consists.draft import COLUMNS, Draft
from station_tui.formation.check import Report
from station_tui.formation.fields import Field as Column
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.ui.kit.field import Field
from station_tui.ui.kit.grid import Grid
from station_tui.ui.kit.lines import Lines
from station_tui.ui.panes.pane import EXPORT, WRITE, Pane, key
from station_tui.ui.pictures import consist as picture
from station_tui.ui.session.requests import Read
from station_tui.ui.session.session import Session

_HEADING = -1  # the cursor's row while it is on the train's own cells


class Errands(Protocol):
    def report(self) -> Report: ...
    def load(self, file: str) -> None: ...
    def offer(self) -> None: ...
    def put_out(self) -> None: ...


class CellField(Field):
    def __init__(self, take_rows: Callable[[str], None]) -> None:
        super().__init__()
        self._take_rows = take_rows

    def on_paste(self, event: events.Paste) -> None:
        if any(each in event.text.strip() for each in "\t\r\n"):
            event.prevent_default()
            event.stop()
            self._take_rows(event.text)


class ConsistPane(Pane):
    DEFAULT_CSS: ClassVar[str] = """
    ConsistPane #train { height: 2; }
    ConsistPane Horizontal { height: 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        key("up", "move(-1)", "cell", "↑↓←→"),
        *(key(name, f"move({step})") for name, step in (("down", 1), ("pageup", -10), ("pagedown", 10))),
        *(key(name, f"side({step}, False)") for name, step in (("left", -1), ("right", 1))),
        *(key(name, f"side({step}, True)") for name, step in (("shift+tab", -1), ("tab", 1))),
        key("enter", "enter"),
        key(WRITE, "finish", "record-list"),
        key("ctrl+r", "mend", "mend"),
        key("ctrl+n", "repeat", "repeat-car"),
        key("ctrl+y", "remove", "remove-car"),
        key("shift+up", "carry(-1)", "carry-car", "Shift+↑↓"),
        key("shift+down", "carry(1)"),
        key("ctrl+z", "undo", "undo"),
        key("ctrl+o", "ask_for_a_file", "read-file"),
        key(EXPORT, "put_out", "print-or-export"),
        key("ctrl+l", "read_all", "whole-report"),
        key("escape", "back", "back"),
    ]
    IS_WIDE = True

    def __init__(self, session: Session, draft: Draft, errands: Errands) -> None:
        super().__init__(session)
        self._draft, self._errands = draft, errands
        self._train, self._cars, self._said = Grid("train"), Grid(), Lines()
        self._label, self._typing = Lines(), CellField(self._paste)
        self._row, self._column, self._wants_file = 0, 0, False
        self._error: tuple[Msg, str] | None = None  # with the text that it is about
        self._drawn: object = None
        self._report, self._rows, self._heading_rows = errands.report(), list[list[Text]](), list[list[Text]]()
        self._mended: Report | None = None  # the one whose mends have been looked for

    def compose(self) -> ComposeResult:
        yield from (self._train, self._cars, self._said, Horizontal(self._label, self._typing))

    @property
    def title(self) -> str:
        state = "changed" if self._draft.is_changed else "recorded" if self._draft.recorded else "new"
        return self.session.words(f"consist.grid-{state}", train=self._draft.train)

    @property
    def _columns(self) -> tuple[Column, ...]:
        return picture.OF_THE_TRAIN if self._row == _HEADING else COLUMNS

    @property
    def _is_on_a_car(self) -> bool:
        return 0 <= self._row < len(self._draft.cars)

    @property
    def _stored(self) -> str:
        field, chinese = self._columns[self._column], self.session.words.language == "zh"
        if self._row == _HEADING:
            return field.text_in(self._draft.consist.heading, chinese)
        return picture.cell_text(self._draft.cars[self._row], field, chinese) if self._is_on_a_car else ""

    def _go_to(self, row: int, column: int) -> None:
        """The cell's text is selected, so that typing replaces it."""
        self._row, self._wants_file = min(max(row, _HEADING), len(self._draft.cars)), False
        self._column = min(max(column, 0), len(self._columns) - 1)
        self._typing.put(self._stored)
        self._typing.select_all()

    # Drawing

    def _follow_the_draft(self) -> None:
        session = self.session
        if (stamp := (self._draft.consist, session.words, session.palette, session.desk.view().seq)) == self._drawn:
            return
        if self._drawn is None:
            self._go_to(self._row, self._column)
        self._drawn, self._report = stamp, (report := self._errands.report())
        self._rows, self._heading_rows = (
            picture.car_rows(session, self._draft, report),
            picture.heading_rows(session, self._draft),
        )
        if report.findings:

            def found(*_: object) -> None:
                self._mended = report if report is self._report else self._mended

            session.in_background(lambda: [each.mend for each in report.findings if report is self._report], found)

    def draw(self) -> None:
        self._follow_the_draft()
        words, palette, width = self.session.words, self.session.palette, self.room.width
        chinese, field = words.language == "zh", self._columns[self._column]
        cell = Text((self._stored if self._wants_file else self._typing.value) or " ", f"reverse {palette.accent}")
        at, on_train = (max(self._row, 0), self._column + 1, cell), self._row == _HEADING
        self._train.draw(self._heading_rows, at if on_train else None, width, palette.cursor)
        self._cars.draw(self._rows, None if on_train else at, width, palette.cursor)
        error = self._error[0] if self._error and self._error[1] == self._typing.value else None
        is_mended = self._mended is self._report
        self._said.show(picture.under_the_grid(self.session, self._draft, self._report, is_mended, error, self.room))
        name = words("consist.which-file") if self._wants_file else field.key(chinese)
        self._label.styles.width = cell_len(label := f"{name} > ")
        self._label.show([Text(label, f"bold {palette.accent}")])
        self._typing.placeholder = "" if self._wants_file else words.say(picture.hint_for(field, chinese))

    # Keys

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            self._error = None
            yield
        except DeskError as error:
            self._error = error.message, self._typing.value

    def _keep(self) -> None:
        """Puts what was typed into the list. If it cannot be read it stays in the field, and the key does nothing."""
        if self._wants_file or (text := self._typing.value) == self._stored:
            return
        if self._row == _HEADING:
            self._draft.set_heading(self._columns[self._column], text)
        else:
            self._row += self._draft.set_cell(self._row, self._columns[self._column], text) - 1
        self._go_to(self._row, self._column)

    def _paste(self, text: str) -> None:
        with self._explained():
            self._keep()
            row = max(self._row, 0)
            self._draft.paste(text, row, 0 if self._row == _HEADING else self._column)
            self._go_to(row, self._column)

    def action_move(self, step: int) -> None:
        with self._explained():
            self._keep()
            row = max(self._row + step, 0 if self._row > 0 else _HEADING)
            self._go_to(row, self._column if (row == _HEADING) == (self._row == _HEADING) else 0)

    def action_side(self, step: int, is_tab: bool) -> None:
        """While a cell is being changed, the arrows move in its text."""
        if not is_tab and (self._wants_file or self._typing.value != self._stored):
            self._typing.action_cursor_right() if step > 0 else self._typing.action_cursor_left()
            return
        with self._explained():
            self._keep()
            self._go_to(self._row, self._column + step)

    def action_enter(self) -> None:
        """Down a row. From the last car it goes to the start of the next, and from there to the command bar."""
        with self._explained():
            if self._wants_file:
                self._errands.load(self._typing.value)
                self._go_to(self._row, self._column)
            elif self._row == len(self._draft.cars) and not self._typing.value:
                self._errands.offer()
            else:
                self._keep()
                self._go_to(self._row + 1, self._column if 0 <= self._row < len(self._draft.cars) - 1 else 0)

    def action_finish(self) -> None:
        with self._explained():
            self._keep()
            self._errands.offer()

    def action_mend(self) -> None:
        with self._explained():
            self._keep()
            mends = (finding.mend for finding in self._errands.report().findings if self.session.hints)
            if (mend := next(filter(None, mends), None)) is None:
                raise DeskError("no-mend")
            self._draft.put(mend.applied(self._draft.cars))
            self._go_to(mend.to - 1, 0)

    def _change_the_car(self, change: Callable[[int], None], step: int) -> None:
        with self._explained():
            self._keep()
            if self._is_on_a_car:
                change(self._row)
                self._go_to(self._row + step, self._column)

    def action_repeat(self) -> None:
        self._change_the_car(self._draft.repeat, 1)

    def action_remove(self) -> None:
        self._go_to(self._row, self._column)
        self._change_the_car(self._draft.remove, 0)

    def action_carry(self, step: int) -> None:
        if 0 <= self._row + step < len(self._draft.cars):
            self._change_the_car(lambda row: self._draft.move(row, row + step), step)

    def action_undo(self) -> None:
        if self._typing.value == self._stored:
            self._draft.undo()
        self._go_to(self._row, self._column)

    def action_ask_for_a_file(self) -> None:
        with self._explained():
            self._keep()
            self._wants_file = True
            self._typing.clear()

    def action_put_out(self) -> None:
        with self._explained():
            self._keep()
            self._errands.put_out()

    def action_read_all(self) -> None:
        with self._explained():
            self._keep()
            lines = picture.whole_report(self.session, self._draft, self._errands.report())
            self.session.ask(Read(self.title, lambda: lines))

    def action_back(self) -> None:
        if self._wants_file or self._typing.value != self._stored:
            self._go_to(self._row, self._column)
            return
        if self._draft.is_changed:
            self.session.tell("caution", msg("consist.draft-kept", train=self._draft.train))
        self.action_close()

    def on_click(self, event: events.Click) -> None:
        if isinstance(grid := event.widget, Grid):
            with self._explained():
                self._keep()
                row = _HEADING if grid is self._train else max(grid.index_at(event.screen_y - grid.region.y), 0)
                self._go_to(row, grid.column_at(event.screen_x - grid.region.x) - 1)
