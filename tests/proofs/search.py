"""Every state that a layout can reach, breadth first, so that a counterexample is a shortest one."""

from array import array

from proofs.desks import Engine, is_at_rest, setup_of_end
from proofs.invariants import broken
from proofs.world import BROKEN, CODES, insisting, moves, start


class Counterexample(AssertionError):
    pass


class Search:
    def __init__(self, layout):
        self.layout = layout
        self._engines = [Engine(setup_of_end(layout, end)) for end in (0, 1)]
        world, openings = start(layout)
        desks = [0, 0]
        for end, lines in enumerate(openings):
            for line in lines:
                desks[end] = self._engines[end].step(desks[end], line)[0]
        self.states = [(world, *desks)]
        self.moves = self.needing_anyway = 0
        self._parents = array("i", [0])
        self._sources = [array("i")]  # of the moves into each state; inverted for an `anyway`

    def run(self):
        numbers = {self.states[0]: 0}
        for number, state in enumerate(self.states):
            for said, after in self._successors(state):
                if after[0] is not state[0] and (name := broken(self.layout, state[0], after[0])):
                    raise Counterexample("\n".join([f"{name}: {self.layout}", *self._way_to(number), _line(*said)]))
                if (known := numbers.setdefault(after, len(self.states))) == len(self.states):
                    self.states.append(after)
                    self._parents.append(number)
                    self._sources.append(array("i"))
                self._sources[known].append(~number if said[1].endswith("anyway=true") else number)
                self.moves += 1
        self._check_for_dead_ends()
        return self

    def _successors(self, state):
        world, *desks = state
        for end, line, effect in moves(self.layout, world):
            if end is None:
                later = (engine.step(desk, "wait")[0] for engine, desk in zip(self._engines, desks, strict=True))
                yield (end, line), (effect, *(later if line == "wait" else desks))
                continue
            step = self._engines[end].step
            if not (accepted := step(desks[end], line)) and (line := insisting(line)):
                accepted = step(desks[end], line)
            if accepted:
                after = effect(world, accepted[1])
                yield (end, line), (after, desks[0], accepted[0]) if end else (after, accepted[0], desks[1])

    def _is_normal(self, world, *desks):
        on_the_ground = world.phones_work and not world.in_section and BROKEN not in (world.block, world.exit_signal)
        return on_the_ground and all(is_at_rest(e.states[d][0]) for e, d in zip(self._engines, desks, strict=True))

    def _leading_to(self, goals, insisting):
        saved, pending = set(goals), list(goals)
        while pending:
            sources = self._sources[pending.pop()]
            fresh = {max(source, ~source) for source in sources if insisting or source >= 0} - saved
            saved |= fresh
            pending += fresh
        return saved

    def _check_for_dead_ends(self):
        normal = [number for number, state in enumerate(self.states) if self._is_normal(*state)]
        self.needing_anyway = len(self.states) - len(self._leading_to(normal, insisting=False))
        saved = self._leading_to(normal, insisting=True)
        for number in range(len(self.states)):
            if number not in saved:
                raise Counterexample("\n".join([f"a dead end: {self.layout}", *self._way_to(number)]))

    def _way_to(self, number):
        lines = []
        while number:
            parent = self._parents[number]
            lines.append(
                next(_line(*said) for said, to in self._successors(self.states[parent]) if to == self.states[number])
            )
            number = parent
        return lines[::-1]


def _line(end, line):
    return f"  ({line})" if end is None else f"  {CODES[end]}: {line}"
