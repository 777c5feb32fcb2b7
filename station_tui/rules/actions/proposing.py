"""`shunt-propose`: from the cars to set out and pick up, the line that would write the plan. Nothing is recorded."""

from collections.abc import Iterator

from msgspec.structs import replace

from station_tui.commands.car_values import Moves, Pick
from station_tui.commands.parser import write
from station_tui.commands.shunts import ShuntPlan, ShuntPropose
from station_tui.formation.marshalling import Spot, Task, propose
from station_tui.formation.shunts import Cars
from station_tui.railway.messages import msg
from station_tui.rules.actions.common import standing
from station_tui.rules.cars import as_it_would_leave, cars_from, checked, head_of, metres, room_on, stabled_from
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible, advise
from station_tui.rules.registry import Steps, action


@action(ShuntPropose)
def shunt_propose(case: Case, command: ShuntPropose) -> Steps:
    plan = proposal(case, command)
    yield advise("proposal", count=len(plan.moves.hooks), line=msg("command.line", line=write(plan)))


def proposal(case: Case, command: ShuntPropose) -> ShuntPlan:
    task = task_for(case, command)
    train = case.train(command.train)
    if not (hooks := propose(task)):
        raise Impossible("no-proposal" if hooks is None else "already-so", train=train.number)
    return ShuntPlan(Moves(tuple(hooks)), command.end or head_of(case, train), train=train.number)


def task_for(case: Case, command: ShuntPropose) -> Task:
    """A train's cars are counted from its head, and a track's from the working end."""
    train, track = standing(case, command.train)
    head, own = head_of(case, train), track.number
    end = command.end or head
    stacks, goes_to = {own: cars_from(case, train, end)}, dict[Spot, int]()
    for pick in command.set_out.picks if command.set_out else ():
        if not pick.track or pick.track == own:
            raise Impossible("set-out-where", cars=str(pick))
        stacks.setdefault(pick.track, stabled_from(case, pick.track, end))
        places = _places(pick, cars_from(case, train, head))
        goes_to |= {(own, place if end == head else len(stacks[own]) - 1 - place): pick.track for place in places}
    for pick in command.pick_up.picks if command.pick_up else ():
        holding = (n for n, there in case.state.stabled.items() if any(c.number == pick.number for c in there.listed))
        siding = pick.track or (next(holding, None) if pick.number else None)
        if not siding or siding == own:
            raise Impossible("pick-up-where", cars=str(pick))
        cars = stacks.setdefault(siding, stabled_from(case, siding, end))
        goes_to |= {(siding, place): own for place in _places(pick, cars)}
    consist = as_it_would_leave(case, train, train.outbound)

    def findings(cars: Cars) -> list[bool]:
        if not consist or not all(car.type for car in cars):
            return []
        found = checked(replace(consist, cars=cars if end == head else cars[::-1]), case.car_tables).findings
        return [bool(finding.positions) for finding in found if not finding.lifted_by]

    room = {
        number: max(
            room_on(case, number, train if number == own else case.state.stabled.get(number)), metres(case, cars)
        )
        for number, cars in stacks.items()
    }
    return Task(own, stacks, goes_to, room, lambda cars: metres(case, cars), findings)


def _places(pick: Pick, cars: Cars) -> Iterator[int]:
    numbered = [place for place, car in enumerate(cars) if car.number == pick.number]
    if not (numbered if pick.number else pick.last <= len(cars)):
        raise Impossible("no-such-cars", cars=str(pick), count=len(cars))
    yield from numbered if pick.number else range(pick.first - 1, pick.last)
