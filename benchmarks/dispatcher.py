"""The dispatcher's screen over 30 stations that have each worked 400 trains, against a station's own screen."""

import os
from datetime import timedelta
from itertools import count
from statistics import median, quantiles
from unittest import mock

from days import STEPS, TRAINS, copy_of, one_day
from screens import SIZES, desk_at
from terminal import Terminal

from station_tui.desk import Desk, beijing_now
from station_tui.dispatcher.desk import DispatcherDesk
from station_tui.dispatcher.line_file import load_line
from station_tui.railway.station import Identity, Section, Station, Track
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import setup_for
from station_tui.sync.exchange import exchange

CODES = [f"S{number}" for number in range(1, 31)]
RUN, APART = timedelta(minutes=4), timedelta(days=2) / TRAINS
STARTS, COMMANDS = 7, 40
TRACKS = tuple(Track(number, 850, main=number <= 2) for number in (1, 2, 3, 4))


def _trains(now):
    """Half of them each way, on a double line. Each has its number, its way and when it leaves the first station."""
    first = now.replace(second=0) - timedelta(hours=20)
    for index in range(TRAINS):
        yield 21001 + index, CODES[:: -1 if index % 2 else 1], (first + index // 2 * APART).replace(second=0)


def _diagram(now):
    rows = ["***Circuit***", "line", "150", *(f"{code},{5 * index},4,false" for index, code in enumerate(CODES))]
    for number, way, leaves in _trains(now):
        rows += ["===Train===", f"trf2,{number},,", "North", "South"]
        rows += [f"{code},{leaves + index * RUN:%H:%M},{leaves + index * RUN:%H:%M}" for index, code in enumerate(way)]
    return "\n".join(rows)


def _work(folder, place, now):
    """Its whole day up to now: the trains of the last four hours are yesterday's."""
    code, (above, below) = CODES[place], (f"S{place + step}" for step in (0, 2))
    sections = (Section(above, above, "up", 2, "automatic", 4), Section(below, below, "down", 2, "automatic", 4))
    setup, steps = setup_for(Station(Identity(code, f"{code}站"), sections, TRACKS), Resources(), code), []
    for number, way, leaves in _trains(now):
        origin, to, track = (above, below, 1) if number % 2 else (below, above, 2)
        for at in (leaves + way.index(code) * RUN - timedelta(days=back) for back in (0, 1)):
            if at - RUN > now - timedelta(days=1):
                steps += [(at - RUN, f"{verb} {number} {origin}") for verb in ("accept", "coming")]
                steps += [(at, f"offer {number} {to}"), (at, f"route-through {number} {track}"), (at, f"pass {number}")]
                steps.append((at + RUN, f"reached {number}"))
    clock = [now - timedelta(days=1)]
    with Desk(setup, folder / code, lambda: clock[0]) as desk:
        desk.submit("duty 值班甲")
        for clock[0], line in sorted((step for step in steps if step[0] <= now), key=lambda step: step[0]):
            assert desk.submit(line).ok, line
        exchange(desk.station, desk.folder, folder / "sync", beijing_now())


def _line(folder):
    """Made anew, as its trains go by the clock, and synced once, as on a desk that has been open all day."""
    folder, now = folder / "line", beijing_now()
    (folder / "sync").mkdir(parents=True)
    (folder / "trains.trc").write_text(_diagram(now), encoding="utf-8")
    settings = f'code = "T"\nname = "T"\nstations = {CODES}\ntimetable = "trains.trc"\n[sync]\nfolder = "sync"'
    (folder / "line.toml").write_text(f"[line]\n{settings}\nstale_minutes = 60\n[intervals]\nheadway = 3", "utf-8")
    with mock.patch.object(os, "fsync", lambda descriptor: None):
        for place in range(len(CODES)):
            _work(folder, place, now)
        with DispatcherDesk(load_line(folder / "line.toml"), folder / "office") as desk:
            desk.submit("duty 调度甲")
            desk.sync(folder / "sync")
            desk.line.refresh()
    files = ["--line", folder / "line.toml", "--data", folder / "office"]
    return ["-m", "station_tui", "dispatcher", *files, "--lang", "en"]


def starting(folder):
    line, station, pairs, graphs = _line(folder), desk_at(copy_of(one_day(folder), folder)), [], []
    for _ in range(STARTS + 1):
        with Terminal(line) as ours:
            graphs.append(ours.first_screen + ours.until("", "▼"))
        with Terminal(station) as theirs:
            pairs.append((ours.first_screen, theirs.first_screen))
    ours, theirs = map(median, zip(*pairs[1:], strict=True))
    yield "The dispatcher's start, with 30 stations", "A station's", ours, theirs, 1.3
    yield "The same, to its graph", "The same", median(graphs[1:]), theirs, None


def _enters(terminal, lines, seqs):
    times = []
    for line in lines:
        terminal.send(line)
        terminal.rest(0.4)
        times.append(terminal.until("\r", f"#{next(seqs)} "))
        terminal.rest(0.15)
    return quantiles(times, n=20)[-1]


def enter(folder):
    line = _line(folder)
    due = [number for number, _, leaves in _trains(beijing_now()) if leaves > beijing_now()]
    numbers = count(2)
    for size in SIZES:
        with Terminal(desk_at(copy_of(one_day(folder), folder)), size) as station:
            station.rest(2)
            steps = [step.format(31001 + 2 * index) for index in range(COMMANDS // len(STEPS) + 1) for step in STEPS]
            theirs = _enters(station, steps, count(2802))
        with Terminal(line, size) as ours:
            ours.until("", "▼")
            for what in ("The dispatcher's Enter", "The same while it plans,"):
                lines = [f"rank {number} military" for number in due[:COMMANDS]]
                took = _enters(ours, lines, numbers)
                yield "{} at {}x{}, p95".format(what, *size), "A station's", took, theirs, 1.3
                ours.send("replan\r")
                ours.rest(1)
