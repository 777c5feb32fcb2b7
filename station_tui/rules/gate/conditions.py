"""The state of a place itself: what orders, works, faults and dead telephones have made of it."""

from collections.abc import Iterator
from datetime import datetime

from station_tui.railway.articles import HighSpeed
from station_tui.railway.messages import msg
from station_tui.railway.places import (
    WHOLE_STATION,
    AtEnd,
    LineId,
    OnLine,
    Place,
    id_of,
    place_name,
    section_of,
    side_of,
)
from station_tui.railway.terms import FaultKind, Method, OrderKind, Proof
from station_tui.railway.time import Stamp, exact, latest
from station_tui.railway.trains import TrainClass
from station_tui.rules import lines
from station_tui.rules.case import Case
from station_tui.rules.equipment import OF_THE_PLACE, extent
from station_tui.rules.findings import Objection, refuse
from station_tui.rules.gate.protection import Protection, number_of
from station_tui.rules.movements import Dispatch, Movement, Run, SettingBack
from station_tui.rules.settling import needs_clear_line
from station_tui.rules.works import night_works, works_extent
from station_tui.working.state import Fault, OrderInHand, State, Train, WorksInHand


class ByOrder(Protection, frozen=True):
    held: OrderInHand


class Closure(ByOrder, frozen=True):
    """The line or track is closed (封锁)."""

    def objection(self, case: Case, move: Movement) -> Objection:
        place, number = place_name(self.place), self.held.order.number
        if not move.who:
            return refuse("shut", place=place, order=number)
        for_works = 379 if lines.works_on(case.state, id_of(self.place)) else None
        article = 382 if case.class_of(move.who) == TrainClass.WORKS else for_works
        return refuse("closed", article, place=place, order=number, train=move.who.number)


class OrderWaits(ByOrder, frozen=True):
    """A closure, a reopening or a change of block is waiting for its time, its train or a clear line."""

    def objection(self, case: Case, move: Movement) -> Objection:
        order = self.held.order
        article = 379 if order.kind in (OrderKind.OPEN, OrderKind.CLOSE) else None
        if isinstance(move, SettingBack):
            return refuse("no-setting-back-works", 380, train=move.train.number, order=order.number)
        if isinstance(move, Run) and not move.is_asking:
            return refuse("method-stopped", article, order=order.number, train=move.train.number)
        place = id_of(self.place) if id_of(self.place) in self.held.waiting else self.held.waiting[0]
        beside = [lines.describe_hold(hold) for hold in case.state.holds if section_of(hold.line) == section_of(place)]
        holders = lines.holders(case.state, place) + beside * (order.kind == OrderKind.SINGLE_LINE and order.timed)
        holder = next(iter(holders), msg("holder.works-or-time"))
        return refuse("order-waits", article, order=order.number, place=place_name(place), holder=holder)


class Disused(Protection, frozen=True):
    """Single-line working is in force over the other line."""

    in_use: LineId

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("single-line-working", place=place_name(self.in_use))


class DeadWires(ByOrder, frozen=True):
    """The power is off (接触网停电)."""

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("power-off", place=place_name(self.place), train=number_of(move), order=self.held.order.number)


class BeyondAWrongWay(Protection, frozen=True):
    """A metro train is to come here the wrong way without speed codes, and this line lies beyond its run."""

    train: Train

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("beyond-wrong-way", place=place_name(self.place), train=self.train.inbound_number)


class ByWorks(Protection, frozen=True):
    entry: int
    works: WorksInHand


class Works(ByWorks, frozen=True):
    """People are at work here (施工)."""

    @property
    def since(self) -> Stamp:
        return Stamp.of(self.works.started or self.works.requested, self.works.start_seq)

    def objection(self, case: Case, move: Movement) -> Objection:
        article = 380 if isinstance(move, SettingBack) else None
        return refuse("works-running", article, place=place_name(self.place), entry=self.entry)


class BesideWorks(ByWorks, frozen=True):
    """People are at work on the other line of a high-speed section."""

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("beside-works", place=place_name(self.place), entry=self.entry)


