"""The trains of some hours: the timetable's, with what stations have published and the dispatcher has typed."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, time, timedelta

from station_tui.dispatcher.line import events as e
from station_tui.dispatcher.line.journeys import Journey, Stop
from station_tui.dispatcher.line.layout import Layout
from station_tui.dispatcher.line.timetable import LineTimetable, Path
from station_tui.railway.places import section_of
from station_tui.railway.time import ONE_DAY, on_day
from station_tui.railway.trains import NumberTable, numbers_of, same_train
from station_tui.timetable.actuals import Actuals, Visit

# A train is taken for the one of its number that is booked within these, and else for another.
_MOST_EARLY, _MOST_LATE = timedelta(hours=6), timedelta(hours=18)
_LONGEST_SILENCE = timedelta(hours=6)
_SAME_TRAIN = timedelta(hours=12)


class Traffic:
    def __init__(
        self,
        layout: Layout,
        timetable: LineTimetable,
        numbers: NumberTable,
        actuals: Mapping[str, Actuals],
        noted: e.StageState,
        span: tuple[datetime, datetime],
        only: str | None = None,
    ) -> None:
        """Reports from outside `span` are not read, unless that train is still there. `only` is a train's number."""
        self.layout, self.span, self._timetable = layout, span, timetable
        self._booked = {(path, day): path.on(day) for path, day in timetable.between(*span, only)}
        self._others: dict[str, list[Journey]] = {}  # by each number that it has had
        self._unbooked: list[Journey] = []
        self.decisions = [each for each in noted.decisions if not only or same_train(each.train, only)]
        for extra in (each for each in self.decisions if isinstance(each, e.ExtraAdded)):
            if (way := layout.way(extra.origin, extra.to)) and span[0] - ONE_DAY <= extra.begins <= span[1]:
                self._add(Journey((extra.train,), [Stop(code) for code in way], "extra", True, True, extra.begins))
        heard = [*_visits(actuals, span, only), *_reports(noted.reports, span, only)]
        for at, station, word in sorted(heard, key=lambda each: each[0]):
            if isinstance(word, Visit):
                self._see(station, word, at)
            elif code := layout.code_of(station):  # it may have had only its name when the report was typed
                self._hear(code, word, at)
        self.journeys = [*self._booked.values(), *self._unbooked]
        for journey in self.journeys:
            journey.train_class = journey.train_class or numbers.classify(journey.number, span[1].date())
        for journey in (each for each in self._unbooked if each.stops[1:]):
            before, last = journey.stops[-2:]
            if last.arrived and not layout.points[last.station].desk:
                journey.has_left = not any(layout.onward(last.station, layout.travel(before.station, last.station)))
        for decision in self.decisions:
            if isinstance(decision, e.DelayExpected) and (delayed := self.meant_by(decision)):
                delayed.cause = decision.reason or delayed.cause

    def find(self, number: str, near: datetime) -> Journey | None:
        """The train that a dispatcher means by that number then: one under way, or else the nearest."""

        def remoteness(journey: Journey) -> tuple[bool, timedelta]:
            times = list(journey.times())
            distance = max(min(times) - near, near - max(times), timedelta())
            return journey.reached is None or journey.is_over or distance > _LONGEST_SILENCE, distance

        return min((each for each in self.journeys if each.answers_to(number)), key=remoteness, default=None)

    def meant_by(self, event: e.AboutATrain) -> Journey | None:
        near = (j for j in self.journeys if j.answers_to(event.train) and abs(j.begins - event.begins) < _SAME_TRAIN)
        return min(near, key=lambda journey: abs(journey.begins - event.begins), default=None)

    def _add(self, journey: Journey) -> Journey:
        self._unbooked.append(journey)
        self._others.setdefault(journey.number, []).append(journey)
        return journey

    def _as_booked(self, number: str, station: str, at: datetime) -> Journey | None:
        best: tuple[timedelta, Path, date] | None = None
        for path in (path for path in self._timetable.of(number) if station in path.clocks):
            offset = timedelta(0, path.clocks[station])
            day = (at + _MOST_EARLY - offset).date()
            late = at - on_day(day, time(0)) - offset
            if late <= _MOST_LATE and path.calendar.has(day) and (not best or max(late, -3 * late) < best[0]):
                best = max(late, -3 * late), path, day
        if best and best[1:] not in self._booked:
            self._booked[best[1:]] = best[1].on(best[2])
        return self._booked[best[1:]] if best else None

    def _carrying_on(self, number: str, station: str, at: datetime) -> Journey | None:
        """A train outside the timetable that could be at that station next. Its way is drawn on to there."""
        for journey in reversed([each for own in numbers_of(number) for each in self._others.get(own, ())]):
            stop, seen = journey.stop_at(station), list(journey.times())
            silence = _SAME_TRAIN if journey.wanted else _LONGEST_SILENCE
            if journey.ended_at or (seen and abs(at - max(seen)) > silence):
                continue
            if (stop and not (stop.is_own_word and stop.departed)) or self._extend(journey, station):
                return journey
        return None

    def _extend(self, journey: Journey, station: str) -> bool:
        way = self.layout.way(journey.stops[-1].station, station)[1:]
        if not way or any(stop.station in way for stop in journey.stops):
            return False
        journey.stops += map(Stop, way)
        return True

    def _see(self, station: str, visit: Visit, at: datetime) -> None:
        plan = visit.schedule if visit.schedule and not visit.schedule.extra else None
        origin = section_of(visit.way_in.line) if visit.way_in and not visit.way_in.returning else None
        to = section_of(visit.way_out.line) if visit.way_out else visit.schedule and visit.schedule.to
        origin, to = (code if code and self.layout.ends(station, code) else None for code in (origin, to))
        journey = self._as_booked(visit.train, station, at) or self._carrying_on(visit.train, station, at)
        if journey is None:
            stops = [Stop(code) for code in (origin, station) if code]
            journey = self._add(Journey((visit.train,), stops, "stations", visit.way_in is None, False))
        stop = journey.stop_at(station)
        assert stop
        index = next(index for index, each in enumerate(journey.stops) if each is stop)
        if journey.source == "stations" and to and stop is journey.stops[-1]:
            self._extend(journey, to)
        # The neighbours' own times are better than what this station was told.
        before = journey.stops[index - 1] if index and journey.stops[index - 1].station == origin else Stop("")
        after = next((each for each in journey.stops[index + 1 : index + 2] if each.station == to), Stop(""))
        before.departed, after.arrived = before.departed or visit.left, after.arrived or visit.reached
        before.wrong_line |= bool(visit.way_in and visit.way_in.wrong)
        if journey.source == "stations" and plan:
            stop.due_in, stop.due_out, stop.due_track = plan.due_arrives, plan.due_departs, plan.track
            before.due_out, after.due_in = before.due_out or plan.due_left, after.due_in or plan.due_reaches
            journey.ends_here = plan.due_departs is None
        stop.arrived, stop.departed = visit.arrived or stop.arrived, visit.departed or stop.departed
        stop.placed, stop.track, stop.is_own_word = visit.placed, visit.track, True
        stop.wrong_line |= bool(visit.way_out and visit.way_out.wrong)
        journey.train_class, journey.cause = visit.train_class or journey.train_class, visit.cause or journey.cause
        journey.rescheduled |= bool(plan and plan.changed)
        journey.ended_at = station if visit.ended else journey.ended_at
        journey.ends_here |= bool(visit.ended) and not journey.is_booked
        if visit.leaves_as and visit.leaves_as != visit.train and not journey.answers_to(visit.leaves_as):
            journey.numbers += (visit.leaves_as,)
            journey.renumbered |= not (plan and plan.answers_to(visit.leaves_as))
            self._others.setdefault(visit.leaves_as, []).append(journey)

    def _hear(self, station: str, report: e.TimeReported, at: datetime) -> None:
        """A later report puts an earlier one right, but no report overrides a station's own journal."""
        train = report.train
        earlier = (j for j in self._others.get(train, ()) if j.stop_at(station) and _is_near(j, report.begins))
        journey = self._as_booked(train, station, at) or next(earlier, None) or self._carrying_on(train, station, at)
        journey = journey or self._add(Journey((train,), [Stop(station)], "stations", report.arrived is None, False))
        stop = journey.stop_at(station)
        assert stop
        for name in ("arrived", "departed", "track"):
            if (value := getattr(report, name)) and not (stop.is_own_word and getattr(stop, name)):
                setattr(stop, name, value)


