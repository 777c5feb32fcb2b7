"""What the journal knows of the PC's clock."""

from datetime import date, datetime, timedelta
from enum import StrEnum

from msgspec import Struct

from station_tui.railway.time import ONE_DAY


class Doubt(StrEnum):
    AHEAD = "ahead"  # of the journal, by more than a station is ever silent
    BEHIND = "behind"
    RESET = "reset"  # to some year long past, so the desk counts on from its last entry
    JUMPED = "jumped"  # while the desk was open, which counts on from before the jump
    NEIGHBOURS = "neighbours"  # most of them are ahead of it


class Doubted(Struct, frozen=True, omit_defaults=True):
    """The mark on an entry that was made while the clock was in doubt."""

    kind: Doubt
    trusted: datetime  # the last time that was not
    offset: int = 0  # seconds from the PC's time to the desk's


class ClockNote(Struct, omit_defaults=True):
    trusted: datetime | None = None
    doubt: Doubt | None = None  # of the last entry
    since: datetime | None = None  # the first entry in that doubt
    latest: datetime | None = None  # the last entry that was not dated ahead
    offset: int = 0  # seconds by which the desk's time was last ahead of the PC's

    def take(self, typed: datetime, doubted: Doubted | None) -> None:
        if doubted is None:
            self.trusted, self.doubt, self.since, self.latest = typed, None, None, typed
            return
        self.since = self.since if self.doubt == doubted.kind and self.since and self.since <= typed else typed
        self.doubt, self.offset = doubted.kind, 0 if doubted.kind == Doubt.RESET else doubted.offset
        self.latest = self.latest if doubted.kind == Doubt.AHEAD else typed

    def file_day(self, at: datetime, typed: datetime, doubted: Doubted | None, current: date | None) -> date:
        """Files are in the order of the chain, so one named for a wrong day would swallow all until that day."""
        if doubted and doubted.kind == Doubt.AHEAD:
            passed = typed - self.since if self.doubt == Doubt.AHEAD and self.since else timedelta()
            return min(at, doubted.trusted + passed).date()
        is_a_new_day = self.latest is not None and typed.date() > self.latest.date()
        if current and current > typed.date() + ONE_DAY and is_a_new_day:
            return current + ONE_DAY
        return at.date()
