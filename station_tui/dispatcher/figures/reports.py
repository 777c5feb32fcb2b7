"""The day's punctuality and a shift's summary, and the answer to any verb that asks for figures."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from msgspec import Struct

from station_tui.books.export import Export
from station_tui.books.layout import BOOKS
from station_tui.books.rows import Mark, Row
from station_tui.commands.registry import verb_of
from station_tui.dispatcher.figures import verbs as v
from station_tui.dispatcher.figures.calculators import calculate
from station_tui.dispatcher.figures.figure import Figure
from station_tui.dispatcher.figures.punctuality import Count, Verdict, fulfilment, is_within, rate, verdicts
from station_tui.dispatcher.line.restrictions import Restriction
from station_tui.dispatcher.line.survey import Scene, Span
from station_tui.dispatcher.shift import Shift
from station_tui.railway.messages import Msg, Words, msg, word
from station_tui.railway.places import station_name
from station_tui.railway.time import book_day
from station_tui.settings.catalogue import Catalogue

_SHIFT = timedelta(hours=12)


class Sheet(Struct, frozen=True):
    title: Msg
    figures: list[Figure]
    period: Span | None = None


def answer(shift: Shift, command: v.Calculation | v.Report) -> Sheet:
    name = msg(f"verb.{verb_of(command).name}")
    if not isinstance(command, v.Report):
        return Sheet(name, calculate(command))
    start, end = shift.survey.day(command.true_day or book_day(shift.at, shift.setup.station.day_ends))
    if isinstance(command, v.Summary) and (command.shift or not command.true_day):
        is_first = command.shift == "night" if command.shift else is_within(shift.at, (start, start + _SHIFT))
        start, end = (start, start + _SHIFT) if is_first else (start + _SHIFT, end)
    scene = shift.survey.whole_runs(shift.state, period := (start, end), shift.at)
    figures = list(_punctuality(shift, scene, period))
    if isinstance(command, v.Summary):
        figures = [*_traffic(shift, scene, period), *figures, *_orders(shift, scene, period)]
    title = msg("figure.title", name=name, start=f"{start:%Y-%m-%d %H:%M}", end=f"{end:%Y-%m-%d %H:%M}")
    return Sheet(title, figures or [Figure("counted", 0)], period)


def _punctuality(shift: Shift, scene: Scene, period: Span) -> Iterator[Figure]:
    journeys, grace = scene.traffic.journeys, shift.setup.station.rulebook.on_time_minutes
    every = (verdict for journey in journeys for verdict in verdicts(journey, scene.traffic.layout, grace))
    counted = sorted((each for each in every if is_within(each.at, period)), key=lambda each: each.at)
    if grace is not None and (run := fulfilment(journeys, period, shift.at))[1]:
        yield Figure("fulfilment", rate(*run), detail=msg("figure.of", part=run[0], whole=run[1]))
    for count in Count:
        if own := [each for each in counted if each.count == count]:
            good, excused = sum(each.on_time for each in own), sum(each.excused for each in own)
            detail = msg("figure.of-excused" if excused else "figure.of", part=good, whole=len(own), excused=excused)
            yield Figure(count.value, rate(good, len(own)), detail=detail)
    yield from (_late(each) for each in counted if not each.on_time and each.count != Count.PASSENGER_RUN)


def _late(verdict: Verdict) -> Figure:
    remarks: list[Words] = [
        msg(f"figure.at-{verdict.count.rpartition('-')[2]}", station=station_name(verdict.station), time=verdict.at)
    ]
    remarks += [msg("figure.excused")] * verdict.excused + [msg("figure.unplanned")] * (verdict.due is None)
    remarks += filter(None, [verdict.journey.cause])
    value = "-" if verdict.minutes is None else verdict.minutes
    return Figure("late", value, verdict.journey.number, msg("cell.list", items=remarks))


def _traffic(shift: Shift, scene: Scene, period: Span) -> Iterator[Figure]:
    journeys, close = scene.traffic.journeys, min(period[1], shift.at)
    moves = [[at for stop in each.stops for at in (stop.arrived, stop.departed) if at] for each in journeys]
    ran = [each for each, times in zip(journeys, moves, strict=True) if any(is_within(at, period) for at in times)]
    yield Figure("trains", len(ran))
    for kind, count in Counter(each.train_class for each in ran).most_common():
        yield Figure("trains", count, word(kind) if kind else "?")
    if extra := [each.number for each in ran if not each.is_booked]:
        yield Figure("trains-unbooked", len(extra), detail=msg("cell.list", items=extra))
    left = [
        j.number for j in ran if not j.is_over or any(stop.last_seen and stop.last_seen > close for stop in j.stops)
    ]
    yield Figure("trains-under-way", len(left), detail=msg("cell.list", items=left) if left else "")


def place_of(held: Restriction) -> Msg:
    if not held.between:
        return msg("figure.track", station=station_name(held.station or ""), track=held.track or "")
    one, other = map(station_name, held.between)
    return msg(f"figure.section-{held.line or 'all'}", one=one, other=other)


def _orders(shift: Shift, scene: Scene, period: Span) -> Iterator[Figure]:
    for held in scene.restrictions:
        since, until = max(held.since, period[0]), min(held.until or period[1], period[1], shift.at)
        if since < until:
            detail = msg("figure.by-order", number=held.number, start=since, end=until)
            yield Figure(
                "limited" if held.kmh else "closed", (until - since) // timedelta(minutes=1), place_of(held), detail
            )
    sent = [order for order in scene.orders if is_within(order.letter.issued, period)]
    yield Figure("orders", sum(order.letter.terms is not None for order in sent))
    yield Figure("plans", sum(order.letter.terms is None for order in sent))
    for order in (order for order in sent if order.waiting and not order.revoked_by):
        yield Figure(
            "unsigned",
            len(order.waiting),
            order.letter.number,
            msg("cell.list", items=map(station_name, order.waiting)),
        )


def write_sheet(
    shift: Shift, sheet: Sheet, words: Catalogue, file_format: str, out: Path, is_practice: bool = False
) -> None:
    """In the columns of a station's report."""
    day = book_day(sheet.period[1] - _SHIFT / 2 if sheet.period else shift.at, shift.setup.station.day_ends)
    hours = "{:%H:%M}-{:%H:%M}".format(*sheet.period) if sheet.period else ""

    def row(figure: Figure) -> Row:
        cells: dict[str, Words] = {"day": str(day), "shift": hours, "figure": figure.label, "subject": figure.subject}
        cells |= {"value": str(figure.value), "detail": figure.detail}
        return Row("report", "", shift.at, 0, {column: [Mark(text, 0)] for column, text in cells.items() if text})

    Export(BOOKS["report"], day, day, shift.setup, words, is_practice).write(map(row, sheet.figures), file_format, out)
