"""Large-neighbourhood search: CP-SAT plans some trains, or a stretch of time, again and again."""

from collections.abc import Callable
from random import Random

from station_tui.dispatcher.planner.cpsat import Freedom, Model
from station_tui.dispatcher.planner.diagram import Diagram
from station_tui.dispatcher.planner.heuristic import MINUTE, mend, related, rework, tidy
from station_tui.dispatcher.planner.record import Record
from station_tui.dispatcher.planner.routes import Schedule, total_cost

_SHIFTS = (10, 20, 40, 80)  # minutes that a time may move
# Trains that are free over their whole runs, or minutes in which all are, at the least shift.
_FIRST_SIZES = {"trains": 16, "minutes": 120}
_YIELDING = 10  # trains beyond the free ones
_IN_A_STRETCH = 30  # trains
_PATIENCE = 8  # rounds with no gain, before a worker tries somewhere else
_FEWEST_REWORKS, _MOST_REWORKS = 10, 160


def any_schedule(record: Record) -> Schedule | None:
    """The whole problem, in ever longer tries, since Ctrl+C is heard only between them."""
    model, seconds = Model(record.routes, None, Freedom(range(len(record.routes)), ())), 1
    while left := record.left:
        schedule, is_proved = model.solve(min(seconds, left), 0)
        if schedule:
            return schedule
        record.is_settled, seconds = is_proved, seconds * 2
    return None


class Worker:
    def __init__(self, record: Record, random: Random) -> None:
        self._record, self._random, self._diagram = record, random, Diagram(record.routes, random)
        self._model_seconds = min(max(record.left / 10, 0.5), 5)
        # Each kind of model grows when it is solved with no gain, and shrinks when it is not solved in time.
        self._sizes = {
            (kind, shift): size * (_SHIFTS[0] / shift) ** 0.5
            for kind, size in _FIRST_SIZES.items()
            for shift in _SHIFTS
        }
        self._tries_whole = len(record.routes) <= 4
        self._reworks = 2 * _FEWEST_REWORKS
        self._model: Model | None = None

    def interrupt(self) -> None:
        if self._model:
            self._model.interrupt()

    def run(self) -> None:
        record, diagram, idle, is_astray = self._record, self._diagram, 0, False
        while record.left:
            assert record.best is not None
            if not is_astray:
                diagram.lay_all(record.best)
            if idle >= _PATIENCE:
                idle, is_astray = 0, not is_astray
                self._rework(2 * _FEWEST_REWORKS * is_astray, total_cost(record.best) / len(record.best))
                continue
            cost = total_cost(diagram.paths)
            by_model = self._rate(self._replan, is_astray)
            by_heuristic = self._rate(lambda: self._rework(self._reworks, 0), is_astray)
            # On a crowded line the heuristic gains faster, and so gets more of the time.
            reworks = self._reworks * 2 if by_heuristic > by_model else self._reworks // 2
            self._reworks = min(max(reworks, _FEWEST_REWORKS), _MOST_REWORKS)
            idle = 0 if total_cost(diagram.paths) < cost else idle + 1
            is_astray &= total_cost(diagram.paths) > total_cost(record.best)

    def _rate(self, change: Callable[[], None], is_astray: bool) -> float:
        """Makes a change and shares it. Gives its gain for each second."""
        record, diagram = self._record, self._diagram
        before, began = list(diagram.paths), record.clock()
        change()
        gain = total_cost(before) - total_cost(diagram.paths)
        record.offer(diagram.paths)
        if gain and not is_astray:
            self._graft(before)
        return gain / max(record.clock() - began, 0.001)

    def _rework(self, times: int, temperature: float) -> None:
        for _ in range(times):
            if self._record.left:
                rework(self._diagram, temperature)

    def _graft(self, before: Schedule) -> None:
        """Carries a gain over to the best schedule, which the other worker may have changed meanwhile."""
        record, diagram, best = self._record, self._diagram, self._record.best
        assert best is not None
        mine = {train: path for train, path in enumerate(diagram.paths) if path != before[train]}
        diagram.lay_all([mine.get(train, path) for train, path in enumerate(best)])
        if total_cost(diagram.paths) < total_cost(best) and mend(diagram, mine):
            record.offer(diagram.paths)
        diagram.lay_all(record.best or best)

    def _freedom(self, kind: str, size: int, shift: int) -> Freedom:
        if kind == "trains":
            group, _ = related(self._diagram, size + _YIELDING)
            return Freedom(group[:size], group, shift=shift * MINUTE)
        group, moment = related(self._diagram, _IN_A_STRETCH)
        since = moment - int(self._random.random() * size * MINUTE)
        return Freedom(group, (), since, since + size * MINUTE, shift * MINUTE)

    def _replan(self) -> None:
        record, diagram, everyone = self._record, self._diagram, range(len(self._record.routes))
        kind, shift = key = self._random.choice(list(self._sizes))
        is_whole, size = self._tries_whole, round(self._sizes[key])
        freedom = Freedom(everyone, ()) if is_whole else self._freedom(kind, size, shift)
        self._model = Model(record.routes, list(diagram.paths), freedom)
        schedule, is_proved = self._model.solve(min(self._model_seconds, record.left), self._random.randrange(2**31))
        most = len(everyone) if kind == "trains" else 1440
        gains = schedule is not None and total_cost(schedule) < total_cost(diagram.paths)
        self._sizes[key] = min(max(self._sizes[key] * (0.6 if not is_proved else 1 if gains else 1.4), 1), most)
        self._tries_whole = is_proved and key == ("trains", _SHIFTS[-1]) and size >= most
        if schedule and gains:
            diagram.lay_all(schedule)
            tidy(diagram, dict.fromkeys([*freedom.free, *freedom.yielding]))
        if is_whole and is_proved:
            record.offer(diagram.paths)
            record.is_settled = True
