"""Everything that a rule may look at."""

from collections.abc import Callable
from datetime import datetime
from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from station_tui.formation.cars import CarFlag
from station_tui.railway.station import ControlMode, Station
from station_tui.railway.terms import Flag
from station_tui.railway.timetable import Timetables
from station_tui.railway.trains import PASSENGER_CLASSES, NumberTable, TrainClass
from station_tui.rules.findings import Impossible
from station_tui.working.state import State, Train

if TYPE_CHECKING:
    from station_tui.formation.tables import CarTables

PinCheck = Literal["good", "wrong", "locked", "unset", "missing"]
# These say what a train is doing, not what it is made of.
_JOBS = (TrainClass.TRIAL, TrainClass.RESCUE)


class Case(Struct, frozen=True):
    station: Station
    numbers: NumberTable
    state: State
    at: datetime
    seq: int
    draw: int = 0  # chance, for the unpredictable record scheme
    pin: PinCheck = "good"
    kept_record: int | None = None  # the number that was spoken: from the paper book, or of an entry being corrected
    timetables: Timetables | None = None
    timed: bool = True  # False when `at` is only the clock's word
    doubt: datetime | None = None  # while the clock is in doubt, the last time that was not
    cars: "Callable[[], CarTables] | None" = None  # read only when a car is asked about

    @property
    def car_tables(self) -> "CarTables":
        assert self.cars
        return self.cars()

    @property
    def sure(self) -> datetime:
        """It is no earlier than this. Whatever time alone lifts or allows goes by it."""
        return min(self.at, self.doubt) if self.doubt else self.at

    @property
    def control(self) -> ControlMode:
        return self.state.control or self.station.station.control

    def train(self, number: str) -> Train:
        if train := self.state.find(number):
            return train
        raise Impossible("unknown-train", train=number)

    def classify(self, number: str) -> TrainClass | None:
        return self.numbers.classify(number, self.at.date())

    def class_of(self, train: Train) -> TrainClass | None:
        """What it runs as now. Only this can give it a privilege."""
        number = train.inbound_number if train.inbound else train.number
        return train.facts.train_class or self.classify(train.numbers[-1] if train.is_setting_back else number)

    def has_been(self, train: Train, *classes: TrainClass) -> bool:
        """Under any of its numbers, since a new number rids a train of no restriction. `class=` does."""
        told = train.facts.train_class
        if told and told not in _JOBS:
            return told in classes
        return told in classes or any(self.classify(number) in classes for number in (train.number, *train.numbers))

    def is_passenger(self, train: Train) -> bool:
        return self.has_been(train, *PASSENGER_CLASSES)

    def is_emu(self, train: Train) -> bool:
        return self.has_been(train, TrainClass.EMU)

    def is_electric(self, train: Train) -> bool:
        return train.has(Flag.ELECTRIC) or self.has_been(train, *self.station.rulebook.electric_classes)

    def is_out_of_gauge(self, train: Train) -> bool:
        has_such_a_load = any(CarFlag.OUT_OF_GAUGE in car.flags for car in train.facts.listed)
        return has_such_a_load or train.has(Flag.OUT_OF_GAUGE) or self.has_been(train, TrainClass.OUT_OF_GAUGE)
