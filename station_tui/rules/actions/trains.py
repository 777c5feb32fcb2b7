"""A train's facts, its beginning and end, and its mishaps in the section."""

from msgspec.structs import replace

from station_tui.commands.trains import (
    BankerBack,
    Place,
    Release,
    Remark,
    Renumber,
    Resumed,
    Return,
    Stopped,
    TrainFacts,
)
from station_tui.commands.vocabulary import TRAIN_FLAGS
from station_tui.railway.trains import same_train
from station_tui.rules.actions.common import (
    already_working,
    fetch_remainder,
    lift_stops,
    newcomer,
    scheduled,
    spend_orders,
)
from station_tui.rules.case import Case, SettingBack
from station_tui.rules.findings import Impossible, caution, refuse
from station_tui.rules.lines import gives_records
from station_tui.rules.numbering import give_record, hear_record
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Facts, Hold, Leg

# What is true of one departure only, and not of the train when it comes back.
_OF_THE_DEPARTURE = (
    "returns", "banker-returns", "stops-in-section", "to-branch",
    "head-past-signal", "head-past-route-signal", "on-circuit",
)  # fmt: skip


def _merged(old: Facts, new: Facts) -> Facts:
    return Facts(
        new.train_class or old.train_class,
        new.length or old.length,
        old.cars if new.cars is None else new.cars,
        new.returns_as or old.returns_as,
        tuple(flag for flag in TRAIN_FLAGS if flag in old.flags + new.flags),
        new.control or old.control,
    )


@action(TrainFacts)
def note_facts(case: Case, command: TrainFacts) -> Steps:
    state, train = case.state, case.state.find(command.train)
    flags = tuple(flag for flag in TRAIN_FLAGS if getattr(command, flag.replace("-", "_")))
    old = state.facts_of(command.train)
    returns = "returns" in old.flags + flags
    told = Facts(
        command.train_class, command.length, command.cars, command.alias if returns else None, flags, command.control
    )
    facts = _merged(old, told)
    facts = replace(facts, flags=tuple(flag for flag in facts.flags if flag not in command.drop))
    on_ticket = (facts.returns_as, "returns" in facts.flags) != (old.returns_as, "returns" in old.flags)
    if train and not train.departed and state.papers_of(train) and (on_ticket or command.drop):
        raise Impossible("papers-out", article="354", train=train.number)
    if command.alias and not returns and not train:
        raise Impossible("unknown-train", train=command.train)
    name = next((name for name in state.expected if same_train(name, command.train)), command.train)
    yield e.FactsNoted(train.number if train else name, facts, train.visit if train else None)
    if train and command.alias and not returns:
        yield from renumbered(case, replace(train, facts=facts), command.alias)[1]


def renumbered(case: Case, train: Train, number: str) -> tuple[Train, list[e.AnyEvent]]:
    """The train as it is under its new number, with any facts that were noted for that number."""
    if train.outbound:
        raise Impossible("has-left" if train.departed else "renumber-after-offer", train=train.label)
    if (other := case.state.find(number)) and (other.visit != train.visit or number == train.number):
        raise already_working(other)
    facts = train.facts if other else _merged(train.facts, case.state.facts_of(number))
    events: list[e.AnyEvent] = [e.Renumbered(train.visit, train.number, number)]
    if facts != train.facts:
        events.append(e.FactsNoted(number, facts, train.visit))
    return replace(train, number=number, former=train.inbound_number, facts=facts), events


@action(Renumber)
def renumber(case: Case, command: Renumber) -> Steps:
    yield from renumbered(case, case.train(command.train), command.alias)[1]


@action(Remark)
def remark(case: Case, command: Remark) -> Steps:
    train = case.train(command.train)
    yield e.Remarked(train.visit, train.number, command.text)


@action(Place)
def place(case: Case, command: Place) -> Steps:
    train = case.state.find(command.train)
    if not (train and train.standing and train.track is None):
        train = newcomer(case, command.train)
    yield e.Placed(train.visit, train.number, command.track)
    yield from scheduled(train)


