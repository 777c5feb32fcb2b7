"""Which track suits which train."""

from station_tui.commands.trains import Pass, RouteIn
from station_tui.commands.yard import Move
from station_tui.formation.cars import MARGIN_M
from station_tui.railway.messages import word
from station_tui.railway.places import OnTrack, place_name
from station_tui.railway.terms import Allowance
from station_tui.rules.authorities import allowance
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.movements import Coupling, Dispatch, DrawingIn, Passage, Reception
from station_tui.rules.registry import Findings, rule
from station_tui.rules.tracks import overhangs


@rule(355, on=Reception)
def track_suits_the_train(case: Case, move: Reception) -> Findings:
    """Trains use receiving tracks; passenger and out-of-gauge trains, the ones set aside for them."""
    train, track = move.train, move.track
    if not track.receiving and not allowance(
        case.state, Allowance.NON_RECEIVING_TRACK, train, move.leg.line, track.number
    ):
        yield refuse("not-receiving-track", track=track.label, train=train.number, number=track.number)
    # A train that runs through on the main line needs no platform.
    if case.is_passenger(train) and not track.passenger and not (move.runs_through and track.main):
        suitable = [other.label for other in case.station.tracks if other.passenger]
        yield refuse("not-passenger-track", track=track.label, train=train.number, tracks=suitable or ["-"])
    if case.is_out_of_gauge(train) and not track.out_of_gauge and not move.route.consent:
        suitable = [other.label for other in case.station.tracks if other.out_of_gauge]
        yield refuse("not-gauge-track", track=track.label, train=train.number, tracks=suitable or ["-"])


@rule(355, on=(Reception, Dispatch, DrawingIn, Coupling))
def track_has_wires(case: Case, move: Passage | DrawingIn | Coupling) -> Findings:
    """An electric train stays on tracks that have wires."""
    if case.is_electric(move.train) and not move.track.electrified:
        yield refuse("no-wires", place=place_name(OnTrack(move.track.number)), train=move.train.number)


@rule(355, on=Reception, steps=(RouteIn, Pass))
def through_on_the_main_line(case: Case, move: Reception) -> Findings:
    """Trains run through on a main track. A passenger train is moved off it only with the dispatcher's leave."""
    if move.track.main or not move.runs_through:
        return
    if case.is_passenger(move.train) and not move.route.consent:
        yield refuse("through-off-main", train=move.train.number, track=move.track.number)
    elif isinstance(move.step, RouteIn):
        yield advise("tell-driver-of-track" if case.is_passenger(move.train) else "through-off-main")


@rule(358, 232, on=(Reception, DrawingIn), cautions=(248,))
def train_fits(case: Case, move: Reception | DrawingIn) -> Findings:
    """A train stops inside the fouling points, with 30 m to spare where its length comes from 换长.
    One that cannot comes onto the track only under an order."""
    train, track, what = move.train, move.track, Allowance.OVERLENGTH
    if isinstance(move, Reception) and move.route.through:
        return
    if not overhangs(case, train, track.number, with_margin=True):
        if isinstance(move.step, RouteIn) and (train.facts.length or 0) + MARGIN_M > track.length_m:
            yield advise("little-margin", 248, train=train.number, track=track.label)
    elif allowance(case.state, what, train, None, track.number):
        if isinstance(move.step, RouteIn | Move):
            yield advise("tail-fouls", train=train.number)
    elif train.facts.length:
        key = "no-margin" if train.facts.reckoned else "too-long"
        yield refuse(key, train=train.number, length=train.facts.length, track=track.label, room=track.length_m)
    else:
        yield refuse("needs-order", 232, train=train.number, what=word(what), allow=what)
