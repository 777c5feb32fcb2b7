"""Trains that the dispatcher worked through CTC (high-speed 第296条)."""

from msgspec.structs import replace

from station_tui.commands.trains import Ctc
from station_tui.railway.articles import HighSpeed
from station_tui.rules.actions.common import already_working, inbound, newcomer, outbound, scheduled
from station_tui.rules.actions.dispatching import leave
from station_tui.rules.actions.receiving import record_arrival
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible
from station_tui.rules.lines import new_leg
from station_tui.rules.movements import Placing
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e


@action(Ctc)
def worked_by_ctc(case: Case, command: Ctc) -> Steps:
    """Enters as much of its way as is given: from the neighbour, onto a track, and away."""
    known = case.state.find(command.train)
    if known and case.control == "local":
        raise Impossible("station-has-control", HighSpeed(296), train=command.train)
    if known and (command.origin or known.departed):
        raise already_working(known)
    train = known or newcomer(case, command.train)
    way_in = (
        new_leg(case.state, case.station.section(command.origin), command.line, False)
        if command.origin
        else train.inbound
    )
    way_out = new_leg(case.state, case.station.section(command.to), command.line, True) if command.to else None
    if way_out and train.outbound and train.outbound.line != way_out.line:
        raise Impossible("other-leg", train=train.label)
    if not (known or way_in or command.track):
        raise Impossible("track-unknown", train=train.number)
    if command.track and train.standing:
        raise Impossible("already-here", train=train.label)
    if command.origin and way_in:
        yield from inbound(case, train, way_in, command)
    if command.track:
        yield Placing(command, case.station.track(command.track), train)
    if way_out:
        yield outbound(case, train, way_out, command)
    if not known:
        yield (
            e.Accepted(train.visit, train.number, way_in)
            if way_in
            else e.Placed(train.visit, train.number, command.track or 0)
        )
        yield from scheduled(train)
    yield e.WorkedByCtc(train.visit, train.number)
    if command.origin and way_in:
        yield e.Approaching(train.visit, train.number, way_in.line)
    if way_in and (command.track or way_out):
        yield from record_arrival(case, train, way_in, command.track or train.track)
    if way_out:
        yield from leave(case, replace(train, track=command.track or train.track), way_out, passed=way_in is not None)
