"""The layout of a data directory."""

from pathlib import Path

from msgspec import Struct

from station_tui.messages import DeskError


class DataFolder(Struct, frozen=True):
    root: Path

    @property
    def journal(self) -> Path:
        return self.root / "journal"

    @property
    def head(self) -> Path:
        return self.root / "journal.head"

    @property
    def refused(self) -> Path:
        return self.root / "refused"

    @property
    def torn(self) -> Path:
        return self.root / "torn"

    @property
    def books(self) -> Path:
        return self.root / "books"

    @property
    def slips(self) -> Path:
        return self.root / "slips"

    @property
    def exports(self) -> Path:
        return self.root / "exports"

    @property
    def timetables(self) -> Path:
        return self.root / "timetables"

    @property
    def pins(self) -> Path:
        return self.root / "pins"

    @property
    def log(self) -> Path:
        return self.root / "errors.log"

    def protect(self, target: Path) -> None:
        """An export must never take the place of the records that it was made from."""
        path = target.resolve()
        kept = (self.journal, self.head, self.refused, self.torn, self.books, self.slips, self.pins, self.timetables)
        if any(path.is_relative_to(place.resolve()) for place in kept):
            raise DeskError("protected-path", file=str(target))
