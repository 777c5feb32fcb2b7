"""What stands on the station's tracks, and the routes and shunts over its ends."""

from collections.abc import Iterator

from station_tui.commands.registry import Command
from station_tui.railway.messages import Msg, msg, word
from station_tui.railway.places import AtEnd, OnTrack, Place, track_name
from station_tui.railway.station import RoutePattern
from station_tui.railway.terms import Guide, HoldKind
from station_tui.rules.case import Case
from station_tui.rules.findings import Objection, refuse
from station_tui.rules.gate.protection import Protection
from station_tui.rules.lines import describe_hold
from station_tui.rules.movements import (
    Dispatch,
    DrawingOut,
    Movement,
    Overrunning,
    Passage,
    Reception,
    Shunting,
    Working,
)
from station_tui.rules.tracks import came_from, free_tracks, may_be_led_in, overhangs, passage
from station_tui.working.state import SkidInUse, Train
from station_tui.working.things import Hold, Vehicles


def _track_held(case: Case, move: Movement, track: int, holder: Msg) -> Objection:
    if isinstance(move, Dispatch | DrawingOut):
        return refuse("way-out-blocked", track=track_name(track), holder=holder)
    if isinstance(move, Reception):
        if not (free := free_tracks(case)):
            if not may_be_led_in(case, move.train):
                return refuse("station-full", 357, train=move.train.number)
            return refuse("must-be-led-in", 357, train=move.train.number, track=track)
        if move.route.guide == Guide.PILOT:
            return refuse("tracks-are-free", 357, tracks=[each.label for each in free])
    return refuse("track-held", track=track_name(track), holder=holder)


class Standing(Protection, frozen=True):
    """A train stands on the track, or is still being moved off it."""

    track: int
    train: Train

    def objection(self, case: Case, move: Movement) -> Objection:
        if self.train.track != self.track:
            holder = msg("holder.moving", train=self.train.number, which=self.train.stood_from or "")
            return refuse("track-held", track=track_name(self.track), holder=holder)
        return _track_held(case, move, self.track, msg("holder.standing", train=self.train.number))


class Stray(Protection, frozen=True):
    """A train came in without a route, and may stand on any track."""

    train: Train

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("track-unknown", train=self.train.number)


class Stabled(Protection, frozen=True):
    """Vehicles stand on the track (停留车)."""

    track: int
    vehicles: Vehicles

    def objection(self, case: Case, move: Movement) -> Objection:
        return _track_held(case, move, self.track, msg("holder.vehicles", track=self.track))


class Planned(Protection, frozen=True):
    """An open shunting plan (调车作业计划) works the track, so its cars may be anywhere."""

    track: int
    entry: int

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("track-in-a-plan", track=track_name(self.track), entry=self.entry)


class Skid(Protection, frozen=True):
    """A skid (铁鞋) lies on the track."""

    number: int
    skid: SkidInUse

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("skid-on-track", number=self.number, track=track_name(self.skid.track))


class ByRoute(Protection, frozen=True):
    route: Passage

    @property
    def holder(self) -> Msg:
        key = "holder.routed-out" if isinstance(self.route, Dispatch) else "holder.routed"
        return msg(key, train=self.route.train.number)

    def objection(self, case: Case, move: Movement) -> Objection:
        if isinstance(move, Working):
            return refuse("equipment-in-use", move.needs_room, holder=self.holder)
        if isinstance(move, Shunting):
            article = 301 if isinstance(self, Overlap) else move.needs_room
            return refuse("route-in-the-way", article, end=word(move.end), holder=self.holder)
        if isinstance(move, Passage) and (isinstance(move, Overrunning) or isinstance(self, Overlap)):
            incoming = move if isinstance(move, Overrunning) else self.route
            key = "steep-approach" if incoming.section.steep_approach else "weak-train"
            return refuse(key, 353, train=incoming.train.number, track=incoming.track.label, holder=self.holder)
        if isinstance(self.place, OnTrack):
            return refuse("track-held", move.needs_room, track=self.route.track.label, holder=self.holder)
        return refuse("route-conflict", holder=self.holder)


