"""Comparing what the officer entered with what a step called for."""

from datetime import datetime, timedelta

from msgspec import Struct

from station_tui.commands.registry import Command, verb_of
from station_tui.commands.station import ReceiveOrder
from station_tui.commands.trains import Accept, Offer
from station_tui.drill.drill_file import Step
from station_tui.outcome import Outcome
from station_tui.railway.messages import Msg, msg
from station_tui.railway.places import station_name
from station_tui.railway.rulebooks import Rulebook
from station_tui.working.events import RecordNoted

POINTS_A_MISTAKE = 10
_FREE = ("name", "text", "time", "moves")  # any plan will do that the desk accepts
# A wrong number is a slip of the pen: the step was taken all the same.
NUMBERS = frozenset({"order", "record"})


class Mistake(Struct):
    at: datetime
    entered: str | None  # None: something was left undone
    what: Msg
    article: str | None
    right: Msg
    delay: timedelta | None = None  # None until the right step has been taken


def differences(wanted: Command, entered: Command) -> set[str] | None:
    """The fields that the step gives and the entry has otherwise; None for another verb. Free text may differ."""
    if type(wanted) is not type(entered):
        return None
    return {
        field.name
        for field in verb_of(wanted).fields
        if field.key.type not in _FREE
        and (value := getattr(wanted, field.name)) not in (None, False, ())
        and value != getattr(entered, field.name)
    }


class CalledFor(Struct, frozen=True):
    """How an entry stands to the cue of the moment, and to the drill's own steps."""

    cued: set[str] | None  # its differences from the cue, if that is due and has the same verb
    cue_is_scripted: bool
    step: Step | None  # the `do` step that it carries out
    step_differs: bool
    step_is_due: bool
    record: int
    destination: str | None


def fault_in(outcome: Outcome, wanted: CalledFor, rulebook: Rulebook) -> tuple[Msg, str | None] | None:
    """The desk accepted it. Did anything that the officer heard or saw call for it?"""
    command, entry = outcome.command, outcome.entry
    assert command and entry
    if entry.irregular:
        return msg("drill.overridden"), next(iter(entry.irregular.articles), None)
    if wanted.step and wanted.step.says and not wanted.step_is_due:
        return msg("drill.unreported"), rulebook.cite(wanted.step.article or "231")
    is_order = isinstance(command, ReceiveOrder)
    is_cued = wanted.cued is not None and wanted.cued <= NUMBERS | {"track"}
    heard = [
        event.number for event in entry.events if isinstance(event, RecordNoted) and not event.ours and event.train
    ]
    if wanted.step_differs or (is_cued and NUMBERS & (wanted.cued or set())) or set(heard) - {wanted.record}:
        return msg("drill.wrong-number"), rulebook.cite("232" if is_order else "322")
    needs_a_call = is_order or isinstance(command, Accept) or verb_of(command).nature == "observation"
    if not wanted.step and not is_cued and (needs_a_call or (wanted.cued and wanted.cue_is_scripted)):
        return msg("drill.unreported"), rulebook.cite("232" if is_order else "360")
    if isinstance(command, Offer) and wanted.destination and wanted.destination != command.to:
        return msg("drill.wrong-way", to=station_name(wanted.destination)), rulebook.cite("355")
    return None


def score(done: int, steps: int, mistakes: int) -> int:
    return max(100 * done // steps - POINTS_A_MISTAKE * mistakes, 0)
