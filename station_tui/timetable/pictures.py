"""The train graph and the track chart as strokes, for the terminal and the PDF to draw alike."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from station_tui.books.layout import PICTURE_BOOKS
from station_tui.railway.places import section_of, side_of, track_place
from station_tui.railway.station import Section
from station_tui.railway.terms import OrderKind
from station_tui.settings.catalogue import Catalogue
from station_tui.timetable.day import Day

Kind = Literal["passenger", "other", "closure", "limit"]
Ink = Literal["red", "blue", "black"]
PICTURES = tuple(PICTURE_BOOKS)
# How long a train that starts or ends here is drawn on its track, when the plan gives one time only.
_END_STAY = timedelta(minutes=5)


class Pen(Struct, frozen=True):
    """How 第84条 of the dispatching rules draws a kind of train."""

    ink: Ink
    mark: str = ""  # repeated along the line
    mark_ink: Ink | None = None
    dashed: bool = False


class Stroke(Struct, frozen=True):
    """From (x1, y1) to (x2, y2): x in minutes from the day's start, y in levels from the top."""

    x1: float
    y1: float
    x2: float
    y2: float
    kind: Kind
    planned: bool = False
    label: str = ""  # the train; of a closure, which line it is: up, down or all
    staged: bool = False  # planned by the stage plan, and not by the timetable
    pen: Pen | None = None
    side: int = 0  # of a closure: -1 for the up line alone, and 1 for the down line

    def worded(self, words: Catalogue) -> "Stroke":
        if self.kind != "closure":
            return self
        return replace(self, label=words(f"report.closed-{self.label}"), side={"up": -1, "down": 1}.get(self.label, 0))


class Note(Struct, frozen=True):
    """A small figure beside a point. Only paper has room for them."""

    x: float
    y: float
    text: str
    above: bool
    before: bool
    ink: Ink = "black"
    circled: bool = False


class Picture(Struct):
    levels: list[tuple[float, str]]
    strokes: list[Stroke]
    height: float
    notes: list[Note] = []


def _x(day: Day, moment: datetime) -> float:
    return (moment - day.start).total_seconds() / 60


def _kind(is_passenger: bool) -> Kind:
    return "passenger" if is_passenger else "other"


def _closures(day: Day) -> Iterator[tuple[str, float, float]]:
    for spell in day.actuals.spells:
        if spell.order.kind == OrderKind.CLOSE:
            yield spell.place, _x(day, spell.start or day.start), _x(day, spell.end or min(day.now, day.end))


def _bands(day: Day) -> tuple[list[tuple[float, str]], dict[str, tuple[float, float]]]:
    """The levels, and for each section its level here and at the neighbour. Down trains run down the page."""
    ends = [[s for s in day.station.sections if s.direction == end] for end in ("up", "down")]
    levels: list[tuple[float, str]] = []
    bands: dict[str, tuple[float, float]] = {}
    y = 0.0
    for index in range(max(map(len, ends))):
        above, below = (end[index] if index < len(end) else None for end in ends)
        here = y + bool(above)
        levels += [(y, above.name)] if above else []
        levels += [(here, day.station.name)] + ([(here + 1, below.name)] if below else [])
        bands |= {section.to: (here, there) for section, there in ((above, y), (below, here + 1)) if section}
        y = levels[-1][0] + 0.35
    return levels, bands


