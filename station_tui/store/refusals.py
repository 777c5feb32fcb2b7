"""The record of refused commands: a chain of its own, so that a refusal uses up no entry number."""

from collections.abc import Iterator
from datetime import date, datetime

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from station_tui.journal.chain import Tip, day_file, days_in, scan
from station_tui.journal.writer import Writer, mend_tail
from station_tui.railway.progress import Progress, counted
from station_tui.store.folder import DataFolder


class Reason(Struct, frozen=True, omit_defaults=True):
    """In words, as the officer read it: the catalogue may change."""

    zh: str
    en: str
    article: str | None = None


class Refused(Struct, frozen=True, omit_defaults=True):
    seq: int
    at: datetime
    typed: datetime
    command: str
    reasons: tuple[Reason, ...]
    officer: str | None = None


REFUSED = msgspec.json.Decoder(Refused)


class RefusalRecord:
    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self._writer: Writer | None = None

    def add(self, refused: Refused) -> None:
        writer = self._writer = self._writer or self._open()
        writer.append(replace(refused, seq=writer.tip.seq + 1), min(refused.at, refused.typed).date())

    def _open(self) -> Writer:
        days, tip = days_in(self._folder.refused), Tip()
        for day in reversed(days):
            path = day_file(self._folder.refused, day)
            found = scan(path, REFUSED, None, is_last=day == days[-1])
            mend_tail(path, found, self._folder.torn)
            if (tip := found.tip).seq:
                break
        return Writer(self._folder.refused, days[-1] if days else None, tip)

    def close(self) -> None:
        if self._writer:
            self._writer.close()


def refused_since(folder: DataFolder, first: date, progress: Progress | None = None) -> Iterator[Refused]:
    for day in counted([day for day in days_in(folder.refused) if day >= first], progress):
        yield from scan(day_file(folder.refused, day), REFUSED, None, is_last=True).records
