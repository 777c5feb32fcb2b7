"""Large-neighbourhood search: CP-SAT plans a few trains, or a stretch of time, again and again."""

from random import Random

from station_tui.dispatcher.planner.cpsat import Freedom, Model
from station_tui.dispatcher.planner.diagram import Diagram
from station_tui.dispatcher.planner.heuristic import MINUTE, related, rework, tidy
from station_tui.dispatcher.planner.record import Record
from station_tui.dispatcher.planner.routes import Schedule, cost_of, total_cost

_MODEL_SECONDS = 0.5
_PATIENCE = 25  # rounds with no gain, before a worker tries somewhere else
_REWORKS = 6
LOG = None


def any_schedule(record: Record) -> Schedule | None:
    """The whole problem, in ever longer tries so that a stop is heard."""
    model, seconds = Model(record.routes, None, Freedom(range(len(record.routes)), ())), _MODEL_SECONDS
    while left := record.left:
        schedule, record.is_settled = model.solve(min(seconds, left), 0)
        if schedule:
            return schedule
        seconds *= 2
    return None


class Worker:
    def __init__(self, record: Record, random: Random) -> None:
        self.record, self.random, self.diagram = record, random, Diagram(record.routes, random)
        # How many trains are free over their whole runs, and how many minutes for all. Each grows while it is easy.
        self.sizes = {"trains": 3.0, "minutes": 40.0}

    def run(self) -> None:
        record, diagram, idle, is_astray = self.record, self.diagram, 0, False
        while record.left:
            assert record.best is not None
            if not is_astray:
                diagram.lay_all(record.best)
            if idle >= _PATIENCE:
                idle, is_astray = 0, not is_astray
                if is_astray:
                    self._stray()
                continue
            before = list(diagram.paths)
            self._replan()
            for _ in range(_REWORKS):
                if record.left:
                    rework(diagram, 0)
            idle = 0 if total_cost(diagram.paths) < total_cost(before) else idle + 1
            is_astray &= total_cost(diagram.paths) >= total_cost(record.best)
            record.offer(diagram.paths)
            if not is_astray and not idle:
                self._graft(before)

    def _stray(self) -> None:
        paths = self.diagram.paths
        for _ in range(20):
            if self.record.left:
                rework(self.diagram, total_cost(paths) / len(paths))

    def _graft(self, before: Schedule) -> None:
        """Carries a gain over to the best schedule, which the other worker may have changed meanwhile."""
        diagram, best = self.diagram, self.record.best
        assert best is not None
        changed = {train: path for train, path in enumerate(diagram.paths) if path != before[train]}
        diagram.lay_all([changed.get(train, path) for train, path in enumerate(best)])
        if total_cost(diagram.paths) < total_cost(best) and all(map(diagram.fits, changed)):
            self.record.offer(diagram.paths)

    def _replan(self) -> None:
        record, diagram, random = self.record, self.diagram, self.random
        kind, everyone = random.choice(list(self.sizes)), range(len(record.routes))
        size, shift = int(self.sizes[kind] + random.random()), random.choice((10, 20, 40, 80)) * MINUTE
        is_whole = kind == "trains" and size > len(everyone)
        group, moment = related(
            diagram, [cost_of(path) for path in diagram.paths], size + 8 if kind == "trains" else 14
        )
        if is_whole:
            freedom = Freedom(everyone, ())
        elif kind == "trains":
            freedom = Freedom(group[:size], group, shift=shift)
        else:
            since = moment - int(random.random() * size * MINUTE)
            freedom = Freedom(group, (), since, since + size * MINUTE, shift)
        import time

        t0 = time.thread_time()
        model = Model(record.routes, list(diagram.paths), freedom)
        t1 = time.thread_time()
        schedule, is_proved = model.solve(min(_MODEL_SECONDS, record.left), random.randrange(2**31))
        if LOG is not None:
            LOG.append(
                (
                    kind,
                    size,
                    shift // MINUTE,
                    is_proved,
                    t1 - t0,
                    time.thread_time() - t1,
                    total_cost(diagram.paths),
                    schedule and total_cost(schedule),
                )
            )
        self.sizes[kind] = min(max(self.sizes[kind] * (1.04 if is_proved else 0.8), 1), 1440)
        if schedule and total_cost(schedule) < total_cost(diagram.paths):
            diagram.lay_all(schedule)
            tidy(diagram, everyone if is_whole else group)
        if is_whole and is_proved:
            record.offer(diagram.paths)
            record.is_settled = True
