"""Questions about tracks: which are free, and how the things on one lie to each other."""

from typing import TypeVar

from station_tui.commands.registry import Command
from station_tui.railway.places import OnTrack, track_place
from station_tui.railway.station import Track
from station_tui.railway.terms import FaultKind, Flag, OrderKind
from station_tui.railway.trains import Direction, TrainClass, opposite
from station_tui.rules.case import Case
from station_tui.rules.equipment import OF_THE_PLACE, extent
from station_tui.rules.movements import Passage
from station_tui.rules.works import works_extent
from station_tui.working.state import Train
from station_tui.working.things import Leg, Route, Vehicles

P = TypeVar("P", bound=Passage)


def passage(kind: type[P], case: Case, train: Train, leg: Leg, route: Route, step: Command) -> P:
    return kind(step, case.station.section(leg.line), train, leg, route, case.station.track(route.track))


def free_tracks(case: Case) -> list[Track]:
    """The receiving tracks that are empty and fit for use."""
    state, station = case.state, case.station
    shut = [place for held in state.works.values() if held.running for place in works_extent(station, held.works)]
    for fault in state.faults.values():
        kind = fault.equipment.kind
        if kind == FaultKind.PERMANENT_WAY or (fault.out_of_use and kind in OF_THE_PLACE):
            shut += extent(station, fault.equipment)
    return [
        track
        for track in station.tracks
        if track.receiving
        and not state.trains_at(track.number)
        and track.number not in state.stabled
        and not any(track.number in held.sheet.tracks for held in state.shunts.values())
        and not state.order_on(OrderKind.CLOSE, track_place(track.number))
        and OnTrack(track.number) not in shut
        and not any(track_place(track.number) in danger.places for danger in state.dangers.values())
    ]


def may_be_led_in(case: Case, train: Train) -> bool:
    """第357条."""
    kind = case.class_of(train)
    return kind in (TrainClass.RESCUE, TrainClass.RAIL_CAR) or (
        kind == TrainClass.LIGHT_ENGINE and not train.facts.cars
    )


def overhangs(case: Case, train: Train, track: int, with_margin: bool = False) -> bool:
    length = train.facts.needs_m if with_margin else train.facts.length
    return length > case.station.track(track).length_m if length else train.has(Flag.OVERLENGTH)


def came_from(case: Case, train: Train) -> Direction | None:
    return train.stood_from or (case.station.end_of(train.came_by) if train.came_by else None)


def lies_toward(case: Case, train: Train, other: Train | Vehicles) -> Direction | None:
    """On which side of the train the other stands. Whichever came later lies at the end that it came from."""
    if isinstance(other, Vehicles):
        is_later, end = other.seq > train.stood, other.end
    else:
        is_later, end = (other.stood, other.visit) > (train.stood, train.visit), came_from(case, other)
    if is_later:
        return end
    own = came_from(case, train)
    return opposite(own) if own else None
