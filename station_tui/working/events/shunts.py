"""A shunting plan, from its sheet to its end. The cars move by events of their own, as it ends."""

from datetime import datetime
from typing import assert_never

from station_tui.working.events.base import Event
from station_tui.working.state import ShuntInHand, State
from station_tui.working.things import Sheet


class ShuntPlanned(Event, frozen=True, tag="shunt-planned"):
    """Also a change, which gives the whole plan again."""

    entry: int
    sheet: Sheet
    made: int = 0  # of its moves


class ShuntResumed(Event, frozen=True, tag="shunt-resumed"):
    entry: int


class ShuntEnded(Event, frozen=True, tag="shunt-ended"):
    entry: int
    made: int
    secured: str | None = None


ShuntEvent = ShuntPlanned | ShuntResumed | ShuntEnded


def fold_shunt(state: State, event: ShuntEvent, at: datetime) -> None:
    match event:
        case ShuntPlanned(entry, sheet, made):
            old = state.shunts.get(entry) or ShuntInHand(sheet, at)
            if old.sheet.serial != sheet.serial:
                state.papers.pop(old.sheet.serial or "", None)
            state.shunts[entry] = ShuntInHand(sheet, old.began, made, old.paused)
        case ShuntResumed(entry):
            state.shunts[entry].paused = False
        case ShuntEnded(entry):
            state.papers.pop(state.shunts.pop(entry).sheet.serial or "", None)
        case _:
            assert_never(event)
