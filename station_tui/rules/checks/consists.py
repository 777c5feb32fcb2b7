"""A train's consist list (第248-278条), and keeping the desk's account of cars true."""

from collections import Counter

from station_tui.commands.plan import Consist, Formation
from station_tui.commands.station import Clear, Stable
from station_tui.commands.trains import Release, TrainFacts
from station_tui.commands.yard import EngineOn, Split
from station_tui.formation.cars import ConsistClass
from station_tui.railway.messages import word
from station_tui.railway.places import OnTrack, place_name, track_name
from station_tui.rules.cars import as_it_would_leave, head_of
from station_tui.rules.case import Case
from station_tui.rules.consists import breaches
from station_tui.rules.findings import Objection, advise, refuse
from station_tui.rules.movements import Outbound
from station_tui.rules.registry import Findings, reminder, rule


@rule(248, 249, 250, 251, 252, 253, 254, 257, 258, 259, 260, 261, 262, 263, 271, 274, on=Outbound)
def formed_by_the_rules(case: Case, run: Outbound) -> Findings:
    """A train with a consist list leaves only if the list, in the order of running, has no finding. An order lifts
    those of length and gauge."""
    train, end = run.train, run.section.direction
    if not (consist := as_it_would_leave(case, train, run.leg)):
        return
    is_one_way = len(consist.cars) > 1 and consist.heading.kind != ConsistClass.EMU
    if is_one_way and head_of(case, train) != end:
        yield refuse("list-faces-the-other-way", 274, train=train.number, end=word(end), which=end)
    else:
        yield from (Objection(text, article) for text, article in breaches(case, train, consist))


@rule(274, on=(Consist, TrainFacts))
def figures_come_from_the_list(case: Case, command: Consist | TrainFacts) -> Findings:
    """Once a train's cars are listed, its count changes only with them. So do its length and weight."""
    facts = case.state.facts_of(command.train)
    told = [] if isinstance(command, Consist) else [(command.cars, facts.cars)]
    told += [(command.length, facts.length)] if isinstance(command, TrainFacts) and facts.heading else []
    differs = any(new not in (None, old) for new, old in told) or (isinstance(command, Consist) and facts.heading)
    if differs and (facts.listed or facts.heading):
        yield refuse("figures-come-from-the-list", train=command.train)


@rule(274, on=(Formation, Stable))
def a_car_is_in_one_place(case: Case, command: Formation | Stable) -> Findings:
    """A car's number stands once in a list, and on one track."""
    numbers = Counter(car.number for car in (command.car_list.cars if command.car_list else ()) if car.number)
    yield from (refuse("car-twice", number=number) for number, count in numbers.items() if count > 1)
    itself = case.state.find(command.train) if isinstance(command, Formation) else command.track
    lists = [(track, vehicles.listed) for track, vehicles in case.state.stabled.items() if track != itself]
    lists += [
        (t.track, t.facts.listed) for t in case.state.trains.values() if t.standing and t.track and t is not itself
    ]
    for track, cars in lists:
        if there := [car.number for car in cars if car.number in numbers]:
            yield refuse("car-stands-elsewhere", numbers=there, place=place_name(OnTrack(track)))


@rule(289, on=(Clear, Release, Split, Formation, TrainFacts))
def plan_keeps_its_cars(case: Case, command: Clear | Release | Split | Formation | TrainFacts) -> Findings:
    """While a shunting plan is open, nothing else changes the cars that it works."""
    train = None if isinstance(command, Clear) else case.state.find(command.train)
    if isinstance(command, TrainFacts) and (not train or command.cars in (None, train.facts.cars)):
        return
    for entry, held in case.state.shunts.items():
        if isinstance(command, Clear) and command.track and command.track in held.sheet.tracks:
            yield refuse("track-in-a-plan", track=track_name(command.track), entry=entry)
        elif train and train.visit == held.sheet.visit and held.sheet.track:
            yield refuse("track-in-a-plan", track=track_name(held.sheet.track), entry=entry)


@reminder(274, on=(Release, EngineOn))
def list_is_kept_up(case: Case, command: Release | EngineOn) -> Findings:
    """A list names the engine that takes the train on. Cars that stay are detached before their train is released."""
    facts = case.state.facts_of(command.train)
    if isinstance(command, Release) and facts.listed:
        yield advise("cars-go-with-the-train", train=command.train, count=len(facts.listed))
    elif isinstance(command, EngineOn) and facts.heading:
        yield advise("name-the-engine", train=command.train)
