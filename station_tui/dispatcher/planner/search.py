"""The search: a first solution at once, then better ones until the time is up."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from importlib import import_module
from random import Random

from station_tui.dispatcher.planner.diagram import Diagram
from station_tui.dispatcher.planner.heuristic import first_schedule, rework, tidy
from station_tui.dispatcher.planner.problem import Problem, Solution
from station_tui.dispatcher.planner.record import Record
from station_tui.dispatcher.planner.routes import total_cost

WORKERS = 2
_POLL_SECONDS = 0.05
_TRIES = 40  # of the heuristic for a first solution, before CP-SAT is asked
_TRIES_ALONE = 200
_IMPORT_SECONDS = 1  # with less time left, ortools is not worth loading
_ANNEALING_SHARE = 0.05  # of the time, before CP-SAT takes over
_HEAT = 0.15  # of a train's mean cost: how much worse a change may be, and still be kept, as the annealing starts


def has_cp_sat() -> bool:
    try:
        import_module("ortools.sat.python.cp_model")
    except ImportError:
        return False
    return True


class Search:
    """`on_better` gets checked solutions, each cheaper than the last, on the caller's thread."""

    def __init__(
        self,
        problem: Problem,
        seconds: float,
        on_better: Callable[[Solution], None] = lambda solution: None,
        seed: int = 0,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.record = Record(problem, seconds, on_better, clock)
        self._random = Random(seed)
        self._diagram = Diagram(self.record.routes, self._random)

    def begin(self) -> Solution | None:
        """The heuristic has one try even if the time is up."""
        record, diagram = self.record, self._diagram

        def give_up(tries: int) -> bool:
            return not record.left or tries >= _TRIES_ALONE or (tries >= _TRIES and has_cp_sat())

        schedule = first_schedule(diagram, give_up)
        if schedule is None and record.left and has_cp_sat():
            from station_tui.dispatcher.planner.neighbourhoods import any_schedule

            if schedule := any_schedule(record):
                diagram.lay_all(schedule)
                tidy(diagram, range(len(schedule)))
                schedule = diagram.paths
        if schedule is not None:
            record.offer(schedule)
            record.report()
        return record.solution

    def improve(self) -> Solution:
        record = self.record
        self._anneal(min(record.left * _ANNEALING_SHARE, 2))
        if record.left > _IMPORT_SECONDS and has_cp_sat():
            self._search_neighbourhoods()
        else:
            self._anneal(record.left)
        record.report()
        assert record.solution
        return record.solution

    def _anneal(self, seconds: float) -> None:
        record, diagram, ends = self.record, self._diagram, self.record.clock() + seconds
        assert record.best is not None
        diagram.lay_all(record.best)
        while record.left and (left := ends - record.clock()) > 0:
            rework(diagram, _HEAT * total_cost(record.best) / len(record.best) * left / seconds)
            record.offer(diagram.paths)
            record.report_if_due()

    def _search_neighbourhoods(self) -> None:
        from station_tui.dispatcher.planner.neighbourhoods import Worker

        workers = [Worker(self.record, Random(self._random.random())) for _ in range(WORKERS)]
        with ThreadPoolExecutor(WORKERS) as pool:
            jobs = [pool.submit(worker.run) for worker in workers]
            try:
                while self.record.left and not wait(jobs, _POLL_SECONDS, FIRST_COMPLETED).done:
                    self.record.report_if_due()
            finally:
                self.record.is_settled = True
                while wait(jobs, _POLL_SECONDS).not_done:
                    for worker in workers:
                        worker.interrupt()
        for job in jobs:
            job.result()
