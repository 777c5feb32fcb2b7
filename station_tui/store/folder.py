"""The layout of a data directory."""

from pathlib import Path

from msgspec import Struct

from station_tui.railway.messages import DeskError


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
    def index(self) -> Path:
        return self.root / "index"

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
    def keys(self) -> Path:
        return self.root / "keys"

    @property
    def signing_key(self) -> Path:
        return self.keys / "signing.key"

    @property
    def published(self) -> Path:
        return self.keys / "published"

    @property
    def neighbours(self) -> Path:
        return self.root / "neighbours"

    @property
    def set_aside(self) -> Path:
        return self.root / "set-aside"

    @property
    def restored(self) -> Path:
        return self.root / "restored"

    @property
    def checklist(self) -> Path:
        return self.root / "checklist.json"

    @property
    def log(self) -> Path:
        return self.root / "errors.log"

    def protect(self, target: Path) -> None:
        """An export must never take the place of the records that it was made from."""
        path = target.resolve()
        kept = [self.journal, self.head, self.refused, self.torn, self.books, self.slips, self.log, self.restored]
        kept += [self.pins, self.timetables, self.keys, self.neighbours, self.set_aside, self.checklist, self.index]
        kept += [self.root / name for name in ("printing", "desk.lock", "desk.holder", "exchange.lock")]
        if any(path.is_relative_to(place.resolve()) for place in kept):
            raise DeskError("protected-path", file=str(target))

    def must_exist(self) -> None:
        if not self.root.is_dir():
            raise DeskError("no-data", folder=str(self.root))

    def restored_at(self) -> int | None:
        """The entry up to which it was restored from a sync folder."""
        try:
            return int(self.restored.read_bytes())
        except (OSError, ValueError):
            return None
