"""Putting our journal in the folder. A piece is never changed: a longer one takes its place."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

import msgspec
from msgspec.structs import replace

from station_tui.journal.chain import Tip, day_file, days_in, last_tip, tip_of
from station_tui.journal.files import read_whole, write_whole
from station_tui.journal.head import read_head
from station_tui.railway.area import Area
from station_tui.railway.station import Station
from station_tui.store.folder import DataFolder
from station_tui.sync.branch import RECENT_DAYS, Branch, Piece, piece_name
from station_tui.sync.keys import fingerprint, own_key
from station_tui.sync.parcel import PARCEL_FORMAT, Label, sign

PIECE_ENTRIES = 100
PIECE_BYTES = 2**20  # a piece is written again as it grows, and a stage plan is a long entry


class Publisher:
    def __init__(self, station: Station, data: DataFolder, folder: Path) -> None:
        self._station, self._data, self._key = station, data, own_key(data)
        public = self._key.public_key().public_bytes_raw()
        self.branch = Branch(folder, station.station.code, fingerprint(public))
        self._label = Label(PARCEL_FORMAT, "entries", station.station.code, public.hex())
        self.tip = Tip()

    def publish(self, now: datetime, reread: int) -> int:
        """Returns how many entries were new to the folder. The last `reread` days there are read back and mended."""
        days, there, new = days_in(self._data.journal), set(self.branch.days()), 0
        # An entry that is being written this moment is not acknowledged yet, and may be taken back.
        head = read_head(self._data.head)
        if self._is_behind(days):
            return 0
        first = max(len(days) - max(reread, RECENT_DAYS), 0)
        while first and not self._is_whole(days, first):
            first -= 1
        for index, day in enumerate(days):
            if index >= first or day not in there:
                new += self._publish_day(day, self._tip_before(days, index), head, index >= len(days) - reread)
        self._describe(now, reread > 0)
        status = replace(self._label, kind="status", tip=self.tip, published=now)
        write_whole(self.branch.path / "status.jsonl", sign(status, b"", self._key))
        return new

    def _is_behind(self, days: list[date]) -> bool:
        """As when a backup has been copied back. Nothing is written then: the folder has the better copy."""
        self.tip = self._tip_before(days, len(days))
        pieces = (piece for day in self.branch.days()[-RECENT_DAYS:] for piece in self.branch.pieces(day))
        later = [piece for piece in pieces if piece.last > self.tip.seq and self.branch.open(piece.path)]
        if later:
            self.branch.report("own-ahead", later[-1].path)
        return bool(later)

    def _tip_before(self, days: list[date], index: int) -> Tip:
        tips = (last_tip(day_file(self._data.journal, day)) for day in reversed(days[:index]))
        return next(filter(None, tips), Tip())

    def _is_whole(self, days: list[date], index: int) -> bool:
        end = self._tip_before(days, index + 1)
        return any(end.hash.startswith(piece.hash) for piece in self.branch.pieces(days[index]))

    def _publish_day(self, day: date, after: Tip, head: Tip | None, reread: bool) -> int:
        lines = read_whole(day_file(self._data.journal, day)).splitlines(keepends=True)
        by_seq = {link.seq: (link, line) for line in lines if line.endswith(b"\n") and (link := tip_of(line))}
        entries = [by_seq[seq] for seq in sorted(by_seq) if not head or seq != head.seq + 1 or seq + 1 in by_seq]
        present = {piece.path.name: piece for piece in self.branch.pieces(day)}
        ours = [p for p in present.values() if p.last in by_seq and by_seq[p.last][0].hash.startswith(p.hash)]
        sound = [p for p in ours if _size(p) == p.size and (not reread or self.branch.open(p.path))]
        for piece in present.values():
            if piece not in ours and self.branch.open(piece.path):
                self.branch.report("own-fork", piece.path)
        new, self.tip = 0, after
        for chunk in _chunks(entries):
            first, tip = chunk[0][0].seq, chunk[-1][0]
            earlier = [piece for piece in sound if piece.first == first]
            if not any(piece.last == tip.seq for piece in earlier):
                label = replace(self._label, day=day, after=self.tip, tip=tip)
                data = sign(label, b"".join(line for _, line in chunk), self._key)
                write_whole(self.branch.path / str(day) / piece_name(first, tip, len(data)), data)
                new += tip.seq - max((piece.last for piece in earlier), default=first - 1)
                # The one before stays, in case a copier deletes before it adds.
                for piece in (p for p in ours if p.first == first and p.last < tip.seq and p not in earlier[:1]):
                    with suppress(OSError):
                        piece.path.unlink()
            self.tip = tip
        return new

    def _describe(self, now: datetime, reread: bool) -> None:
        """So that the depot needs no station file."""
        if isinstance(area := self._station, Area):
            body = msgspec.json.encode({"name": area.name, "stations": area.codes}) + b"\n"
            if reread or not self.branch.is_a_dispatchers():
                write_whole(self.branch.path / "line.jsonl", sign(replace(self._label, kind="line"), body, self._key))
            return
        public = self._station.public
        path = self.branch.path / "station.jsonl"
        if not path.exists() or (reread and self.branch.description() != public):
            label = replace(self._label, kind="station", published=now)
            write_whole(path, sign(label, msgspec.json.encode(public) + b"\n", self._key))


def _chunks(entries: list[tuple[Tip, bytes]]) -> Iterator[list[tuple[Tip, bytes]]]:
    start = size = 0
    for end, (_, line) in enumerate(entries, 1):
        size += len(line)
        if end - start == PIECE_ENTRIES or size > PIECE_BYTES or end == len(entries):
            yield entries[start:end]
            start, size = end, 0


def _size(piece: Piece) -> int:
    try:
        return piece.path.stat().st_size
    except FileNotFoundError:
        return 0
