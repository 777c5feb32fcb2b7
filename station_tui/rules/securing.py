"""How standing cars are held (防溜), and the numbered skids that an officer's words name."""

import re

from station_tui.railway.spelling import fold
from station_tui.railway.station import Station
from station_tui.rules.case import Case
from station_tui.rules.findings import advise
from station_tui.rules.registry import Steps
from station_tui.working import events as e
from station_tui.working.things import Vehicles

_NUMBERS = r"\d{1,4}(?:\s*号?\s*[,、/和]\s*\d{1,4})*"
_SKIDS = re.compile(rf"(?:铁鞋|止轮器|skids?)\s*({_NUMBERS})(?!\d|\s*[只个])|({_NUMBERS})\s*号\s*(?:铁鞋|止轮器)")
_FOR_A_TRACK = re.compile(r"(?:^|[\s;；,，])(?:track\s*)?([^\s;；,，:：]{1,8}?)(?:道[:：]?|[:：])")


def skids_named(text: str | None) -> list[int]:
    found = _SKIDS.findall(fold(text or ""))
    return list(dict.fromkeys(int(number) for pair in found for number in re.findall(r"\d+", "".join(pair))))


def by_track(text: str, station: Station) -> dict[int, str]:
    """Of "5道铁鞋1，7道铁鞋2" or "5: skid 1; 7: skid 2". Empty if it does not begin with a track."""
    marks = [(found, track) for found in _FOR_A_TRACK.finditer(text) if (track := station.find_track(found[1]))]
    ends = [found.start() for found, _ in marks[1:]] + [len(text)]
    parts = {track: text[found.end() : end].strip(" ;；,，") for (found, track), end in zip(marks, ends, strict=False)}
    return parts if marks and not marks[0][0].start() else {}


def stand_vehicles(case: Case, track: int, vehicles: Vehicles) -> Steps:
    yield e.Stabled(track, vehicles)
    for number in skids_named(vehicles.secured):
        if number not in case.state.skids:
            yield e.SkidSet(number, track, under_vehicles=True)


def take_vehicles(case: Case, track: int) -> Steps:
    yield e.TrackCleared(track)
    for number in case.state.skids_at(track):
        if case.state.skids[number].under_vehicles:
            yield advise("skid-gone-with-vehicles", 306, number=number)
            yield e.SkidRemoved(number)
