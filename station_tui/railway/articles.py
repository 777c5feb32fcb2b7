"""Articles. A plain number is one of the conventional-line part; `Rulebook.cite` gives a station's own for it."""

from msgspec import Struct


class HighSpeed(Struct, frozen=True):
    number: int

    def __str__(self) -> str:
        return str(self.number)


class Metro(Struct, frozen=True):
    """The metro text has no articles, so it is cited by heading and item: 4.3 is 四、3."""

    heading: int
    item: int

    def __str__(self) -> str:
        return f"{self.heading}.{self.item}"


Article = int | HighSpeed | Metro
