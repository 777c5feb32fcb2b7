"""A list while it is being written in the grid. Each change is whole or not made, and can be taken back."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace

from station_tui.consists.contents import CarReader, Contents, at, within_limit
from station_tui.consists.reading import read_pasted
from station_tui.formation.cars import Car, Consist, Heading
from station_tui.formation.fields import OF_CAR, Field
from station_tui.formation.mending import moved
from station_tui.formation.notation import read_cars, read_heading, spell_heading
from station_tui.formation.words import read_marks
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.trains import same_train

_COLUMNS = "type no tare hc load marks to cargo from consignee tarpaulins note handbrake axle kmh"
COLUMNS = tuple(OF_CAR[name] for name in _COLUMNS.split())
_MOST_UNDONE = 200


def _with_cell(car: Car, field: Field, text: str) -> Car:
    if field.name == "flags":
        goods, flags, others = read_marks(text)
        if others:
            raise DeskError("unknown-grid-mark", value=others[0][:40])
        return replace(car, goods=goods, flags=flags)
    reader = CarReader()
    reader.take(field, text.strip())
    return replace(car, **{field.name: getattr(reader.cars()[0], field.name)})


class Draft:
    def __init__(self, train: str, recorded: Consist | None, begun: datetime) -> None:
        self.train, self.recorded, self.begun = train, recorded, begun
        self.consist = recorded or Consist()
        self.notes: list[Msg] = []  # of the last file or paste
        self.is_anew = recorded is None  # its cars are not those that were recorded, changed or not
        self._before: list[tuple[Consist, bool]] = []

    @property
    def cars(self) -> tuple[Car, ...]:
        return self.consist.cars

    @property
    def is_changed(self) -> bool:
        return self.consist != (self.recorded or Consist())

    def put(self, cars: Sequence[Car], heading: Heading | None = None) -> None:
        within_limit(cars)
        if (consist := Consist(heading or self.consist.heading, tuple(cars))) != self.consist:
            self._before, self.consist = [*self._before[-_MOST_UNDONE:], (self.consist, self.is_anew)], consist

    def undo(self) -> None:
        if self._before:
            self.consist, self.is_anew = self._before.pop()

    def set_heading(self, field: Field, text: str) -> None:
        value = field.read(text) if text.strip() else getattr(Heading(), field.name)
        self.put(self.cars, replace(self.consist.heading, **{field.name: value}))

    def set_cell(self, row: int, field: Field, text: str) -> int:
        """The type's cell also takes the notation, such as C70*10 70t. Gives how many cars stand for the row now."""
        old = self.cars[row] if row < len(self.cars) else Car()
        typed = read_cars(text) if field.name == "type" else ()
        if not typed or typed == (Car(typed[0].type),):
            typed = (_with_cell(old, field, typed[0].type if typed else text),)
        self.put([*self.cars[:row], *typed, *self.cars[row + 1 :]])
        return len(typed)

    def repeat(self, row: int) -> None:
        """Another car like that one, after it."""
        self.put([*self.cars[: row + 1], replace(self.cars[row], number=""), *self.cars[row + 1 :]])

    def remove(self, row: int) -> None:
        self.put([*self.cars[:row], *self.cars[row + 1 :]])

    def move(self, row: int, to: int) -> None:
        self.put(moved(self.cars, row, to))

    def take(self, found: Contents, row: int | None = None) -> None:
        """Its cars go in before that row, or else in the place of all. What it says of the train is added."""
        given = found.consist.heading
        heading = (
            self.consist.heading if given == Heading() else read_heading(spell_heading(given), self.consist.heading)
        )
        self.put(
            found.consist.cars if row is None else [*self.cars[:row], *found.consist.cars, *self.cars[row:]], heading
        )
        self.is_anew |= row is None
        is_anothers = found.train and not same_train(found.train.upper(), self.train)
        self.notes = [*([msg("consist.other-train", train=found.train)] if is_anothers else []), *found.notes]

    def paste(self, text: str, row: int, column: int) -> None:
        """A list of its own goes in before the row. Bare cells are laid over the grid's from the cursor."""
        try:
            self.take(read_pasted(text), row)
            return
        except DeskError as error:
            if error.message.key != "error.list-not-understood" or not (column or "\t" in text):
                raise
        cars = list(self.cars)
        for index, line in enumerate(text.strip("\r\n").splitlines()):
            if len(cells := line.rstrip("\t").split("\t")) > len(COLUMNS) - column:
                raise DeskError("paste-too-wide")
            cars += [Car()] * (row + index == len(cars))
            with at(msg("consist.row", row=index + 1)):
                for field, cell in zip(COLUMNS[column:], cells, strict=False):
                    cars[row + index] = _with_cell(cars[row + index], field, cell)
        self.put(cars)
        self.notes = []
