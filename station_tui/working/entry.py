"""One accepted command, as the journal keeps it."""

from datetime import datetime
from typing import Any

from msgspec import Struct

from station_tui.working.clock import Doubted
from station_tui.working.events import AnyEvent


class Irregularity(Struct, frozen=True, omit_defaults=True):
    reason: str
    articles: tuple[str, ...] = ()


class Version(Struct, frozen=True, omit_defaults=True):
    """What an entry says. A correction gives it a new version."""

    at: datetime
    command: str
    events: tuple[AnyEvent, ...] = ()
    irregular: Irregularity | None = None


class Amendment(Struct, frozen=True, omit_defaults=True):
    seq: int
    reason: str
    version: Version | None = None  # None strikes the entry


class Entry(Struct, frozen=True, omit_defaults=True):
    seq: int
    station: str
    at: datetime
    typed: datetime
    officer: str
    command: str
    events: tuple[AnyEvent, ...] = ()
    irregular: Irregularity | None = None
    amends: Amendment | None = None
    without_pin: bool = False
    # What was found wrong with the journal, and reported, before this entry was written.
    accepts: tuple[str, ...] = ()
    doubted: Doubted | None = None
    layout: dict[str, Any] | None = None  # the station file, when it is not as last recorded

    @property
    def version(self) -> Version:
        return Version(self.at, self.command, self.events, self.irregular)
