"""Which train may have which track."""

from station_tui.commands.trains import Pass, Place, RouteIn
from station_tui.messages import Msg, msg, word
from station_tui.railway.station import Track, track_name, track_place
from station_tui.rules.case import Case, Reception
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import allowance, works_on
from station_tui.rules.registry import Findings, rule
from station_tui.working.state import State, Train

_LED_IN = ("rescue", "light-engine", "rail-car")


def track_holders(state: State, track: int, besides: Train | None = None) -> list[Msg]:
    holders = [
        msg("holder.standing" if train.standing else "holder.routed", train=train.number)
        for train in state.trains_at(track)
        if not besides or train.visit != besides.visit
    ]
    return holders + ([msg("holder.vehicles", track=track)] if track in state.stabled else [])


def free_tracks(case: Case) -> list[Track]:
    state = case.state
    return [
        track
        for track in case.station.tracks
        if track.receiving
        and not track_holders(state, track.number)
        and not state.order_on("close", track_place(track.number))
        and not works_on(state, track_place(track.number))
        and not any(fault.out_of_use and fault.equipment.track == track.number for fault in state.faults.values())
    ]


@rule("351", on=Reception)
def track_is_clear(case: Case, move: Reception) -> Findings:
    """A track with a train, vehicles or another route on it takes no train."""
    state, number = case.state, move.track.number
    if move.route.guide == "pilot":
        routed = [train for train in state.trains_at(number) if train.inbound and train.visit != move.train.visit]
        holders = [msg("holder.routed", train=train.number) for train in routed]
    else:
        holders = track_holders(state, number, besides=move.train)
    for holder in holders:
        yield refuse("track-held", track=track_name(number), holder=holder)
    for train in state.trains.values():
        if train.standing and train.track is None and isinstance(move.step, RouteIn):
            yield refuse("track-unknown", train=train.number)


@rule("357", on=Reception, steps=(RouteIn,))
def led_into_a_full_station(case: Case, move: Reception) -> Findings:
    """Only when no track is free, and only a rescue train, light engine or rail car that has stopped outside."""
    train, route = move.train, move.route
    if not track_holders(case.state, move.track.number, besides=train):
        return
    free = free_tracks(case)
    kind = case.class_of(train)
    may_be_led = kind in _LED_IN and not (kind == "light-engine" and train.facts.cars)
    if free:
        if route.guide == "pilot":
            yield refuse("tracks-are-free", tracks=[track.label for track in free])
    elif not may_be_led:
        yield refuse("station-full", train=train.number)
    elif route.guide != "pilot" or not route.stop_outside or route.through:
        yield refuse("must-be-led-in", train=train.number, track=move.track.number)


@rule("355", on=Reception)
def track_suits_the_train(case: Case, move: Reception) -> Findings:
    """Trains use receiving tracks; passenger and out-of-gauge trains, the ones set aside for them."""
    train, track = move.train, move.track
    passes = move.route.through or isinstance(move.step, Pass)
    if not track.receiving and not allowance(case.state, "non-receiving-track", train, None, track.number):
        yield refuse("not-receiving-track", track=track.label, train=train.number, number=track.number)
    # A train that runs through on the main line needs no platform.
    if case.is_passenger(train) and not track.passenger and not (passes and track.main):
        suitable = [other.label for other in case.station.tracks if other.passenger]
        yield refuse("not-passenger-track", track=track.label, train=train.number, tracks=suitable or ["-"])
    if case.is_out_of_gauge(train) and not track.out_of_gauge and not move.route.consent:
        suitable = [other.label for other in case.station.tracks if other.out_of_gauge]
        yield refuse("not-gauge-track", track=track.label, train=train.number, tracks=suitable or ["-"])


@rule("355", on=Reception, steps=(RouteIn, Pass))
def through_on_the_main_line(case: Case, move: Reception) -> Findings:
    """Trains run through on a main track. A passenger train is moved off it only with the dispatcher's leave."""
    if move.track.main or not (move.route.through or isinstance(move.step, Pass)):
        return
    if case.is_passenger(move.train) and not move.route.consent:
        yield refuse("through-off-main", train=move.train.number, track=move.track.number)
    elif isinstance(move.step, RouteIn):
        yield caution("tell-driver-of-track" if case.is_passenger(move.train) else "through-off-main")


@rule("358 232", on=Reception)
def train_fits(case: Case, move: Reception) -> Findings:
    """A train stops inside the fouling points. One that cannot comes in only under an order."""
    train, track = move.train, move.track
    length = train.facts.length
    too_long = length > track.length_m if length else train.has("overlength")
    if not too_long or move.route.through:
        return
    if allowance(case.state, "overlength", train, None, track.number):
        if isinstance(move.step, RouteIn):
            yield caution("tail-fouls", train=train.number)
    elif length:
        yield refuse("too-long", train=train.number, length=length, track=track.label, room=track.length_m)
    else:
        yield refuse("needs-order", "232", train=train.number, what=word("overlength"), allow="overlength")


@rule("351", on=Place)
def placed_on_an_empty_track(case: Case, command: Place) -> Findings:
    """A train is formed on an empty track."""
    known = case.state.find(command.train)
    holders = track_holders(case.state, command.track)
    # A train that came in without a route is where it is, even on top of another.
    stray = known and known.standing and known.track is None
    for holder in holders:
        yield (caution if stray else refuse)("track-held", track=track_name(command.track), holder=holder)
