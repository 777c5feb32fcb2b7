"""Routes: their order, and those that signals or interlocking cannot protect."""

from station_tui.commands.trains import RouteIn, RouteOut
from station_tui.railway.messages import word
from station_tui.railway.terms import Guide, Method
from station_tui.railway.time import Stamp
from station_tui.rules.case import Case
from station_tui.rules.equipment import home_signal_is_out, lacks_interlocking
from station_tui.rules.findings import advise, refuse
from station_tui.rules.movements import Dispatch, DrawingOut, Passage, Reception
from station_tui.rules.registry import Findings, rule


@rule(351, on=Reception, steps=(RouteIn,))
def first_come_first_routed(case: Case, move: Reception) -> Findings:
    """A route in is set first for the train that is in front, by the times reported."""
    if move.leg.method == Method.CLOSED or move.leg.returning:
        return
    own = move.train.entered(move.leg) or Stamp.of(case.at, case.seq)
    for train, leg in case.state.trains_on(move.leg.line):
        entered = train.entered(leg)
        if leg is train.inbound and entered and entered < own and not train.route_in:
            yield refuse("train-ahead", train=train.inbound_number)


@rule(351, on=Dispatch)
def through_means_straight_on(case: Case, move: Dispatch) -> Findings:
    """A train that reverses here has to stop first."""
    way_in = move.train.inbound
    if way_in and case.station.section(way_in.line).direction == move.section.direction:
        yield refuse("reverses", train=move.train.number)


@rule(362, on=(Dispatch, DrawingOut))
def stands_ready(case: Case, move: Dispatch | DrawingOut) -> Findings:
    """A train leaves its track with its engine on, and once it has finished being moved there."""
    train = move.train
    if train.engine_off and isinstance(move, Dispatch):
        yield refuse("no-engine", train=train.number)
    if train.moving_from:
        yield refuse("still-moving", train=train.number, which=train.stood_from or "")


@rule(359, on=Reception, cautions=(372,))
def calling_on(case: Case, move: Reception) -> Findings:
    """Without a home signal that can be cleared, a train comes in by the calling-on signal or a hand signal."""
    section, leg = move.section, move.leg
    if move.route.guide not in (None, *case.station.rulebook.guides_in):
        yield refuse("no-such-guide", ways=[word(guide) for guide in case.station.rulebook.guides_in])
    elif move.route.guide:
        if isinstance(move.step, RouteIn) and move.route.guide != Guide.PILOT:
            yield advise("calling-on-speed")
    elif home_signal_is_out(case.state, section, leg.line, move.track.number):
        yield refuse("home-signal-out", train=move.train.number, track=move.track.number)
    elif leg.wrong and not (section.reversible or section.reverse_home_signal):
        if not leg.returning:
            yield refuse("no-home-signal", train=move.train.number, track=move.track.number)
        elif isinstance(move.step, RouteIn):
            yield advise("returns-without-signal", 372)


@rule(315, on=RouteOut)
def no_calling_on_at_the_exit(case: Case, command: RouteOut) -> Findings:
    """A train leaves past a failed signal on a paper: an exit signal has no calling-on aspect."""
    if command.guide:
        yield refuse("no-exit-calling-on", train=command.train)


@rule(359, on=(Reception, Dispatch))
def points_locked(case: Case, move: Passage) -> Findings:
    """Where the interlocking has failed, the points of the route are clamped."""
    if lacks_interlocking(case.state, move.section, move.leg.line, move.track.number) and not move.route.locked:
        yield refuse("not-locked-in" if isinstance(move, Reception) else "not-locked-out", train=move.train.number)
