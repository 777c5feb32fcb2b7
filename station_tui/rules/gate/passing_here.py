"""When a movement may use a track or an end that something else holds. The docstrings are printed."""

from station_tui.railway.terms import Flag, Guide
from station_tui.railway.trains import Direction, opposite
from station_tui.rules.authorities import admissions, is_rescue
from station_tui.rules.case import Case
from station_tui.rules.equipment import covers
from station_tui.rules.gate.protection import Protection
from station_tui.rules.gate.station import ByRoute, ListedRoute, Planned, Skid, Stabled, Standing, Stray, Tail, matches
from station_tui.rules.movements import (
    Dispatch,
    DrawingIn,
    DrawingOut,
    Marshalling,
    Movement,
    OntoTrack,
    Overrunning,
    Passage,
    Placing,
    Reception,
    Working,
)
from station_tui.rules.tracks import free_tracks, lies_toward, may_be_led_in


def is_itself(case: Case, move: Movement, other: Standing | Stray | Tail | ByRoute) -> bool:
    """It is the train itself, or its own route."""
    train = other.route.train if isinstance(other, ByRoute) else other.train
    return move.who is not None and move.who.visit == train.visit


def _stops_and_is_led(move: Reception) -> bool:
    return move.route.guide == Guide.PILOT and move.route.stop_outside and not move.runs_through


def led_into_a_full_station(case: Case, move: Reception, other: Protection) -> bool:
    """No track is free, and a rescue train, bare engine or rail car stops outside and is led in."""
    return _stops_and_is_led(move) and may_be_led_in(case, move.train) and not (move.is_asking and free_tracks(case))


def rescues_at_the_platform(case: Case, move: Reception, other: Protection) -> bool:
    """Metro: a rescue train with an order for this track stops outside and is led up to the failed train."""
    by_order = case.station.rulebook.rescue_at_the_platform and is_rescue(case, move.train, other.place)
    return by_order and _stops_and_is_led(move)


def takes_it_along(case: Case, move: Dispatch, other: Protection) -> bool:
    """Metro: that rescue train couples up, and pushes the failed train out."""
    return case.station.rulebook.rescue_at_the_platform and bool(admissions(case.state, move.train, other.place))


def holds_what_stands_there(case: Case, move: Reception | OntoTrack, skid: Skid) -> bool:
    """The skid holds vehicles or a train, and those decide."""
    track = move.track.number
    return track in case.state.stabled or any(train.standing for train in case.state.trains_at(track))


def _leaves_by(move: Dispatch | DrawingOut) -> Direction:
    return move.end if isinstance(move, DrawingOut) else move.section.direction


def stands_behind(case: Case, move: Dispatch | DrawingOut, other: Standing | Stabled) -> bool:
    """It stands at the train's other end."""
    thing = other.train if isinstance(other, Standing) else other.vehicles
    return move.train.standing and lies_toward(case, move.train, thing) == opposite(_leaves_by(move))


def holds_vehicles_behind(case: Case, move: Dispatch | DrawingOut, skid: Skid) -> bool:
    """The skid was put under stabled vehicles, and those decide."""
    return skid.skid.under_vehicles and move.track.number in case.state.stabled


def goes_the_same_way(case: Case, move: Passage, other: ByRoute) -> bool:
    """One leaves by one end while the other leaves, or is led in, by the other."""
    one_leaves = isinstance(move, Dispatch) or isinstance(other.route, Dispatch)
    return one_leaves and move.section.direction != other.route.section.direction


def goes_to_another_line(case: Case, move: Passage, other: ByRoute) -> bool:
    """The two routes lead to different lines."""
    return move.leg.line != other.route.leg.line


def is_not_the_listed_one(case: Case, move: Movement, listed: ListedRoute) -> bool:
    """It is not the route that the list names."""
    return not (isinstance(move, Reception | Dispatch) and matches(listed.excluded, move))


def _comes_down_a_bank(incoming: Passage) -> bool:
    return incoming.section.steep_approach and not incoming.section.emu_only


def can_stop_in_time(case: Case, move: Passage, other: ByRoute) -> bool:
    """The incoming train is on no steep approach, and with a passenger train about (high-speed: any train) has neither
    a failed monitor nor cut-out brakes."""
    incoming, beyond = (move, other.route) if isinstance(move, Overrunning) else (other.route, move)
    weak = incoming.train.has(Flag.MONITOR_FAILED) or incoming.train.has(Flag.BRAKES_CUT)
    guarded = case.is_passenger(beyond.train) or case.station.rulebook.overrun_guards_every_train
    return not _comes_down_a_bank(incoming) and not (weak and guarded)


def receives_no_passengers(case: Case, move: Movement, other: ByRoute) -> bool:
    """The incoming train is no passenger train."""
    return not case.is_passenger(other.route.train)


def stops_outside_first(case: Case, move: Overrunning, tail: Tail) -> bool:
    """It is on no steep approach, or stops outside first."""
    return move.route.stop_outside or not _comes_down_a_bank(move)


def goes_to_couple(case: Case, move: DrawingIn, other: Protection) -> bool:
    """It is moved there to couple up."""
    return move.couples


def is_the_same_plan(case: Case, move: Marshalling, plan: Planned) -> bool:
    """The move is one of that very plan."""
    return move.entry == plan.entry


def are_within_reach(case: Case, move: Marshalling, cars: Stabled) -> bool:
    """The plan works these cars, or they stand beyond the train that it works."""
    if not (move.train and move.is_at_the_train):
        return True
    return lies_toward(case, move.train, cars.vehicles) == opposite(move.sheet.end)


def stands_beyond_the_cars(case: Case, move: Marshalling, other: Standing) -> bool:
    """Stabled cars stand between the engine and that train, and the plan goes no further than they do."""
    vehicles = case.state.stabled.get(other.track)
    if not vehicles or move.is_at_the_train or other.train.moving_from:
        return False
    return lies_toward(case, other.train, vehicles) == move.sheet.end


def is_already_there(case: Case, move: Placing, other: Protection) -> bool:
    """It came in without a route, and is where it is."""
    return move.train.standing


def touches_other_equipment(case: Case, works: Working, other: Protection) -> bool:
    """The works are on one item of equipment, which does not serve it."""
    if works.equipment and isinstance(other, ByRoute):
        return not covers(works.equipment, other.route.section, other.route.leg.line, other.route.track.number)
    return works.equipment is not None
