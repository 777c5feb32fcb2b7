"""The track diagram (站场图), laid out from the station file. The up end is on the left, so down trains run right."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.text import Text

from station_tui.railway.messages import word
from station_tui.railway.places import AtEnd, LineId, OnLine, OnTrack, Place, side_of
from station_tui.railway.station import Track
from station_tui.railway.trains import Direction
from station_tui.rules.case import Case
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.kit.palette import Palette
from station_tui.ui.kit.text import flow, side_by_side, with_more
from station_tui.ui.pictures import panel, throat
from station_tui.ui.pictures.marks import Aspect, Mark, marks_at
from station_tui.ui.pictures.panel import Panel, Target

_ENDS: tuple[Direction, ...] = ("up", "down")
_RAILS = {Aspect.IDLE: "─", Aspect.ROUTE: "═", Aspect.GIVEN: "═", Aspect.BARRED: "╳─", Aspect.OCCUPIED: "━"}
_BLANK = Text()
_TrackRows = dict[int, tuple[range, int]]  # by row: the columns of a track, and its number


class Diagram:
    def __init__(self, case: Case, words: Catalogue, palette: Palette) -> None:
        self._case, self._words, self._palette, station = case, words, palette, case.station
        # Odd tracks lie on the down side of the main lines, and even ones on the up side.
        self._tracks = station.tracks_across
        self._lines = {end: self._lines_at(end) for end in _ENDS}
        places: list[Place] = [OnLine(line) for section in station.sections for line in section.line_ids()]
        places += [*(OnTrack(track.number) for track in self._tracks), *map(AtEnd, _ENDS)]
        self._marks = {place: marks_at(case, place) for place in places}
        self._trains: dict[str, str] = {}  # by the words that stand for them
        self._tokens = {place: list(self._worded(marks)) for place, marks in self._marks.items()}

    def _lines_at(self, end: Direction) -> list[LineId]:
        """The first section goes straight on. The others branch off below and above it in turn."""
        sections = [section for section in self._case.station.sections if section.direction == end]
        return [
            line for section in (*sections[2::2][::-1], *sections[:1], *sections[1::2]) for line in section.line_ids()
        ]

    def _worded(self, marks: list[Mark]) -> Iterator[Text]:
        palette = self._palette
        for mark in marks:
            if mark.text is None:
                continue
            text = self._words.say(mark.text)
            if mark.train:
                text = f"[{'< ' * (mark.heading < 0)}{text}{' >' * (mark.heading > 0)}]"
                self._trains[text] = mark.train.number
                style = f"bold {palette.train(self._case.is_passenger(mark.train))}"
                style += " reverse" * (mark.aspect == Aspect.OCCUPIED)
                yield Text(text, f"bold reverse {palette.caution}" if mark.is_alarming else style)
            elif mark.aspect in (Aspect.OCCUPIED, Aspect.BARRED):
                yield Text(f"[{text}]", f"bold {self._colour(mark.aspect)}")
            else:
                yield Text(f"({text})", palette.dim if mark.is_usual else palette.caution)

    def _aspect(self, place: Place) -> Aspect:
        return max((mark.aspect for mark in self._marks[place]), default=Aspect.IDLE)

    def _colour(self, aspect: Aspect) -> str:
        palette = self._palette
        return (palette.rail, palette.route, palette.caution, palette.barred, palette.danger)[aspect]

    def panel(self, width: int, most: int, is_tight: bool = False) -> Panel:
        """In the fullest of four forms that fits. Only what is free is ever folded away."""
        busy = [track for track in self._tracks if track.main or self._marks[OnTrack(track.number)]]
        feet, below = self._ends(width)
        for tracks, pitch in ((self._tracks, 2), (self._tracks, 1), (busy or self._tracks[:1], 1))[is_tight:]:
            if (len(tracks) - 1) * pitch < most:
                rest = self._free([track for track in self._case.station.tracks if track not in tracks], width) + below
                rows, track_at = self._drawn(tracks, pitch, width, most - len(rest))
                if len(rows) + len(rest) <= most:
                    return self._panel(rows + rest, track_at, feet)
        rows = self._listed(width) + below
        if len(rows) > most:
            more = Text(f" {self._words('board.more', count=len(rows) - most)}", "reverse")
            rows = with_more(rows, most, more, width)
        return self._panel(rows, {}, feet)

    def _panel(self, rows: list[Text], track_at: _TrackRows, feet: tuple[Text, Text]) -> Panel:
        def at(x: int, y: int) -> Target | None:
            plain = rows[y].plain if y < len(rows) else ""
            for text, number in self._trains.items():
                if text in plain and 0 <= x - cell_len(plain[: plain.index(text)]) < cell_len(text):
                    return panel.OnTrain(number)
            return panel.OnTrack(track_at[y][1]) if y in track_at and x in track_at[y][0] else None

        return Panel(rows, self._words("panel.diagram"), at, feet)

    def _ends(self, width: int) -> tuple[tuple[Text, Text], list[Text]]:
        """What holds each throat: in the lower edge, or else in rows of its own."""
        parts = [
            [Text(self._words("place.end", end=word(end)), self._palette.dim), *tokens] if tokens else []
            for end in _ENDS
            for tokens in [self._tokens[AtEnd(end)]]
        ]
        left, right = (Text(" ").join(each) for each in parts)
        if left.cell_len + right.cell_len + 8 <= width:
            return (left, right), []
        return (_BLANK, _BLANK), [row for each in parts for row in flow(each, width)]

    def _free(self, tracks: Sequence[Track], width: int) -> list[Text]:
        labels = [self._words("board.free"), *(track.label for track in tracks)]
        return flow([Text(label, self._palette.dim) for label in labels], width) if tracks else []

    def _line_label(self, line: LineId, is_brief: bool = False) -> Text:
        side = self._words(f"board.side-{side_of(line)}{'-brief' * is_brief}") if side_of(line) else ""
        name = Text(self._case.station.section(line).name, "bold")
        name.truncate(12, overflow="ellipsis")
        return Text().append_text(name).append(side, self._palette.dim)

    def _listed(self, width: int) -> list[Text]:
        """No rails: each place that holds anything, by name."""
        labels: dict[Place, Text] = {OnLine(line): self._line_label(line) for end in _ENDS for line in self._lines[end]}
        labels |= {OnTrack(track.number): Text(track.label, "bold") for track in self._case.station.tracks}
        parts = [
            Text().append_text(label).append_text(token)
            for place, label in labels.items()
            for token in self._tokens[place]
        ]
        free = [track for track in self._case.station.tracks if not self._marks[OnTrack(track.number)]]
        return flow(parts, width) + self._free(free, width)

    def _rail(self, place: Place, label: Text, width: int, label_last: bool = False) -> list[Text]:
        """The rail with as many of its marks as fit, then the others under it."""
        aspect, tokens = self._aspect(place), self._tokens[place]
        colour, room, on_it = self._colour(aspect), width - label.cell_len - 1, list[Text]()
        # Trains have the first claim to the rail, and notes the last.
        for token in sorted(tokens, key=lambda token: (token.plain not in self._trains, token.plain[0] != "[")):
            if token.cell_len + bool(on_it) > room:
                break
            room -= token.cell_len + bool(on_it)
            on_it.append(token)

        def rail(length: int) -> Text:
            return Text((_RAILS[aspect] * length)[:length], colour)

        middle = rail(1).join(token for token in tokens if token in on_it)
        parts = [rail(room // 2), middle, rail(room - room // 2)]
        first = Text.assemble(*parts, " ", label) if label_last else Text.assemble(label, " ", *parts)
        others = flow([token for token in tokens if token not in on_it], width - 2)
        return [first, *(Text.assemble((" " if y else "↑", self._palette.dim), row) for y, row in enumerate(others))]

    def _drawn(self, tracks: list[Track], pitch: int, width: int, most: int) -> tuple[list[Text], _TrackRows]:
        mains = [index for index, track in enumerate(tracks) if track.main] or [len(tracks) // 2]
        core = range(mains[0], mains[-1] + 1)
        steps = min(max(core.start, len(tracks) - core.stop), max(width // 32 - 1, 1))
        ends, points = [end for end in _ENDS if self._lines[end]], throat.width_of(steps)
        side = (width - max(width // 2 ** len(ends), 22)) // len(ends) - points
        middle = width - len(ends) * (side + points) - (2 - len(ends))
        names = max(cell_len(track.label) for track in tracks)
        labels = {t.number: Text(" " * (names + 1 - cell_len(t.label)) + t.label, "bold") for t in tracks}
        yard = _Stack([self._rail(OnTrack(n), label, middle) for n, label in labels.items()], pitch, core.start)
        stacks = {end: self._stack_of_lines(end, pitch, side) for end in ends}
        height = _align([yard, *stacks.values()], most)
        columns = [(yard.column(height), middle)]
        for end in _ENDS:
            buffer_stop = Text("┤" if end == "down" else "├", self._palette.rail)
            own = [([buffer_stop if y in yard.rows else _BLANK for y in range(height)], 1)]
            if stack := stacks.get(end):
                ladder = throat.Throat(yard.rows, core, stack.rows, steps)
                rows = dict(zip(self._lines[end], stack.rows, strict=True))
                own = [(stack.column(height), side), (self._throat(end, ladder, tracks, rows, height), points)]
            columns = own + columns if end == "up" else columns + own[::-1]
        cells, widths = zip(*columns, strict=True)
        start = sum(widths[: 2 if self._lines["up"] else 1])
        track_at = {row: (range(start, start + middle), number) for number, row in zip(labels, yard.rows, strict=True)}
        return [side_by_side(row, widths, 0) for row in zip(*cells, strict=True)], track_at

    def _stack_of_lines(self, end: Direction, pitch: int, width: int) -> "_Stack":
        straight_on = next(s for s in self._case.station.sections if s.direction == end).line_ids()[0]
        rails = [
            self._rail(OnLine(line), self._line_label(line, width < 32), width, end == "down")
            for line in self._lines[end]
        ]
        return _Stack(rails, pitch, self._lines[end].index(straight_on))

    def _throat(
        self, end: Direction, points: throat.Throat, tracks: list[Track], rows: dict[LineId, int], height: int
    ) -> list[Text]:
        index = {track.number: index for index, track in enumerate(tracks)}
        routes = tuple(
            (index[route.track], rows[leg.line])
            for train in self._case.state.trains.values()
            for leg, route in ((train.inbound, train.route_in), (train.outbound, train.route_out))
            if leg and route and leg.line in rows and route.track in index
        )
        aspect = self._aspect(AtEnd(end))
        styles = self._colour(Aspect.IDLE if aspect == Aspect.ROUTE else aspect), f"bold {self._palette.route}"
        return throat.drawn(points, routes, height, styles, end == "down")


class _Stack:
    """Rails one under another. That of `anchor` is best level with the anchors of the stacks beside it."""

    def __init__(self, rails: list[list[Text]], pitch: int, anchor: int) -> None:
        self.lines: list[Text] = []
        self._rows: list[int] = []
        for rail in rails:
            self.lines += [_BLANK] * (self._rows[-1] + pitch - len(self.lines) if self._rows else 0)
            self._rows.append(len(self.lines))
            self.lines += rail
        self.anchor, self.top = self._rows[anchor], 0

    @property
    def rows(self) -> tuple[int, ...]:
        return tuple(row + self.top for row in self._rows)

    def column(self, height: int) -> list[Text]:
        return [_BLANK] * self.top + self.lines + [_BLANK] * (height - self.top - len(self.lines))


def _align(stacks: list[_Stack], most: int) -> int:
    """As level as the room allows. Returns the height."""
    level = max(stack.anchor for stack in stacks)
    wanted = max(level - stack.anchor + len(stack.lines) for stack in stacks)
    height = max(min(wanted, most), *(len(stack.lines) for stack in stacks))
    for stack in stacks:
        stack.top = min(level - stack.anchor, height - len(stack.lines))
    return height
