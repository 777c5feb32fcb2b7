"""What is done to a train while it stands here."""

from msgspec.structs import replace

from station_tui.commands.station import Skid
from station_tui.commands.yard import Detach, Detrain, EngineOff, EngineOn, Join, Move, Split
from station_tui.railway.messages import msg, word
from station_tui.railway.station import Track
from station_tui.railway.terms import Flag, OrderKind
from station_tui.rules.actions.common import newcomer, scheduled
from station_tui.rules.actions.station import skids_named, stand_vehicles
from station_tui.rules.actions.trains import merged
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, advise
from station_tui.rules.movements import Coupling, DrawingIn, DrawingOut, Shunting, Skidding, Stabling
from station_tui.rules.registry import Steps, action
from station_tui.rules.settling import end_order
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Vehicles

_OF_THE_ENGINE = (Flag.ELECTRIC, Flag.RADIO_FAILED, Flag.MONITOR_FAILED)


def _standing(case: Case, number: str) -> tuple[Train, Track]:
    """With no route out, and so with no papers either."""
    train = case.train(number)
    if not train.standing:
        raise Impossible("has-left" if train.departed else "not-arrived", train=train.label)
    if train.track is None:
        raise Impossible("track-unknown", 351, train=train.number)
    if train.route_out:
        raise Impossible("route-out-is-set", 354, train=train.number)
    return train, case.station.track(train.track)


@action(Move)
def move(case: Case, command: Move) -> Steps:
    """It holds both tracks, and that end, until `shunt-stop`."""
    train, track = _standing(case, command.train)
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
    whole, track = _standing(case, command.train)
    if whole.moving_from:
        raise Impossible("still-moving", 300, train=whole.number, which=whole.stood_from or "")
    part, old = newcomer(case, command.alias), whole.facts
    for key, taken, had in (("cars", command.cars, old.cars), ("length", command.length, old.length)):
        if taken and had and taken >= had:
            raise Impossible("part-too-large", name=word(key), train=whole.number, whole=had)
    facts = replace(merged(old, part.facts), cars=command.cars, length=command.length or old.length)
    yield e.Placed(part.visit, part.number, track.number)
    yield from scheduled(part)
    yield e.SplitOff(part.visit, part.number, whole.visit, whole.number, command.end)
    yield e.FactsNoted(part.number, facts, part.visit)
    if not case.is_emu(whole):
        yield e.EngineOff(part.visit, part.number)
    cars = old.cars and old.cars - (command.cars or 0)
    yield e.FactsNoted(
        whole.number, replace(old, cars=cars, length=old.length and old.length - (command.length or 0)), whole.visit
    )


@action(Join)
def join(case: Case, command: Join) -> Steps:
    (train, track), (other, other_track) = _standing(case, command.train), _standing(case, command.partner)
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
    yield Coupling(command, track, train)
    yield e.Joined(train.visit, train.number, other.visit, other.number)
    yield e.FactsNoted(train.number, facts, train.visit)
    yield e.Released(other.visit, other.number)
    for held in case.state.orders.values():
        if held.order.kind == OrderKind.ALLOW and held.names(other):
            yield from end_order(held)


@action(Detach)
def detach(case: Case, command: Detach) -> Steps:
    train, track = _standing(case, command.train)
    if track.number in case.state.stabled:
        raise Impossible("track-held", 351, track=track.label, holder=msg("holder.vehicles", track=track.number))
    if train.facts.cars is not None and command.cars > train.facts.cars:
        raise Impossible("part-too-large", name=word("cars"), train=train.number, whole=train.facts.cars)
    yield Stabling(command, track, train)
    yield e.Detached(train.visit, train.number, command.cars)
    yield from stand_vehicles(case, track.number, Vehicles(command.cars, command.secured, command.end))
    if train.facts.cars:
        yield e.FactsNoted(train.number, replace(train.facts, cars=train.facts.cars - command.cars), train.visit)


@action(EngineOff)
def engine_off(case: Case, command: EngineOff) -> Steps:
    train, track = _standing(case, command.train)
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
    train, track = _standing(case, command.train)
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
