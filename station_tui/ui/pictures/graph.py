"""The train graph and the track chart in braille dots, for any stretch of time."""

from datetime import datetime, timedelta

from msgspec import Struct
from rich.cells import cell_len
from rich.text import Text

from station_tui.rules.case import Case
from station_tui.rules.plan import planned_between
from station_tui.timetable.pictures import Picture, Stroke, draw
from station_tui.ui.kit.braille import Sheet
from station_tui.ui.kit.palette import Palette
from station_tui.ui.kit.text import padded
from station_tui.ui.session.seat import Seat
from station_tui.ui.session.session import Session

ZOOMS = (0.25, 0.5, 1, 2, 5, 10)  # minutes to a column
_BEYOND = timedelta(hours=1)  # a run that begins or ends so far outside may still cross the picture
_COLUMNS_A_TRAIN, _LEAST_ROWS_A_SECTION, _MARGIN = 4, 4, 10
_BARS = {"closure": "╳", "limit": "┈"}
_ALONG = (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9)


class Window(Struct, frozen=True):
    kind: str  # graph or occupation; line for the dispatcher's
    start: datetime
    zoom: float

    def reach(self, width: int) -> tuple[datetime, datetime]:
        """The times for which its picture is made. The picture counts its minutes from the first."""
        return self.start - _BEYOND, self.start + minutes_across(self.zoom, width) + _BEYOND


def fitting_zoom(case: Case, kind: str = "graph") -> float:
    """A minute a column, or half of one if the trains of these hours would not have room for their numbers."""
    trains = len(planned_between(case, case.at - _BEYOND, case.at + _BEYOND)) + len(case.state.trains)
    columns = trains * _COLUMNS_A_TRAIN * (1 if kind == "graph" else 2)  # on a track the numbers stand side by side
    return max(zoom for zoom in ZOOMS[1:3] if zoom == ZOOMS[1] or columns * zoom <= 120)


def minutes_across(zoom: float, width: int) -> timedelta:
    return timedelta(minutes=(width - _MARGIN) * zoom)


def around_now(kind: str, now: datetime, zoom: float, width: int, behind: float = 0.4) -> Window:
    """It moves on in steps, so that the picture stands still between them."""
    start = (now - minutes_across(zoom, width) * behind).replace(second=0, microsecond=0)
    return Window(kind, start - timedelta(minutes=start.minute % (5 if zoom < 1 else 10)), zoom)


def graph_lines(
    session: Session, case: Case, window: Window, width: int, height: int, may_scroll: bool = True
) -> list[Text]:
    """A station's. It is taller than `height` if it could not be read otherwise."""
    picture = draw(window.kind, session.timeline.between(case, *window.reach(width)))
    picture = picture if may_scroll else _without_idle_branches(picture)
    return picture_lines(session, picture, window, case.at, width, height, _LEAST_ROWS_A_SECTION if may_scroll else 1)


def picture_lines(
    seat: Seat, picture: Picture, window: Window, now: datetime, width: int, height: int, least: int
) -> list[Text]:
    """A row of times, then the picture, with at least `least` rows to a section."""
    palette, is_chart = seat.palette, window.kind == "occupation"
    rows = _rows(picture, is_chart, height - 1, least)
    sheet, times = Sheet(width - _MARGIN, max(rows.values()) + 1), Sheet(width - _MARGIN, 1)
    names = {rows[level]: name for level, name in picture.levels}
    for y in names:
        sheet.rule(y, "─", palette.frame)
    _grid(sheet, times, window, now, palette)

    def point(minutes: float, level: float) -> tuple[float, float]:
        return (minutes - _BEYOND.total_seconds() / 60) / window.zoom, _row_of(level, rows) + 0.4

    shown = [(s, point(s.x1, s.y1), point(s.x2, s.y2)) for s in picture.strokes]
    shown = [(s, a, b) for s, a, b in shown if b[0] >= 0 and a[0] < sheet.width]
    shown.sort(key=lambda each: (each[0].kind not in _BARS, _weight(each[0])))
    for stroke, start, end in shown:
        _stroke(sheet, stroke, start, end, palette)
    labelled: dict[tuple[str, float], float] = {}
    is_cramped = sheet.height < 3 * _LEAST_ROWS_A_SECTION or window.kind == "line"
    for stroke, start, end in sorted((each for each in shown if each[0].label), key=lambda each: -_weight(each[0])):
        # A number stands once in each section, on the actual run if there is one; or once in all, if room is short.
        label, style = stroke.worded(seat.words).label, _style(stroke, palette)
        run = label, 0 if is_cramped else stroke.y1
        is_named = not is_chart and stroke.kind not in _BARS and abs(labelled.get(run, -1e9) - stroke.x1) < 60
        if not is_named and _label(sheet, label, start, end, style):
            labelled[run] = stroke.x1
    margins = [padded(Text(names.get(y, ""), "bold"), _MARGIN - 1) for y in range(sheet.height)]
    body = [Text.assemble(name, " ", row) for name, row in zip(margins, sheet.rows(), strict=True)]
    return [Text(f"{window.start:%m-%d}".ljust(_MARGIN), palette.dim) + times.rows()[0], *body]


