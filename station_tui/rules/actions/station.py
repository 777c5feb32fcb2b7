"""Duty, vehicles on tracks, shunting within the station, weather and telephones."""

from station_tui.commands.station import (
    Acknowledge,
    Clear,
    Clock,
    Control,
    Dispatcher,
    Duty,
    Phones,
    ShuntStart,
    ShuntStop,
    Skid,
    SkidOff,
    Stable,
    Weather,
)
from station_tui.railway.places import LineId
from station_tui.railway.station import Section
from station_tui.railway.terms import Connection, HoldKind, Method, RecordPurpose
from station_tui.railway.time import to_minute
from station_tui.rules.actions.common import lifted
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, advise
from station_tui.rules.lines import gives_records, right_to_send, shared_line
from station_tui.rules.movements import Shunting, Skidding, Stabling
from station_tui.rules.numbering import give_record, next_entry
from station_tui.rules.registry import Steps, action
from station_tui.rules.securing import stand_vehicles, take_vehicles
from station_tui.rules.shunts import movements
from station_tui.working import events as e
from station_tui.working.lateness import last_given_up
from station_tui.working.things import Right, Vehicles


@action(Duty)
def duty(case: Case, command: Duty) -> Steps:
    unproved = command.no_pin if case.station.station.require_pin and case.pin != "good" else None
    listed = [officer.name for officer in case.station.officers]
    yield e.DutyTaken(command.name, command.no_pin if listed and command.name not in listed else unproved)


@action(Clock)
def clock(case: Case, command: Clock) -> Steps:
    """The desk, which has the clock, puts in the times."""
    yield e.ClockSettled(case.at)


@action(Acknowledge)
def acknowledge(case: Case, command: Acknowledge) -> Steps:
    if case.state.unacknowledged is None:
        raise Impossible("nothing-to-acknowledge")
    yield e.HandoverAcknowledged(case.state.unacknowledged, command.text)


@action(Stable)
def stable(case: Case, command: Stable) -> Steps:
    """Entered again, it keeps the cars that are known there unless it gives others."""
    old = case.state.stabled.get(command.track, Vehicles())
    listed = command.car_list.cars if command.car_list else old.listed if command.cars in (None, old.cars) else ()
    if listed and command.cars not in (None, len(listed)):
        raise Impossible("count-differs", count=len(listed))
    if old.listed and not listed:
        yield advise("list-dropped", track=command.track)
    count = len(listed) or (old.cars if command.cars is None else command.cars)
    yield Stabling(command, case.station.track(command.track))
    yield from stand_vehicles(case, command.track, Vehicles(count, command.secured, listed=listed))


@action(Clear)
def clear(case: Case, command: Clear) -> Steps:
    state = case.state
    if command.section:
        lines = case.station.section(command.section).line_ids(command.line)
        left = [hold for hold in state.holds if hold.kind == HoldKind.REMAINDER and hold.line in lines]
        if not left:
            raise Impossible("no-remainder")
        yield from map(lifted, left)
        # The divided train's arrival was given no record, since it was not whole.
        if not left[0].theirs and gives_records(state, case.station.section(left[0].line), left[0].line):
            yield from give_record(case, RecordPurpose.ARRIVAL, left[0].line, False, left[0].train, left[0].visit)
    if command.track:
        if command.track not in state.stabled:
            raise Impossible("no-vehicles", track=command.track)
        yield from take_vehicles(case, command.track)


@action(Skid)
def skid(case: Case, command: Skid) -> Steps:
    yield Skidding(command, case.station.track(command.track))
    yield e.SkidSet(command.number, command.track)


@action(SkidOff)
def skid_off(case: Case, command: SkidOff) -> Steps:
    if command.number not in case.state.skids:
        raise Impossible("no-such-skid", number=command.number)
    yield e.SkidRemoved(command.number)


@action(ShuntStart)
def shunt_start(case: Case, command: ShuntStart) -> Steps:
    if command.end in case.state.shunting:
        raise Impossible("already-so")
    plans = {entry: held for entry, held in case.state.shunts.items() if held.sheet.end == command.end}
    yield Shunting(command, command.end)
    for entry, held in plans.items():
        yield from movements(case, command, entry, held.sheet, held.made)
    yield e.ShuntingChanged(command.end, True)
    yield from (e.ShuntResumed(entry) for entry, held in plans.items() if held.paused)


@action(ShuntStop)
def shunt_stop(case: Case, command: ShuntStop) -> Steps:
    if command.end not in case.state.shunted_ends:
        raise Impossible("already-so")
    yield e.ShuntingChanged(command.end, False)


@action(Weather)
def weather(case: Case, command: Weather) -> Steps:
    yield e.WeatherChanged(command.sky)


@action(Dispatcher)
def dispatcher(case: Case, command: Dispatcher) -> Steps:
    down = command.connection == Connection.DOWN
    if down == case.state.dispatcher_down:
        raise Impossible("already-so")
    yield e.DispatcherChanged(down)


@action(Control)
def control(case: Case, command: Control) -> Steps:
    if command.mode == case.control:
        raise Impossible("already-so")
    if (entry := case.state.control_entry) is None:
        yield (used := next_entry(case, "control"))
        entry = used.number
    yield e.ControlChanged(entry, command.mode, command.by, command.reason, command.emergency)


@action(Phones)
def phones(case: Case, command: Phones) -> Steps:
    down = command.connection == Connection.DOWN
    if down == case.state.phones_down:
        raise Impossible("already-so")
    yield e.PhonesChanged(down)
    for section in case.station.sections if down else ():
        if line := shared_line(case.state, section):
            yield e.RightChanged(line, _right_at_the_failure(case, section, line))


def _right_at_the_failure(case: Case, section: Section, line: LineId) -> Right:
    """Whoever had the block agreed and had not yet sent goes first (第325条 item 1)."""
    state, failure = case.state, to_minute(case.at)
    if any(ended and to_minute(ended) > failure for ended in (state.line(line).last_came, last_given_up(state, line))):
        return Right(ours=False)
    for train, leg in state.trains_on(line):
        entered = train.entered(leg)
        if leg.method != Method.WRITTEN and (not entered or entered.minute > failure):
            return Right(ours=leg is train.outbound)
    return right_to_send(state, section, line)
