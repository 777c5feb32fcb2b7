"""The best schedule so far, which the workers of a search share, and when they must stop."""

from collections.abc import Callable
from threading import Lock

from station_tui.dispatcher.planner.check import faults
from station_tui.dispatcher.planner.problem import Problem, Solution
from station_tui.dispatcher.planner.routes import Schedule, least_cost, routes_of, solution_of, total_cost
from station_tui.railway.messages import DeskError

_REPORT_SECONDS = 0.5


class Record:
    def __init__(
        self, problem: Problem, seconds: float, on_better: Callable[[Solution], None], clock: Callable[[], float]
    ) -> None:
        self.clock, self.ends = clock, clock() + seconds
        self.problem, self.routes = problem, routes_of(problem)
        self.best: Schedule | None = None
        self.solution: Solution | None = None  # the last that was checked and reported
        self.is_settled = False  # there is nothing better to find, or no point in looking
        self._on_better, self._lock, self._next_report = on_better, Lock(), clock()
        self._floor = sum(map(least_cost, self.routes))

    @property
    def left(self) -> float:
        return 0 if self.is_settled else max(self.ends - self.clock(), 0)

    def offer(self, schedule: Schedule) -> None:
        with self._lock:
            if self.best is None or total_cost(schedule) < total_cost(self.best):
                self.best = list(schedule)
                self.is_settled |= total_cost(schedule) <= self._floor

    def report_if_due(self) -> None:
        if self.clock() >= self._next_report:
            self.report()

    def report(self) -> None:
        best, began = self.best, self.clock()
        if best is None or (self.solution and self.solution.objective_value == total_cost(best)):
            return
        solution = solution_of(best)
        if fault := next(faults(self.problem, solution), None):
            raise DeskError("plan-faulty", fault=fault)
        self.solution = solution
        self._on_better(solution)
        # Checking a large plan takes long, and must not crowd out the search.
        self._next_report = began + max(_REPORT_SECONDS, 10 * (self.clock() - began))
