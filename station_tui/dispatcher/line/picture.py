"""The line's train graph as strokes, drawn as 第84条 of the dispatching rules has it."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import pairwise

from station_tui.dispatcher.line.journeys import Journey, Stop
from station_tui.dispatcher.line.layout import Ends, Layout
from station_tui.dispatcher.line.restrictions import Restriction
from station_tui.dispatcher.line.staging import Draft
from station_tui.railway.trains import TrainClass
from station_tui.settings.catalogue import Catalogue
from station_tui.sync.line_graph import levels_of
from station_tui.timetable.pictures import Kind, Note, Pen, Picture, Stroke
from station_tui.timetable.punctuality import minutes_after

_PENS = {
    TrainClass.PARCELS: Pen("blue", "○"),
    TrainClass.MILITARY: Pen("red", dashed=True),
    TrainClass.OUT_OF_GAUGE: Pen("black", "□"),
    TrainClass.WORKS: Pen("black", "○", "blue"),
    TrainClass.TRIAL: Pen("black", "○", "blue"),
    TrainClass.LIGHT_ENGINE: Pen("black", "△"),
    TrainClass.BANKER: Pen("black", "△"),
    TrainClass.RESCUE: Pen("red", "×"),
    TrainClass.RAIL_CAR: Pen("black", "‖"),
}
# Freight that its number marks out: direct (直达), and pick-up (摘挂).
_FREIGHT_PENS = {
    range(10001, 20000): Pen("blue"),
    range(80001, 88000): Pen("blue"),
    range(40001, 45000): Pen("black", "+"),
}
_BESIDE = {"up": -0.15, "down": 0.15, None: 0.0}
Timed = tuple[str, datetime | None, datetime | None]  # a station, with the arrival and the departure


def pen_for(journey: Journey) -> Pen:
    number = journey.number
    if journey.is_passenger:
        is_empty_stock = re.match(r"0\D|00\d|0\d{4}", number)
        return Pen("red", "□" if is_empty_stock else "‖" if number[0] in "LY" or journey.source == "extra" else "")
    if journey.train_class == TrainClass.FREIGHT and number.isdecimal():
        return next((pen for numbers, pen in _FREIGHT_PENS.items() if int(number) in numbers), Pen("black"))
    return _PENS.get(journey.train_class, Pen("black")) if journey.train_class else Pen("black")


class Drawing:
    def __init__(self, layout: Layout, span: tuple[datetime, datetime], now: datetime, words: Catalogue) -> None:
        self._layout, (self._start, self._end), self._now, self._words = layout, span, now, words
        levels, self._tops = levels_of(list(layout.sections))
        levels = levels or [(0.0, code) for code in list(layout.points)[:1]]
        self.picture = Picture([(level, layout.name(code)) for level, code in levels], [], max(levels[-1][0], 1))

    def _x(self, moment: datetime) -> float:
        return (moment - self._start).total_seconds() / 60

    def _levels(self, start: str, end: str) -> tuple[float, float] | None:
        if (start, end) in self._tops:
            return self._tops[start, end], self._tops[start, end] + 1
        return (self._tops[end, start] + 1, self._tops[end, start]) if (end, start) in self._tops else None

    def _line(self, calls: Iterable[Timed], model: Stroke, labels: dict[str, str] | None = None) -> None:
        """`labels` has those of the runs from certain stations, where they are not the model's."""
        add, style = self.picture.strokes.append, (model.kind, model.planned)
        for (start, _, left), (end, came, leaves) in pairwise(calls):
            came = came or leaves
            if not (left and came) or left > self._end or (leaves or came) < self._start:
                continue
            if levels := self._levels(start, end):
                label, x = labels.get(start, model.label) if labels else model.label, self._x(came)
                add(Stroke(self._x(left), levels[0], x, levels[1], *style, label, model.staged, model.pen))
                if leaves and leaves > came:
                    add(Stroke(x, levels[1], self._x(leaves), levels[1], *style, "", model.staged, model.pen))

    def everything(
        self, journeys: list[Journey], held: list[Restriction], draft: Draft | None, as_booked: bool = True
    ) -> None:
        for restriction in held:
            self.restriction(restriction)
        for journey in journeys if as_booked else ():
            self.booked(journey)
        if draft:
            self.staged(draft)
        for journey in journeys:
            self.actual(journey)

    def booked(self, journey: Journey) -> None:
        calls = ((stop.station, stop.due_in, stop.due_out) for stop in journey.stops)
        self._line(calls, Stroke(0, 0, 0, 0, _kind(journey), True, journey.number, pen=pen_for(journey)))

    def actual(self, journey: Journey) -> None:
        if (index := journey.reached) is None:
            return
        stops, model = journey.stops, Stroke(0, 0, 0, 0, _kind(journey), False, journey.number, pen=pen_for(journey))
        calls = list(self._filled_in(stops[: index + 1]))
        last, is_under_way = stops[index], not journey.is_over
        if is_under_way and not last.departed:
            calls[-1] = last.station, last.arrived, max(self._now, last.last_seen or self._now)
        self._line(calls, model, {stop.station: f"{journey.number}(反)" for stop in stops if stop.wrong_line})
        if is_under_way and last.departed and stops[index + 1 :] and self._start <= self._now:
            self._so_far(last.station, stops[index + 1].station, last.departed, model)

    def _filled_in(self, stops: list[Stop]) -> Iterator[Timed]:
        """A station that has said nothing is passed on a straight line. One that gave one time is passed then."""
        known = [(index, stop) for index, stop in enumerate(stops) if stop.arrived or stop.departed] or [(0, stops[-1])]
        for (first, before), (last, after) in pairwise(known):
            left, came = before.departed or before.arrived, after.arrived or after.departed
            assert left and came
            yield before.station, before.arrived, left
            for index in range(first + 1, last):
                passes = left + (came - left) * (index - first) / (last - first)
                yield stops[index].station, passes, passes
        yield known[-1][1].station, known[-1][1].arrived, known[-1][1].departed

    def _so_far(self, start: str, end: str, left: datetime, model: Stroke) -> None:
        """A run whose end has not been reported is drawn up to now, and stops short of the station."""
        if (levels := self._levels(start, end)) and left <= min(self._end, self._now):
            part = min(max((self._now - left).total_seconds() / self._layout.section(start, end).run, 0.1), 0.8)
            y = levels[0] + (levels[1] - levels[0]) * part
            run = Stroke(self._x(left), levels[0], self._x(self._now), y, model.kind, False, model.label, pen=model.pen)
            self.picture.strokes.append(run)

    def staged(self, draft: Draft) -> None:
        for run in draft.plan.runs:
            journey, minutes = draft.journeys[run.train], round(run.delay / 60)
            calls: list[Timed] = [(visit.station, visit.arrives, visit.departs) for visit in run.visits]
            last = journey.stops[journey.reached or 0]
            if last.departed and last.station != calls[0][0]:
                calls.insert(0, (last.station, None, last.departed))
            label = journey.number + f"+{minutes}" * (minutes > 0)
            self._line(calls, Stroke(0, 0, 0, 0, _kind(journey), True, label, True, pen_for(journey)))

    def restriction(self, held: Restriction) -> None:
        ends: Ends | None = self._layout.ends(*held.between) if held.between else None
        since, until = max(held.since, self._start), min(held.until or self._end, self._end)
        if ends and since < until:
            y, side = self._tops[ends] + 0.5 + _BESIDE[held.line], held.line or "all"
            if held.kmh is None:
                stroke = Stroke(self._x(since), y, self._x(until), y, "closure", label=side)
            else:
                label = self._words(f"line.limit-{side}", kmh=held.kmh)
                stroke = Stroke(self._x(since), y + 0.1, self._x(until), y + 0.1, "limit", label=label)
            self.picture.strokes.append(stroke)

    def figures(self, journey: Journey) -> None:
        """The last figure of each minute in the obtuse angle. At its ends, minutes early or late in the acute one."""
        runs = [(a, b, levels) for a, b in pairwise(journey.stops) if (levels := self._levels(a.station, b.station))]
        for index, (start, end, (y1, y2)) in enumerate(runs):
            is_down, has_stopped = y2 > y1, end.arrived != end.departed
            self._figure(start.departed, start.due_out if index == 0 else None, y1, not is_down, True)
            if has_stopped or index == len(runs) - 1:
                self._figure(end.arrived, end.due_in if index == len(runs) - 1 else None, y2, is_down, False)

    def _figure(self, at: datetime | None, due: datetime | None, y: float, above: bool, leaves: bool) -> None:
        if at and self._start <= at <= self._end:
            self.picture.notes.append(Note(self._x(at), y, str(at.minute % 10), above, before=leaves))
            if due and (late := minutes_after(at, due)):
                ring = Note(self._x(at), y, str(abs(late)), above, not leaves, "blue" if late > 0 else "red", True)
                self.picture.notes.append(ring)


def _kind(journey: Journey) -> Kind:
    return "passenger" if journey.is_passenger else "other"
