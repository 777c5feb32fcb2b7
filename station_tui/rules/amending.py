"""Correcting or striking an entry.

Whether later entries rest on it is found by trying: they are decided again with and without the change,
and each must come out the same.
"""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from station_tui.commands.parser import TIME_KEYS, corrected, parse, write
from station_tui.commands.post import Decline, Sign
from station_tui.commands.registry import Command
from station_tui.commands.station import (
    ByHand,
    ChangeBlock,
    Clock,
    Correct,
    Duty,
    OwnOrder,
    Print,
    ReceiveOrder,
    Reprint,
    Strike,
)
from station_tui.commands.trains import Withdraw
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold as fold_spelling
from station_tui.rules.case import Case, PinCheck
from station_tui.rules.engine import Decision, decide
from station_tui.rules.findings import Impossible
from station_tui.working.entry import Amendment, Entry, Version
from station_tui.working.events import (
    NUMBER_EVENTS,
    AnyEvent,
    LetterArrived,
    OrderEvent,
    PhonesChanged,
    RecordGiven,
    SlipIssued,
)
from station_tui.working.fold import fold
from station_tui.working.lateness import later_change
from station_tui.working.state import State


class Past(Struct, frozen=True):
    """An entry and what it says now: None once it is struck."""

    entry: Entry
    version: Version | None

    @property
    def events(self) -> Sequence[AnyEvent]:
        return self.version.events if self.version else numbers_in(self.entry.events)


def numbers_in(events: Sequence[AnyEvent]) -> list[AnyEvent]:
    return [event for event in events if isinstance(event, NUMBER_EVENTS)]


def amend(
    now: Case, command: Correct | Strike, before: State, history: Sequence[Past]
) -> tuple[Decision, Amendment | None]:
    """`before` is the state that the entry found; `history` is that entry and all after it."""
    target = history[0]
    try:
        old = _amendable(now, target)
        if isinstance(old, Duty) and now.station.station.require_pin and not _moves_only_the_time(command):
            raise Impossible("amend-duty", seq=command.seq)
        decision, version = Decision(), None
        if isinstance(command, Correct):
            decision, version = _correct(now, command, before, target, old)
            if decision.refusals:
                return decision, None
        _check_later_entries(now, before, Past(target.entry, version), history)
    except Impossible as stop:
        return Decision(refusals=[stop.objection.cited(now.station.rulebook)]), None
    decision.events, decision.irregular = [], None
    return decision, Amendment(command.seq, command.reason, version)


def _moves_only_the_time(command: Correct | Strike) -> bool:
    return isinstance(command, Correct) and all(fold_spelling(key or "") in TIME_KEYS for key, _ in command.changes)


def _amendable(now: Case, target: Past) -> Command:
    seq = target.entry.seq
    if target.entry.amends:
        raise Impossible("amend-amendment", seq=seq, original=target.entry.amends.seq)
    if target.version is None:
        raise Impossible("already-struck", seq=seq)
    command = None if _is_an_arrival(target) else _read(now, target)
    if command is None or isinstance(command, ReceiveOrder | OwnOrder | ChangeBlock | Sign | Decline):
        raise Impossible("amend-order", 232, seq=seq)
    if isinstance(command, Clock):
        raise Impossible("amend-clock", seq=seq)
    if isinstance(command, Withdraw | Print | Reprint | ByHand) or any(
        isinstance(e, SlipIssued) for e in target.events
    ):
        raise Impossible("amend-paper", 354, seq=seq)
    return command


def _is_an_arrival(past: Past) -> bool:
    """Of a letter. It is no command, and rests on nothing."""
    return any(isinstance(event, LetterArrived) for event in past.events)


def _read(now: Case, past: Past) -> Command:
    assert past.version
    try:
        return parse(past.version.command, now.station)
    except DeskError:
        raise Impossible("amend-unreadable", seq=past.entry.seq) from None


def _case(now: Case, state: State, past: Past) -> Case:
    assert past.version
    spoken = next((event.number for event in past.events if isinstance(event, RecordGiven)), None)
    pin: PinCheck = "missing" if past.entry.without_pin else "good"
    timed = past.version.at != past.entry.typed
    doubt = past.entry.doubted.trusted if past.entry.doubted else None
    return replace(
        now, state=state, at=past.version.at, seq=past.entry.seq, kept_record=spoken, pin=pin, timed=timed, doubt=doubt
    )


def _correct(now: Case, command: Correct, before: State, target: Past, old: Command) -> tuple[Decision, Version]:
    new, moment = corrected(old, command, now.station)
    case = _case(now, before, target)
    at = moment.around(case.at) if moment else case.at
    if at > now.at:
        raise Impossible("future", 229, time=f"{at:%Y-%m-%d %H:%M}")
    if (write(new), at) == (write(old), case.at):
        raise Impossible("no-change", seq=command.seq)
    decision = decide(replace(case, at=at, timed=case.timed or moment is not None), new)
    if not decision.refusals and numbers_in(decision.events) != numbers_in(target.events):
        raise Impossible("amend-numbers", 322, seq=command.seq)
    return decision, Version(at, write(new), tuple(decision.events), decision.irregular)


def _check_later_entries(now: Case, before: State, changed: Past, history: Sequence[Past]) -> None:
    as_it_is, as_it_would_be = before.copy(), before.copy()
    take(as_it_is, history[0])
    take(as_it_would_be, changed)
    differs = True
    for past in history[1:]:
        if differs and as_it_is == as_it_would_be:
            return
        differs = differs and _without_memories(as_it_is) != _without_memories(as_it_would_be)
        is_decided = len(past.events) > len(numbers_in(past.events)) and not _is_an_arrival(past)
        if is_decided and (differs or _asks_memory(as_it_would_be, past)):
            _check_entry(now, past, as_it_is, as_it_would_be)
            differs = True
        take(as_it_is, past)
        take(as_it_would_be, past)


def _check_entry(now: Case, past: Past, as_it_is: State, as_it_would_be: State) -> None:
    assert past.version
    command = _read(now, past)
    would = decide(_case(now, as_it_would_be, past), command)
    outcome = (tuple(would.events), would.irregular)
    same = outcome == (past.version.events, past.version.irregular)
    if not same:  # it may have been recorded under older rules
        was = decide(_case(now, as_it_is, past), command)
        same = outcome == (tuple(was.events), was.irregular)
    # Every entry names its officer, so it rests on the `duty` before it.
    if not same or would.refusals or as_it_is.officer != as_it_would_be.officer:
        raise Impossible("rests-on-it", seq=past.entry.seq, command=past.version.command)


def _without_memories(state: State) -> State:
    """When things last happened. That differs all day after a time is corrected, and few entries ask it."""
    return replace(state, changed={}, lines={name: replace(line, cleared={}) for name, line in state.lines.items()})


def _asks_memory(state: State, past: Past) -> bool:
    assert past.version
    at = past.version.at
    return any(isinstance(event, OrderEvent | PhonesChanged) or later_change(state, event, at) for event in past.events)


def take(state: State, past: Past) -> None:
    try:
        fold(state, past.events, past.entry.seq, past.version.at if past.version else past.entry.at)
    except (KeyError, ValueError, AssertionError):  # it speaks of something whose own entry is lost
        fold(state, numbers_in(past.events), past.entry.seq, past.entry.at)
