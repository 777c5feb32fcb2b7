"""What the dispatcher's desk sends to a station: an order or a stage plan. These shapes are part of the format."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Annotated

from msgspec import Meta, Struct

from station_tui.railway.terms import Allowance, OrderKind, Subject
from station_tui.railway.trains import Direction, TrainControl
from station_tui.working.things import Thing

Time = Annotated[datetime, Meta(tz=True)]
_IDS_KEPT = 50


class Terms(Thing, frozen=True):
    """The keys of `order`, with the places named so that every station can find its own."""

    kind: OrderKind
    between: tuple[str, str] | None = None
    line: Direction | None = None
    station: str | None = None  # whose track it is, or where it is to be done
    track: int | None = None
    allowance: Allowance | None = None
    train: str | None = None
    after: str | None = None
    kmh: int | None = None
    steps: tuple[int, ...] = ()
    start: Time | None = None
    until: Time | None = None
    chief: bool = False
    spoken: bool = False
    control: TrainControl | None = None
    subject: Subject | None = None
    alias: str | None = None
    day: date | None = None
    arrive: Time | None = None
    depart: Time | None = None
    # A revocation has the places of the order that it revokes, and that order's number, id and kind.
    of: str | None = None
    revokes: str | None = None
    undoes: OrderKind | None = None


class PlannedCall(Struct, frozen=True, array_like=True):
    """A train that passes has the same time twice."""

    train: str
    arrives: Time | None
    departs: Time | None
    track: int | None = None
    origin: str | None = None
    to: str | None = None
    leaves_as: str | None = None


class Letter(Thing, frozen=True):
    id: str  # numbers recur, this does not
    number: str
    issued: Time
    by: str
    text: str
    addressees: str
    terms: Terms | None = None  # None: a stage plan
    calls: tuple[PlannedCall, ...] = ()
    seen: int = 0  # the last entry of this station's that the dispatcher had when sending it


class Bookmark(Thing, frozen=True):
    """How far the dispatcher's journal has been taken."""

    key: str
    day: date
    seq: int


class Delivered(Struct, omit_defaults=True):
    letter: Letter
    arrival: int  # seq of the entry that took it in; letters are taken in the order in which they were sent
    signed: bool | None = None  # False: declined


class Post(Struct, omit_defaults=True):
    """Letters that wait for an answer, and the answered ones that were sent after one of those."""

    letters: list[Delivered] = []
    bookmark: Bookmark | None = None
    latest: list[str] = []  # ids, by which the place is found again under a new key

    def waiting(self) -> list[Delivered]:
        return [each for each in self.letters if each.signed is None]

    def after(self, delivered: Delivered) -> Iterator[Delivered]:
        return (each for each in self.letters if each.arrival > delivered.arrival)

    def take(self, letter: Letter, bookmark: Bookmark, seq: int) -> None:
        """A stage plan takes the place of any before it."""
        kept = [each for each in self.letters if letter.terms or each.letter.terms]
        self.letters = [*kept, Delivered(letter, seq)]
        self.bookmark, self.latest = bookmark, [*self.latest, letter.id][-_IDS_KEPT:]

    def answer(self, letter_id: str, signed: bool) -> None:
        for delivered in (each for each in self.letters if each.letter.id == letter_id):
            delivered.signed, terms = signed, delivered.letter.terms
            if signed and terms and terms.revokes:
                self.letters = [each for each in self.letters if each.letter.id != terms.revokes]
        while self.letters and self.letters[0].signed is not None:
            del self.letters[0]
