"""Who may take the desk. Nothing here can keep trains from being recorded: `no-pin` always lets an officer in."""

from station_tui.commands.station import Duty
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.registry import Findings, rule


@rule(on=Duty)
def officer_is_known(case: Case, command: Duty) -> Findings:
    """A station may list its officers and ask for a PIN. Taking the desk without one is marked on every entry."""
    station = case.station
    listed = [officer.name for officer in station.officers]
    stranger = bool(listed) and command.name not in listed
    unproved = station.station.require_pin and case.pin != "good"
    if command.no_pin and (stranger or unproved):
        yield advise("without-pin")
    elif stranger:
        yield refuse("not-listed", name=command.name, officers=listed)
    elif unproved:
        yield refuse(f"pin-{case.pin}", name=command.name)
