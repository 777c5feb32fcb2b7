"""A station as its station file describes it."""

from datetime import date, datetime, time
from typing import Annotated, ClassVar, Literal

from msgspec import Meta, Struct
from msgspec.structs import replace

from station_tui.railway.places import LineId, line_id, section_of
from station_tui.railway.rulebooks import RULEBOOKS, Rulebook, RulebookName
from station_tui.railway.spelling import fold, read_track, roman
from station_tui.railway.time import upcoming
from station_tui.railway.trains import Direction, opposite

Block = Literal["automatic", "automatic-station", "semi-automatic", "telephone"]
ControlMode = Literal["local", "central"]
DeskKind = Literal["station", "dispatcher"]
Language = Literal["zh", "en"]
Colour = Literal["white", "green", "red"]
Code = Annotated[str, Meta(pattern=r"^[A-Za-z][A-Za-z0-9_-]{0,15}\Z")]
Name = Annotated[str, Meta(min_length=1, max_length=100)]
Clock = Annotated[str, Meta(pattern=r"^([01][0-9]|2[0-3]):[0-5][0-9]\Z")]
Minutes = Annotated[int, Meta(ge=0, le=1440)]
RecordNumber = Annotated[int, Meta(ge=1, le=99999)]
Range = tuple[RecordNumber, RecordNumber]


