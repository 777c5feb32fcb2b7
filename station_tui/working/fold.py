"""Events into state."""

from collections.abc import Iterable
from datetime import datetime
from typing import assert_never

from station_tui.working import events as e
from station_tui.working.lateness import note_change
from station_tui.working.state import State


def fold(state: State, events: Iterable[e.AnyEvent], seq: int, at: datetime) -> None:
    for event in events:
        note_change(state, event, at)
        if isinstance(event, e.RunEvent):
            e.fold_run(state, event, seq, at)
        elif isinstance(event, e.VisitEvent):
            e.fold_visit(state, event, seq, at)
        elif isinstance(event, e.DeskEvent):
            e.fold_desk(state, event, seq, at)
        elif isinstance(event, e.StationEvent):
            e.fold_station(state, event, seq, at)
        elif isinstance(event, e.OrderEvent):
            e.fold_order(state, event, at)
        elif isinstance(event, e.PostEvent):
            e.fold_post(state, event, seq)
        elif isinstance(event, e.RegisterEvent):
            e.fold_register(state, event, seq, at)
        elif isinstance(event, e.ShuntEvent):
            e.fold_shunt(state, event, at)
        else:
            assert_never(event)
