"""What a stage plan is made from. Every duration is in seconds, and stations go by their codes."""

from datetime import datetime

from msgspec import Struct

from station_tui.dispatcher.stage.ranks import PASSENGER_RANKS, WEIGHTS, Rank
from station_tui.railway.trains import Direction


class Intervals(Struct, frozen=True):
    """车站间隔时间 at one station, after a train of one direction. The last four bind only where they are set."""

    meet: int = 120  # τ会: from its arrival here to the opposing departure into that section
    follow: int = 120  # τ连: from its arrival at the next station to the next departure from this one
    track: int = 60  # from its leaving a track to the next arrival on it
    opposing_arrival: int = 0  # τ不: from its arrival to an opposing arrival or passing
    depart_arrive: int = 0  # τ开到: from its departure to an arrival in the same direction
    arrive_depart: int = 0  # τ到开: from its arrival to a departure in the same direction
    opposing_pass: int = 0  # τ通: from its passing to an opposing passing


class Track(Struct, frozen=True):
    number: int
    main: bool = False  # where a station has main tracks, trains pass on those
    platform: bool = True
    length_m: int | None = None
    direction: Direction | None = None  # if it serves only one


class Station(Struct, frozen=True):
    code: str
    tracks: tuple[Track, ...] = (Track(1, main=True), Track(2))
    down: Intervals = Intervals()
    up: Intervals = Intervals()
    name: str = ""  # for messages

    def intervals(self, direction: Direction) -> Intervals:
        return self.down if direction == "down" else self.up


class Section(Struct, frozen=True):
    """Down trains run from `start` to `end`. Any stations may be joined, so a line may branch."""

    start: str
    end: str
    run: int  # for a train with neither booked times nor a run of its own
    lines: int = 1
    headway: int | None = None  # automatic block; without it, one train to a line


class Call(Struct, frozen=True):
    """A train has one at every station of its way. An extra train's have no times."""

    station: str
    arrives: datetime | None = None
    departs: datetime | None = None
    run: int | None = None  # least, from the call before, without additions; by default from the booked times
    dwell: int | None = None  # least; 0 lets it pass; by default the booked stay
    track: int | None = None  # booked, and kept if that delays nobody
    tracks: tuple[int, ...] = ()  # if only these will do


class Standing(Struct, frozen=True):
    station: str
    since: datetime
    track: int | None = None


class Running(Struct, frozen=True):
    """In the section after the station that it `left`."""

    left: str
    since: datetime
    wrong_line: bool = False


class Train(Struct, frozen=True):
    number: str
    calls: tuple[Call, ...]
    rank: Rank = Rank.FREIGHT
    at: Standing | Running | None = None  # None: it has yet to come to its first call
    # It makes no move before this: it does not leave where it stands, end its section, or come to its first call.
    # An extra train wants to leave then.
    ready: datetime | None = None
    weight: int | None = None  # by default its rank's
    length_m: int | None = None
    passenger: bool | None = None  # by default as its rank says

    @property
    def weighs(self) -> int:
        return WEIGHTS[self.rank] if self.weight is None else self.weight

    @property
    def carries_passengers(self) -> bool:
        return self.rank in PASSENGER_RANKS if self.passenger is None else self.passenger


class SectionClosure(Struct, frozen=True):
    """A train that is already in the section runs on. With no `until`, it lasts to the end of the stage."""

    between: tuple[str, str]  # in either order
    since: datetime
    until: datetime | None = None
    line: Direction | None = None  # only this line of a double section
    single_line: bool = False  # meanwhile that line's trains may take the other, one at a time
    admits: tuple[str, ...] = ()  # rescue or works trains


class TrackClosure(Struct, frozen=True):
    station: str
    track: int
    since: datetime
    until: datetime | None = None


class SpeedLimit(Struct, frozen=True):
    """A train that is in the section at any time of the limit loses `loses` there. Of several, the worst counts."""

    between: tuple[str, str]
    loses: int
    since: datetime
    until: datetime | None = None
    line: Direction | None = None


class TimePin(Struct, frozen=True):
    train: str
    station: str
    arrives: datetime | None = None
    departs: datetime | None = None


class TrackPin(Struct, frozen=True):
    train: str
    station: str
    track: int


class OrderPin(Struct, frozen=True):
    """`first` enters the section before `second`."""

    first: str
    second: str
    between: tuple[str, str]


Pin = TimePin | TrackPin | OrderPin


class Stage(Struct, frozen=True):
    """A pin on what a train has already done, or will do only after the stage, is left aside."""

    now: datetime
    stations: tuple[Station, ...]
    sections: tuple[Section, ...]
    trains: tuple[Train, ...]
    closures: tuple[SectionClosure | TrackClosure, ...] = ()
    limits: tuple[SpeedLimit, ...] = ()
    pins: tuple[Pin, ...] = ()
    horizon: int = 4 * 3600
    start_addition: int = 120  # 起车附加时分
    stop_addition: int = 60  # 停车附加时分
    slack: int = 180  # how much slower than its least time a train may be planned over a section
