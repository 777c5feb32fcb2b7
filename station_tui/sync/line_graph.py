"""The train graph across all the stations of a folder."""

from datetime import date, datetime, timedelta
from pathlib import Path

from station_tui.railway.messages import DeskError
from station_tui.railway.station import Station
from station_tui.railway.time import ONE_DAY, on_day
from station_tui.railway.trains import PASSENGER_CLASSES, NumberTable
from station_tui.sync.compare import End, trips
from station_tui.sync.depot import described, read_account
from station_tui.sync.passages import Account
from station_tui.timetable.pictures import Picture, Stroke


def _runs_down(stations: dict[str, Station]) -> dict[tuple[str, str], int]:
    """Each section from its up end to its down end, with its running time."""
    return {
        ((code, section.to) if section.direction == "down" else (section.to, code)): section.running_minutes
        for code, station in stations.items()
        for section in station.sections
    }


def levels_of(sections: list[tuple[str, str]]) -> tuple[list[tuple[float, str]], dict[tuple[str, str], float]]:
    """Lines are followed downward; a branch begins again further down the page. Each section gets its top level."""
    left, levels, tops = list(sections), list[tuple[float, str]](), {}
    while left:
        continues = next((pair for pair in left if levels and pair[0] == levels[-1][1]), None)
        below_others = {down for _, down in left}
        pair = continues or next((pair for pair in left if pair[0] not in below_others), left[0])
        if not continues:
            levels.append((levels[-1][0] + 0.35 if levels else 0.0, pair[0]))
        tops[pair] = levels[-1][0]
        levels.append((levels[-1][0] + 1, pair[1]))
        left.remove(pair)
    return levels, tops


def line_graph(folder: Path, day: date, numbers: NumberTable) -> tuple[datetime, Picture]:
    """The start of that day, and what ran in it."""
    branches = {branch.station: (branch, station) for branch, station in described(folder)}
    if not branches:
        raise DeskError("empty-sync-folder", folder=str(folder))
    stations = {code: station for code, (_, station) in branches.items()}
    accounts = {code: read_account(branch, day - 2 * ONE_DAY, day + ONE_DAY) for code, (branch, _) in branches.items()}
    day_ends = next(iter(stations.values())).day_ends
    start = on_day(day - ONE_DAY if day_ends.hour or day_ends.minute else day, day_ends)
    sections = _runs_down(stations)
    levels, tops = levels_of(list(sections))
    strokes = []
    for (upper, lower), minutes in sections.items():
        above = End(upper, accounts.get(upper, Account()).toward(lower), start)
        below = End(lower, accounts.get(lower, Account()).toward(upper), start)
        top, running = tops[upper, lower], timedelta(minutes=minutes)
        for sender, receiver, y1, y2 in ((above, below, top, top + 1), (below, above, top + 1, top)):
            for trip in trips(sender, receiver):
                arrived = next((each.arrived for each in reversed(trip.known) if each.arrived), None)
                if left := trip.left or (arrived - running if arrived else None):
                    x1, x2 = ((moment - start).total_seconds() / 60 for moment in (left, arrived or left + running))
                    first = trip.known[0]
                    passenger = numbers.classify(first.train, day) in PASSENGER_CLASSES
                    strokes.append(
                        Stroke(
                            x1,
                            y1,
                            x2,
                            y2,
                            "passenger" if passenger else "other",
                            label=first.train + "(反)" * first.wrong,
                        )
                    )
    names = {section.to: section.name for station in stations.values() for section in station.sections}
    names |= {code: station.name for code, station in stations.items()}
    return start, Picture([(level, names[code]) for level, code in levels], strokes, levels[-1][0])
