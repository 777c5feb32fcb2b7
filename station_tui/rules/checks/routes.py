"""Routes: those that exclude each other, and those that signals or interlocking cannot protect."""

from collections.abc import Iterator

from station_tui.commands.registry import Command
from station_tui.commands.trains import RouteIn, RouteOut
from station_tui.messages import Msg, msg, word
from station_tui.railway.station import RoutePattern, section_of
from station_tui.railway.trains import Direction, opposite
from station_tui.rules.actions.common import dispatch, reception
from station_tui.rules.case import Case, Dispatch, Passage, Reception
from station_tui.rules.equipment import home_signal_is_out, lacks_interlocking
from station_tui.rules.findings import caution, refuse
from station_tui.rules.registry import Findings, rule
from station_tui.working.state import Train

SETTING = (RouteIn, RouteOut)


def routes_set(case: Case) -> Iterator[Passage]:
    for train in case.state.trains.values():
        if train.inbound and train.route_in:
            yield reception(case, train, train.inbound, train.route_in, Command())
        if train.outbound and train.route_out:
            yield dispatch(case, train, train.outbound, train.route_out, Command())


def _other_routes(case: Case, move: Passage) -> Iterator[Passage]:
    return (other for other in routes_set(case) if other.train.visit != move.train.visit)


def describe_route(move: Passage) -> Msg:
    return msg("holder.routed" if isinstance(move, Reception) else "holder.routed-out", train=move.train.number)


def far_end(move: Passage) -> Direction:
    return opposite(move.section.direction)


@rule("351", on=(Reception, Dispatch), steps=SETTING)
def one_route_to_a_line(case: Case, move: Passage) -> Findings:
    """The points at the mouth of a line lie for one train at a time, and first for the train that comes first."""
    for other in _other_routes(case, move):
        if other.leg.line == move.leg.line:
            yield refuse("route-conflict", holder=describe_route(other))
    if isinstance(move, Reception) and move.leg.method != "closed" and not move.leg.returning:
        # By the times reported, since a report may be entered late.
        behind = (move.train.approaching, move.train.place_in_line) if move.train.approaching else (case.at, case.seq)
        for train, leg in case.state.trains_on(move.leg.line):
            is_ahead = train.approaching and (train.approaching, train.place_in_line) < behind
            if leg is train.inbound and is_ahead and not train.route_in:
                yield refuse("train-ahead", train=train.inbound_number)


@rule("351", on=Dispatch)
def through_means_straight_on(case: Case, move: Dispatch) -> Findings:
    """A train that reverses here has to stop first."""
    way_in = move.train.inbound
    if way_in and case.station.section(way_in.line).direction == move.section.direction:
        yield refuse("reverses", train=move.train.number)


def _matches(pattern: RoutePattern, move: Passage) -> bool:
    return (
        (pattern.move == "in") == isinstance(move, Reception)
        and pattern.section == section_of(move.leg.line)
        and (not pattern.tracks or move.track.number in pattern.tracks)
    )


@rule("353", on=(Reception, Dispatch), steps=SETTING)
def listed_conflicts(case: Case, move: Passage) -> Findings:
    """Routes that the station file lists as conflicting are not set together."""
    for other in _other_routes(case, move):
        for first, second in (conflict.routes for conflict in case.station.conflicts):
            if (_matches(first, move) and _matches(second, other)) or (
                _matches(first, other) and _matches(second, move)
            ):
                yield refuse("listed-conflict", holder=describe_route(other))


def _overrun_danger(case: Case, incoming: Passage, other: Passage) -> str | None:
    """Why `incoming` might overrun its track into the route of `other`, which lies at its far end."""
    if not isinstance(incoming, Reception) or far_end(incoming) in incoming.track.traps:
        return None
    if other.section.direction != far_end(incoming):
        return None
    if incoming.section.steep_approach:
        return "steep-approach"
    weak = incoming.train.has("monitor-failed") or incoming.train.has("brakes-cut")
    guarded = case.is_passenger(other.train) or case.station.rulebook.overrun_guards_every_train
    return "weak-train" if weak and guarded else None


@rule("353", on=(Reception, Dispatch), steps=SETTING)
def simultaneous_moves(case: Case, move: Passage) -> Findings:
    """A train that may overrun a track without a trap is not received while a route is set beyond that track."""
    for other in _other_routes(case, move):
        for incoming, beyond in ((move, other), (other, move)):
            if danger := _overrun_danger(case, incoming, beyond):
                holder = describe_route(other)
                yield refuse(danger, train=incoming.train.number, track=incoming.track.label, holder=holder)


def _tail_fouls(case: Case, train: Train, end: Direction) -> bool:
    if not (train.standing and train.came_by and train.track) or case.station.section(train.came_by).direction != end:
        return False
    length = train.facts.length
    return length > case.station.track(train.track).length_m if length else train.has("overlength")


@rule("358", on=Reception, steps=(RouteIn,))
def overhanging_tail(case: Case, move: Reception) -> Findings:
    """A train coming down a steep approach toward an overhanging tail stops outside first, unless there is a trap."""
    exposed = move.section.steep_approach and far_end(move) not in move.track.traps
    for train in case.state.trains.values():
        if _tail_fouls(case, train, far_end(move)) and exposed and not move.route.stop_outside:
            yield refuse("stop-outside", train=move.train.number, other=train.number)
        elif _tail_fouls(case, train, move.section.direction):
            yield caution("tail-fouls", train=train.number)


@rule("359; 372", on=Reception)
def calling_on(case: Case, move: Reception) -> Findings:
    """Without a home signal that can be cleared, a train comes in by the calling-on signal or a hand signal."""
    section, leg = move.section, move.leg
    if move.route.guide not in (None, *case.station.rulebook.guides_in):
        yield refuse("no-such-guide", ways=[word(guide) for guide in case.station.rulebook.guides_in])
    elif move.route.guide:
        if isinstance(move.step, RouteIn) and move.route.guide != "pilot":
            yield caution("calling-on-speed")
    elif home_signal_is_out(case.state, section, leg.line, move.track.number):
        yield refuse("home-signal-out", train=move.train.number, track=move.track.number)
    elif leg.wrong and not (section.reversible or section.reverse_home_signal):
        if not leg.returning:
            yield refuse("no-home-signal", train=move.train.number, track=move.track.number)
        elif isinstance(move.step, RouteIn):
            yield caution("returns-without-signal", "372")


@rule("315", on=RouteOut)
def no_calling_on_at_the_exit(case: Case, command: RouteOut) -> Findings:
    """A train leaves past a failed signal on a paper: an exit signal has no calling-on aspect."""
    if command.guide:
        yield refuse("no-exit-calling-on", train=command.train)


@rule("359", on=(Reception, Dispatch))
def points_locked(case: Case, move: Passage) -> Findings:
    """Where the interlocking has failed, the points of the route are clamped."""
    if lacks_interlocking(case.state, move.section, move.leg.line, move.track.number) and not move.route.locked:
        yield refuse("not-locked-in" if isinstance(move, Reception) else "not-locked-out", train=move.train.number)
