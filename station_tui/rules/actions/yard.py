"""What is done to a train while it stands here."""

from msgspec.structs import replace

from station_tui.commands.station import Skid
from station_tui.commands.yard import Attach, Detach, Detrain, EngineOff, EngineOn, Join, Move, Split
from station_tui.formation.cars import METRES_PER_HC, Car
from station_tui.railway.messages import msg, word
from station_tui.railway.terms import Flag, OrderKind
from station_tui.rules.actions.common import newcomer, scheduled, standing
from station_tui.rules.actions.trains import merged
from station_tui.rules.cars import as_vehicles, cars_from, head_of, reckoned, stabled_from, with_cars
from station_tui.rules.case import Case
from station_tui.rules.consists import reformed
from station_tui.rules.findings import Impossible, advise
from station_tui.rules.movements import Coupling, DrawingIn, DrawingOut, Shunting, Skidding, Stabling
from station_tui.rules.registry import Steps, action
from station_tui.rules.securing import skids_named, stand_vehicles
from station_tui.rules.settling import end_order
from station_tui.rules.tracks import lies_toward
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Facts

_OF_THE_ENGINE = (Flag.ELECTRIC, Flag.RADIO_FAILED, Flag.MONITOR_FAILED)


@action(Move)
def move(case: Case, command: Move) -> Steps:
    """It holds both tracks, and that end, until `shunt-stop`."""
    train, track = standing(case, command.train)
    if command.track == track.number:
        raise Impossible("already-so")
    yield DrawingOut(command, track, train, command.end)
    yield Shunting(command, command.end)
    yield DrawingIn(command, case.station.track(command.track), train, command.couple)
    yield advise("stop-the-shunt", 300, which=command.end)
    yield e.ShuntingChanged(command.end, True)
    yield e.Moved(train.visit, train.number, command.track, command.end)


@action(Split)
def split(case: Case, command: Split) -> Steps:
    """The new train is the part at that end. It is all that the whole was, and has no engine unless it is an EMU."""
    whole, track = standing(case, command.train)
    if whole.moving_from:
        raise Impossible("still-moving", 300, train=whole.number, which=whole.stood_from or "")
    part, old = newcomer(case, command.alias), whole.facts
    for key, taken, had in (("cars", command.cars, old.cars), ("length", command.length, old.length)):
        if taken and had and taken >= had:
            raise Impossible("part-too-large", name=word(key), train=whole.number, whole=had)
    facts = replace(merged(old, part.facts), cars=command.cars, length=command.length or old.length)
    count = old.cars and old.cars - (command.cars or 0)
    rest = replace(old, cars=count, length=old.length and old.length - (command.length or 0))
    if old.listed:
        if not command.cars:
            raise Impossible("split-how-many", train=whole.number)
        cars, head = cars_from(case, whole, command.end), head_of(case, whole)
        heading = part.facts.heading or (old.heading and replace(old.heading, engines=(), banker=None))
        as_whole = replace(whole, facts=replace(facts, listed=old.listed, cars=old.cars, heading=heading, head=head))
        facts = with_cars(case, as_whole, cars[: command.cars], command.end)
        rest = with_cars(case, whole, cars[command.cars :], command.end)
    yield e.Placed(part.visit, part.number, track.number)
    yield from scheduled(part)
    yield e.SplitOff(part.visit, part.number, whole.visit, whole.number, command.end)
    yield e.FactsNoted(part.number, facts, part.visit)
    if not case.is_emu(whole):
        yield e.EngineOff(part.visit, part.number)
    yield e.FactsNoted(whole.number, rest, whole.visit)


@action(Join)
def join(case: Case, command: Join) -> Steps:
    (train, track), (other, other_track) = standing(case, command.train), standing(case, command.partner)
    if other is train or track != other_track:
        raise Impossible("not-on-one-track", train=train.number, other=other.number, track=track.number)
    if other.outbound:
        raise Impossible("cancel-outgoing-first", 354, train=other.number)
    if other.moving_from:
        raise Impossible("still-moving", 300, train=other.number, which=other.stood_from or "")
    one, two = train.facts, other.facts
    facts = replace(
        merged(two, one),
        cars=(one.cars or 0) + (two.cars or 0) or None,
        length=(one.length or 0) + (two.length or 0) or None,
        # The other's class stays with its passengers or its load.
        train_class=one.train_class or two.train_class,
    )
    if one.listed or two.listed or one.heading or two.heading:
        facts = _joined_lists(case, train, other, facts)
    yield Coupling(command, track, train)
    yield e.Joined(train.visit, train.number, other.visit, other.number)
    yield e.FactsNoted(train.number, facts, train.visit)
    yield e.Released(other.visit, other.number)
    for held in case.state.orders.values():
        if held.order.kind == OrderKind.ALLOW and held.names(other):
            yield from end_order(held)