def train_graph(day: Day) -> Picture:
    levels, bands = _bands(day)
    strokes: list[Stroke] = []

    def run(section: Section | None, here: datetime, there: datetime | None, out: bool, model: Stroke) -> None:
        if section:
            # Where nobody gave the neighbour's time, the section's running time stands in.
            there = there or here + timedelta(minutes=section.running_minutes) * (1 if out else -1)
            points = (_x(day, here), bands[section.to][0]), (_x(day, there), bands[section.to][1])
            first, second = points if out else reversed(points)
            strokes.append(Stroke(*first, *second, model.kind, model.planned, model.label))

    for plan in (each for each in day.plan if not each.cancelled):
        kind = _kind(day.is_passenger(plan.train))
        if plan.arrives:
            left = plan.due_left and plan.due_arrives and plan.due_left + (plan.arrives - plan.due_arrives)
            run(
                day.sections.get(plan.origin or ""),
                plan.arrives,
                left,
                False,
                Stroke(0, 0, 0, 0, kind, True, plan.train),
            )
        if plan.departs:
            reaches = plan.due_reaches and plan.due_departs and plan.due_reaches + (plan.departs - plan.due_departs)
            model = Stroke(0, 0, 0, 0, kind, True, plan.leaves_as or plan.train)
            run(day.sections.get(plan.to or ""), plan.departs, reaches, True, model)
    for visit in day.actuals.visits.values():
        kind = _kind(day.is_passenger(visit.train, visit))
        sides = (
            (visit.way_in, visit.arrived, visit.left, False, visit.train),
            (visit.way_out, visit.departed, visit.reached or visit.ended, True, visit.leaves_as or visit.train),
        )
        for leg, here, there, out, number in sides:
            section = day.sections.get(section_of(leg.line)) if leg else None
            if leg and section and (here or there) and (here or not out):
                assert here or there
                is_on_its_way = not here
                here = here or (there or day.now) + timedelta(minutes=section.running_minutes)
                label = number + "(反)" * (leg.wrong and not leg.returning)
                run(section, here, there, out, Stroke(0, 0, 0, 0, kind, False, label))
                if leg.returning or (out and visit.ended):
                    strokes[-1] = _only_half_way(strokes[-1], out)
                elif is_on_its_way or (out and not there and here <= day.now):
                    strokes[-1] = _so_far(strokes[-1], _x(day, day.now), is_on_its_way)
    for place, start, end in _closures(day):
        if band := bands.get(section_of(place)):
            y = sum(band) / 2 + {"up": -0.15, "down": 0.15, "": 0}[side_of(place)]
            strokes.append(Stroke(start, y, end, y, "closure", label=side_of(place) or "all"))
    return Picture(levels, strokes, levels[-1][0])


def _so_far(stroke: Stroke, now: float, must_stop_short: bool) -> Stroke:
    """A run whose end has not been reported is drawn up to now. One that is overdue here stops short of the station."""
    if now >= stroke.x2 and not must_stop_short:
        return stroke
    part = min(max(now - stroke.x1, 0) / max(stroke.x2 - stroke.x1, 1), 0.8)
    return replace(stroke, x2=max(now, stroke.x1), y2=stroke.y1 + (stroke.y2 - stroke.y1) * max(part, 0.1))


def _only_half_way(stroke: Stroke, out: bool) -> Stroke:
    """A train that turned back in the section never reached the neighbour."""
    middle = (stroke.y1 + stroke.y2) / 2
    y1, y2 = (stroke.y1, middle) if out else (middle, stroke.y2)
    return Stroke(stroke.x1, y1, stroke.x2, y2, stroke.kind, label=stroke.label)


def track_chart(day: Day) -> Picture:
    """Each track has the plan above its actual use. Planned trains without a track get rows of their own."""
    rows = {track.number: float(index) for index, track in enumerate(day.station.tracks)}
    levels = [(rows[track.number] + 0.5, track.label) for track in day.station.tracks]
    strokes: list[Stroke] = []
    free_from: list[float] = []
    for plan in (each for each in day.plan if not each.cancelled):
        start, end = _x(day, plan.arrives or plan.at - _END_STAY), _x(day, plan.departs or plan.at + _END_STAY)
        if plan.track in rows:
            y = rows[plan.track or 0]
        else:
            # Room is left for the number, which is longer than a short stay.
            spare = next((index for index, free in enumerate(free_from) if free <= start), len(free_from))
            free_from[spare : spare + 1] = [max(end, start + len(plan.train)) + 2]
            y = len(rows) + spare / 2
        strokes.append(Stroke(start, y, end, y, _kind(day.is_passenger(plan.train)), True, plan.train))
    levels += [(len(rows) + index / 2, "?") for index in range(len(free_from))]
    for visit in day.actuals.visits.values():
        if (since := visit.arrived or visit.placed) and visit.track in rows:
            y, until = rows[visit.track or 0] + 0.5, visit.departed or visit.ended or max(day.now, since)
            kind = _kind(day.is_passenger(visit.train, visit))
            strokes.append(Stroke(_x(day, since), y, _x(day, until), y, kind, label=visit.train))
    for place, start, end in _closures(day):
        for y in (row + 0.5 for number, row in rows.items() if track_place(number) == place):
            strokes.append(Stroke(start, y, end, y, "closure", label="all"))
    return Picture(levels, strokes, levels[-1][0])


def draw(name: str, day: Day) -> Picture:
    return train_graph(day) if name == "graph" else track_chart(day)
