"""The line file's [intervals]: what a stage plan must respect. The books give no figures, so these are only a start."""

from typing import Annotated, Literal

from msgspec import Meta, field

from station_tui.dispatcher.stage.model import Intervals
from station_tui.railway.station import Table
from station_tui.railway.trains import Direction

Minutes = Annotated[float, Meta(ge=0, le=120)]
Tracks = Annotated[int, Meta(ge=1, le=40)]


class Gaps(Table, frozen=True):
    """车站间隔时间 in minutes, named as in `Intervals`. One that is not given is taken from the table above."""

    meet: Minutes | None = None
    follow: Minutes | None = None
    track: Minutes | None = None
    opposing_arrival: Minutes | None = None
    depart_arrive: Minutes | None = None
    arrive_depart: Minutes | None = None
    opposing_pass: Minutes | None = None


class AtStation(Gaps, frozen=True):
    down: Gaps = Gaps()
    up: Gaps = Gaps()
    tracks: Tracks | None = None


class OnSection(Table, frozen=True):
    lines: Literal[1, 2] | None = None
    automatic: bool | None = None
    headway: Minutes | None = None


class LineRules(Gaps, frozen=True):
    hours: Annotated[float, Meta(ge=1, le=6)] = 3
    seconds: Annotated[int, Meta(ge=0, le=600)] = 10  # for which a better plan is sought
    headway: Minutes = 7
    start: Minutes = 2  # 起车附加时分
    stop: Minutes = 1  # 停车附加时分
    dwell: Minutes = 2  # to which a late train's booked stay may be cut, except at a technical station
    speed_limit: Minutes = 3  # lost in a section that has one
    # Of stations and sections that no desk has published.
    tracks: Tracks = 3
    lines: Literal[1, 2] = 1
    automatic: bool = False
    stations: dict[str, AtStation] = field(default_factory=dict)
    sections: dict[str, OnSection] = field(default_factory=dict)

    def intervals(self, own: AtStation, direction: Direction) -> Intervals:
        tables = (self, own, own.down if direction == "down" else own.up)
        given = ((name, getattr(table, name)) for table in tables for name in Gaps.__struct_fields__)
        return Intervals(**{name: seconds(minutes) for name, minutes in given if minutes is not None})


def seconds(minutes: float) -> int:
    return round(minutes * 60)
