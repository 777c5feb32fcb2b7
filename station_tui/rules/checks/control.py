"""Who works a high-speed station: the dispatcher through CTC, or the officer (第296条)."""

from station_tui.commands.equipment import Button
from station_tui.commands.station import AcceptShunt, Control, ShuntOut, ShuntStart
from station_tui.commands.trains import Accept, Issue, Offer, RouteIn, RouteOut, RouteThrough
from station_tui.commands.yard import Move
from station_tui.railway.articles import HighSpeed
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.registry import Findings, rule

_LOCAL_WORKING = (
    Accept, Offer, RouteIn, RouteThrough, RouteOut, Issue, ShuntStart, ShuntOut, AcceptShunt, Button, Move,
)  # fmt: skip


@rule(HighSpeed(296), on=_LOCAL_WORKING)
def station_has_control(case: Case, command: object) -> Findings:
    """While the dispatcher has control, the station gives no line, sets no route and does no shunting."""
    if case.control == "central":
        yield refuse("dispatcher-has-control")


@rule(HighSpeed(296), on=Control)
def control_changes_hands(case: Case, command: Control) -> Findings:
    """The station takes over for a stated reason, with the duty chief's leave unless safety cannot wait."""
    if command.mode == "central":
        yield from (advise("hand-over-train", train=train.number) for train in case.state.trains.values())
    elif not command.reason or not (command.chief or command.emergency):
        yield refuse("control-needs-leave")
    else:
        yield advise("check-with-dispatcher")
