"""A train's facts, and its beginning and end."""

from datetime import timedelta

from msgspec.structs import replace

from station_tui.commands.trains import Place, Release, Remark, Renumber, TrainFacts
from station_tui.railway.terms import Flag, HoldKind, Method
from station_tui.railway.trains import same_train
from station_tui.rules.actions.common import already_working, newcomer, scheduled, spend_orders
from station_tui.rules.actions.receiving import their_banker
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, advise
from station_tui.rules.movements import Placing
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Facts, Hold

# For so long, word of a banker is about the train that has gone, not the next one of its number.
JUST_SENT = timedelta(hours=1)


def merged(old: Facts, new: Facts) -> Facts:
    measured = new if new.listed or new.heading else old
    return replace(
        measured,
        train_class=new.train_class or old.train_class,
        length=new.length or old.length,
        reckoned=new.reckoned if new.length not in (None, old.length) else old.reckoned or new.reckoned,
        cars=old.cars if new.cars is None else new.cars,
        returns_as=new.returns_as or old.returns_as,
        flags=tuple(flag for flag in Flag if flag in old.flags + new.flags),
        control=new.control or old.control,
    )


@action(TrainFacts)
def note_facts(case: Case, command: TrainFacts) -> Steps:
    state, train = case.state, case.state.find(command.train)
    flags = tuple(flag for flag in Flag if getattr(command, flag.replace("-", "_")))
    old = state.facts_of(command.train)
    returns = Flag.RETURNS in old.flags + flags
    told = Facts(
        command.train_class, command.length, command.cars, command.alias if returns else None, flags, command.control
    )
    facts = merged(old, told)
    facts = replace(facts, flags=tuple(flag for flag in facts.flags if flag not in command.drop))
    on_ticket = (facts.returns_as, Flag.RETURNS in facts.flags) != (old.returns_as, Flag.RETURNS in old.flags)
    if train and not train.departed and state.papers_of(train) and (on_ticket or command.drop):
        raise Impossible("papers-out", 354, train=train.number)
    if command.alias and not returns and not train:
        raise Impossible("unknown-train", train=command.train)
    if command.banker_returns and not train and (banker := _banker_of_one_gone(case, command.train)):
        yield advise("banker-still-out", 321, train=command.train)
        yield e.HoldPlaced(banker)
        return
    name = next((name for name in state.expected if same_train(name, command.train)), command.train)
    yield e.FactsNoted(train.number if train else name, facts, train.visit if train else None)
    # Under telephone block it may be the neighbour's banker that is meant, so that line is held for it too.
    if (
        command.banker_returns
        and train
        and train.inbound
        and not train.outbound
        and train.inbound.method == Method.TELEPHONE
    ):
        yield advise("their-banker", 321, train=train.inbound_number)
        yield their_banker(train, train.inbound)
    if train and command.alias and not returns:
        yield from renumbered(case, replace(train, facts=facts), command.alias)[1]


def _banker_of_one_gone(case: Case, number: str) -> Hold | None:
    for name, line in case.state.lines.items():
        if (sent := line.last_sent) and same_train(sent.train, number) and case.at - sent.at < JUST_SENT:
            return Hold(HoldKind.BANKER, name, sent.train, sent.visit)
    return None


def renumbered(case: Case, train: Train, number: str) -> tuple[Train, list[e.AnyEvent]]:
    """The train as it is under its new number, with any facts that were noted for that number."""
    if train.outbound:
        raise Impossible("has-left" if train.departed else "renumber-after-offer", train=train.label)
    if (other := case.state.find(number)) and (other.visit != train.visit or number == train.number):
        raise already_working(other)
    facts = train.facts if other else merged(train.facts, case.state.facts_of(number))
    events: list[e.AnyEvent] = [e.Renumbered(train.visit, train.number, number)]
    if facts != train.facts:
        events.append(e.FactsNoted(number, facts, train.visit))
    return replace(
        train, number=number, former=train.inbound_number, numbers=(*train.numbers, train.number), facts=facts
    ), events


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
    yield Placing(command, case.station.track(command.track), train)
    yield e.Placed(train.visit, train.number, command.track)
    yield from scheduled(train)


@action(Release)
def release(case: Case, command: Release) -> Steps:
    train = case.train(command.train)
    if not train.standing:
        raise Impossible("has-left" if train.departed else "not-arrived", train=train.label)
    if train.outbound:
        raise Impossible("cancel-outgoing-first", 354, train=train.number)
    if train.moving_from:
        raise Impossible("still-moving", 300, train=train.number, which=train.stood_from or "")
    yield e.Released(train.visit, train.number)
    yield from spend_orders(case, train)
