"""Each move of a shunting plan (第288-306条)."""

from station_tui.formation.cars import CarFlag
from station_tui.railway.messages import msg
from station_tui.railway.places import OnTrack, place_name
from station_tui.railway.trains import opposite
from station_tui.rules.cars import USUAL_CAR_M, metres, room_on
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.movements import Marshalling
from station_tui.rules.registry import Findings, reminder, rule
from station_tui.rules.shunts import DANGEROUS, bars_loose_shunting, needs_care


@rule(288, on=Marshalling)
def cars_are_there(case: Case, shunt: Marshalling) -> Findings:
    """A move takes no more cars than stand on the track, and leaves no more than the engine has."""
    move = shunt.move
    if move.is_short and move.hook.takes:
        yield refuse("track-has-fewer", move=move.number, track=shunt.track.label, count=len(move.moved))
    elif move.is_short:
        yield refuse("engine-has-fewer", move=move.number, count=len(move.moved))


@rule(305, on=Marshalling)
def cars_have_room(case: Case, shunt: Marshalling) -> Findings:
    """What is left on a track stands inside its fouling points, beside all else that is there."""
    move, track = shunt.move, shunt.track
    cars = move.stacks[track.number]
    if move.hook.takes or metres(case, cars, USUAL_CAR_M) <= metres(case, shunt.found, USUAL_CAR_M):
        return
    room = room_on(case, track.number, shunt.train if shunt.is_at_the_train else case.state.stabled.get(track.number))
    if (length := metres(case, cars)) > room:
        yield refuse("no-room-for-the-move", move=move.number, track=track.label, length=round(length), room=int(room))
    elif metres(case, cars, USUAL_CAR_M) > room:
        yield advise("may-not-fit", count=len(cars), track=track.label, room=int(room))


@rule(293, on=Marshalling)
def engine_has_wires(case: Case, shunt: Marshalling) -> Findings:
    """An electric engine shunts only on tracks that have wires."""
    if shunt.sheet.electric and not shunt.track.electrified:
        yield refuse("no-wires-to-shunt", move=shunt.move.number, place=place_name(OnTrack(shunt.track.number)))


@rule(294, on=Marshalling)
def loose_shunting(case: Case, shunt: Marshalling) -> Findings:
    """No barred car is loose-shunted (溜放), and no car toward passengers, explosives or gas. At an intermediate
    station it is only done on a siding with a trap at its far end."""
    move, track = shunt.move, shunt.track
    if not move.hook.loose:
        return
    standing = move.stacks[track.number][len(move.moved) :]
    trains = case.state.trains_at(track.number)
    standing += tuple(car for train in trains for car in train.facts.listed)
    is_open = track.main or track.receiving or opposite(shunt.sheet.end) not in track.traps
    bars = {
        "cause.loose-never": not case.station.rulebook.loose_shunting,
        "cause.loose-taking": move.hook.takes,
        "cause.loose-car": bars_loose_shunting(case, move.moved) or any(CarFlag.PEOPLE in c.flags for c in move.moved),
        "cause.loose-toward": any(car.goods in DANGEROUS or CarFlag.PEOPLE in car.flags for car in standing)
        or any(map(case.is_passenger, trains)),
        "cause.loose-track": case.station.station.kind == "intermediate" and is_open,
    }
    yield from (refuse("no-loose-shunting", move=move.number, cause=msg(cause)) for cause, bar in bars.items() if bar)
    yield advise("before-loose-shunting")


@reminder(293, on=Marshalling)
def shunted_with_care(case: Case, shunt: Marshalling) -> Findings:
    """Passengers, explosives, gas and loads outside the gauge are moved at 15 km/h, and not while people board."""
    has_passengers = shunt.train and shunt.is_at_the_train and case.is_passenger(shunt.train)
    if has_passengers or needs_care(case, shunt.move.moved):
        yield advise("shunt-slowly")
