"""What is left of each train's way within the stage, with every default filled in. Times are seconds from now."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import combinations, pairwise

from msgspec import Struct

from station_tui.dispatcher.stage.model import Call, Running, Section, Stage, Standing, Station, Track, Train
from station_tui.railway.messages import DeskError
from station_tui.railway.trains import Direction, opposite

_SHORTEST_RUN = 30


class Leg(Struct, frozen=True):
    section: Section
    direction: Direction
    origin: Station
    destination: Station
    run: int

    def is_between(self, stations: tuple[str, str]) -> bool:
        return {self.origin.code, self.destination.code} == set(stations)

    def line(self, wrong: bool) -> Direction | None:
        return None if self.section.lines == 1 else opposite(self.direction) if wrong else self.direction

    def least(self, stage: Stage, starts: bool, stops: bool) -> int:
        return max(self.run + starts * stage.start_addition + stops * stage.stop_addition, _SHORTEST_RUN)


class Halt(Struct):
    station: Station
    call: Call
    leg: Leg | None  # that leads here
    inward: Direction
    outward: Direction
    tracks: tuple[Track, ...]  # where it may stand
    dwell: int
    must_stop: bool
    arrives: bool  # in the plan: it neither starts here nor stands here now
    departs: bool
    first_arrival: int = 0
    first_departure: int = 0
    due: int = 0  # of its departure, if it has one


class Journey(Struct, frozen=True):
    train: Train
    halts: tuple[Halt, ...]
    cleared: Leg | None  # the section that it last came out of


def seconds(stage: Stage, moment: datetime | None, otherwise: int = 0) -> int:
    return otherwise if moment is None else round((moment - stage.now).total_seconds())


def name_of(stage: Stage, code: str) -> str:
    return next((station.name for station in stage.stations if station.code == code), "") or code


def journeys_of(stage: Stage) -> list[Journey]:
    stations = {station.code: station for station in stage.stations}
    sections: dict[tuple[str, str], Section] = {}
    for section in stage.sections:
        if section.start in stations and section.end in stations:
            sections[section.start, section.end] = sections[section.end, section.start] = section
    journeys = [_journey(stage, train, list(_legs(stage, train, stations, sections))) for train in stage.trains]
    within = [j for j in journeys if j.train.at or j.halts[0].first_arrival < stage.horizon]
    if twice := [number for number, count in Counter(j.train.number for j in within).items() if count > 1]:
        raise DeskError("stage-twice", trains=twice)
    _refuse_clashes(stage, within)
    return within


def _booked_stay(train: Train, index: int) -> int | None:
    """None where it starts or ends."""
    call = train.calls[index]
    if call.arrives and call.departs:
        return round((call.departs - call.arrives).total_seconds())
    return None if (index == 0 and not call.arrives) or (index == len(train.calls) - 1 and not call.departs) else 0


def _legs(
    stage: Stage, train: Train, stations: dict[str, Station], sections: dict[tuple[str, str], Section]
) -> Iterator[Leg]:
    if len(train.calls) < 2:
        raise DeskError("stage-short-way", train=train.number)
    for index, (before, call) in enumerate(pairwise(train.calls)):
        if (section := sections.get((before.station, call.station))) is None:
            ends = {"start": name_of(stage, before.station), "end": name_of(stage, call.station)}
            raise DeskError("stage-no-section", train=train.number, **ends)
        run, left, came = call.run, before.departs or before.arrives, call.arrives or call.departs
        if run is None and left and came:
            run = round((came - left).total_seconds())
            run -= stage.start_addition * (_booked_stay(train, index) != 0)
            run -= stage.stop_addition * (_booked_stay(train, index + 1) != 0)
        direction: Direction = "down" if section.start == before.station else "up"
        yield Leg(
            section, direction, stations[before.station], stations[call.station], section.run if run is None else run
        )


def _halt(train: Train, index: int, legs: list[Leg]) -> Halt:
    call, stay, is_last = train.calls[index], _booked_stay(train, index), index == len(legs)
    station = legs[-1].destination if is_last else legs[index].origin
    inward, outward = legs[max(index - 1, 0)].direction, legs[index - is_last].direction
    dwell = max(stay or 0, 0) if call.dwell is None else call.dwell
    must_stop = dwell > 0 or stay is None or inward != outward
    tracks = [t for t in station.tracks if (t.number in call.tracks if call.tracks else t.direction in (None, inward))]
    tracks = [track for track in tracks if (track.length_m or train.length_m or 0) >= (train.length_m or 0)]
    if train.carries_passengers and must_stop and not call.tracks and any(t.platform for t in station.tracks):
        tracks = [track for track in tracks if track.platform]
    starts, ends = index == 0 and stay is None, is_last and stay is None
    return Halt(
        station,
        call,
        legs[index - 1] if index else None,
        inward,
        outward,
        tuple(tracks),
        dwell,
        must_stop,
        not starts,
        not ends,
    )


def _journey(stage: Stage, train: Train, legs: list[Leg]) -> Journey:
    at, codes, first = train.at, [call.station for call in train.calls], 0
    if at:
        code, known = (at.left, codes[:-1]) if isinstance(at, Running) else (at.station, codes)
        if code not in known:
            raise DeskError("stage-off-its-way", train=train.number, station=name_of(stage, code))
        first = codes.index(code)
    cleared, first = legs[first - 1] if first else None, first + isinstance(at, Running)
    halts: list[Halt] = []
    ready = clear = max(seconds(stage, train.ready), 0)  # `clear` follows a run that nothing hinders
    for index in range(first, len(codes)):
        halt = _halt(train, index, legs)
        call = halt.call
        if halts and halt.leg:
            clear += halt.leg.least(stage, halts[-1].must_stop, halt.must_stop)
        elif isinstance(at, Standing):
            halt.arrives, halt.must_stop, halt.leg = False, True, None
            halt.dwell, halt.first_departure, clear = max(seconds(stage, at.since) + halt.dwell, 0), ready, 0
            halt.tracks = halt.station.tracks if at.track is None else (Track(at.track),)
        elif at and halt.leg:
            halt.first_arrival = ready
            clear = max(ready, seconds(stage, at.since) + halt.leg.least(stage, False, halt.must_stop))
        elif halt.arrives:
            halt.first_arrival = clear = max(ready, seconds(stage, call.arrives))
        else:
            halt.first_arrival = clear = max(max(ready, seconds(stage, call.departs)) - halt.dwell, 0)
        if halts and clear >= stage.horizon:
            halt.departs, halt.dwell = False, 0
        if halt.departs and halt.must_stop and (train.carries_passengers or (index == 0 and not call.arrives)):
            halt.first_departure = max(halt.first_departure, seconds(stage, call.departs))
        if halt.must_stop and not halt.tracks:
            raise DeskError("stage-no-track", train=train.number, station=name_of(stage, call.station))
        halts.append(halt)
        if not halt.departs:
            halt.due = seconds(stage, call.arrives or call.departs, clear)
            break
        clear = max(clear + halt.dwell, halt.first_departure)
        halt.due = seconds(stage, call.departs or call.arrives, clear)
    return Journey(train, tuple(halts), cleared)


def _refuse_clashes(stage: Stage, journeys: list[Journey]) -> None:
    """Trains that are said to be where the rules allow only one."""
    for one, other in combinations([journey for journey in journeys if journey.train.at], 2):
        here, there, trains = one.train.at, other.train.at, [one.train.number, other.train.number]
        if isinstance(here, Standing) and isinstance(there, Standing):
            if here.track is not None and (here.station, here.track) == (there.station, there.track):
                raise DeskError(
                    "stage-one-track", trains=trains, station=name_of(stage, here.station), track=here.track
                )
        elif isinstance(here, Running) and isinstance(there, Running):
            leg, theirs = one.halts[0].leg, other.halts[0].leg
            assert leg and theirs
            follows = leg.section.headway is not None and leg.direction == theirs.direction and not here.wrong_line
            if (leg.section, leg.line(here.wrong_line)) == (
                theirs.section,
                theirs.line(there.wrong_line),
            ) and not follows:
                ends = {"start": name_of(stage, leg.section.start), "end": name_of(stage, leg.section.end)}
                raise DeskError("stage-one-section", trains=trains, **ends)
