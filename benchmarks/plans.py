"""Stage plans on a real single line, or on a made one of 30 stations and 400 trains, against first come, first served.

    python benchmarks/plans.py [DIAGRAM] [--seeds 5] [--seconds 10] [--freight 0]

DIAGRAM is a pyETRC file. docs/developer/planner.md says what is assumed where it is silent.
"""

import argparse
import os
import time
from datetime import datetime, timedelta
from itertools import accumulate, pairwise
from pathlib import Path
from random import Random

from msgspec.structs import replace

from station_tui.dispatcher.stage.apart import plans_apart
from station_tui.dispatcher.stage.model import (
    Call,
    Running,
    Section,
    SectionClosure,
    Stage,
    Standing,
    Station,
    Track,
    Train,
)
from station_tui.dispatcher.stage.planning import make_plan
from station_tui.dispatcher.stage.ranks import rank_of
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import load_setup
from station_tui.settings.textfile import read_text
from station_tui.timetable.diagrams import read_json_diagram

DAY, MINUTE = datetime(2026, 3, 2), timedelta(minutes=1)
FREIGHT_KMH, LEAST_STOP = 55, 180
NUMBERS = load_setup(Resources().path("config/stations/qingxi.toml")).numbers


def train_of(number, calls, label=""):
    return Train(number + label, tuple(calls), rank_of(number, NUMBERS.classify(number, DAY.date())))


def real_line(path):
    source = read_json_diagram(read_text(path, 2**25), path.name)
    names, posts = [name for name, _ in source.lines[0]], dict(source.lines[0])
    trains = []
    for train in source.trains:
        rows = [call for call in train.calls if call.station in posts]
        for day in (-1, 0, 1):
            calls = list(booked_calls(rows, DAY + timedelta(days=day), names, posts))
            if len(calls) > 1:
                trains.append(train_of(train.down or train.up, calls, f"({day})"))
    busy = {call.station for train in trains for call in train.calls if call.arrives != call.departs}
    trains = list(with_least_times(trains))
    tracks = (Track(1, main=True), Track(2), Track(3))
    stations = [Station(name, tracks if name in busy else tracks[:2]) for name in names]
    return (
        stations,
        [Section(a, b, round(abs(posts[b] - posts[a]) * 60 / FREIGHT_KMH) * 60) for a, b in pairwise(names)],
        trains,
    )


def with_least_times(trains):
    """A late train may run as fast as any that is booked to pass both ends of a section, and cut a stop short."""
    fastest = {}
    for before, call in (pair for train in trains for pair in pairwise(train.calls)):
        if before.arrives == before.departs and call.arrives == call.departs:
            way, run = (before.station, call.station), (call.arrives - before.departs).seconds
            fastest[way] = min(run, fastest.get(way, run))
    for train in trains:
        calls = [train.calls[0]]
        for before, call in pairwise(train.calls):
            stay = (call.departs - call.arrives).seconds if call.departs else 0
            calls.append(replace(call, run=fastest.get((before.station, call.station)), dwell=min(stay, LEAST_STOP)))
        yield replace(train, calls=tuple(calls))


def booked_calls(rows, day, names, posts):
    """A station that the diagram leaves out is passed at a time in proportion to the distance."""
    latest, before = day, None
    for row in rows:
        times = []
        for text in (row.arrives, row.departs):
            hour, minute = map(int, text.split(":")[:2])
            moment = latest.replace(hour=hour, minute=minute)
            times.append(latest := moment + timedelta(days=moment < latest))
        if before:
            start, end = names.index(before.station), names.index(row.station)
            for name in names[start : end : 1 if start < end else -1][1:]:
                share = (posts[name] - posts[before.station]) / (posts[row.station] - posts[before.station])
                passes = before.departs + round((times[0] - before.departs) * share / MINUTE) * MINUTE
                yield Call(name, passes, passes)
        yield (before := Call(row.station, times[0] if before else None, None if row is rows[-1] else times[1]))


def made_line():
    """Double, with automatic block. Passenger trains stop at every fifth station, and freight is slower."""
    names = [f"S{index}" for index in range(30)]
    tracks = (Track(1, True, direction="down"), Track(2, True, direction="up"), Track(3), Track(4))
    trains = []
    for index in range(400):
        is_freight, way = index // 2 % 4 == 3, names[:: -1 if index % 2 else 1]
        stays = [2 * (not is_freight and place % 5 == 0) for place in range(30)]
        starts = DAY + index // 2 * 432 // 60 * MINUTE
        runs = [4 + 2 * is_freight + 2 * bool(before) + bool(stay) for before, stay in pairwise(stays)]
        arrivals = accumulate((stay + run for stay, run in zip(stays, runs, strict=False)), initial=0)
        calls = [
            Call(n, starts + at * MINUTE, starts + (at + s) * MINUTE)
            for n, at, s in zip(way, arrivals, stays, strict=True)
        ]
        trains.append(train_of(str(20001 + index) if is_freight else f"{'KTD'[index % 3]}{index + 1}", calls))
    return [Station(name, tracks) for name in names], [Section(a, b, 360, 2, 180) for a, b in pairwise(names)], trains