class NightWorks(ByWorks, frozen=True):
    """A metro's works of the night, anywhere at the station, are not signed off."""

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("night-works", entry=self.entry, train=number_of(move))


class Unchecked(Protection, frozen=True):
    """A metro station that records its check before service (运营前检查) has not made today's."""

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("not-checked", train=number_of(move))


class LimitAwaited(ByWorks, frozen=True):
    """Works were signed off with a speed limit that has not been ordered yet."""

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("works-speed", place=place_name(self.place), entry=self.entry, kmh=self.works.kmh or 0)


class Unrolled(Protection, frozen=True):
    """Works disturbed the ballast, and no train has run over it since (dispatching practice)."""

    def objection(self, case: Case, move: Movement) -> Objection:
        article = HighSpeed(336) if case.station.rulebook.works_window else None
        return refuse("unrolled", article, place=place_name(self.place), train=number_of(move))


class Unconfirmed(Protection, frozen=True):
    """A high-speed line was worked on in the works window (天窗), and the first train has not run."""

    wanted: Proof

    def objection(self, case: Case, move: Movement) -> Objection:
        key = "not-confirmed" if self.wanted == Proof.CONFIRMED else "emu-first"
        return refuse(key, place=place_name(self.place), train=number_of(move))


class ByFault(Protection, frozen=True):
    entry: int
    fault: Fault


class Damage(ByFault, frozen=True):
    """The permanent way is damaged (线路故障) here, or was reported so without a place."""

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("damaged", place=place_name(self.place), entry=self.entry)


class OutOfUse(ByFault, frozen=True):
    """The maintainer has entered the place itself as out of use (停用), not just a signal or the block."""

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("out-of-use", place=place_name(self.place), entry=self.entry)


class Unreleased(ByFault, frozen=True):
    """A disaster alarm is not signed for; on a high-speed line also a fault of circuit, points or block signal."""

    def objection(self, case: Case, move: Movement) -> Objection:
        kind, on_line = self.fault.equipment.kind, isinstance(self.place, OnLine)
        if kind == FaultKind.DISASTER_ALARM:
            number = 353
        elif kind == FaultKind.LOST_OCCUPANCY:
            number = 379 if on_line else 380
        else:
            number = 375 if on_line else 373 if isinstance(move, Dispatch) else 372
        return refuse(
            "not-released", HighSpeed(number) if case.station.rulebook.train_control else None, entry=self.entry
        )


class Interval(Protection, frozen=True):
    """All telephones are down, and our last train left less than the running time and 3 minutes ago, 13 at least."""

    minutes: int
    ends: datetime

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("interval", minutes=self.minutes, time=exact(self.ends))


class TheirRight(Protection, frozen=True):
    """All telephones are down, and the neighbour may send onto this line without asking (发车权)."""

    line: LineId

    def objection(self, case: Case, move: Movement) -> Objection:
        section = case.station.section(self.line)
        if lines.shared_line(case.state, section) != self.line:
            return refuse("their-line", 326, place=place_name(self.line), station=section.name)
        if after := lines.right_to_send(case.state, section, self.line).after:
            return refuse("right-after", train=after)
        return refuse("no-right", station=section.name, to=section.to)


def lines_beyond(case: Case, line: LineId) -> list[LineId]:
    """Where a train that comes in over `line` would be if it ran on."""
    end = case.station.end_of(line)
    ahead = [section for section in case.station.sections if section.direction != end and not section.depot]
    return [each for section in ahead for each in section.line_ids() if side_of(each) in ("", side_of(line))]


def comes_the_wrong_way(case: Case, train: Train) -> bool:
    leg = train.inbound
    if not (leg and case.station.rulebook.closes_beyond_wrong_way and leg.wrong and leg.method == Method.TELEPHONE):
        return False
    section = case.station.section(leg.line)
    return not (leg.returning or section.depot or lines.shared_line(case.state, section))


