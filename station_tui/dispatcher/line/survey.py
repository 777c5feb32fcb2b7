"""The line from all its sources. Any thread may ask: what it reads is replaced, and never changed."""

import threading
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import Struct

from station_tui.dispatcher.line import events as e
from station_tui.dispatcher.line.layout import Layout
from station_tui.dispatcher.line.restrictions import Restriction, held_at_stations, ordered
from station_tui.dispatcher.line.settings import LineRules
from station_tui.dispatcher.line.staging import GIVEN_UP, Draft, Question
from station_tui.dispatcher.line.timetable import LineTimetable
from station_tui.dispatcher.line.traffic import Traffic
from station_tui.dispatcher.line_file import LineSetup
from station_tui.dispatcher.published import LineView, Published
from station_tui.dispatcher.register import entries_between, orders_between
from station_tui.dispatcher.state import LineState, SentOrder
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.places import station_name
from station_tui.railway.station import Station
from station_tui.railway.time import ONE_DAY, book_day, on_day
from station_tui.settings.station_file import convert
from station_tui.store.folder import DataFolder
from station_tui.store.reading import Reader
from station_tui.timetable.actuals import Actuals, read_actuals
from station_tui.timetable.source import name_key

if TYPE_CHECKING:
    from station_tui.dispatcher.line.diagram import Diagram

Span = tuple[datetime, datetime]
ISSUED_WITHIN = timedelta(minutes=30)
_LONGEST_RUN = timedelta(hours=12)


class _LineFile(Struct):
    intervals: LineRules


class Scene(Struct, frozen=True, eq=False):
    traffic: Traffic
    restrictions: list[Restriction]
    orders: list[SentOrder]


