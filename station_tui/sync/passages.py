"""One station's account of each train that it sent or took over a section. The audit and the desk compare two such."""

from collections.abc import Iterable, Iterator
from datetime import datetime

import msgspec
from msgspec import Struct

from station_tui.railway.places import section_of, side_of
from station_tui.railway.terms import Method, OrderKind, RecordPurpose
from station_tui.store.history import ENTRIES
from station_tui.store.ledger import amendments_by_target, as_amended
from station_tui.sync.post import answer_in
from station_tui.working import events as e
from station_tui.working.entry import Entry, Version
from station_tui.working.things import Leg, Order

# An entry, for showing: its seq, time and command.
Cited = tuple[int, datetime, str]


class Passage(Struct, gc=False):
    train: str
    outbound: bool
    side: str
    method: Method
    agreed: datetime
    unagreed: bool = False  # recorded only once it had left
    wrong: bool = False
    left: datetime | None = None
    arrived: datetime | None = None
    ended: datetime | None = None  # cancelled, turned back, or settled by a later train
    records: dict[str, int] = {}  # by purpose
    entries: list[Cited] = []


class LooseRecord(Struct, gc=False):
    """A record that is about no train's run: a shunt, a banker or a change of block."""

    number: int
    ours: bool
    purpose: str
    cited: Cited


class TelephoneSpell(Struct, gc=False):
    side: str
    cited: Cited
    end: datetime | None = None


class SectionAccount(Struct):
    passages: list[Passage] = []
    loose: list[LooseRecord] = []
    spells: list[TelephoneSpell] = []


class OrderBook(Struct):
    typed: dict[str, list[tuple[Order, Cited]]] = {}  # by number
    answers: dict[str, tuple[str | None, Cited]] = {}  # by letter: the reason if it was declined


class Account:
    def __init__(self) -> None:
        self.sections: dict[str, SectionAccount] = {}
        self.orders = OrderBook()
        self.until: datetime | None = None  # the latest time that the station has written of
        self._open: dict[tuple[int, bool], Passage] = {}
        self._telephone_orders: set[int] = set()
        self._spells: dict[tuple[int, str], TelephoneSpell] = {}

    def toward(self, code: str) -> SectionAccount:
        return self.sections.setdefault(code, SectionAccount())

    def read(self, entries: list[Entry], later: Iterable[Entry] = ()) -> None:
        """`later` entries are looked at only for their corrections."""
        amendments = amendments_by_target([*entries, *later])
        for entry in entries:
            version = as_amended(entry, amendments.get(entry.seq, ())).version
            # A letter is taken in by the desk alone, and shows nothing of how far the officer has written.
            if version and not any(isinstance(event, e.LetterArrived) for event in version.events):
                self.until = max(self.until or version.at, version.at)
                self._read_entry(version, (entry.seq, version.at, version.command))

    def _read_entry(self, version: Version, cited: Cited) -> None:
        events, at = version.events, version.at
        for event in events:
            if isinstance(event, e.Accepted | e.Offered):
                self._begin(event.visit, event.train, isinstance(event, e.Offered), event.leg, version)
        for event in events:
            if isinstance(event, e.RecordNoted):
                self._note_record(event, cited)
            elif answer := answer_in(event):
                self.orders.answers[answer[0]] = answer[1], cited
            elif isinstance(event, e.OrderReceived):
                self.orders.typed.setdefault(event.order.number.lstrip("0"), []).append((event.order, cited))
        for event in events:
            match event:
                case e.OrderReceived(order) if order.kind == OrderKind.TELEPHONE_BLOCK:
                    self._telephone_orders.add(order.key)
                case e.OrderApplied(key, place) if key in self._telephone_orders:
                    self._spells[key, place] = TelephoneSpell(side_of(place), cited)
                    self.toward(section_of(place)).spells.append(self._spells[key, place])
                case e.OrderEnded(key, place) if (key, place) in self._spells:
                    self._spells.pop((key, place)).end = at
                case e.TrainEvent():
                    self._follow(event, cited)

    def _begin(self, visit: int, train: str, outbound: bool, leg: Leg, version: Version) -> None:
        passage = Passage(
            train, outbound, side_of(leg.line), leg.method, version.at, bool(version.irregular), leg.wrong
        )
        self._open[visit, outbound] = passage
        self.toward(section_of(leg.line)).passages.append(passage)

    def _note_record(self, event: e.RecordNoted, cited: Cited) -> None:
        passage = self._open.get((event.visit or 0, event.outbound))
        if passage and event.purpose in (RecordPurpose.BLOCK, RecordPurpose.ARRIVAL, RecordPurpose.CANCEL):
            passage.records[event.purpose] = event.number
        elif event.purpose in (RecordPurpose.SHUNT, RecordPurpose.SHUNT_DONE, RecordPurpose.CHANGE_BLOCK):
            self.toward(section_of(event.line)).loose.append(
                LooseRecord(event.number, event.ours, event.purpose, cited)
            )

    def _follow(self, event: e.TrainEvent, cited: Cited) -> None:
        match event:
            case e.Accepted() | e.Approaching() | e.Arrived():
                outbound = False
            case e.Offered() | e.Departed() | e.ReachedNeighbour():
                outbound = True
            case e.Cancelled(route_only=False):
                outbound = event.outbound
            case e.TurnedBack():
                outbound = event.new_visit is not None
            case _:
                return
        if (passage := self._open.get((event.visit, outbound))) is None:
            return
        passage.entries += [cited] * (cited not in passage.entries)
        if isinstance(event, e.Approaching | e.Departed):
            passage.left = cited[1]
        elif not isinstance(event, e.Accepted | e.Offered):
            del self._open[event.visit, outbound]
            if isinstance(event, e.Arrived) or (isinstance(event, e.ReachedNeighbour) and not event.inferred):
                passage.arrived = cited[1]
            else:
                passage.ended = cited[1]


def decoded(lines: Iterable[bytes]) -> Iterator[Entry]:
    """An entry that this version cannot read is passed over."""
    for line in lines:
        try:
            entry = ENTRIES.decode(line)
        except (ValueError, msgspec.MsgspecError, RecursionError):
            continue
        if entry.at.tzinfo:
            yield entry