class RoutedTrack(ByRoute, frozen=True):
    """A route (进路) is set into the track, or out of it."""


class RoutedEnd(ByRoute, frozen=True):
    """A route is set over this end."""


class Overlap(ByRoute, frozen=True):
    """A train is routed in from the other end onto a track without a trap (隔开设备), and may overrun."""


class ListedRoute(ByRoute, frozen=True):
    """A route is set that the station file lists as conflicting with one at this end."""

    excluded: RoutePattern

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("listed-conflict", holder=self.holder)


class ShuntingHere(Protection, frozen=True):
    """Shunting goes on at this end, or a plan that works from it has been given out."""

    end: AtEnd

    def objection(self, case: Case, move: Movement) -> Objection:
        article = 301 if isinstance(move, Overrunning) else None
        return refuse("shunting", article, end=word(self.end.end), which=self.end.end)


class ShuntIsOut(Protection, frozen=True):
    """Our shunt is out past the station limit, and comes back over this end."""

    end: AtEnd
    hold: Hold

    def objection(self, case: Case, move: Movement) -> Objection:
        article = 301 if isinstance(move, Overrunning) else None
        return refuse("shunt-is-out", article, end=word(self.end.end), holder=describe_hold(self.hold))


class Tail(Protection, frozen=True):
    """The tail of an overlength train stands past the fouling point (警冲标) at this end."""

    train: Train

    def objection(self, case: Case, move: Movement) -> Objection:
        return refuse("stop-outside", train=move.who.number if move.who else "…", other=self.train.number)


def on_tracks(case: Case, place: Place) -> Iterator[Protection]:
    if not isinstance(place, OnTrack):
        return
    state, number = case.state, place.number
    for train in state.trains.values():
        if train.standing and number in (train.track, train.moving_from):
            yield Standing(place, number, train)
        elif train.standing and train.track is None:
            yield Stray(place, train)
    if number in state.stabled:
        yield Stabled(place, number, state.stabled[number])
    yield from (Planned(place, number, entry) for entry, held in state.shunts.items() if number in held.sheet.tracks)
    yield from (Skid(place, skid, state.skids[skid]) for skid in state.skids_at(number))


def matches(pattern: RoutePattern, route: Passage) -> bool:
    return (
        (pattern.move == "in") == isinstance(route, Reception)
        and pattern.section == route.section.to
        and (not pattern.tracks or route.track.number in pattern.tracks)
    )


def _routes_set(case: Case) -> Iterator[Passage]:
    for train in case.state.trains.values():
        if train.inbound and train.route_in:
            yield passage(Reception, case, train, train.inbound, train.route_in, Command())
        if train.outbound and train.route_out:
            yield passage(Dispatch, case, train, train.outbound, train.route_out, Command())


def routes(case: Case, place: Place) -> Iterator[Protection]:
    for route in _routes_set(case) if isinstance(place, OnTrack | AtEnd) else ():
        if place in route.places:
            yield (RoutedTrack if isinstance(place, OnTrack) else RoutedEnd)(place, route)
        elif place == AtEnd(route.far_end) and isinstance(route, Reception) and route.far_end not in route.track.traps:
            yield Overlap(place, route)
        for pair in (conflict.routes for conflict in case.station.conflicts):
            for one, other in (pair, pair[::-1]):
                if matches(one, route) and place == AtEnd(case.station.section(other.section).direction):
                    yield ListedRoute(place, route, other)


def at_the_ends(case: Case, place: Place) -> Iterator[Protection]:
    if not isinstance(place, AtEnd):
        return
    state, station = case.state, case.station
    if place.end in state.shunted_ends:
        yield ShuntingHere(place, place)
    for hold in state.holds:
        is_our_shunt = hold.kind in (HoldKind.SHUNT, HoldKind.FOLLOW) and not hold.theirs
        if is_our_shunt and station.end_of(hold.line) == place.end:
            yield ShuntIsOut(place, place, hold)
    for train in state.trains.values():
        if (
            train.standing
            and train.track
            and came_from(case, train) == place.end
            and overhangs(case, train, train.track)
        ):
            yield Tail(place, train)