def _is_near(journey: Journey, begins: datetime) -> bool:
    return abs(journey.begins - begins) < _SAME_TRAIN


Heard = tuple[datetime, str, Visit | e.TimeReported]


def _visits(actuals: Mapping[str, Actuals], span: tuple[datetime, datetime], only: str | None) -> Iterator[Heard]:
    start, end = span
    for station, actual in actuals.items():
        for visit in actual.visits.values():
            at = visit.arrived or visit.departed or visit.placed or visit.left
            if at is None or at > end or (at < start and (visit.departed or visit.ended or end) < start):
                continue
            if not only or same_train(visit.train, only) or same_train(visit.leaves_as or "", only):
                yield at, station, visit


def _reports(reports: Iterable[e.TimeReported], span: tuple[datetime, datetime], only: str | None) -> Iterator[Heard]:
    """Of several for one train and station, only the last word on each time counts."""
    merged: dict[tuple[str, datetime, str], e.TimeReported] = {}
    for new in (each for each in reports if not only or same_train(each.train, only)):
        old = merged.get(key := (new.train, new.begins, new.station), new)
        merged[key] = e.TimeReported(
            *key, new.arrived or old.arrived, new.departed or old.departed, new.track or old.track
        )
    for report in merged.values():
        if (at := report.arrived or report.departed) and span[0] - ONE_DAY <= at <= span[1]:
            yield at, report.station, report
