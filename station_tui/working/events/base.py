"""What every event has."""

from msgspec import Struct


class Event(Struct, frozen=True, omit_defaults=True, tag_field="event"):
    pass


class TrainEvent(Event, frozen=True):
    visit: int  # seq of the entry that first named this call of the train
    train: str