def _without_idle_branches(picture: Picture) -> Picture:
    deepest, levels = max((max(stroke.y1, stroke.y2) for stroke in picture.strokes), default=0), picture.levels[:1]
    for level, name in picture.levels[1:]:
        if level <= deepest or round(level - levels[-1][0], 3) == 1:  # in use, or the far end of what is kept
            levels.append((level, name))
    return Picture(levels, picture.strokes, levels[-1][0])


def _rows(picture: Picture, is_chart: bool, height: int, least: int) -> dict[float, int]:
    """The row of each level, and of the top."""
    levels = [0.0, *(level for level, _ in picture.levels)]
    scale = 2 if is_chart else max((height - 1) / picture.height, least)
    return {level: round(level * scale) for level in levels}


def _row_of(level: float, rows: dict[float, int]) -> float:
    if level in rows:
        return rows[level]
    above, below = (
        max(each for each in rows if each < level),
        min((each for each in rows if each > level), default=level),
    )
    return rows[above] + (rows.get(below, rows[above]) - rows[above]) * (level - above) / (below - above)


def _grid(sheet: Sheet, times: Sheet, window: Window, now: datetime, palette: Palette) -> None:
    def upright(minutes: float, mark: str, style: str) -> int:
        x = int(minutes // window.zoom)
        for y in range(sheet.height):
            sheet.put(x, y, mark, style)
        return x

    every = next(minutes for minutes in (5, 10, 30, 60, 120) if minutes / window.zoom >= 10)
    clock, now_at = window.start.hour * 60 + window.start.minute, (now - window.start).total_seconds() // 60
    times.write(int(now_at // window.zoom), 0, "▼", f"bold {palette.caution}")
    for minutes in range(-clock % every, int(sheet.width * window.zoom), every):
        hour, minute = divmod((clock + minutes) % 1440, 60)
        x = upright(minutes, "┊" if minute else "│", palette.frame)
        times.write(max(x - 2, 0), 0, f"{hour:02d}:{minute:02d}", palette.dim if minute else "bold")
    upright(now_at, "│", palette.caution)


def _weight(stroke: Stroke) -> int:
    """What has happened is drawn over the stage plan, and that over the timetable."""
    return stroke.staged if stroke.planned else 2


def _style(stroke: Stroke, palette: Palette) -> str:
    if stroke.kind in _BARS:
        return palette.barred
    if stroke.staged:
        return palette.good
    if stroke.planned:
        return palette.planned_passenger if stroke.kind == "passenger" else palette.planned_freight
    return f"bold {palette.train(stroke.kind == 'passenger')}"


def _stroke(
    sheet: Sheet, stroke: Stroke, start: tuple[float, float], end: tuple[float, float], palette: Palette
) -> None:
    style, is_level = _style(stroke, palette), stroke.y1 == stroke.y2
    if is_level:  # it may have begun days ago
        start, end = (max(start[0], -1), start[1]), (min(end[0], sheet.width), end[1])
    if stroke.kind in _BARS:
        for x in range(int(start[0]), int(end[0]) + 1):
            sheet.put(x, int(start[1]), _BARS[stroke.kind], style)
        return
    # What has happened is drawn twice as thick as what is planned.
    thickness = [(0, 0)] if stroke.planned else [(0, -0.25), (0, 0), (0, 0.25)] if is_level else [(0, 0), (0.5, 0)]
    for right, down in thickness:
        sheet.line((start[0] + right, start[1] + down), (end[0] + right, end[1] + down), style)


def _label(sheet: Sheet, label: str, start: tuple[float, float], end: tuple[float, float], style: str) -> bool:
    """On its own line, where it covers least of the others. A short stay has it alongside."""
    length = cell_len(label)
    if start[1] == end[1]:
        left, right, y = max(int(start[0]), 0), int(end[0]), int(start[1])
        inside = [(left + 1, y)] * (right - left > length + 1)
        beside = [(x, y) for x in (right + 1, left - length) if sheet.hidden_by(x, y, length) == 0]
        return any(sheet.write(x, y, label, style) for x, y in inside + beside)
    points = [(start[0] + (end[0] - start[0]) * along, start[1] + (end[1] - start[1]) * along) for along in _ALONG]
    places = [(int(x) - length // 2, int(y)) for x, y in points if int(y) not in (int(start[1]), int(end[1]))]
    covered = {place: count for place in places if (count := sheet.hidden_by(*place, length)) is not None}
    if covered:
        return sheet.write(*min(covered, key=lambda place: covered[place]), label, style)
    ahead = int(end[0]) + 2, int(end[1])  # of a run that has only just begun
    return not places and sheet.hidden_by(*ahead, length) == 0 and sheet.write(*ahead, label, style)
