"""The general engine: its check, and its solvers against brute force."""

import json
import subprocess
import sys
from itertools import count
from random import Random

import msgspec
import pytest
from msgspec.structs import replace

from station_tui.dispatcher.planner import record
from station_tui.dispatcher.planner.check import faults
from station_tui.dispatcher.planner.problem import Event, Operation, Problem, Solution, Term, Use, read_problem
from station_tui.dispatcher.planner.search import Search, has_cp_sat
from station_tui.railway.messages import DeskError

needs_cp_sat = pytest.mark.skipif(not has_cp_sat(), reason="needs the planner extra")


@pytest.fixture
def without_ortools(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    assert not has_cp_sat()


def chain(*steps):
    """Each step is an operation's fields. An operation that holds nothing ends the train."""
    return (*(Operation((index,), **step) for index, step in enumerate(steps, 1)), Operation(()))


def holding(name, seconds=10, **use):
    return {"resources": (Use(name, **use),), "min_duration": seconds}


def solution(*events, cost=0):
    return Solution(cost, tuple(Event(*event) for event in events))


def pair(one, other=None):
    return Problem((chain(one), chain(other or one)), ())


def one_after_the_other(second_starts, second_ends):
    return solution(*sorted([(0, 0, 0), (10, 0, 1), (second_starts, 1, 0), (second_ends, 1, 1)]))


FOLLOWING = holding("a", way="down", follow_time=3, release_time=9, shared=True)


@pytest.mark.parametrize(
    ("problem", "right", "wrong"),
    [
        (pair(holding("a")), (10, 20), (9, 20)),
        (pair(holding("a", release_time=5)), (15, 25), (14, 25)),
        (pair(holding("a", way="down", follow_time=2, release_time=9)), (12, 22), (11, 22)),
        (pair(FOLLOWING), (3, 13), (2, 13)),
        (pair(FOLLOWING, FOLLOWING | {"min_duration": 1}), (3, 13), (3, 12)),
        (pair(FOLLOWING, FOLLOWING | {"min_duration": 1}), (3, 13), (3, 5)),
        (pair(FOLLOWING, holding("a", way="up", shared=True)), (19, 29), (18, 29)),
        (pair(holding("a", instant=True, release_time=4)), (4, 14), (3, 14)),
        (pair(holding("a"), holding("b") | {"start_lb": 5}), (5, 15), (4, 15)),
        (pair(holding("a"), holding("b") | {"start_ub": 5}), (5, 15), (6, 16)),
        (pair(holding("a"), holding("b")), (5, 15), (5, 14)),
        (pair(holding("a"), holding("b") | {"max_duration": 12}), (5, 17), (5, 18)),
        (pair(holding("a"), holding("b") | {"barred": ((15, 30),)}), (5, 15), (5, 16)),
        (pair(holding("a"), holding("b") | {"barred": ((15, 30),)}), (30, 40), (29, 40)),
    ],
)
def test_the_check_finds_each_fault_and_allows_its_twin(problem, right, wrong):
    assert list(faults(problem, one_after_the_other(*right))) == []
    assert len(list(faults(problem, one_after_the_other(*wrong)))) == 1


def test_the_check_holds_trains_to_their_turns():
    for turns, count_of_faults in (((1, 2), 0), ((2, 1), 1)):
        problem = pair(*(holding("a", turn=turn) for turn in turns))
        assert len(list(faults(problem, one_after_the_other(50, 60)))) == count_of_faults


def test_the_check_finds_faults_of_form():
    problem = Problem((chain(holding("a"), holding("b", 0)),), (Term(0, 2, 10, 2, 7),))
    for events, cost, fault in [
        ([(0, 0, 0), (10, 0, 1), (11, 0, 2)], 9, None),
        ([(0, 0, 0), (10, 0, 1), (10, 0, 2)], 0, "costs 7"),
        ([(0, 0, 0), (10, 0, 1)], 0, "does not run"),
        ([(10, 0, 1), (10, 0, 2)], 7, "does not run"),
        ([(0, 0, 0), (10, 0, 2)], 7, "does not lead"),
        ([(0, 0, 0), (12, 0, 1), (10, 0, 2)], 7, "time order"),
    ]:
        found = " ".join(faults(problem, solution(*events, cost=cost)))
        assert fault in found if fault else not found


def facing():
    start = {"start_ub": 0}
    return Problem((chain(holding("a") | start, holding("b")), chain(holding("b") | start, holding("a"))), ())


def test_two_trains_cannot_swap_places_within_a_second():
    swap = solution((0, 0, 0), (0, 1, 0), (10, 0, 1), (10, 1, 1), (20, 0, 2), (20, 1, 2))
    assert list(faults(facing(), swap))


def tiny(seed):
    """Any shape of the format: branches of unequal length, several resources, bounds and both kinds of cost."""
    random, trains, terms = Random(seed), [], []
    for train in range(random.choice((2, 3))):
        size, operations = random.choice((3, 4)), []
        for number in range(size):
            later = range(number + 1, size)
            names = random.sample("abc", random.choice((0, 1, 1, 1, 2))) if later or random.random() < 0.1 else ()
            operations.append(
                Operation(
                    tuple(sorted({*later[:1], *random.sample(later, min(len(later), random.random() < 0.4))})),
                    start_lb=random.choice((0, 0, 3, 8)),
                    start_ub=random.choice((None,) * 7 + (9,)),
                    min_duration=random.choice((0, 2, 5)),
                    resources=tuple(Use(name, random.choice((0, 0, 2))) for name in names),
                )
            )
        trains.append(tuple(operations))
        terms.append(Term(train, size - 1, random.randrange(10), random.randint(1, 3)))
        terms.append(
            Term(train, random.randrange(size), random.randrange(10), random.randrange(2), random.randrange(9))
        )
    return Problem(tuple(trains), tuple(terms))


def brute_force(problem):
    """Tries every order of events, each as early as it can be."""
    known = {}

    def rest(now, doing, released):
        moves = [
            (train, number)
            for train, state in enumerate(doing)
            for number in (problem.trains[train][state[0]].successors if state else (0,))
        ]
        if (key := (now, doing, released)) not in known:
            costs = [after(now, doing, released, *move) for move in moves] or [0]
            known[key] = min((cost for cost in costs if cost is not None), default=None)
        return known[key]

    def after(now, doing, released, train, number):
        operation, before = problem.trains[train][number], doing[train] and problem.trains[train][doing[train][0]]
        wanted = {use.resource for use in operation.resources}
        others = [problem.trains[t][state[0]] for t, state in enumerate(doing) if state and t != train]
        if wanted & {use.resource for other in others for use in other.resources}:
            return None
        waits = [until for name, holder, until in released if name in wanted and holder != train]
        time = max(now, operation.start_lb, doing[train][1] if before else 0, *waits)
        if operation.start_ub is not None and time > operation.start_ub:
            return None
        released |= {(use.resource, train, time + use.release_time) for use in (before.resources if before else ())}
        doing = (*doing[:train], (number, time + operation.min_duration), *doing[train + 1 :])
        doing = tuple(state and (state[0], max(state[1], time)) for state in doing)
        cost = rest(time, doing, frozenset(each for each in released if each[2] > time))
        terms = [t for t in problem.objective if (t.train, t.operation) == (train, number) and time >= t.threshold]
        return None if cost is None else cost + sum(t.coeff * (time - t.threshold) + t.increment for t in terms)

    return rest(0, (None,) * len(problem.trains), frozenset())


def solved(problem, ticks, **options):
    """The clock moves only when it is read, so no test depends on the machine's speed."""
    search = Search(problem, ticks, clock=count().__next__, **options)
    return search.begin() and search.improve()


@needs_cp_sat
def test_cp_sat_finds_the_optimum_or_that_there_is_none(monkeypatch):
    monkeypatch.setattr("station_tui.dispatcher.planner.search._POLL_SECONDS", 0.002)
    best = {seed: brute_force(tiny(seed)) for seed in range(60)}
    assert {seed: (found := solved(tiny(seed), 10**9)) and found.objective_value for seed in best} == best
    assert 0 < list(best.values()).count(None) < 20


def test_without_ortools_nearly_every_optimum_is_found(without_ortools):
    best = {seed: cost for seed in range(60) if (cost := brute_force(tiny(seed))) is not None}
    found = {seed: each.objective_value for seed in best if (each := solved(tiny(seed), 300))}
    assert all(cost >= best[seed] for seed, cost in found.items())
    assert sum(cost == best[seed] for seed, cost in found.items()) >= 0.8 * len(best)


def single_line(trains, stations=6):
    """Loops of two tracks between single sections, with trains from both ends."""
    random, everyone, terms = Random(trains), [], []
    for train in range(trains):
        starts, run = random.randrange(40 * trains), random.choice((10, 20))
        operations = [Operation((1,), start_ub=0)]
        for place in range(stations)[:: -1 if train % 2 else 1]:
            at = len(operations)
            operations.append(Operation((at + 1, at + 2), starts, None, run, (Use(f"section {place}"),)))
            operations += [Operation((at + 3,), resources=(Use(f"{place - train % 2} {track}"),)) for track in (1, 2)]
        everyone.append((*operations, Operation(())))
        terms.append(Term(train, len(operations), starts + run * stations, 1 + train % 3))
    return Problem(tuple(everyone), tuple(terms))


def test_each_solution_handed_out_is_better_than_the_last(without_ortools):
    seen = []
    last = solved(single_line(8), 1500, on_better=seen.append)
    costs = [each.objective_value for each in seen]
    assert len(costs) > 1
    assert (costs, seen[-1]) == (sorted(set(costs), reverse=True), last)


@needs_cp_sat
def test_neighbourhoods_improve_a_problem_too_large_to_take_whole():
    from station_tui.dispatcher.planner.neighbourhoods import Worker

    search = Search(single_line(14, 3), 30, clock=count().__next__)
    first = search.begin()
    Worker(search.record, Random(0)).run()
    search.record.report()
    assert search.record.solution.objective_value < first.objective_value


def test_a_solution_that_fails_the_check_is_not_handed_out(monkeypatch):
    honest, seen = record.solution_of, []
    monkeypatch.setattr(record, "solution_of", lambda best: replace(honest(best), events=honest(best).events[:-1]))
    with pytest.raises(DeskError, match="plan-faulty"):
        solved(single_line(3), 10, on_better=seen.append)
    assert seen == []


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("", "unreadable"),
        ('{"trains": []}', "unreadable"),
        ('{"trains": [[{"successors": [], "min_duraton": 5}]], "objective": []}', "unreadable"),
        ('{"trains": [[{"successors": [], "min_duration": -5}]], "objective": []}', "unreadable"),
        ('{"trains": [[]], "objective": []}', "empty-train"),
        ('{"trains": [[{"successors": [0]}]], "objective": []}', "successor"),
        ('{"trains": [[{"successors": [1]}]], "objective": []}', "successor"),
        ('{"trains": [[{"successors": []}]], "objective": [{"train": 0, "operation": 1}]}', "term"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(text, error):
    with pytest.raises(DeskError, match=f"problem-{error}"):
        read_problem(text, "problem.json")


def test_no_trains_have_an_empty_solution():
    assert solved(read_problem('{"trains": [], "objective": []}', "-"), 10) == Solution(0, ())


def solve(tmp_path, problem):
    (file := tmp_path / "problem.json").write_bytes(msgspec.json.encode(problem))
    command = [sys.executable, "-m", "station_tui", "dispatcher", "solve", file, "--seconds", "60", "--lang", "en"]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_the_subcommand_prints_a_solution(tmp_path):
    done = solve(tmp_path, Problem((chain(holding("a")),), (Term(0, 1, 4, 2),)))
    events = [{"time": 0, "train": 0, "operation": 0}, {"time": 10, "train": 0, "operation": 1}]
    assert json.loads(done.stdout) == {"objective_value": 12, "events": events}


@needs_cp_sat
def test_the_subcommand_says_when_there_is_no_plan(tmp_path):
    done = solve(tmp_path, facing())
    assert (done.returncode, done.stdout) == (2, "")
    assert "no feasible plan" in done.stderr
