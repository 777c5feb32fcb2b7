"""Light vehicles and trolleys (第398-401条)."""

from datetime import timedelta

from station_tui.commands.station import LightVehicle
from station_tui.railway.places import place_name
from station_tui.railway.terms import OrderKind
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.lines import is_hard_to_see
from station_tui.rules.movements import LightRun
from station_tui.rules.registry import Findings, rule


@rule(398, on=LightRun)
def daylight_and_closure(case: Case, run: LightRun) -> Findings:
    """A light vehicle runs by day, in fair weather, on a closed line; otherwise it is a train. A trolley is freer."""
    assert isinstance(run.step, LightVehicle)
    until = run.step.until.ahead_of(case.at)
    last_minute = max(until - timedelta(minutes=1), case.at)
    by_day = until.date() == case.at.date() and all(case.station.is_daylight(t.time()) for t in (case.at, last_minute))
    if not run.step.trolley and (not by_day or is_hard_to_see(case.state)):
        yield refuse("light-vehicle-as-train")
    elif not case.state.order_on(OrderKind.CLOSE, run.line) and not (run.step.trolley and by_day):
        yield refuse("light-vehicle-needs-closure", place=place_name(run.line))


@rule(399, on=LightRun, cautions=(400,))
def agreed_time(case: Case, run: LightRun) -> Findings:
    """It gets a time by which it must be off the line, inside the closure."""
    assert isinstance(run.step, LightVehicle)
    until, closure = run.step.until.ahead_of(case.at), case.state.order_on(OrderKind.CLOSE, run.line)
    if until <= case.at or (closure and closure.until and until > closure.until):
        yield refuse("light-vehicle-time")
    yield advise("light-vehicle-equipment", 400)
