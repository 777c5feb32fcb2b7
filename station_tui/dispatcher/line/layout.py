"""The line's stations and sections: as their desks publish them, and else as the diagram and the line file say."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from msgspec import Struct

from station_tui.dispatcher.line.settings import AtStation, LineRules, OnSection, seconds
from station_tui.dispatcher.stage import model
from station_tui.railway.station import Station
from station_tui.railway.trains import Direction
from station_tui.timetable.source import name_key

Ends = tuple[str, str]  # of a section, in the down direction
_SECONDS_A_KM, _USUAL_RUN = 60, 600  # where nothing better is known


class Point(Struct, frozen=True):
    code: str
    name: str
    desk: Station | None

    @property
    def is_technical(self) -> bool:
        """技术站: a freight train's run ends there, and its departure counts."""
        return self.desk is not None and self.desk.station.kind != "intermediate"


class Layout:
    def __init__(
        self,
        names: Mapping[str, str],
        desks: Mapping[str, Station],
        diagram_lines: Sequence[Sequence[tuple[str, float]]],
        rules: LineRules,
    ) -> None:
        """`names` has every station of the line by its code, those of the diagram too."""
        self.rules = rules
        self.points = {code: Point(code, name, desks.get(code)) for code, name in names.items()}
        self._codes = {name_key(text): code for code, name in names.items() for text in (code, name)}
        self._own = {self.code_of(name): own for name, own in rules.stations.items()}
        self._beside: dict[str, list[str]] = {code: [] for code in names}
        self._ways: dict[Ends, list[str]] = {}
        self.sections: dict[Ends, model.Section] = {}
        for code, desk in desks.items():
            for section in (section for section in desk.sections if section.to in names):
                ends = (code, section.to) if section.direction == "down" else (section.to, code)
                self._join(ends, section.running_minutes * 60, section.lines, section.block == "automatic")
        for line in diagram_lines:
            self._follow([(known, km) for name, km in line if (known := self.code_of(name))])
        if not diagram_lines:  # the line file's order must serve for stations that nobody has placed
            lone = {code for code in names if not self._beside[code]}
            for ends in (ends for ends in pairwise(names) if not lone.isdisjoint(ends) and not self.way(*ends)):
                self._join(ends, _USUAL_RUN, rules.lines, rules.automatic)

    def _follow(self, line: list[tuple[str, float]]) -> None:
        pairs = list(pairwise(line))
        # A file's own down need not be the railway's.
        is_reversed = any((lower, upper) in self.sections for (upper, _), (lower, _) in pairs)
        for (one, start), (other, end) in pairs:
            if (one != other and not (self.points[one].desk or self.points[other].desk)) or not self.way(one, other):
                run = max(round(abs(end - start) * _SECONDS_A_KM), 60)
                self._join((other, one) if is_reversed else (one, other), run, self.rules.lines, self.rules.automatic)
        self._ways.clear()

    def _join(self, ends: Ends, run: int, lines: int, automatic: bool) -> None:
        if ends[0] == ends[1] or ends[1] in self._beside[ends[0]]:
            return
        given = (own for name, own in self.rules.sections.items() if self.ends_named(name) in (ends, ends[::-1]))
        own = next(given, OnSection())
        headway = self.rules.headway if own.headway is None else own.headway
        follows = automatic if own.automatic is None else own.automatic
        self.sections[ends] = model.Section(*ends, run, own.lines or lines, seconds(headway) if follows else None)
        self._beside[ends[0]].append(ends[1])
        self._beside[ends[1]].append(ends[0])
        self._ways.clear()

    def code_of(self, name: str) -> str | None:
        return self._codes.get(name_key(name))

    def ends_named(self, text: str) -> tuple[str | None, str | None]:
        one, _, other = text.partition("-")
        return self.code_of(one), self.code_of(other)

    def name(self, code: str) -> str:
        return self.points[code].name if code in self.points else code

    def ends(self, one: str, other: str) -> Ends | None:
        return next((ends for ends in ((one, other), (other, one)) if ends in self.sections), None)

    def section(self, one: str, other: str) -> model.Section:
        return self.sections.get((one, other)) or self.sections[other, one]

    def travel(self, start: str, end: str) -> Direction:
        return "down" if (start, end) in self.sections else "up"

    def way(self, start: str, end: str) -> list[str]:
        """With both ends. Empty if there is none."""
        if (start, end) not in self._ways:
            ways, ahead = {start: [start]}, deque([start])
            while ahead and end not in ways:
                here = ahead.popleft()
                for code in (code for code in self._beside.get(here, ()) if code not in ways):
                    ways[code] = [*ways[here], code]
                    ahead.append(code)
            self._ways[start, end] = ways.get(end, [])
        return self._ways[start, end]

    def onward(self, start: str, direction: Direction) -> Iterator[str]:
        """To the end of the line. At a junction it takes the section that the station's file lists first."""
        passed = [start]
        while ahead := [c for c in self._beside[passed[-1]] if self.travel(passed[-1], c) == direction]:
            desk = self.points[passed[-1]].desk
            listed = [section.to for section in desk.sections if section.to in ahead] if desk else []
            if (code := (listed or ahead)[0]) in passed:
                return
            passed.append(code)
            yield code

    def station(self, code: str) -> model.Station:
        point, own = self.points[code], self._own.get(code, AtStation())
        if point.desk:
            usable = [track for track in point.desk.tracks if track.receiving] or point.desk.tracks
            tracks = [model.Track(t.number, t.main, t.passenger, t.length_m) for t in usable]
        else:
            mains = max((self.section(code, other).lines for other in self._beside[code]), default=1)
            tracks = [model.Track(n, n <= mains) for n in range(1, (own.tracks or self.rules.tracks) + 1)]
        down, up = self.rules.intervals(own, "down"), self.rules.intervals(own, "up")
        return model.Station(code, tuple(tracks), down, up, point.name)
