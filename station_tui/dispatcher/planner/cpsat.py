"""The part of a schedule around a few trains as a CP-SAT model. Only this module imports ortools."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from ortools.sat.python import cp_model

from station_tui.dispatcher.planner.problem import Use
from station_tui.dispatcher.planner.routes import NEVER, TICKS, Path, Route, Schedule, Step, holds_of, reach, separation

Literals = list[cp_model.LiteralT]


class Freedom(NamedTuple):
    """What may change. The other trains stay exactly as they are."""

    free: Collection[int]  # between `since` and `until` these may change their paths and their order with any train
    yielding: Collection[int]  # these too may move in time
    since: int = -NEVER
    until: int = NEVER
    shift: int = NEVER  # the most that any time moves


class _Time(NamedTuple):
    value: cp_model.IntVar | int
    first: int
    last: int
    now: int | None  # in the schedule that is being improved


class _Hold(NamedTuple):
    train: int
    layer: int
    start: _Time
    end: _Time
    use: Use
    when: Literals
    free: bool


def _fixed(time: int) -> _Time:
    return _Time(time, time, time, time)


class Model:
    def __init__(self, routes: list[Route], schedule: Schedule | None, freedom: Freedom) -> None:
        """With no schedule to start from, every train must be free."""
        self._model, self._schedule, self._freedom = cp_model.CpModel(), schedule, freedom
        self._solver = cp_model.CpSolver()
        self._holds: dict[str, list[_Hold]] = defaultdict(list)
        self._orders: dict[tuple[int, int, int, int], cp_model.IntVar] = {}
        self._costs: list[cp_model.LinearExprT] = []
        self._layers: dict[int, list[tuple[_Time, dict[Step, Literals]]]] = {}
        self._horizon = _horizon(routes) if freedom.shift == NEVER else NEVER
        for train, route in enumerate(routes):
            path = schedule[train] if schedule else []
            if train in freedom.free or train in freedom.yielding:
                self._add_train(train, route, path)
            else:
                for layer, (start, end, use) in enumerate(holds_of(path)):
                    self._holds[use.resource].append(_Hold(train, layer, _fixed(start), _fixed(end), use, [], False))
        for holds in self._holds.values():
            moving = [hold for hold in holds if hold.train in self._layers]
            still = [hold for hold in holds if hold.train not in self._layers]
            spans = [(hold, hold.start.first, hold.end.last + reach(hold.use)) for hold in moving and moving + still]
            for index, (one, first, last) in enumerate(spans[: len(moving)]):
                for other, since, until in spans[index + 1 :]:
                    if since < last and first < until and one.train != other.train:
                        self._keep_apart(one, other)
        self._model.minimize(sum(self._costs))

    def _flag(self, hint: bool) -> cp_model.IntVar:
        flag = self._model.new_bool_var("")
        if self._schedule:
            self._model.add_hint(flag, hint)
        return flag

    def _number(self, first: int, last: int, hint: int | None) -> cp_model.IntVar:
        number = self._model.new_int_var(first, last, "")
        if hint is not None:
            self._model.add_hint(number, hint)
        return number

    def _time(self, steps: list[Step], now: int | None) -> _Time:
        first, last = min(step.earliest for step in steps), min(max(step.ub for step in steps), self._horizon)
        if now is not None:
            if now < self._freedom.since:
                return _fixed(now)
            first, last = max(first, now - self._freedom.shift), max(now, min(last, now + self._freedom.shift))
        return _Time(self._number(first, max(first, last), now), first, max(first, last), now)

    def _require(self, earlier: _Time, ticks: int, later: _Time, when: Literals) -> None:
        if earlier.first + ticks > later.last:
            self._model.add_bool_or([~each for each in when])
        elif earlier.last + ticks > later.first:
            constraint = self._model.add(later.value - earlier.value >= ticks)
            if when:
                constraint.only_enforce_if(when)

    def _add_train(self, train: int, route: Route, path: Path) -> None:
        freedom, layers, frees = self._freedom, [], []
        for index, steps in enumerate(route):
            taken, now = path[index] if path else (None, None)
            free = now is None or (
                train in freedom.free
                and now <= freedom.until
                and path[min(index + 1, len(path) - 1)][1] >= freedom.since
            )
            steps = [taken] if taken and not free else steps
            choices: dict[Step, Literals] = {s: [self._flag(s is taken)] if len(steps) > 1 else [] for s in steps}
            if len(steps) > 1:
                self._model.add_exactly_one(when[0] for when in choices.values())
            layers.append((self._time(steps, now), choices))
            frees.append(free)
        self._layers[train] = layers
        for index, (start, choices) in enumerate(layers):
            end, following = layers[index + 1] if index + 1 < len(layers) else (start, {})
            self._add_layer(start, end, choices, following)
            users: dict[tuple[Use, bool], list[Step]] = defaultdict(list)
            for step in choices:
                for use in dict.fromkeys(step.uses):
                    users[use, step.last].append(step)
            for (use, last), steps in users.items():
                until = start if use.instant else _fixed(NEVER) if last else end
                when = self._any_of(steps, choices, bool(path) and path[index][0] in steps)
                self._holds[use.resource].append(_Hold(train, index, start, until, use, when, frees[index]))

    def _any_of(self, steps: list[Step], choices: dict[Step, Literals], hint: bool) -> Literals:
        if len(steps) == len(choices):
            return []
        if len(steps) == 1:
            return choices[steps[0]]
        flag = self._flag(hint)
        self._model.add_exactly_one([~flag, *(choices[step][0] for step in steps)])
        return [flag]

    def _add_layer(self, start: _Time, end: _Time, choices: dict[Step, Literals], ahead: dict[Step, Literals]) -> None:
        least = min(step.least for step in choices)
        if ahead:
            self._require(start, least, end, [])
        for step, when in choices.items():
            self._require(_fixed(step.lb), 0, start, when)
            self._require(start, 0, _fixed(step.ub), when)
            if ahead:
                if step.least > least:
                    self._require(start, step.least, end, when)
                self._require(end, -step.most, start, when)
                if len(open_to := [each for each in step.successors if each in ahead]) < len(ahead):
                    self._model.add_bool_or([*(~each for each in when), *(ahead[each][0] for each in open_to)])
            for since, until in step.barred:
                if end.last > since and start.first < until:
                    before = self._flag(end.now is not None and end.now <= since)
                    self._require(end, 0, _fixed(since), [*when, before])
                    self._require(_fixed(until), 0, start, [*when, ~before])
            for term in step.terms:
                most, now = start.last // TICKS - term.threshold, (start.now or 0) // TICKS - term.threshold
                if most > 0 and term.coeff:
                    late = self._number(0, most, None if start.now is None else max(now, 0))
                    on_time = (term.threshold + 1) * TICKS - 1
                    self._model.add(start.value - late * TICKS <= on_time).only_enforce_if(when)
                    self._costs.append(late * term.coeff)
                if most >= 0 and term.increment:
                    reached = self._flag(now >= 0)
                    self._require(start, 1, _fixed(term.threshold * TICKS), [*when, ~reached])
                    self._costs.append(reached * term.increment)

    def _keep_apart(self, one: _Hold, other: _Hold) -> None:
        forward, backward = _arcs(one, other), _arcs(other, one)
        for arcs in (forward, backward):
            if all(earlier.last + ticks <= later.first for earlier, ticks, later in arcs):
                return
        when, leads = one.when + other.when, (one.start.now or 0) < (other.start.now or 0)
        if one.free or other.free:
            # Whatever they hold, of two steps the one that starts first goes first.
            if (key := (one.train, one.layer, other.train, other.layer)) not in self._orders:
                self._orders[key] = self._flag(leads)
            cases = [(forward, [*when, self._orders[key]]), (backward, [*when, ~self._orders[key]])]
        else:
            cases = [(forward if leads else backward, when)]
        for arcs, literals in cases:
            for arc in arcs:
                self._require(*arc, literals)

    def interrupt(self) -> None:
        self._solver.stop_search()

    def solve(self, seconds: float, seed: int) -> tuple[Schedule | None, bool]:
        """The best schedule found, and whether the model is proved to have no better."""
        solver = self._solver
        settings = solver.parameters
        settings.max_time_in_seconds, settings.random_seed, settings.num_workers = seconds, seed, 1
        settings.catch_sigint_signal, settings.stop_after_first_solution = False, self._schedule is None
        # The models are small and many, and their linear relaxation says little.
        settings.linearization_level = settings.cp_model_probing_level = settings.symmetry_level = 0
        settings.max_presolve_iterations = 1
        status = solver.solve(self._model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, status == cp_model.INFEASIBLE
        schedule = list(self._schedule or [[] for _ in self._layers])
        for train, layers in self._layers.items():
            schedule[train] = [
                (next(s for s, when in choices.items() if all(map(solver.boolean_value, when))), solver.value(at.value))
                for at, choices in layers
            ]
        return schedule, status == cp_model.OPTIMAL


def _arcs(first: _Hold, second: _Hold) -> list[tuple[_Time, int, _Time]]:
    ticks, together = separation(first.use, second.use)
    if together:
        return [(first.start, ticks, second.start), (first.end, ticks, second.end)]
    return [(first.end, ticks, second.start)]


def _horizon(routes: list[Route]) -> int:
    """Late enough for every train to run alone, after the last time that the problem names."""
    layers = [layer for route in routes for layer in route]
    named = max(max([step.lb, *(until for _, until in step.barred)]) for layer in layers for step in layer)
    return named + sum(
        max(
            step.least + max((use.release_time + use.follow_time for use in step.uses), default=0) * TICKS
            for step in layer
        )
        + TICKS
        for layer in layers
    )
