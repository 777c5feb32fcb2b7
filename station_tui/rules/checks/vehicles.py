"""Vehicles standing on tracks, and the skids that hold them."""

from station_tui.commands.station import Skid, Stable
from station_tui.commands.yard import Detach
from station_tui.railway.places import track_name
from station_tui.rules.actions.station import skids_named
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.movements import Skidding, Stabling
from station_tui.rules.registry import Findings, rule
from station_tui.rules.tracks import free_tracks


@rule(356, on=Stabling, cautions=(306,))
def where_vehicles_may_stand(case: Case, move: Stabling) -> Findings:
    """On a receiving track of an intermediate station, with the dispatcher's leave. On a main track, save at a
    terminus, only with that leave and for a stated reason. They are coupled, braked and skidded."""
    assert isinstance(move.step, Stable | Detach)
    station, track, step = case.station, move.track, move.step
    if track.main and not station.is_terminus and not (step.consent and step.reason):
        yield refuse("stable-on-main", track=track.label)
    elif track.receiving and station.station.kind == "intermediate" and not step.consent:
        yield refuse("stable-needs-consent", track=track.number)
    if free_tracks(case) == [track]:
        yield advise("last-free-track", track=track.label)
    if not step.secured:
        yield advise("not-secured", 306, track=track.number)


@rule(306, on=(Skidding, Stabling))
def a_skid_is_in_one_place(case: Case, move: Skidding | Stabling) -> Findings:
    """A numbered skid lies on one track."""
    step = move.step
    assert isinstance(step, Skid | Stable | Detach)
    for number in [step.number] if isinstance(step, Skid) else skids_named(step.secured):
        skid = case.state.skids.get(number)
        if skid and (skid.track != move.track.number or isinstance(step, Skid)):
            yield refuse("skid-in-use", number=number, track=track_name(skid.track))
