"""For each verb: the movements to check, then the events to record."""

from station_tui.rules.actions import (
    ctc,
    dangers,
    dispatching,
    mishaps,
    orders,
    plan,
    receiving,
    registers,
    sections,
    slips,
    station,
    trains,
    yard,
)
from station_tui.rules.registry import ACTIONS

__all__ = [
    "ACTIONS", "ctc", "dangers", "dispatching", "mishaps", "orders", "plan", "receiving", "registers", "sections",
    "slips", "station", "trains", "yard",
]  # fmt: skip