class Survey:
    def __init__(self, setup: LineSetup, line: LineView, folder: DataFolder) -> None:
        self._setup, self._line, self._folder, self._lock = setup, line, folder, threading.RLock()
        self.rules = convert({"intervals": setup.intervals}, _LineFile, setup.file).intervals
        self.notices: list[Msg] = []
        self.draft: Draft | None = None  # the latest stage plan
        self._diagram = self._read(setup.timetable) if setup.timetable else None
        self._made: tuple[object, Layout] | None = None
        self._timetable: tuple[Layout, LineTimetable] | None = None
        self.layout()

    def _read(self, path: Path) -> "Diagram | None":
        """Orders must go out whatever is wrong with the timetable."""
        from station_tui.dispatcher.line.diagram import Diagram

        area = self._setup.station
        try:
            return Diagram(path, [*area.codes, *area.names.values()])
        except DeskError as error:
            self.notices.append(msg("line.no-timetable", why=error.message))
            return None

    def layout(self) -> Layout:
        """It also lets commands name the diagram's stations: one that the line file lacks has its name for a code."""
        area, lines = self._setup.station, self._diagram.lines if self._diagram else []
        desks = {each.code: each.station for each in self._line.all() if each.station}
        names = {code: area.names[code] for code in area.codes}
        if (made := self._made) and made[0] == (desks, names):
            return made[1]
        known = {name_key(text) for pair in names.items() for text in pair}
        others = {name: name for line in lines for name, _ in line if name_key(name) not in known}
        for name in made[1].points.keys() - names.keys() - others.keys() if made else ():
            area.names.pop(name, None)
        area.names.update({name: name for name in others if not area.code_of(name)})
        every = names | {area.code_of(name) or name: name for name in others}
        self._made = (desks, names), Layout(every, desks, lines, self.rules)
        return self._made[1]

    def timetable(self) -> tuple[Layout, LineTimetable]:
        with self._lock:
            if not self._timetable or self._timetable[0] is not self.layout():
                self._timetable = (layout := self.layout()), LineTimetable(self._diagram, layout)
            return self._timetable

    def remarks(self) -> Iterator[Msg]:
        """What of the timetable and the settings could not be used."""
        layout, timetable = self.timetable()
        for each in timetable.skipped:
            yield msg("line.row-skipped", row=each.row, train=each.train or "-", reason=each.reason)
        if timetable.elsewhere:
            yield msg("line.elsewhere", count=timetable.elsewhere)
        unknown = [name for name in self.rules.stations if not layout.code_of(name)]
        for name in self.rules.sections:
            one, other = layout.ends_named(name)
            unknown += [name] * (not layout.ends(one or "", other or ""))
        if unknown:
            yield msg("line.unknown-intervals", names=unknown)

    def _published(self) -> list[Published]:
        return [each for code in self._setup.station.codes if (each := self._line.latest(code)).station]

    def scene(self, state: LineState, span: Span, now: datetime, only: str | None = None) -> Scene:
        published = self._published()
        desks = {each.code: each.station for each in published if each.station}
        actuals, orders, noted = {p.code: p.actuals for p in published}, list(state.orders.values()), state.stage
        if span[0] < now - 2 * ONE_DAY:  # the desk has let those days go
            day = book_day(span[0] + (span[1] - span[0]) / 2, self._setup.station.day_ends)
            actuals = {code: self._actuals_on(code, station, day) for code, station in desks.items()}
            orders = orders_between(self._folder, self._setup.station, state, day - ONE_DAY, now.date() + ONE_DAY)
            noted = self._noted_on(day)
        held = held_at_stations(desks, actuals, {order.letter.number for order in orders}, now)
        traffic = Traffic(*self.timetable(), self._setup.numbers, actuals, noted, span, only)
        return Scene(traffic, [*ordered(orders, now), *held], orders)

    def around(self, state: LineState, now: datetime) -> Scene:
        return self.scene(state, (now - 2 * GIVEN_UP, now + timedelta(hours=self.rules.hours + 1)), now)

    def whole_runs(self, state: LineState, span: Span, now: datetime) -> Scene:
        """With the reports of trains that set out before the span."""
        return self.scene(state, (span[0] - _LONGEST_RUN, span[1] + timedelta(minutes=1)), now)

    def day(self, day: date) -> Span:
        ends = self._setup.station.day_ends
        start = on_day(day - ONE_DAY if ends.hour or ends.minute else day, ends)
        return start, start + ONE_DAY

    def question(self, state: LineState, now: datetime) -> Question:
        scene, published = self.around(state, now), self._published()
        question = Question(scene.traffic, scene.restrictions, {each.code: each.state for each in published}, now)
        minutes = self._setup.station.sync.stale_minutes
        if stale := [station_name(each.code) for each in published if each.is_stale(now, minutes)]:
            question.notes.append(msg("line.stale-in-the-plan", stations=stale))
        return question

    def is_current(self, draft: Draft, state: LineState, now: datetime) -> bool:
        """It is recent, and nothing has been decided, closed or opened since it was made."""
        then, published = draft.plan.now, [each for each in self._line.all() if each.station]
        desks, orders = {each.code: each.station for each in published if each.station}, list(state.orders.values())
        ours = {order.letter.number for order in orders}
        held = held_at_stations(desks, {each.code: each.actuals for each in published}, ours, then)
        if abs(now - then) > ISSUED_WITHIN:
            return False
        return draft.decisions == state.stage.decisions and draft.restrictions == (*ordered(orders, then), *held)

    def _actuals_on(self, code: str, station: Station, day: date) -> Actuals:
        mirror = self._line.mirror(code)
        return read_actuals(*Reader(mirror, station.day_ends).around(day)) if mirror else Actuals()

    def _noted_on(self, day: date) -> e.StageState:
        noted = e.StageState()
        for entry in entries_between(self._folder, day - 2 * ONE_DAY, day + ONE_DAY):
            for act in (act for act in entry.acts if isinstance(act, e.StageEvent)):
                e.fold_stage(noted, act, entry.seq, on_day(day, entry.at.time()))
        return noted
