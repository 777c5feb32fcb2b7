"""What the journal lacks of some days, so that no book of those days passes for whole."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import date

import msgspec
from msgspec import Struct

from station_tui.journal.chain import Tip, day_file, days_in, last_tip, scan
from station_tui.journal.head import read_head
from station_tui.railway.messages import Msg, msg
from station_tui.railway.progress import Progress, counted
from station_tui.railway.time import ONE_DAY
from station_tui.store.folder import DataFolder
from station_tui.store.verify import beyond_the_end


class _Noted(Struct, gc=False):
    seq: int
    accepts: tuple[str, ...] = ()


_NOTED = msgspec.json.Decoder(_Noted)


def gaps(folder: DataFolder, first: date, last: date, progress: Progress | None = None) -> list[Msg]:
    """A book day begins on the calendar day before it."""
    first -= ONE_DAY
    losses = _losses(folder, first, last, progress)
    return [text for since, until, text in losses if since <= last and until >= first]


def _losses(folder: DataFolder, first: date, last: date, progress: Progress | None) -> Iterator[tuple[date, date, Msg]]:
    """Each with the days whose entries it may have taken. A lost file shows in the one after it."""
    head, days = read_head(folder.head), days_in(folder.journal)
    before = max((day for day in days if day < first), default=None)
    tip = (before and last_tip(day_file(folder.journal, before))) or Tip()
    name, lines = "journal", 0
    for day in counted(days[bisect_left(days, first) : bisect_right(days, last) + 1], progress):
        found = scan(day_file(folder.journal, day), _NOTED, tip, is_last=day == days[-1])
        between = (before + ONE_DAY if before else date.min, day - ONE_DAY)
        for damage in found.damage:
            at_the_seam = damage.kind == "missing" and damage.line == 1
            since, until = sorted(between) if at_the_seam else (day, day)
            yield since, until, damage.message
        for entry in found.records:
            for what in (what for what in entry.accepts if what.startswith("missing")):
                yield min(between[0], day), day, msg("cli.accepted-damage", seq=entry.seq, what=what)
        before, tip, name, lines = day, found.tip, f"journal/{day}.jsonl", found.lines
        if day > last:
            return
    for damage in beyond_the_end(head, tip, name, lines):
        yield before or date.min, date.max, damage.message
