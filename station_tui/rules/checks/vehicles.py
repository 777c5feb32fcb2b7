"""Vehicles standing on tracks, and the skids that hold them."""

from station_tui.commands.station import Skid, Stable
from station_tui.messages import msg
from station_tui.railway.station import track_name
from station_tui.rules.actions.station import skids_named
from station_tui.rules.case import Case, Dispatch, Passage, Reception
from station_tui.rules.checks.routes import describe_route, routes_set
from station_tui.rules.checks.tracks import free_tracks
from station_tui.rules.findings import caution, refuse
from station_tui.rules.registry import Findings, rule


@rule("356 351", on=Stable)
def where_vehicles_may_stand(case: Case, command: Stable) -> Findings:
    """Not on a main track, except at a terminus; on a receiving track of an intermediate station, only with leave."""
    station, track = case.station, case.station.track(command.track)
    for train in case.state.trains_at(track.number):
        holder = msg("holder.standing" if train.standing else "holder.routed", train=train.number)
        yield refuse("track-held", "351", track=track.label, holder=holder)
    if track.main and not station.is_terminus:
        yield refuse("stable-on-main", track=track.label)
    elif track.receiving and station.station.kind == "intermediate" and not command.consent:
        yield refuse("stable-needs-consent", track=track.number)
    if free_tracks(case) == [track]:
        yield caution("last-free-track", track=track.label)


@rule("306", on=Stable, reminder=True)
def vehicles_are_secured(case: Case, command: Stable) -> Findings:
    """Standing vehicles are coupled, braked and skidded, inside the fouling points."""
    if not command.secured:
        yield caution("not-secured", track=command.track)


@rule("306", on=(Skid, Stable))
def a_skid_is_in_one_place(case: Case, command: Skid | Stable) -> Findings:
    """A numbered skid lies on one track, and never in a route that is set."""
    for number in [command.number] if isinstance(command, Skid) else skids_named(command.secured):
        skid = case.state.skids.get(number)
        if skid and (skid.track != command.track or isinstance(command, Skid)):
            yield refuse("skid-in-use", number=number, track=track_name(skid.track))
    for move in routes_set(case) if isinstance(command, Skid) else ():
        if move.track.number == command.track:
            yield refuse("track-held", track=move.track.label, holder=describe_route(move))


@rule("306", on=(Reception, Dispatch))
def skids_are_off(case: Case, move: Passage) -> Findings:
    """No train is sent from, or signalled into, a track that still has a skid."""
    if move.route.guide != "pilot":
        for number in case.state.skids_at(move.track.number):
            if isinstance(move, Dispatch) or move.track.number not in case.state.stabled:
                yield refuse("skid-on-track", number=number, track=move.track.label)
