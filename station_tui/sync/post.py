"""The dispatcher's letters as its journal has them, and taking a station's own out of its copy of that journal."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime

import msgspec
from msgspec import Raw, Struct, field
from msgspec.structs import replace

from station_tui.railway.messages import Msg, msg
from station_tui.railway.time import ONE_DAY
from station_tui.store.folder import DataFolder
from station_tui.sync.keys import dispatcher_keys
from station_tui.sync.mirror import Tail, fresh_as_of, mirror_of
from station_tui.working.events import AnyEvent, LetterAnswered, LetterArrived, OrderReceived
from station_tui.working.events.base import Event
from station_tui.working.letters import Bookmark, Letter, PlannedCall, Post


class Sent(Event, frozen=True, tag="sent"):
    letter: Letter
    to: dict[str, int]  # each station, with the last of its entries that the dispatcher had
    calls: dict[str, tuple[PlannedCall, ...]] = field(default_factory=dict)
    via: tuple[str, ...] = ()  # the stations that give it to drivers
    repeated_by: str | None = None

    def letter_for(self, code: str) -> Letter:
        return replace(self.letter, calls=self.calls.get(code, ()), seen=self.to[code])


class Phoned(Event, frozen=True, tag="phoned"):
    """It was read out to that station by telephone, and read back."""

    letter: str
    station: str
    by: str


class _Line(Struct):
    seq: int
    acts: tuple[Raw, ...] = ()


_LINES, _ACTS = msgspec.json.Decoder(_Line), msgspec.json.Decoder(Sent | Phoned)
_TAGS = (b'{"event":"sent"', b'{"event":"phoned"')
Posted = tuple[int, Sent | Phoned | None]  # with the seq of its entry; None if a newer version wrote it


def posted_in(lines: Iterable[bytes]) -> Iterator[Posted]:
    for line in (line for line in lines if any(tag in line for tag in _TAGS)):
        seq = 0
        try:
            entry = _LINES.decode(line)
            seq = entry.seq
            yield from ((seq, _ACTS.decode(act)) for act in entry.acts if bytes(act).startswith(_TAGS))
        except (ValueError, msgspec.MsgspecError, RecursionError):
            yield seq, None


def answer_in(event: AnyEvent) -> tuple[str, str | None] | None:
    """A station's receipt: the letter's id, and the reason if it was declined."""
    if isinstance(event, OrderReceived) and event.order.letter:
        return event.order.letter, None
    return (event.letter.id, event.declined) if isinstance(event, LetterAnswered) else None


class Letterbox:
    """Reads only the local copy, which holds nothing but what the trusted key signed, in order and without a gap."""

    def __init__(self, code: str, dispatcher: str, data: DataFolder) -> None:
        self._code, self._dispatcher, self._data = code, dispatcher, data
        self._key: str | None = None
        self._tail: Tail | None = None
        self._found: list[LetterArrived] = []
        self.trouble: Msg | None = None

    def new(self, post: Post, now: datetime) -> list[LetterArrived]:
        """They are given again until the journal has them."""
        key = next(reversed(dispatcher_keys(self._data, self._dispatcher)), None)
        if key != self._key:
            self._key, self._tail, self._found = key, None, []
        if key is None:
            return []
        mark = post.bookmark if post.bookmark and post.bookmark.key == key else None
        is_a_new_key = bool(post.bookmark and not mark and not self._tail)
        if not self._tail:
            mirror = mirror_of(self._data, self._dispatcher, key)
            if is_a_new_key and not fresh_as_of(mirror):
                return []  # it may go on from the old journal, and where that ended can be told only from all of it
            self._tail = Tail(mirror, mark.day if mark else date.min)
        found = self._read(self._tail, key, mark.seq if mark else 0, now)
        known = [index for index, each in enumerate(found, 1) if each.letter.id in post.latest]
        self._found += found[max(known, default=0) :]
        self._found = [each for each in self._found if not mark or each.bookmark.seq > mark.seq]
        return self._found

    def _read(self, tail: Tail, key: str, after: int, now: datetime) -> list[LetterArrived]:
        found: dict[str, LetterArrived] = {}
        ours, phoned = b'"%s"' % self._code.encode(), set[str]()
        for day, lines in tail.read():
            for seq, act in posted_in(line for line in lines if ours in line):
                if act is None and not 0 < seq <= after:
                    self.trouble = msg("sync.letter-unreadable", station=self._dispatcher, seq=seq)
                elif isinstance(act, Sent) and self._code in act.to and seq > after:
                    found[act.letter.id] = LetterArrived(act.letter_for(self._code), Bookmark(key, day, seq))
                elif isinstance(act, Phoned) and act.station == self._code:
                    phoned.add(act.letter)
        # A desk that joins late is spared the stage plans that are over, and what was done by telephone days ago.
        last_plan = next((each for each in reversed(found.values()) if not each.letter.terms), None)
        return [
            each
            for each in found.values()
            if (each.letter.terms or each is last_plan)
            and not (each.letter.id in phoned and now - each.letter.issued > ONE_DAY)
        ]
