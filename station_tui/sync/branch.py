"""What one machine has published: FOLDER/STATION/KEY/. Reading it trusts nothing but signatures."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path

import msgspec
from msgspec import Struct

from station_tui.journal.chain import Tip, tip_of
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.station import Station
from station_tui.railway.time import read_date
from station_tui.settings.locations import named
from station_tui.settings.station_file import check_station
from station_tui.sync.keys import FINGERPRINT
from station_tui.sync.parcel import BadParcel, Label, Parcel, read_parcel

# A conflict copy keeps the start of its name.
_NAME = re.compile(r"(\d{9})-(\d{9})_([0-9a-f]{8})_(\d{1,9})")
_CODE = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,15}")
_PASSING = ("incomplete", "gap", "pinned", "other-machine", "not-trusted-yet")

# How many days to read back although they were taken or written before.
RECENT_DAYS, EVERY_DAY = 2, 10**6


class Problem(Struct, frozen=True):
    kind: str
    station: str
    file: Path | None = None
    detail: str = ""

    @property
    def is_serious(self) -> bool:
        """The others mend themselves when the copying catches up."""
        return self.kind not in _PASSING

    @property
    def message(self) -> Msg:
        return msg(f"sync.{self.kind}", station=self.station, file=str(self.file or ""), detail=self.detail)


class Piece(Struct, frozen=True):
    """A file of entries, by what its name claims."""

    path: Path
    first: int
    last: int
    hash: str
    size: int


def piece_name(first: int, tip: Tip, size: int) -> str:
    return f"{first:09d}-{tip.seq:09d}_{tip.hash[:8]}_{size}.jsonl"


def _names_in(folder: Path, folders: bool) -> list[str]:
    try:
        with os.scandir(folder) as found:
            # Only plain files: opening a pipe would hang.
            return sorted(each.name for each in found if (each.is_dir() if folders else each.is_file()))
    except (FileNotFoundError, NotADirectoryError):
        return []


def stations_in(folder: Path) -> list[str]:
    codes = dict.fromkeys(name.removeprefix("_") for name in _names_in(folder, True))
    return [code for code in codes if _CODE.fullmatch(code) and branches_of(folder, code)]


def branches_of(folder: Path, station: str) -> list["Branch"]:
    names = _names_in(named(folder, station), True)
    return [Branch(folder, station, key) for key in names if FINGERPRINT.fullmatch(key)]


class Branch:
    def __init__(self, folder: Path, station: str, key: str) -> None:
        self.station, self.key, self.path = station, key, named(folder, station) / key
        self.problems: list[Problem] = []

    def report(self, kind: str, file: Path | None = None, detail: str = "") -> None:
        if (problem := Problem(kind, self.station, file, detail)) not in self.problems:
            self.problems.append(problem)

    def days(self) -> list[date]:
        return [day for name in _names_in(self.path, True) if (day := read_date(name)) and str(day) == name]

    def pieces(self, day: date) -> list[Piece]:
        """In order of their first entry, the longest first."""
        folder = self.path / str(day)
        found = [
            Piece(folder / name, int(match[1]), int(match[2]), match[3], int(match[4]))
            for name in _names_in(folder, False)
            if (match := _NAME.match(name))
        ]
        return sorted(found, key=lambda piece: (piece.first, -piece.last, len(piece.path.name)))

    def open(self, path: Path, kind: str = "entries") -> Parcel | None:
        try:
            return read_parcel(path, self.station, self.key, kind)
        except BadParcel as bad:
            # A file that is already as long as its name says is not still on its way.
            claimed = _NAME.match(path.name)
            grown = claimed and path.is_file() and path.stat().st_size >= int(claimed[4])
            self.report("altered" if bad.fault == "incomplete" and grown else bad.fault, path)
            return None

    def _documents(self, kind: str) -> list[Parcel]:
        names = [name for name in _names_in(self.path, False) if name.startswith(kind)]
        parcels = filter(None, (self.open(self.path / name, kind) for name in names))
        return sorted(parcels, key=lambda parcel: (parcel.label.tip.seq, str(parcel.label.published)))

    def status(self) -> Label | None:
        return next((parcel.label for parcel in reversed(self._documents("status"))), None)

    def description(self) -> Station | None:
        for parcel in reversed(self._documents("station")):
            with suppress(DeskError, ValueError, msgspec.MsgspecError):
                return check_station(msgspec.json.decode(parcel.body), self.station)
        return None

    def is_a_dispatchers(self) -> bool:
        return bool(self._documents("line"))

    def newest(self) -> Label | None:
        """The label of its furthest sound piece."""
        for day in reversed(self.days()):
            for piece in sorted(self.pieces(day), key=lambda piece: -piece.last):
                if parcel := self.open(piece.path):
                    return parcel.label
        return None

    def read(
        self, tip: Tip | None, since: date = date.min, check_all: bool = False
    ) -> Iterator[tuple[date, list[bytes]]]:
        """The lines that follow on from `tip`, up to the first gap. Without a tip, from the first piece of `since`."""
        for day in (day for day in self.days() if day >= since):
            hashes: dict[int, str] = {tip.seq: tip.hash} if tip else {}
            for piece in self.pieces(day):
                fits = (
                    tip is not None
                    and piece.last <= tip.seq
                    and hashes.get(piece.last, piece.hash).startswith(piece.hash)
                )
                if (fits and not check_all) or not (parcel := self.open(piece.path)):
                    continue
                label, lines = parcel.label, parcel.body.splitlines(keepends=True)
                links = [label.after, *(tip_of(line) or Tip() for line in lines)]
                tip = tip or label.after
                if any(hashes.get(link.seq, link.hash) != link.hash for link in links):
                    self.report("fork", piece.path)
                elif label.after.seq > tip.seq:
                    self.report("gap", detail=str(tip.seq + 1))
                    return
                elif label.tip.seq > tip.seq and tip in links and label.day:
                    yield label.day, lines[links.index(tip) :]
                    hashes |= {link.seq: link.hash for link in links}
                    tip = label.tip


def hash_in(branch: Branch, day: date, seq: int) -> str | None:
    for piece in branch.pieces(day):
        if piece.first <= seq <= piece.last and (parcel := branch.open(piece.path)):
            links = (tip_of(line) for line in parcel.body.splitlines())
            return next((link.hash for link in links if link and link.seq == seq), None)
    return None


def have_forked(one: Branch, other: Branch) -> bool:
    """Whether two machines have each written entries that the other has not."""
    ends = [(label, branch) for branch in (one, other) if (label := branch.newest())]
    if len(ends) < 2:
        return False
    (shorter, _), (_, longer) = sorted(ends, key=lambda end: end[0].tip.seq)
    days = [day for day in longer.days() if any(p.first <= shorter.tip.seq <= p.last for p in longer.pieces(day))]
    return bool(days) and hash_in(longer, days[0], shorter.tip.seq) not in (None, shorter.tip.hash)
