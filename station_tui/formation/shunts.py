"""The moves (钩) of a shunting plan, and what they do to the cars.

The engine works from one end of the station, so each track is a stack that is open toward that end.
"""

from collections.abc import Iterable, Iterator, Mapping

from msgspec import Struct
from msgspec.structs import replace

from station_tui.formation.cars import Car, CarFlag

Cars = tuple[Car, ...]
MOST_HOOKS = 200


class Hook(Struct, frozen=True, omit_defaults=True):
    """Part of the journal format."""

    track: int
    takes: bool  # 挂; otherwise 摘
    cars: int = 0  # 0: all
    loose: bool = False  # 溜放
    remark: str = ""


class Move(Struct, frozen=True):
    """A hook as it is made, and how things stand after it."""

    number: int
    hook: Hook  # with "all" counted
    moved: Cars
    held: Cars  # from the engine outward
    stacks: dict[int, Cars]  # from the working end inward

    @property
    def is_short(self) -> bool:
        return not self.moved or len(self.moved) < self.hook.cars


def work_through(stacks: Mapping[int, Cars], hooks: Iterable[Hook]) -> Iterator[Move]:
    """It ends with the first move that lacks its cars."""
    now, held = dict(stacks), Cars()
    for number, hook in enumerate(hooks, 1):
        there = now.get(hook.track, ())
        count = hook.cars or len(there if hook.takes else held)
        if hook.takes:
            moved, there = there[:count], there[count:]
            held += moved
        else:
            kept = max(len(held) - count, 0)
            held, moved = held[:kept], held[kept:]
            there = moved + there
        now = now | {hook.track: there}
        yield (move := Move(number, replace(hook, cars=count), moved, held, now))
        if move.is_short:
            return


def tally(cars: Cars) -> tuple[int, int, int]:
    """Loaded, empty, and out of service (重, 空, 非运用)."""
    idle = sum(CarFlag.UNFIT in car.flags for car in cars)
    loaded = sum(bool(car.load_t) for car in cars if CarFlag.UNFIT not in car.flags)
    return loaded, len(cars) - loaded - idle, idle
