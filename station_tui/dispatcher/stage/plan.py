"""A stage plan as it is handed out."""

from datetime import datetime
from typing import Literal

from msgspec import Struct


class Visit(Struct, frozen=True):
    station: str
    arrives: datetime | None  # None where it starts; in the past where it stands now
    departs: datetime | None  # None where it ends, or where the stage leaves it
    track: int
    stops: bool
    delay: int  # seconds behind its booked time here, or behind a clear run if it has none; never below 0
    wrong_line: bool = False  # it comes here on the other direction's line


class Run(Struct, frozen=True):
    """From where the train stands, or the station that it is running to, up to its first station after the stage."""

    train: str
    visits: tuple[Visit, ...]
    weight: int

    @property
    def delay(self) -> int:
        return self.visits[-1].delay


class Encounter(Struct, frozen=True):
    """A meet (会车) next to a single line, or an overtake (越行)."""

    kind: Literal["meet", "overtake"]
    station: str
    waits: str
    passes: str
    at: datetime


class Plan(Struct, frozen=True):
    """Times from `until` on only show how the stage would run out. They are not to be issued."""

    now: datetime
    until: datetime
    runs: tuple[Run, ...]
    encounters: tuple[Encounter, ...]
    # The weighted delay of first come, first served, with no pins. None until it is known, or if that rule jams.
    first_come: int | None = None

    @property
    def weighted_delay(self) -> int:
        """In weighted seconds."""
        return sum(run.weight * run.delay for run in self.runs)
