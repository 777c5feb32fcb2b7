"""The line format, and reading a day's file with everything that is wrong in it."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Generic, TypeVar

import msgspec
from msgspec import Struct

from station_tui.journal.files import LARGEST_FILE, read_whole
from station_tui.railway.messages import DeskError, Msg, msg

FORMAT = 3
_HASH_FIELD = b',"hash":"'
_SEAL_LENGTH = len(_HASH_FIELD) + 64 + 2
_TAIL_BYTES = 2**14
T = TypeVar("T")


class Tip(Struct, frozen=True):
    """The end of a chain."""

    seq: int = 0
    hash: str = ""


class Link(Struct):
    v: int
    seq: int
    prev: str
    hash: str


class Damage(Struct, frozen=True):
    kind: str
    file: str
    line: int
    first: int = 0
    last: int = 0

    @property
    def name(self) -> str:
        return f"{self.kind} {self.file}:{self.line}"

    @property
    def message(self) -> Msg:
        seqs = str(self.first) if self.first >= self.last else f"{self.first}-{self.last}"
        return msg("damage.at", file=self.file, line=self.line, what=msg(f"damage.{self.kind}", seq=seqs))


@dataclass
class Scan(Generic[T]):
    tip: Tip
    records: list[T] = field(default_factory=list)
    damage: list[Damage] = field(default_factory=list)
    lines: int = 0
    whole_bytes: int = 0  # up to the end of the last whole line
    torn: bytes = b""
    unterminated: bool = False


_LINK = msgspec.json.Decoder(Link)


def seal(record: Struct, previous: Tip) -> tuple[bytes, Tip]:
    """The hash covers every byte before the hash field, the previous line's hash among them."""
    body = b'{"v":%d,%s,"prev":"%s"' % (FORMAT, msgspec.json.encode(record)[1:-1], previous.hash.encode())
    digest = hashlib.sha256(body).hexdigest()
    return body + _HASH_FIELD + digest.encode() + b'"}\n', Tip(previous.seq + 1, digest)


def days_in(folder: Path) -> list[date]:
    """Stray files, such as an editor's backups, are not part of the chain."""
    try:
        names = os.listdir(folder)
    except FileNotFoundError:
        return []
    return sorted(_days_named(names))


def _days_named(names: list[str]) -> Iterator[date]:
    for name in names:
        if len(name) == 16 and name.endswith(".jsonl") and name[4] == name[7] == "-":
            try:
                yield date.fromisoformat(name[:10])
            except ValueError:
                continue


def day_file(folder: Path, day: date) -> Path:
    return folder / f"{day}.jsonl"


def _link(line: bytes) -> Link | None:
    try:
        return _LINK.decode(line)
    except (ValueError, msgspec.DecodeError, RecursionError):
        return None


def tip_of(line: bytes) -> Tip | None:
    link = _link(line)
    return Tip(link.seq, link.hash) if link else None


def sound_link(line: bytes) -> Link | None:
    """Of a line that is just as it was written."""
    line = line.rstrip(b"\r\n")
    link = _link(line)
    return link if link and hashlib.sha256(line[:-_SEAL_LENGTH]).hexdigest() == link.hash else None


def last_tip(path: Path) -> Tip | None:
    """From the end of the file alone."""
    with path.open("rb") as file:
        size = file.seek(0, os.SEEK_END)
        for length in (_TAIL_BYTES, LARGEST_FILE):
            file.seek(max(size - length, 0))
            if tip := next(filter(None, map(tip_of, reversed(file.read().split(b"\n")[:-1]))), None):
                return tip
    return None


def _is_json(line: bytes) -> bool:
    try:
        msgspec.json.decode(line)
    except (ValueError, msgspec.DecodeError, RecursionError):
        return False
    return True


def scan(path: Path, decoder: "msgspec.json.Decoder[T]", tip: Tip | None, is_last: bool, start: int = 0) -> Scan[T]:
    """Records come in order of seq. Without a tip, the first line is taken to follow on. Lines count from `start`."""
    data = read_whole(path)
    lines = data[start:].removesuffix(b"\n").split(b"\n") if len(data) > start else []
    result: Scan[T] = Scan(tip or Tip(), whole_bytes=len(data))
    if is_last and lines and not (_is_json(lines[-1]) and lines[-1].startswith(b"{")):
        result.torn = data[len(data) - len(lines[-1]) - data.endswith(b"\n") :]
        result.whole_bytes -= len(result.torn)
        lines.pop()
    result.unterminated = bool(lines) and not data[: result.whole_bytes].endswith(b"\n")
    result.lines = len(lines)
    if end := _end_if_sound(lines, tip):
        with suppress(ValueError, msgspec.MsgspecError, RecursionError):
            result.records, result.tip = list(map(decoder.decode, lines)), end
            return result
    lines = [line.removesuffix(b"\r") for line in lines]
    links = [_link(line) for line in lines]
    present = {link.seq for link in links if link}
    if tip is None and links and links[0]:
        result.tip = Tip(links[0].seq - 1, links[0].prev)
    found: dict[int, T] = {}
    name = f"{path.parent.name}/{path.name}"
    unreadable = 0
    for number, (line, link) in enumerate(zip(lines, links, strict=True), 1):
        expected = result.tip.seq + 1
        if link is None:
            result.damage.append(Damage("unreadable", name, number, expected + unreadable))
            unreadable += 1
            continue
        intact = hashlib.sha256(line[:-_SEAL_LENGTH]).hexdigest() == link.hash
        if intact and link.v > FORMAT:
            raise DeskError("newer-format", file=name)
        seq = link.seq if intact else expected + unreadable
        if kind := _misfit(link, intact, result.tip, present, unreadable):
            first, last = (expected, seq - 1) if kind == "missing" else (seq - (kind == "rewritten"), 0)
            result.damage.append(Damage(kind, name, number, first, last))
        unreadable = 0
        if seq >= expected:
            result.tip = Tip(seq, link.hash)
        try:
            if link.seq == seq:
                found.setdefault(seq, decoder.decode(line))
        except msgspec.ValidationError:
            if intact:
                raise DeskError("newer-format", file=name) from None
        except (ValueError, msgspec.DecodeError, RecursionError):
            if intact:
                result.damage.append(Damage("unreadable", name, number, seq))
    result.records = [found[seq] for seq in sorted(found)]
    return result


def _end_if_sound(lines: list[bytes], tip: Tip | None) -> Tip | None:
    """If each line is what `seal` would write after the one before. Any other file is gone through for its faults."""
    if not lines or not (first := _link(lines[0])) or first.v > FORMAT:
        return None
    tip = tip or Tip(first.seq - 1, first.prev)
    previous = tip.hash.encode()
    for seq, line in enumerate(lines, tip.seq + 1):
        digest = hashlib.sha256(line[:-_SEAL_LENGTH]).hexdigest().encode()
        if not line.startswith(b'{"v":%d,"seq":%d,' % (first.v, seq)):
            return None
        if not line.endswith(b',"prev":"%s","hash":"%s"}' % (previous, digest)):
            return None
        previous = digest
    return Tip(tip.seq + len(lines), previous.decode())


def _misfit(link: Link, intact: bool, tip: Tip, present: set[int], unreadable: int) -> str | None:
    if not intact:
        return "altered"
    if link.seq <= tip.seq:
        return "reordered"
    if link.seq == tip.seq + 1:
        return None if link.prev == tip.hash else "rewritten"
    skipped = link.seq - tip.seq - 1
    if skipped <= unreadable:
        return None
    return "reordered" if sum(tip.seq < seq < link.seq for seq in present) == skipped else "missing"
