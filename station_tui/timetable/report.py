"""The report of a day and its two shifts, as the rows of a book."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta

from station_tui.books.rows import Mark, Row
from station_tui.commands.vocabulary import KEYS
from station_tui.railway.messages import Words, msg, word
from station_tui.railway.places import PlaceId, place_name
from station_tui.railway.terms import OrderKind
from station_tui.railway.time import to_minute
from station_tui.railway.trains import PASSENGER_CLASSES, Direction, TrainClass, direction_of
from station_tui.timetable.actuals import Visit
from station_tui.timetable.day import Day
from station_tui.timetable.punctuality import by_the_clock, freight_keeps_time, freight_starts_on_time, minutes_after

SHIFT = timedelta(hours=12)
_GROUPS: dict[TrainClass | None, str] = {
    **dict.fromkeys(PASSENGER_CLASSES, "passenger"),
    **dict.fromkeys((TrainClass.FREIGHT, TrainClass.OUT_OF_GAUGE), "freight"),
    TrainClass.PARCELS: "parcels",
}
Line = tuple[str, Words, Words, Words]  # figure, subject, value, detail


def report_rows(day: Day) -> list[Row]:
    periods = {
        "whole": (day.start, day.end),
        "first": (day.start, day.start + SHIFT),
        "second": (day.start + SHIFT, day.end),
    }
    rows: list[Row] = []
    for name, (start, end) in periods.items():
        shift = msg("report.whole") if name == "whole" else f"{start:%H:%M}-{end:%H:%M}"
        for figure, subject, value, detail in _Period(day, start, end).lines(with_trains=name == "whole"):
            cells = {"day": str(day.date), "shift": shift, "figure": msg(f"report.{figure}")}
            cells |= {"subject": subject, "value": value, "detail": detail}
            marks = {column: [Mark(text, 0)] for column, text in cells.items() if text}
            rows.append(Row("report", f"{day.date} {len(rows)}", day.end, 0, marks))
    return rows


class _Period:
    def __init__(self, day: Day, start: datetime, end: datetime) -> None:
        self._day, self._start, self._end = day, start, end

    def _has(self, moment: datetime | None) -> bool:
        if moment is None:
            return False
        if self._day.closing_minute_counts:
            return self._start < to_minute(moment) <= self._end
        return self._start <= moment < self._end

    def lines(self, with_trains: bool) -> Iterator[Line]:
        visits = [visit for visit in self._day.actuals.visits.values() if self._has(visit.at)]
        counts = Counter((self._day.class_of(visit.train, visit) or "other", self._travel(visit)) for visit in visits)
        yield "trains", msg("report.all"), str(len(visits)), ""
        for (kind, travel), count in sorted(counts.items()):
            yield (
                "trains",
                msg("cell.pair", first=KEYS["train_class"].label_of(kind), second=word(travel)),
                str(count),
                "",
            )
        verdicts = [verdict for visit in self._day.actuals.visits.values() for verdict in self._verdicts(visit)]
        for group, step in sorted({(group, step) for _, group, step, _, _ in verdicts}):
            results = [on_time for _, *kind, on_time, _ in verdicts if kind == [group, step]]
            subject = msg("cell.pair", first=word(group), second=msg(f"report.{step}"))
            yield "punctuality", subject, f"{100 * sum(results) / len(results):.1f}%", f"{sum(results)}/{len(results)}"
        yield from self._fulfilment()
        for visit, _, step, on_time, minutes in verdicts if with_trains else ():
            if not on_time or (minutes or 0) > 0:
                late = msg("report.unplanned") if minutes is None else msg("report.minutes", minutes=f"{minutes:+d}")
                subject = msg("cell.pair", first=visit.train, second=msg(f"report.{step}"))
                yield "late" if not on_time else "late-but-kept-time", subject, late, visit.cause
        irregular = [each for each in self._day.actuals.irregular if self._has(each.at)]
        yield "irregular", msg("report.all"), str(len(irregular)), ""
        for each in irregular if with_trains else ():
            yield "irregular", f"{each.at:%H:%M}", "", msg("command.line", line=each.command)
        yield from self._telephone_block()

    def _travel(self, visit: Visit) -> Direction:
        leg = visit.way_in if visit.arrived else visit.way_out
        section = self._day.sections.get(leg.line.partition(":")[0]) if leg else None
        return section.travel(outbound=not visit.arrived) if section else direction_of(visit.train)

    def _verdicts(self, visit: Visit) -> Iterator[tuple[Visit, str, str, bool, int | None]]:
        """Its group, the step, whether that was on time, and by how many minutes it was late."""
        if (margin := self._day.station.rulebook.on_time_minutes) is not None:
            yield from self._verdicts_within(margin, visit)
            return
        group, plan = _GROUPS.get(self._day.class_of(visit.train, visit)), visit.schedule
        if not group or (group == "passenger" and visit.train.startswith("0")):  # empty stock is not counted
            return
        if plan is None:
            if group == "freight" and self._day.has_timetable and visit.placed and self._has(visit.departed):
                yield visit, group, "departure", False, None
            return
        if visit.arrived and plan.due_arrives and self._has(visit.arrived) and not (plan.passes and visit.departed):
            kept = freight_keeps_time(visit.arrived, plan.due_arrives, visit.left, plan.due_left)
            on_time = kept if group == "freight" else by_the_clock(visit.arrived, plan.due_arrives)
            yield visit, group, "arrival", on_time, minutes_after(visit.arrived, plan.due_arrives)
        if visit.departed and plan.due_departs and self._has(visit.departed):
            if group != "freight":
                on_time = by_the_clock(visit.departed, plan.due_departs)
            elif plan.due_arrives is None:
                on_time = freight_starts_on_time(visit.departed, plan.due_departs)
            else:
                start = (visit.left, plan.due_left) if plan.passes else (visit.arrived, plan.due_arrives)
                on_time = freight_keeps_time(visit.departed, plan.due_departs, *start)
            step = "passing" if plan.passes else "departure"
            yield visit, group, step, on_time, minutes_after(visit.departed, plan.due_departs)

    def _verdicts_within(self, margin: int, visit: Visit) -> Iterator[tuple[Visit, str, str, bool, int | None]]:
        """Early counts like late. An extra train is on time whenever it runs."""
        plan = visit.schedule
        if not self._day.is_passenger(visit.train, visit) or not (plan or self._day.has_timetable):
            return
        dues = (plan.due_arrives, plan.due_departs) if plan and not plan.extra else (visit.arrived, visit.departed)
        for step, actual, due in zip(("arrival", "departure"), (visit.arrived, visit.departed), dues, strict=True):
            if actual and due and self._has(actual):
                minutes = minutes_after(actual, due)
                yield visit, "passenger", step, abs(minutes) <= margin, minutes

    def _fulfilment(self) -> Iterator[Line]:
        """Of the timetable's trains, those that ran. Cancelled ones count against it; extra ones do not count."""
        planned = {each.key for each in self._day.plan if not each.extra and self._has(each.at)}
        if planned and self._day.station.rulebook.on_time_minutes is not None:
            visits = self._day.actuals.visits.values()
            ran = planned & {each.schedule.key for each in visits if each.schedule and (each.arrived or each.departed)}
            yield "fulfilment", msg("report.all"), f"{100 * len(ran) / len(planned):.1f}%", f"{len(ran)}/{len(planned)}"

    def _telephone_block(self) -> Iterator[Line]:
        by_line: dict[PlaceId, set[int]] = {}
        for spell in self._day.actuals.spells:
            if spell.order.kind == OrderKind.TELEPHONE_BLOCK:
                start, end = max(spell.start or self._start, self._start), min(spell.end or self._day.now, self._end)
                # Minutes in a set, so that two orders for one line count once.
                minutes = range(minutes_after(start, self._start), minutes_after(end, self._start))
                by_line.setdefault(spell.place, set()).update(minutes)
        for line, counted in by_line.items():
            if counted:
                yield "telephone-block", place_name(line), msg("report.minutes", minutes=len(counted)), ""
