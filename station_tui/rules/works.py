"""Questions about works: the places that they shut, and those that run on into a metro's day."""

from station_tui.railway.places import AtEnd, OnTrack, Place, place_of
from station_tui.railway.station import Station
from station_tui.railway.terms import Flag, Method, Proof
from station_tui.railway.time import latest, upcoming
from station_tui.rules.case import Case
from station_tui.rules.equipment import OF_THE_PLACE, extent
from station_tui.working.state import Train
from station_tui.working.things import Leg, Works

# The most at which a high-speed line is run while people work on the one beside it (第330, 343条).
BESIDE_WORKS_KMH = 160


def works_extent(station: Station, works: Works) -> list[Place]:
    """Works on one item put only that item out of use, unless it is the place itself or the rulebook says otherwise."""
    item = works.equipment
    if item is None:
        return [place for place in map(place_of, works.places) if place] + ([AtEnd(works.end)] if works.end else [])
    if item.kind in OF_THE_PLACE:
        return extent(station, item)
    if not station.rulebook.works_window:
        return []
    # The end only says which of that track's signals is meant.
    return [OnTrack(item.track)] if item.track and not item.lines else extent(station, item)


def night_works(case: Case) -> list[int]:
    """Running works that began after the close of service, or have run on past the middle of the night."""
    station = case.station
    if not station.rulebook.night_works:
        return []
    closed = latest(station.service_ends, case.at)
    middle = closed + (upcoming(station.service_starts, closed) - closed) / 2
    return [
        entry
        for entry, held in case.state.works.items()
        if held.running
        and held.started
        and (not station.is_in_service(held.started.time()) or upcoming(middle.time(), held.started) <= case.at)
    ]


def proves(case: Case, train: Train, leg: Leg) -> tuple[Proof, ...]:
    """What this run shows of a line that was worked on. One that turns back, or goes into a closure, shows nothing."""
    if leg.method == Method.CLOSED or leg.returning:
        return ()
    shown = {
        Proof.ROLLED: not case.is_passenger(train),
        Proof.HAULED: not case.is_emu(train),
        Proof.CONFIRMED: train.has(Flag.CONFIRMATION) or (case.is_emu(train) and train.number.startswith("DJ")),
    }
    return tuple(proof for proof, holds in shown.items() if holds)