@action(Release)
def release(case: Case, command: Release) -> Steps:
    train = case.train(command.train)
    if not train.standing:
        raise Impossible("has-left" if train.departed else "not-arrived", train=train.label)
    if train.outbound:
        raise Impossible("cancel-outgoing-first", article="354", train=train.number)
    yield e.Released(train.visit, train.number)
    yield from spend_orders(case, train)


@action(Return)
def turn_back(case: Case, command: Return) -> Steps:
    train = case.train(command.train)
    if train.inbound and not train.inbound.returning and (train.approaching or case.state.phones_down):
        yield from _back_to_neighbour(case, train, train.inbound, command)
        return
    leg = train.outbound
    if not leg or not train.departed:
        raise Impossible("not-in-section", train=train.label)
    number = command.alias or train.facts.returns_as or train.number.rpartition("/")[2]
    if (other := case.state.find(number)) and other is not train:
        raise already_working(other)
    yield SettingBack(train, leg, case.station.section(leg.line), command)
    flags = tuple(flag for flag in train.facts.flags if flag not in _OF_THE_DEPARTURE)
    facts = replace(train.facts, flags=flags, returns_as=None, train_class=case.class_of(train))
    back = Leg(leg.line, leg.method, wrong=":" in leg.line and not leg.wrong, record=leg.record, returning=True)
    yield e.TurnedBack(train.visit, train.number, case.seq, number, back, facts)
    for hold in case.state.holds:
        if hold.kind in ("stopped", "fouled") and hold.train == train.number:
            # It protects the line until the train is in, under whatever number it now runs.
            yield e.HoldLifted(hold)
            yield e.HoldPlaced(replace(hold, train=number, visit=case.seq))
    yield from spend_orders(case, train)


def _back_to_neighbour(case: Case, train: Train, leg: Leg, command: Return) -> Steps:
    if train.outbound:
        raise Impossible("cancel-outgoing-first", article="354", train=train.number)
    if leg.method == "telephone" and not case.state.phones_down and command.record is None:
        yield refuse("return-record", article="322", train=train.inbound_number)
    yield caution("back-at-neighbour", train=train.inbound_number)
    yield from hear_record(command.record, "arrival", leg.line, False, train)
    yield e.TurnedBack(train.visit, train.inbound_number)
    yield from lift_stops(case, train)
    yield from fetch_remainder(case, leg)
    yield from spend_orders(case, train)


@action(BankerBack)
def banker_back(case: Case, command: BankerBack) -> Steps:
    hold = next((h for h in case.state.holds if h.kind == "banker" and same_train(h.train or "", command.train)), None)
    if hold is None:
        raise Impossible("no-banker", train=command.train)
    with_records = gives_records(case.state, case.station.section(hold.line), Leg(hold.line, "telephone"))
    if hold.theirs and with_records and command.record is None:
        yield refuse("banker-record", article="322", train=command.train)
    yield e.HoldLifted(hold)
    if hold.theirs and command.record:
        yield e.RecordNoted(command.record, False, "banker", hold.line, False, hold.train, hold.visit)
    elif with_records and not hold.theirs:
        yield from give_record(case, "banker", hold.line, True, hold.train, hold.visit)


@action(Stopped)
def stopped(case: Case, command: Stopped) -> Steps:
    train = case.train(command.train)
    leg = train.outbound if train.departed else train.inbound
    if leg is None:
        raise Impossible("not-in-section", train=train.label)
    number = train.number if train.departed else train.inbound_number
    holds = [Hold("stopped", leg.line, number, train.visit)]
    if command.fouls:
        beside = [line for line in case.station.section(leg.line).line_ids() if line != leg.line]
        holds += [Hold("fouled", line, number, train.visit) for line in beside]
    yield from (e.HoldPlaced(hold) for hold in holds if hold not in case.state.holds)
    if command.text:
        yield e.Remarked(train.visit, number, command.text)


@action(Resumed)
def resumed(case: Case, command: Resumed) -> Steps:
    if not (lifted := list(lift_stops(case, case.train(command.train)))):
        raise Impossible("not-stopped", train=command.train)
    yield from lifted
