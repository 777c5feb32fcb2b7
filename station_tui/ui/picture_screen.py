"""The train graph and the track chart in the terminal. One column is a minute."""

from datetime import timedelta
from typing import ClassVar

from msgspec.structs import replace
from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from station_tui.railway.time import ONE_DAY
from station_tui.timetable.day import Day
from station_tui.timetable.pictures import PICTURES, Picture, Stroke, draw
from station_tui.ui.base import DeskScreen
from station_tui.ui.pages import SCROLLING
from station_tui.ui.palette import Palette
from station_tui.ui.widgets import Lines, Rows, padded, wrap

_MARGIN = 9
_DAY_MINUTES = 24 * 60


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._cells = [[(" ", "")] * width for _ in range(height)]
        self._written: set[tuple[int, int]] = set()

    def put(self, x: int, y: int, character: str, style: str) -> None:
        if 0 <= x < self.width and 0 <= y < self.height:
            self._cells[y][x] = character, style

    def line(self, x1: float, y1: float, x2: float, y2: float, style: str, planned: bool) -> None:
        """In ASCII, which every console font has."""
        steps = int(max(abs(x2 - x1) / 2, abs(y2 - y1), 1))
        for step in range(steps + 1):
            x, y = round(x1 + (x2 - x1) * step / steps), round(y1 + (y2 - y1) * step / steps)
            self.put(x, y, "#" if not planned else "\\" if y2 > y1 else "/", style)

    def write(self, x: int, y: int, text: str, style: str) -> bool:
        """Whole or not at all: half a train number would be another train's."""
        cells = [(x + offset, y) for offset in range(-1, cell_len(text) + 1)]
        if x < 0 or x + cell_len(text) > self.width or self._written.intersection(cells):
            return False
        self._written.update(cells[1:-1])
        for character in text:
            self.put(x, y, character, style)
            if cell_len(character) == 2:
                self.put(x + 1, y, "", style)
            x += cell_len(character)
        return True

    def rows(self) -> list[Text]:
        return [Text.assemble(*row) for row in self._cells]


def _style(stroke: Stroke, palette: Palette) -> str:
    colour = palette.freight if stroke.kind == "other" else palette.danger
    return colour if stroke.planned else f"bold {colour}"


def paint(
    picture: Picture, start: int, clock: int, width: int, scale: float, bars: bool, palette: Palette
) -> list[Text]:
    """The minutes from `start` on; `clock` is that minute's time of day, and `scale` is rows to a level."""
    canvas = Canvas(width, round(picture.height * scale) + 1)
    names = {round(level * scale): name for level, name in picture.levels}
    for y in range(canvas.height):
        for x in range(width):
            on_grid, level = (clock + x) % 10 == 0, "-" if y in names and not bars else " "
            canvas.put(x, y, "|" if on_grid else level, palette.cursor if (clock + x) % 60 else palette.dim)
    strokes = [s for s in picture.strokes if s.x2 >= start and s.x1 < start + width]
    strokes.sort(key=lambda stroke: not stroke.planned)
    for s in strokes:
        x1, y1, x2, y2 = s.x1 - start, round(s.y1 * scale), s.x2 - start, round(s.y2 * scale)
        if y1 == y2:
            for x in range(max(int(x1), 0), min(int(x2), width) + 1):
                canvas.put(x, y1, "x" if s.kind == "closure" else "-" if s.planned else "=", _style(s, palette))
        else:
            canvas.line(x1, y1, x2, y2, _style(s, palette), s.planned)
    actual = {stroke.label for stroke in strokes if not stroke.planned and not bars}
    for s in reversed(strokes):
        for along in (0.0,) if s.y1 == s.y2 else (0.3, 0.55, 0.75, 0.15):
            x = max(int(s.x1 + (s.x2 - s.x1) * along - start) + 1, 0)
            y = round((s.y1 + (s.y2 - s.y1) * along) * scale)
            if (s.planned and s.label in actual) or canvas.write(x, y, s.label, _style(s, palette)):
                break
    scale_row = Canvas(width, 1)
    for x in range(-clock % 10, width, 10):
        scale_row.write(x, 0, f"{(clock + x) // 60 % 24:02d}:{(clock + x) % 60:02d}", palette.dim)
    body = [padded(Text(names.get(y, "")), _MARGIN) + row for y, row in enumerate(canvas.rows())]
    return [Text(" " * _MARGIN) + scale_row.rows()[0], *body]


class PictureScreen(DeskScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        *SCROLLING,
        Binding("tab,shift+tab", "other_picture"),
        Binding("left", "pan(-30)"),
        Binding("right", "pan(30)"),
        Binding("shift+left", "pan(-1440)"),
        Binding("shift+right", "pan(1440)"),
        Binding("f4", "export"),
    ]

    def __init__(self, name: str, day: Day) -> None:
        super().__init__()
        self._kind, self._day, self._picture = name, day, draw(name, day)
        since_start = int((day.now - day.start).total_seconds() // 60)
        self._start = max(since_start - 30, 0) // 10 * 10 if 0 <= since_start <= _DAY_MINUTES else 0
        self._title, self._rows, self._note, self._keys = Lines("title"), Rows(heading=1), Lines(), Lines("keys")

    def compose(self) -> ComposeResult:
        yield from (self._title, self._rows, self._note, self._keys)

    def on_mount(self) -> None:
        self._opening_reply = self.host.reply

    def draw(self) -> None:
        words, bars = self.words, self._kind == "occupation"
        first = self._day.start + timedelta(minutes=self._start)
        self._title.show(self.title_lines(f"{words(f'book.{self._kind}')}  {first:%Y-%m-%d %H:%M}"))
        keys = self.key_lines("picture")
        scale = 2 if bars else max((self.app.size.height - 4 - len(keys)) / self._picture.height, 5)
        clock = first.hour * 60 + first.minute
        picture = replace(self._picture, strokes=[stroke.worded(words) for stroke in self._picture.strokes])
        self._rows.show(paint(picture, self._start, clock, self.width - _MARGIN, scale, bars, self.palette))
        said = self.host.reply.texts(words) if self.host.reply is not self._opening_reply else []
        note = said[0][1] if said else words(f"report.legend-{self._kind}")
        self._note.show(wrap(Text(note, self.palette.dim), self.width))
        self._keys.show(keys)

    def action_move(self, step: int) -> None:
        self._rows.scroll_by(step)

    def action_other_picture(self) -> None:
        self._kind = PICTURES[self._kind == PICTURES[0]]
        self._picture = draw(self._kind, self._day)
        self.draw()

    def action_pan(self, minutes: int) -> None:
        days, self._start = divmod(self._start + minutes, _DAY_MINUTES)
        if days:
            self._day = self.host.desk.reader().day(self._day.date + days * ONE_DAY)
            self._picture = draw(self._kind, self._day)
        self.draw()

    def action_export(self) -> None:
        self.host.perform("export", [self._kind, str(self._day.date), "pdf"])
