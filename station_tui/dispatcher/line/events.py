"""What the dispatcher has entered about the running of trains, and its fold."""

from datetime import datetime

from msgspec import Struct

from station_tui.working.events.base import Event


class TimeTyped(Event, frozen=True, tag="time-typed"):
    train: str
    station: str


StageEvent = TimeTyped


class StageState(Struct, omit_defaults=True):
    pass


def fold_stage(state: StageState, event: StageEvent, seq: int, at: datetime) -> None:
    pass
