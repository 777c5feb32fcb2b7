"""Everything that a rule may look at, and the movements that it is asked about."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

from station_tui.commands.registry import Command
from station_tui.railway.station import ControlMode, Section, Station, Track
from station_tui.railway.timetable import Timetables
from station_tui.railway.trains import PASSENGER_CLASSES, NumberTable, TrainClass
from station_tui.rules.findings import Impossible
from station_tui.working.state import State, Train
from station_tui.working.things import Leg, Route

PinCheck = Literal["good", "wrong", "locked", "unset", "missing"]


class Case(Struct, frozen=True):
    station: Station
    numbers: NumberTable
    state: State
    at: datetime
    seq: int
    draw: int = 0  # chance, for the unpredictable record scheme
    pin: PinCheck = "good"
    kept_record: int | None = None  # a corrected entry keeps the number that was spoken
    timetables: Timetables | None = None

    @property
    def control(self) -> ControlMode:
        return self.state.control or self.station.station.control

    def train(self, number: str) -> Train:
        if train := self.state.find(number):
            return train
        raise Impossible("unknown-train", train=number)

    def class_of(self, train: Train) -> TrainClass | None:
        number = train.inbound_number if train.inbound else train.number
        return train.facts.train_class or self.numbers.classify(number, self.at.date())

    def is_passenger(self, train: Train) -> bool:
        return self.class_of(train) in PASSENGER_CLASSES

    def is_electric(self, train: Train) -> bool:
        return train.has("electric") or self.class_of(train) in self.station.rulebook.electric_classes

    def is_out_of_gauge(self, train: Train) -> bool:
        return train.has("out-of-gauge") or self.class_of(train) == "out-of-gauge"


class Run(Struct, frozen=True):
    """A train over a line, at one of the steps that lead to it."""

    train: Train
    leg: Leg
    section: Section
    step: Command


class Outbound(Run, frozen=True):
    """About to leave here: from `offer` to `depart` or `pass`."""


class Inbound(Run, frozen=True):
    """About to leave the neighbour: `accept` and `coming`."""


class Arrival(Run, frozen=True):
    """Leaving the section at this end."""


class SettingBack(Run, frozen=True):
    """Coming back here out of the section."""


class Passage(Struct, frozen=True):
    """A train over one of the station's routes."""

    train: Train
    leg: Leg
    section: Section
    route: Route
    track: Track
    step: Command


class Reception(Passage, frozen=True):
    pass


class Dispatch(Passage, frozen=True):
    pass