def _holds_up(state: State, held: OrderInHand, line: LineId) -> bool:
    if held.order.kind == OrderKind.SINGLE_LINE:  # it takes the other line out of use
        return section_of(line) in map(section_of, held.waiting)
    return line in held.waiting and (held.order.kind == OrderKind.CLOSE or needs_clear_line(state, held.order, line))


def by_orders(case: Case, place: Place) -> Iterator[Protection]:
    if isinstance(place, AtEnd):
        return
    state, name = case.state, id_of(place)
    for held in state.orders.values():
        kind = held.order.kind
        # With the clock in doubt, its time may have come.
        active = held.places if case.doubt and held.order.start and held.triggered else held.active
        if kind == OrderKind.CLOSE and name in (held.active if isinstance(place, OnLine) else active):
            yield Closure(place, held)
        elif kind == OrderKind.POWER_OFF and (name in active or WHOLE_STATION in active):
            yield DeadWires(place, held)
        elif held.waiting and isinstance(place, OnLine) and _holds_up(state, held, place.line):
            yield OrderWaits(place, held)
    if isinstance(place, OnLine):
        if (shared := lines.shared_line(state, case.station.section(place.line))) and shared != place.line:
            yield Disused(place, shared)
        for train in state.trains.values():
            if (
                train.inbound
                and comes_the_wrong_way(case, train)
                and place.line in lines_beyond(case, train.inbound.line)
            ):
                yield BeyondAWrongWay(place, train)


def by_works(case: Case, place: Place) -> Iterator[Protection]:
    state, station, rulebook = case.state, case.station, case.station.rulebook
    beside = station.section(place.line).beside(place.line) if isinstance(place, OnLine) and state.works else []
    for entry, held in state.works.items():
        shut = works_extent(station, held.works) if held.running else []
        if place in shut:
            yield Works(place, entry, held)
        elif rulebook.works_window and any(OnLine(line) in shut for line in beside):
            yield BesideWorks(place, entry, held)
        if held.ended and held.kmh and id_of(place) in held.works.places:
            yield LimitAwaited(place, entry, held)
    if id_of(place) in state.unrolled:
        yield Unrolled(place)
    if isinstance(place, OnLine):
        yield from (NightWorks(place, entry, state.works[entry]) for entry in night_works(case))
        yield from _before_the_first_train(case, place)


def _before_the_first_train(case: Case, place: OnLine) -> Iterator[Protection]:
    state, station = case.state, case.station
    if station.station.service_check and (not state.checked or state.checked < latest(station.service_ends, case.at)):
        yield Unchecked(place)
    if station.rulebook.works_window:
        wanted = Proof.CONFIRMED if station.section(place.line).emu_only else Proof.HAULED
        recent = state.line(place.line).worked
        if any(wanted not in each.proved and station.meets_works_window(each.started, each.ended) for each in recent):
            yield Unconfirmed(place, wanted)


def by_faults(case: Case, place: Place) -> Iterator[Protection]:
    for entry, fault in case.state.faults.items():
        kind = fault.equipment.kind
        if place not in extent(case.station, fault.equipment):
            continue
        if fault.out_of_use and kind in OF_THE_PLACE:
            yield OutOfUse(place, entry, fault)
        if kind == FaultKind.PERMANENT_WAY:
            yield Damage(place, entry, fault)
        elif kind in case.station.rulebook.await_the_maintainer and not fault.restriction:
            yield Unreleased(place, entry, fault)


def without_phones(case: Case, place: Place) -> Iterator[Protection]:
    if not (case.state.phones_down and isinstance(place, OnLine)):
        return
    state, line, section = case.state, place.line, case.station.section(place.line)
    if (ends := lines.interval_ends(state, section, line)) and case.sure < ends:
        yield Interval(place, lines.following_interval(section).seconds // 60, ends)
    if lines.shared_line(state, section) == line:
        theirs = not lines.right_to_send(state, section, line).ours
    else:
        theirs = lines.is_wrong(section, line, outbound=True)
    if theirs:
        yield TheirRight(place, line)
