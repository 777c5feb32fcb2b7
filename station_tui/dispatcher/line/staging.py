"""Putting the stage plan's question: where each train is, what is closed, and what the dispatcher has decided."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from station_tui.dispatcher.line import events as e
from station_tui.dispatcher.line.journeys import Journey, Stop
from station_tui.dispatcher.line.restrictions import Restriction
from station_tui.dispatcher.line.settings import seconds
from station_tui.dispatcher.line.traffic import Traffic
from station_tui.dispatcher.stage import model as m
from station_tui.dispatcher.stage.plan import Plan
from station_tui.dispatcher.stage.ranks import rank_of
from station_tui.railway.messages import Msg, msg
from station_tui.railway.trains import direction_of
from station_tui.working.state import State

# A train of which nothing has been heard for so long, past its time, is left out of the plan, with a note.
GIVEN_UP = timedelta(hours=2)


class Draft(Struct, frozen=True, eq=False):
    """A stage plan, with what it was made from."""

    plan: Plan
    journeys: dict[str, Journey]  # by the name that the plan has for each
    notes: list[Msg]
    decisions: tuple[e.Decision, ...]
    restrictions: tuple[Restriction, ...]


class Question:
    def __init__(
        self, traffic: Traffic, restrictions: Sequence[Restriction], states: Mapping[str, State], now: datetime
    ) -> None:
        """`states` are those of the stations that have a desk."""
        self._traffic, self._layout, self._now = traffic, traffic.layout, now
        self._restrictions = tuple(restrictions)
        layout, rules = traffic.layout, traffic.layout.rules
        self._until = now + timedelta(hours=rules.hours)
        self._decided: dict[int, list[e.Decision]] = {}
        for decision in traffic.decisions:
            self._decided.setdefault(id(traffic.meant_by(decision)), []).append(decision)
        self.journeys: dict[str, Journey] = {}
        self.notes: list[Msg] = []
        self._silent, self._presumed, self._trains = list[str](), list[str](), list[m.Train]()
        self._stations = {code: layout.station(code) for code in layout.points}
        # Trains that are known to be somewhere have their places before those that are only presumed to be.
        for journey in sorted(traffic.journeys, key=lambda journey: (journey.reached is None, journey.begins)):
            self._take(journey, states)
        held = [each for each in restrictions if each.until is None or each.until > now]
        self.stage = m.Stage(
            now,
            tuple(self._stations.values()),
            tuple(layout.sections.values()),
            tuple(self._trains),
            (*self._closures(held), *self._tracks_in_use(states)),
            tuple(
                m.SpeedLimit(each.between, seconds(rules.speed_limit), each.since, each.until, each.line)
                for each in held
                if each.kmh and each.between and layout.ends(*each.between)
            ),
            tuple(self._pins()),
            round(rules.hours * 3600),
            seconds(rules.start),
            seconds(rules.stop),
        )

    def answered(self, plan: Plan) -> Draft:
        lists = (("line.silent", self._silent), ("line.presumed", self._presumed))
        notes = self.notes + [msg(key, trains=trains) for key, trains in lists if trains]
        return Draft(plan, self.journeys, notes, tuple(self._traffic.decisions), self._restrictions)

    def _take(self, journey: Journey, states: Mapping[str, State]) -> None:
        decided, now, index = self._decided.get(id(journey), []), self._now, journey.reached
        if journey.is_over or any(isinstance(each, e.LeftOut) for each in decided):
            return
        last = journey.stops[index or 0]
        delays = (each.until for each in decided if isinstance(each, e.DelayExpected) and each.seen == last.last_seen)
        ready, due = next(delays, None), journey.next_due()
        if index is None and (ready or due or now) > self._until:
            return
        at: m.Standing | m.Running | None = None
        if last.last_seen:
            since = min(last.last_seen, now)
            at = (
                m.Running(last.station, since, last.wrong_line)
                if last.departed
                else m.Standing(last.station, since, last.track)
            )
        elif not ready and journey.source == "timetable" and (due or now) < now:
            index, at = self._presume(journey)
            if index is None:
                return
        is_in_hand = last.is_own_word and not last.departed
        if (
            (last.last_seen or not at)
            and not is_in_hand
            and max(filter(None, (ready, due, last.last_seen)), default=now) < now - GIVEN_UP
        ):
            self._silent.append(journey.number)
            return
        if len(stops := self._ahead(journey, index or 0)) < 2:
            return
        name = journey.number
        while name in self.journeys:
            name += "'"
        self.journeys[name] = journey
        given = next((each.rank for each in decided if isinstance(each, e.Ranked)), None)
        calls = tuple(map(self._call, stops))
        if isinstance(at, m.Standing):
            at = replace(at, track=self._track(at.station, at.track))
        known = (train for stop in stops[:2] if stop.station in states and (train := states[stop.station].find(name)))
        length = next((train.facts.length for train in known), None)
        if not ready and not last.departed and last is journey.stops[0]:
            ready = journey.wanted
        rank = given or rank_of(journey.number, journey.train_class)
        self._trains.append(m.Train(name, calls, rank, at, ready, None, length, journey.is_passenger))

    def _call(self, stop: Stop) -> m.Call:
        dwell = None
        if stop.due_in and stop.due_out and not self._layout.points[stop.station].is_technical:
            dwell = min((stop.due_out - stop.due_in).seconds, seconds(self._layout.rules.dwell))
        return m.Call(stop.station, stop.due_in, stop.due_out, None, dwell, self._track(stop.station, stop.due_track))

    def _track(self, station: str, number: int | None) -> int | None:
        return number if any(track.number == number for track in self._stations[station].tracks) else None

    def _ahead(self, journey: Journey, index: int) -> list[Stop]:
        """A train that no timetable has is taken to run on to the end of the line, once it has a direction."""
        stops = journey.stops
        if journey.source != "stations" or journey.ends_here or (len(stops) < 2 and stops[0].is_own_word):
            return stops[index:]
        way = self._layout.travel(stops[-2].station, stops[-1].station) if stops[1:] else direction_of(journey.number)
        return [*stops[index:], *map(Stop, self._layout.onward(stops[-1].station, way))]

    def _presume(self, journey: Journey) -> tuple[int | None, m.Standing | m.Running | None]:
        """Where a train that nobody has reported would be by its timetable, short of any desk that would have seen it.

        No index means that it has run its course. It is never put where another train leaves it no room.
        """
        points, now = self._layout.points, self._now
        places: list[tuple[int, m.Standing | m.Running]] = []
        for index, (stop, following) in enumerate(pairwise(journey.stops)):
            if points[stop.station].desk or (stop.due or now) > now:
                break
            places.append((index, m.Standing(stop.station, stop.due or now)))
            if points[following.station].desk or (stop.due_out or now) >= now:
                break
            places.append((index, m.Running(stop.station, stop.due_out or now)))
        else:
            if (journey.stops[-1].due or now) <= now:
                return None, None
        if len(places) < 2 or places[-1][1].since < now - GIVEN_UP:
            return 0, None
        for index, place in reversed(places):
            if self._has_room(place, journey.stops[index + 1].station):
                self._presumed.append(journey.number)
                return index, place
        return 0, None

    def _has_room(self, place: m.Standing | m.Running, toward: str) -> bool:
        if isinstance(place, m.Standing):
            there = [t for t in self._trains if t.at and t.calls[isinstance(t.at, m.Running)].station == place.station]
            return len(there) + 1 < len(self._stations[place.station].tracks) or not there
        section = self._layout.section(place.left, toward)
        runs = [(t.calls[0].station, t.calls[1].station) for t in self._trains if isinstance(t.at, m.Running)]
        is_opposed = section.lines == 1 and (toward, place.left) in runs
        return not is_opposed and (section.headway is not None or (place.left, toward) not in runs)

    def _closures(self, held: list[Restriction]) -> Iterator[m.SectionClosure | m.TrackClosure]:
        for each in (each for each in held if each.kmh is None):
            if each.between and self._layout.ends(*each.between):
                line = each.line if self._layout.section(*each.between).lines == 2 else None
                admits = tuple(name for name, j in self.journeys.items() if any(map(j.answers_to, each.admits)))
                yield m.SectionClosure(each.between, each.since, each.until, line, each.single_line, admits)
            elif each.station in self._stations and self._track(each.station, each.track) and each.track:
                yield m.TrackClosure(each.station, each.track, each.since, each.until)

    def _tracks_in_use(self, states: Mapping[str, State]) -> Iterator[m.TrackClosure]:
        """By stabled vehicles, or by a train that is made ready and has nowhere to go yet."""
        taken = [(code, track) for code, state in states.items() for track in state.stabled]
        planned = set(map(id, self.journeys.values()))
        for journey in (each for each in self._traffic.journeys if id(each) not in planned and not each.is_over):
            stop = journey.stops[journey.reached or 0]
            taken += [(stop.station, stop.track)] if stop.is_own_word and stop.track and not stop.departed else []
        for code, track in dict.fromkeys(taken):
            if code in self._stations and self._track(code, track):
                yield m.TrackClosure(code, track, self._now)

    def _pins(self) -> Iterator[m.Pin]:
        ahead = {train.number: [call.station for call in train.calls] for train in self._trains}
        for name, journey in self.journeys.items():
            for pin in self._decided.get(id(journey), []):
                if not isinstance(pin, e.Pinned) or pin.station not in ahead[name]:
                    continue
                if pin.arrives or pin.departs:
                    yield m.TimePin(name, pin.station, pin.arrives, pin.departs)
                if pin.track:
                    yield m.TrackPin(name, pin.station, pin.track)
                onward = ahead[name][ahead[name].index(pin.station) + 1 :][:1]
                for other, its in self.journeys.items() if pin.before and onward else ():
                    if pin.before and its.answers_to(pin.before) and {pin.station, *onward} <= set(ahead[other]):
                        yield m.OrderPin(name, other, (pin.station, onward[0]))
                        break
