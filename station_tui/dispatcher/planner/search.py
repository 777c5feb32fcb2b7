"""The search: a first solution at once, then better ones until the time is up."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from importlib import import_module
from random import Random
from threading import Event

from station_tui.dispatcher.planner.diagram import Diagram
from station_tui.dispatcher.planner.heuristic import first_schedule, rework, tidy
from station_tui.dispatcher.planner.problem import Problem, Solution
from station_tui.dispatcher.planner.record import Record
from station_tui.dispatcher.planner.routes import total_cost

WORKERS = 2
_TRIES = 40  # of the heuristic for a first solution, before CP-SAT is asked
_HEAT = 0.15  # of a train's mean cost: how much worse a change may be, and still be kept, as the annealing starts


def has_cp_sat() -> bool:
    try:
        import_module("ortools.sat.python.cp_model")
    except ImportError:
        return False
    return True


class Search:
    """`on_better` gets checked solutions, each cheaper than the last, one at a time but on any of its threads."""

    def __init__(
        self,
        problem: Problem,
        seconds: float,
        on_better: Callable[[Solution], None] = lambda solution: None,
        stop: Event | None = None,
        seed: int = 0,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.record = Record(problem, seconds, on_better, stop or Event(), clock)
        self._random = Random(seed)
        self._diagram = Diagram(self.record.routes, self._random)

    def begin(self) -> Solution | None:
        """The heuristic has one try even if the time is up."""
        record, diagram = self.record, self._diagram
        schedule = first_schedule(diagram, lambda tries: not record.left or (tries >= _TRIES and has_cp_sat()))
        if schedule is None and record.left and has_cp_sat():
            from station_tui.dispatcher.planner.neighbourhoods import any_schedule

            if schedule := any_schedule(record):
                diagram.lay_all(schedule)
                tidy(diagram, range(len(schedule)))
                schedule = diagram.paths
        if schedule is not None:
            record.offer(schedule)
        return record.solution

    def improve(self) -> Solution:
        record = self.record
        if record.left and has_cp_sat():
            self._search_neighbourhoods()
        else:
            self._anneal()
        record.report()
        assert record.solution
        return record.solution

    def _anneal(self) -> None:
        record, diagram, seconds = self.record, self._diagram, self.record.left
        assert record.best is not None
        diagram.lay_all(record.best)
        while left := record.left:
            rework(diagram, _HEAT * total_cost(record.best) / len(record.best) * left / seconds)
            record.offer(diagram.paths)

    def _search_neighbourhoods(self) -> None:
        from station_tui.dispatcher.planner.neighbourhoods import Worker

        with ThreadPoolExecutor(WORKERS) as pool:
            jobs = [pool.submit(Worker(self.record, Random(self._random.random())).run) for _ in range(WORKERS)]
            try:
                wait(jobs, return_when=FIRST_EXCEPTION)
            finally:
                self.record.is_settled = True
        for job in jobs:
            job.result()