def _joined_lists(case: Case, train: Train, other: Train, facts: Facts) -> Facts:
    """Every engine that is still coupled counts as the joined train's."""
    head = head_of(case, train)
    parts = (other, train) if lies_toward(case, train, other) == head else (train, other)
    cars = tuple(car for part in parts for car in cars_from(case, part, head))
    heading = train.facts.heading or other.facts.heading
    coupled = (part.facts.heading for part in parts if not part.engine_off)
    engines = tuple(engine for each in coupled if each for engine in each.engines)
    return reckoned(
        case,
        replace(facts, cars=len(cars), listed=cars, head=head, heading=heading and replace(heading, engines=engines)),
    )


@action(Detach)
def detach(case: Case, command: Detach) -> Steps:
    """They join any cars that already stand at that end."""
    train, track = standing(case, command.train)
    end, there = command.end, case.state.stabled.get(track.number)
    if there and (there.cars is None or lies_toward(case, train, there) != end):
        raise Impossible("track-held", 351, track=track.label, holder=msg("holder.vehicles", track=track.number))
    if train.facts.cars is not None and command.cars > train.facts.cars:
        raise Impossible("part-too-large", name=word("cars"), train=train.number, whole=train.facts.cars)
    if command.cars * METRES_PER_HC > track.length_m and not train.facts.cars:
        raise Impossible("too-many-cars", 305, count=command.cars, track=track.label, room=track.length_m)
    cars = cars_from(case, train, end) if train.facts.cars else (Car(),) * command.cars
    left, secured = cars[: command.cars], command.secured or (there.secured if there else None)
    yield Stabling(command, track, train)
    yield e.Detached(train.visit, train.number, command.cars)
    vehicles = as_vehicles(stabled_from(case, track.number, end) + left, end, secured, end)
    yield from stand_vehicles(case, track.number, vehicles)
    if train.facts.cars:
        yield from reformed(case, train, with_cars(case, train, cars[command.cars :], end), left, ())


@action(Attach)
def attach(case: Case, command: Attach) -> Steps:
    """The cars next to it on its own track. Their skids stay until they are entered as taken off (第295条)."""
    train, track = standing(case, command.train)
    if not (there := case.state.stabled.get(track.number)):
        raise Impossible("no-vehicles", track=track.number)
    side, others = lies_toward(case, train, there), [t for t in case.state.trains_at(track.number) if t is not train]
    if not side or any(lies_toward(case, train, other) in (side, None) for other in others):
        raise Impossible("cars-not-next-to-it", 300, train=train.number, track=track.number)
    cars = stabled_from(case, track.number, side)
    if (staying := len(cars) - (command.cars or len(cars))) < 0:
        raise Impossible("no-such-cars", cars=command.cars or 0, count=len(cars))
    facts = with_cars(case, train, cars[staying:] + cars_from(case, train, side), side)
    yield Coupling(command, track, train)
    yield e.Attached(train.visit, train.number, len(cars) - staying)
    rest = as_vehicles(cars[:staying], side, there.secured, side)
    yield e.Stabled(track.number, rest) if staying else e.TrackCleared(track.number)
    for number in case.state.skids_at(track.number):
        yield advise("skid-under-the-train", 295, number=number)
        yield e.SkidSet(number, track.number)
    yield from reformed(case, train, facts, (), cars[staying:])


@action(EngineOff)
def engine_off(case: Case, command: EngineOff) -> Steps:
    train, track = standing(case, command.train)
    if train.engine_off:
        raise Impossible("already-so")
    if not command.secured:
        yield advise("not-secured", 306, track=track.number)
    for number in skids_named(command.secured):
        yield Skidding(Skid(number, track.number), track)
    yield e.EngineOff(train.visit, train.number, command.secured or "")
    yield from (e.SkidSet(number, track.number) for number in skids_named(command.secured))


@action(EngineOn)
def engine_on(case: Case, command: EngineOn) -> Steps:
    train, track = standing(case, command.train)
    if not train.engine_off:
        raise Impossible("has-an-engine", train=train.number)
    flags = tuple(flag for flag in train.facts.flags if flag not in _OF_THE_ENGINE)
    facts = replace(train.facts, flags=(Flag.ELECTRIC, *flags) if command.electric else flags)
    yield Coupling(command, track, replace(train, facts=facts))
    yield e.EngineOn(train.visit, train.number, command.engine or "")
    yield e.FactsNoted(train.number, facts, train.visit)


@action(Detrain)
def detrain(case: Case, command: Detrain) -> Steps:
    train = case.train(command.train)
    if not train.standing:
        raise Impossible("has-left" if train.departed else "not-arrived", train=train.label)
    if train.detrained:
        raise Impossible("already-so")
    yield e.Detrained(train.visit, train.number)
