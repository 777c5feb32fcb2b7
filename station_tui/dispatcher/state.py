"""How the dispatcher's desk stands now. Everything here is folded from its journal."""

from datetime import datetime, timedelta
from typing import assert_never

from msgspec import Struct, field

from station_tui.dispatcher.acts import Heard, LineEntry, OrderAct, Printed
from station_tui.dispatcher.line.events import StageState, fold_stage
from station_tui.railway.terms import OF_THE_WAY, OrderKind
from station_tui.rules.settling import kinds_ended_by
from station_tui.sync.post import Phoned, Sent
from station_tui.working.events import DutyTaken, SerialUsed
from station_tui.working.letters import Letter, Terms

KEPT, KEPT_WHILE_OPEN = timedelta(days=2), timedelta(days=366)
_STANDING = (
    OrderKind.CLOSE, OrderKind.TELEPHONE_BLOCK, OrderKind.SEMI_AUTOMATIC, OrderKind.SINGLE_LINE, OrderKind.POWER_OFF,
    OrderKind.BAD_WEATHER,
)  # fmt: skip
_STANDING_FOR_A_TIME = (OrderKind.SPEED, OrderKind.SPECIAL_METHOD, *OF_THE_WAY)


class ReadBack(Struct, frozen=True):
    by: str
    at: datetime


class SentOrder(Struct, omit_defaults=True):
    """An order or a stage plan, and who has it."""

    letter: Letter
    seq: int
    to: tuple[str, ...]
    via: tuple[str, ...] = ()
    repeated_by: str | None = None
    heard: dict[str, Heard] = {}  # by station, the latest
    phoned: dict[str, ReadBack] = {}
    excused: list[str] = []  # stations that have its revocation, or have been sent a later stage plan
    revoked_by: str | None = None  # a number
    ended_by: str | None = None
    prints: int = 0

    def _answered(self, answer: str) -> list[str]:
        return [code for code in self.to if code in self.heard and self.heard[code].answer == answer]

    @property
    def signed(self) -> list[str]:
        """At its desk, or by reading it back."""
        return [code for code in self.to if code in self.phoned or code in self._answered("signed")]

    @property
    def declined(self) -> list[str]:
        return [code for code in self._answered("declined") if code not in self.phoned]

    @property
    def waiting(self) -> list[str]:
        """All that should have it and do not, whether or not they have declined it."""
        signed = self.signed
        return [code for code in self.to if code not in signed and code not in self.excused]

    def stands(self, now: datetime) -> bool:
        """It restricts a place, and nothing has ended it."""
        terms = self.letter.terms
        if not terms or self.revoked_by or self.ended_by:
            return False
        lasts = (terms.until or now) >= now and not terms.train
        return terms.kind in _STANDING or (lasts and (terms.subject or terms.kind) in _STANDING_FOR_A_TIME)


class LineState(Struct, omit_defaults=True):
    officer: str | None = None
    orders: dict[str, SentOrder] = {}  # by id, oldest first: the last days', and any that stand or are not signed
    numbers: dict[str, int] = {}  # the last given in each series and cycle
    stage: StageState = field(default_factory=StageState)

    def named(self, number: str) -> list[SentOrder]:
        """Newest first."""
        return [each for each in reversed(self.orders.values()) if each.letter.number == number.lstrip("0")]


def fold(state: LineState, entry: LineEntry, forgets: bool = True) -> None:
    for event in entry.events:
        if isinstance(event, DutyTaken):
            state.officer = event.name
        elif isinstance(event, SerialUsed):
            if forgets and event.series not in state.numbers:
                _forget(state, entry.at)
            state.numbers[event.series] = event.number
    for act in entry.acts:
        if isinstance(act, OrderAct):
            _fold_order(state, act, entry.seq, entry.at)
        else:
            fold_stage(state.stage, act, entry.seq, entry.at)


def _forget(state: LineState, now: datetime) -> None:
    state.orders = {
        key: order
        for key, order in state.orders.items()
        if now - order.letter.issued < (KEPT_WHILE_OPEN if order.waiting or order.stands(now) else KEPT)
    }


def _fold_order(state: LineState, act: OrderAct, seq: int, at: datetime) -> None:
    if isinstance(act, Sent):
        _follow_from(state, act)
        state.orders[act.letter.id] = SentOrder(act.letter, seq, tuple(act.to), act.via, act.repeated_by)
        return
    if (order := state.orders.get(act.letter)) is None:
        return
    match act:
        case Phoned(_, station, by):
            order.phoned[station] = ReadBack(by, at)
        case Heard(_, station):
            order.heard[station] = act
        case Printed():
            order.prints += 1
        case _:
            assert_never(act)
    if order.letter.terms and (revoked := state.orders.get(order.letter.terms.revokes or "")):
        revoked.excused = order.signed


def _follow_from(state: LineState, sent: Sent) -> None:
    """What a new letter does to the earlier ones."""
    new = sent.letter.terms
    for order in state.orders.values():
        old = order.letter.terms
        if not new and not old:
            order.excused = list(dict.fromkeys([*order.excused, *sent.to]))
        elif new and new.revokes == order.letter.id:
            order.revoked_by = sent.letter.number
        elif new and old and old.kind in kinds_ended_by(new.kind) and not order.ended_by and _covers(new, old):
            order.ended_by = sent.letter.number if set(order.to) <= set(sent.to) else None


def _covers(new: Terms, old: Terms) -> bool:
    if not new.between and not new.track:
        return True
    same_line = {*(new.between or ())} == {*(old.between or ())} and new.line in (None, old.line)
    same_track = (new.station, new.track) == (old.station, old.track)
    return (not old.between or same_line) and (not old.track or same_track) and bool(old.between or old.track)
