"""Light vehicles and trolleys (第398-401条)."""

from datetime import timedelta

from station_tui.commands.station import LightVehicle
from station_tui.railway.station import place_name
from station_tui.rules.case import Case
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import holders, pick_line
from station_tui.rules.registry import Findings, rule


@rule("398", on=LightVehicle)
def daylight_and_closure(case: Case, command: LightVehicle) -> Findings:
    """A light vehicle runs by day, in fair weather, on a closed line; otherwise it is a train. A trolley is freer."""
    station, state = case.station, case.state
    line = pick_line(state, station.section(command.section), command.line, outbound=True)
    until = command.until.ahead_of(case.at)
    last_minute = max(until - timedelta(minutes=1), case.at)
    by_day = until.date() == case.at.date() and all(station.is_daylight(t.time()) for t in (case.at, last_minute))
    closed = state.order_on("close", line)
    if not command.trolley and not (by_day and state.sky == "clear" and not state.order_on("bad-weather")):
        yield refuse("light-vehicle-as-train")
    elif not closed and not (command.trolley and by_day):
        yield refuse("light-vehicle-needs-closure", place=place_name(line))


@rule("399; 400", on=LightVehicle)
def agreed_time_on_a_clear_line(case: Case, command: LightVehicle) -> Findings:
    """It gets a clear line and a time by which it must be off it, inside the closure."""
    line = pick_line(case.state, case.station.section(command.section), command.line, outbound=True)
    until = command.until.ahead_of(case.at)
    yield from (refuse("line-held", place=place_name(line), holder=holder) for holder in holders(case.state, line))
    closure = case.state.order_on("close", line)
    if until <= case.at or (closure and closure.until and until > closure.until):
        yield refuse("light-vehicle-time")
    yield caution("light-vehicle-equipment", "400")
