"""Vehicles standing on tracks, and the skids that hold them."""

from station_tui.commands.station import Skid, Stable
from station_tui.commands.yard import Detach
from station_tui.formation.cars import Car
from station_tui.railway.places import track_name
from station_tui.rules.cars import USUAL_CAR_M, metres
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.movements import Marshalling, Skidding, Stabling
from station_tui.rules.registry import Findings, rule
from station_tui.rules.securing import skids_named
from station_tui.rules.tracks import free_tracks
from station_tui.working.things import Sheet


@rule(356, on=(Stabling, Marshalling), cautions=(306,))
def where_vehicles_may_stand(case: Case, move: Stabling | Marshalling) -> Findings:
    """On a receiving track of an intermediate station, with the dispatcher's leave. On a main track, save at a
    terminus, only with that leave and for a stated reason. They are coupled, braked and skidded."""
    station, track = case.station, move.track
    step = move.sheet if isinstance(move, Marshalling) else move.step
    assert isinstance(step, Stable | Detach | Sheet)
    if isinstance(move, Marshalling):
        gains = len(move.move.stacks[track.number]) > len(move.found)
        if move.is_at_the_train or not (move.is_last and gains):
            return
    if track.main and not station.is_terminus and not (step.consent and step.reason):
        yield refuse("stable-on-main", track=track.label)
    elif track.receiving and station.station.kind == "intermediate" and not step.consent:
        yield refuse("stable-needs-consent", track=track.number)
    if free_tracks(case) == [track]:
        yield advise("last-free-track", track=track.label)
    if not (isinstance(step, Sheet) or step.secured):
        yield advise("not-secured", 306, track=track.number)


@rule(305, on=Stabling, steps=(Stable,))
def vehicles_fit(case: Case, move: Stabling) -> Findings:
    """They stand inside the fouling points. No car is shorter than 11 m."""
    step, room = move.step, move.track.length_m
    assert isinstance(step, Stable)
    # A count beyond any track's is not spelt out car by car.
    cars = step.car_list.cars if step.car_list else (Car(),) * min(step.cars or 0, room)
    count = step.cars or len(cars)
    if metres(case, cars) > room:
        yield refuse("too-many-cars", count=count, track=move.track.label, room=room)
    elif metres(case, cars, USUAL_CAR_M) > room:
        yield advise("may-not-fit", count=count, track=move.track.label, room=room)


@rule(306, on=(Skidding, Stabling))
def a_skid_is_in_one_place(case: Case, move: Skidding | Stabling) -> Findings:
    """A numbered skid lies on one track."""
    step = move.step
    assert isinstance(step, Skid | Stable | Detach)
    for number in [step.number] if isinstance(step, Skid) else skids_named(step.secured):
        skid = case.state.skids.get(number)
        if skid and (skid.track != move.track.number or isinstance(step, Skid)):
            yield refuse("skid-in-use", number=number, track=track_name(skid.track))
