"""For each verb: the movements to check, then the events to record."""

from station_tui.rules.actions import (
    consists,
    ctc,
    dangers,
    dispatching,
    mishaps,
    orders,
    plan,
    post,
    proposing,
    receiving,
    registers,
    sections,
    shunts,
    slips,
    station,
    trains,
    yard,
)
from station_tui.rules.registry import ACTIONS

__all__ = [
    "ACTIONS", "consists", "ctc", "dangers", "dispatching", "mishaps", "orders", "plan", "post", "proposing",
    "receiving", "registers", "sections", "shunts", "slips", "station", "trains", "yard",
]  # fmt: skip