def disturbed(line, seed, freight=0):
    """Half the trains are 5 to 60 minutes late, and a section that is needed closes for an hour."""
    (stations, sections, booked), random = line, Random(seed)
    now, trains, taken = DAY + random.randrange(8 * 60, 20 * 60) * MINUTE, [], set()
    tracks = {station.code: [track.number for track in station.tracks][::-1] for station in stations}
    for train in booked:
        late = random.randint(5, 60) * MINUTE * (random.random() < 0.5)
        # A train that would share its place with another is a little later still.
        while (first := train.calls[0]) and (first.arrives or first.departs) + late <= now:
            if not (ahead := [call for call in train.calls if (call.departs or call.arrives) + late > now]):
                break
            call, before = ahead[0], train.calls[max(train.calls.index(ahead[0]) - 1, 0)]
            if call.arrives + late <= now:
                track = next((n for n in tracks[call.station] if (call.station, n) not in taken), None)
                place, at = track and (call.station, track), Standing(call.station, call.arrives + late, track)
            else:
                ends = (before.station, call.station)
                place, at = ends if sections[0].lines == 2 else frozenset(ends), Running(ends[0], before.departs + late)
            if place and place not in taken:
                taken.add(place)
                trains.append(replace(train, at=at))
                break
            late += MINUTE
        else:
            trains.append(replace(train, ready=(first.arrives or first.departs) + late))
    # A passenger diagram leaves freight out. These stand on loops, and are ready to run to one end of the line.
    loops = [station.code for station in stations[1:-1] if (station.code, 2) not in taken]
    for index, code in enumerate(Random(seed).sample(loops, freight)):
        way = list(tracks)[:: -1 if index % 2 else 1]
        calls = [Call(name) for name in way[way.index(code) :]]
        trains.append(replace(train_of(str(30001 + index), calls), at=Standing(code, now, 2)))
    since = now + random.randint(10, 60) * MINUTE
    needed = [
        (a.station, b.station)
        for t in trains
        for a, b in pairwise(t.calls)
        if a.departs and since < a.departs < since + 60 * MINUTE
    ]
    closure = SectionClosure(random.choice(needed), since, since + 60 * MINUTE)
    return Stage(now, tuple(stations), tuple(sections), tuple(trains), (closure,))


def measure(stage, seconds):
    """As the screen plans, so the times include starting a process."""
    began = time.perf_counter()
    plans = [(time.perf_counter(), plan) for plan in plans_apart(stage, seconds, lambda: True)]
    ran = time.perf_counter() - began
    alone = sum(make_plan(replace(stage, trains=(train,)), 0).weighted_delay for train in stage.trains)
    return plans[0][0] - began, ran, plans[0][1], plans[-1][1], alone


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("diagram", nargs="?", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--freight", type=int, default=0, help="so many freight trains are added")
    args = parser.parse_args()
    line, totals = real_line(args.diagram) if args.diagram else made_line(), []
    print("Weighted minutes of delay. No plan can have less than `alone`, where each train has the line to itself.")
    print("A search that ends before its time has proved its plan the best.")
    print("seed trains first plan, s end, s    first     last first come    alone   saved at most")
    for seed in range(1, args.seeds + 1):
        took, ran, first, last, alone = measure(disturbed(line, seed, args.freight), args.seconds)
        figures = [first.weighted_delay, last.weighted_delay, last.first_come or 0, alone]
        totals += [figures] * bool(last.first_come)
        print(row(f"{seed:4} {len(last.runs):6} {took:13.2f} {ran:6.1f}", figures), flush=True)
    print(row(f"{'all':32}", [sum(column) for column in zip(*totals, strict=True)]))
    if hasattr(os, "getloadavg"):
        print(f"load average {os.getloadavg()[0]:.1f}")


def row(label, figures):
    first, last, first_come, alone = (figure / 60 for figure in figures)
    saved = f"{1 - last / first_come:7.1%} {1 - alone / first_come:7.1%}" if first_come else f"{'jam':>15}"
    return f"{label} {first:8.0f} {last:8.0f} {first_come:10.0f} {alone:8.0f} {saved}"


if __name__ == "__main__":
    main()
