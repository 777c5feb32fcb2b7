"""Who works a high-speed station: the dispatcher through CTC, or the officer (第296条)."""

from station_tui.commands.equipment import Button
from station_tui.commands.station import AcceptShunt, Control, ShuntOut, ShuntStart
from station_tui.commands.trains import Accept, Issue, Offer, RouteIn, RouteOut, RouteThrough
from station_tui.rules.case import Case
from station_tui.rules.findings import caution, refuse
from station_tui.rules.registry import Findings, rule

_LOCAL_WORKING = (Accept, Offer, RouteIn, RouteThrough, RouteOut, Issue, ShuntStart, ShuntOut, AcceptShunt, Button)


@rule("H296", on=_LOCAL_WORKING, rulebook="high-speed")
def station_has_control(case: Case, command: object) -> Findings:
    """While the dispatcher has control, the station gives no line, sets no route and does no shunting."""
    if case.control == "central":
        yield refuse("dispatcher-has-control")


@rule("H296", on=Control, rulebook="high-speed")
def control_changes_hands(case: Case, command: Control) -> Findings:
    """The station takes over for a stated reason, with the duty chief's leave unless safety cannot wait."""
    if command.mode == "central":
        yield from (caution("hand-over-train", train=train.number) for train in case.state.trains.values())
    elif not command.reason or not (command.chief or command.emergency):
        yield refuse("control-needs-leave")
    else:
        yield caution("check-with-dispatcher")
