"""A train's consist list (运统1), and the figures that stand for one."""

import math

from msgspec.structs import replace

from station_tui.commands.plan import Consist, Formation
from station_tui.formation.cars import METRES_PER_HC, Car, ConsistClass, Heading
from station_tui.railway.terms import Flag
from station_tui.railway.trains import PASSENGER_CLASSES, TrainClass, opposite, same_train
from station_tui.rules.cars import USUAL_ENGINE_HC, checked, head_of, reckoned
from station_tui.rules.case import Case
from station_tui.rules.consists import foreseen
from station_tui.rules.findings import Advice, Impossible, advise
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.state import Train

_KINDS = {
    **dict.fromkeys(PASSENGER_CLASSES, ConsistClass.PASSENGER),
    TrainClass.EMU: ConsistClass.EMU,
    TrainClass.LIGHT_ENGINE: ConsistClass.LIGHT_ENGINE,
}


@action(Formation)
def formation(case: Case, command: Formation) -> Steps:
    """A list may come before its train does. Whatever is not given stays as it was."""
    state, known = case.state, case.state.find(command.train)
    name = next((name for name in state.expected if same_train(name, command.train)), command.train)
    train = known or Train(0, name, case.at, state.facts_of(name))
    old = train.facts
    if train.departed:
        raise Impossible("has-left", train=train.label)
    if command.car_list is None and not (old.listed or old.heading or case.class_of(train) == TrainClass.LIGHT_ENGINE):
        raise Impossible("no-list-yet", train=train.number)
    cars, head = command.car_list.cars if command.car_list else old.listed, command.end or old.head
    if command.turned:
        cars, head = cars[::-1], command.end or opposite(head_of(case, train))
    elif command.car_list and train.standing and train.outbound:
        head = command.end or case.station.end_of(train.outbound.line)
    heading = _heading(case, train, command)
    electric = any(map(case.car_tables.is_electric, (*heading.engines, heading.banker or "")))
    flags = tuple(flag for flag in Flag if flag in old.flags or (electric and flag == Flag.ELECTRIC))
    facts = reckoned(case, replace(old, listed=cars, heading=heading, head=head, flags=flags))
    assert facts.consist
    yield advise("list-totals", cars=len(cars), weight=facts.weight or 0, hc=f"{facts.hc:g}", length=facts.length or 0)
    yield from foreseen(case, replace(train, facts=facts))
    yield from (Advice(prompt.text, prompt.article) for prompt in checked(facts.consist, case.car_tables).prompts)
    yield e.FactsNoted(train.number, facts, known.visit if known else None)


def _heading(case: Case, train: Train, command: Formation) -> Heading:
    heading = command.heading.heading if command.heading else train.facts.heading or Heading()
    kind = _KINDS.get(case.class_of(train) or TrainClass.FREIGHT, ConsistClass.FREIGHT)
    return replace(
        heading,
        kind=kind if heading.kind == ConsistClass.FREIGHT else heading.kind,
        engines=command.engines or heading.engines,
        speed_kmh=command.kmh or heading.speed_kmh,
        gradient=command.gradient or heading.gradient,
    )


@action(Consist)
def consist(case: Case, command: Consist) -> Steps:
    train = case.train(command.train)
    yield e.ConsistNoted(train.visit, train.number, command.detached, command.attached, command.hc, command.weight)
    facts = train.facts
    if command.hc:
        engines = sum(case.car_tables.hc(Car(name)) for name in command.engines) or USUAL_ENGINE_HC
        length = math.ceil(round((command.hc + engines) * METRES_PER_HC, 2))
        told = replace(facts, length=length, reckoned=True)
        # A length that is known gets shorter only when cars came off.
        facts = told if command.detached or told.needs_m > facts.needs_m else facts
    # An engine that takes cars needs an order, so for an engine the count is kept.
    if (command.attached or command.detached) and case.class_of(train) == TrainClass.LIGHT_ENGINE:
        facts = replace(facts, cars=max((facts.cars or 0) + sum(command.attached) - sum(command.detached), 0))
    if facts != train.facts:
        yield e.FactsNoted(train.number, facts, train.visit)