class Table(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A misspelt key must not fall back to a default unseen. Defaults are not published, for older desks' sake."""


class Identity(Table, frozen=True):
    code: Code
    name: Name
    rulebook: RulebookName = "conventional"
    language: Language | None = None
    kind: Literal["intermediate", "district", "marshalling"] = "intermediate"
    day_ends: Clock = "18:00"
    daylight: tuple[Clock, Clock] = ("06:00", "18:00")
    overdue_minutes: Minutes = 5
    require_pin: bool = False
    control: ControlMode = "local"
    service: tuple[Clock, Clock] = ("05:00", "23:30")
    works_window: tuple[Clock, Clock] | None = None
    service_check: bool = False


class Section(Table, frozen=True):
    to: Code
    name: Name
    direction: Direction
    lines: Literal[1, 2]
    block: Block
    running_minutes: Annotated[int, Meta(ge=1, le=1440)]
    electrified: bool = True
    reversible: bool = False
    reverse_home_signal: bool = False
    steep_approach: bool = False
    follow_shunting: bool = True
    follow_minutes: Minutes = 0
    signals_lit: bool = False
    conventional: bool = False
    emu_only: bool = False
    depot: bool = False
    line_name: Name | None = None
    records: Range | None = None
    key: Annotated[str, Meta(pattern=r"^([0-9a-fA-F]{4}[ -]?){8}\Z")] | None = None

    def line(self, direction: Direction) -> LineId:
        """The id of the line that trains of this direction normally use."""
        return line_id(self.to, direction if self.lines == 2 else None)

    def line_ids(self, direction: Direction | None = None) -> list[LineId]:
        if direction or self.lines == 1:
            return [self.line(direction or "down")]
        return [self.line("down"), self.line("up")]

    def beside(self, line: LineId) -> list[LineId]:
        return [other for other in self.line_ids() if other != line]

    def travel(self, outbound: bool) -> Direction:
        return self.direction if outbound else opposite(self.direction)


class Track(Table, frozen=True):
    number: Annotated[int, Meta(ge=1, le=999)]
    length_m: Annotated[int, Meta(ge=1, le=20000)]
    main: bool = False
    receiving: bool = True
    passenger: bool = False
    out_of_gauge: bool = False
    electrified: bool = True
    exit_signals: tuple[Direction, ...] = ("up", "down")
    traps: tuple[Direction, ...] = ()
    train_control: bool = True
    name: Annotated[str, Meta(min_length=1, max_length=8)] | None = None

    @property
    def label(self) -> str:
        return self.name.removesuffix("道") if self.name else roman(self.number) if self.main else str(self.number)


class RoutePattern(Table, frozen=True):
    move: Literal["in", "out"]
    section: Code
    tracks: tuple[int, ...] = ()


class Conflict(Table, frozen=True):
    routes: tuple[RoutePattern, RoutePattern]


class Records(Table, frozen=True):
    scheme: Literal["sequential", "ranges", "odd-even", "random"] = "sequential"
    first: RecordNumber = 1
    last: RecordNumber = 999
    up: Range | None = None
    down: Range | None = None


class Printer(Table, frozen=True):
    printer: Name | None = None
    tray: Name | None = None


class Printing(Table, frozen=True):
    printer: Name | None = None
    server: Name | None = None
    a4: bool = False  # the same as paper = "a4"
    wait_seconds: Annotated[int, Meta(ge=1, le=600)] = 30
    white: Printer = Printer()
    green: Printer = Printer()
    red: Printer = Printer()
    paper: Literal["auto", "exact", "a4", "a5"] = "auto"


class Sync(Table, frozen=True):
    folder: Annotated[str, Meta(min_length=1)] | None = None
    seconds: Annotated[int, Meta(ge=1, le=3600)] = 10
    stale_minutes: Annotated[int, Meta(ge=1, le=1440)] = 5
    dispatcher: Code | None = None  # whose orders may come through the folder


class Screen(Table, frozen=True):
    look_back_minutes: Minutes = 60
    look_ahead_minutes: Minutes = 120
    drawing: Literal["auto", "unicode", "ascii"] = "auto"
    keys: Literal["auto", "function", "alt"] = "auto"


_USUAL_SCREEN = Screen()  # only this very one is left out when published, and an older desk knows no such table


class Lookup(Table, frozen=True):
    texts: tuple[Annotated[str, Meta(min_length=1)], ...] = ()


_NO_TEXTS = Lookup()  # for the same reason


class Officer(Table, frozen=True):
    name: Name


class Station(Table, frozen=True):
    desk: ClassVar[DeskKind] = "station"
    station: Identity
    sections: Annotated[tuple[Section, ...], Meta(min_length=1)]
    tracks: Annotated[tuple[Track, ...], Meta(min_length=1)]
    records: Records = Records()
    printing: Printing = Printing()
    sync: Sync = Sync()
    conflicts: tuple[Conflict, ...] = ()
    officers: tuple[Officer, ...] = ()
    train_numbers: dict[str, date] = {}
    screen: Screen = _USUAL_SCREEN
    lookup: Lookup = _NO_TEXTS

    @property
    def name(self) -> str:
        return self.station.name

    @property
    def public(self) -> "Station":
        """Without what concerns only this PC and its users."""
        return replace(self, printing=Printing(), officers=(), sync=Sync(), screen=_USUAL_SCREEN, lookup=_NO_TEXTS)

    @property
    def rulebook(self) -> Rulebook:
        return RULEBOOKS[self.station.rulebook]

    @property
    def service_starts(self) -> time:
        return time.fromisoformat(self.station.service[0])

    @property
    def service_ends(self) -> time:
        return time.fromisoformat(self.station.service[1])

    @property
    def day_ends(self) -> time:
        return time.fromisoformat(self.station.day_ends)

    @property
    def is_terminus(self) -> bool:
        return len({section.direction for section in self.sections}) == 1

    def section(self, code_or_line: str) -> Section:
        code = section_of(code_or_line)
        return {section.to: section for section in self.sections}[code]

    def end_of(self, line: LineId) -> Direction:
        return self.section(line).direction

    def track(self, number: int) -> Track:
        return {track.number: track for track in self.tracks}[number]

    @property
    def tracks_across(self) -> list[Track]:
        """As they usually lie: odd numbers outward on one side of the main lines, even ones on the other."""
        return sorted(self.tracks, key=lambda track: -track.number if track.number % 2 else track.number)

    @property
    def names(self) -> dict[str, str]:
        """Of the stations that a command here may name, by code."""
        return {section.to: section.name for section in self.sections}

    def code_of(self, token: str) -> str | None:
        text, names = fold(token), self.names
        for spelling in (text, text.removesuffix("站")):
            for code, name in names.items():
                if spelling in (fold(code), fold(name), fold(name).removesuffix("站")):
                    return code
        return None

    def find_section(self, token: str) -> Section | None:
        code = self.code_of(token)
        return next((section for section in self.sections if section.to == code), None)

    def track_named(self, token: str) -> int | None:
        text = fold(token).removesuffix("道")
        return next((track.number for track in self.tracks if track.name and fold(track.label) == text), None)

    def find_track(self, token: str) -> int | None:
        number = self.track_named(token) or read_track(token)
        return number if any(track.number == number for track in self.tracks) else None

    def is_daylight(self, clock: time) -> bool:
        dawn, dusk = self.station.daylight
        return dawn <= f"{clock:%H:%M}" < dusk

    def is_in_service(self, clock: time) -> bool:
        return _is_within(self.station.service, clock)

    def meets_works_window(self, start: datetime, end: datetime) -> bool:
        """天窗. Where the station file gives none, it is the hours without service."""
        window = self.station.works_window or (self.station.service[1], self.station.service[0])
        return _is_within(window, start.time()) or upcoming(time.fromisoformat(window[0]), start) <= end


def _is_within(span: tuple[str, str], clock: time) -> bool:
    (first, last), now = span, f"{clock:%H:%M}"
    return first <= now < last if first < last else not last <= now < first
