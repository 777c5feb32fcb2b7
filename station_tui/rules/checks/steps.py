"""The order of the steps."""

from station_tui.commands.trains import Arrive, Cancel, Depart, Pass
from station_tui.railway.articles import Metro
from station_tui.railway.terms import WITHOUT_PHONES
from station_tui.rules.case import Case
from station_tui.rules.findings import refuse
from station_tui.rules.movements import Outbound
from station_tui.rules.papers import papers_missing
from station_tui.rules.registry import Findings, rule


@rule(360, 351, on=(Arrive, Pass))
def reported_and_routed_before_arrival(case: Case, command: Arrive | Pass) -> Findings:
    """A train comes in over a route set for it, after the neighbour's report if there is a telephone to make it by."""
    train = case.train(command.train)
    if not (leg := train.inbound):
        return
    if not train.entered(leg) and not case.state.phones_down and leg.method not in WITHOUT_PHONES:
        yield refuse("not-reported", train=train.inbound_number)
    if not train.route_in:
        yield refuse("no-route-in", 351, train=train.inbound_number)


@rule(362, 351, on=Outbound, steps=(Depart, Pass))
def route_before_departure(case: Case, run: Outbound) -> Findings:
    """A train leaves after it has been offered and its route is set."""
    if not run.train.outbound:
        yield refuse("not-offered", 351, train=run.train.number)
    elif not run.train.route_out:
        yield refuse("no-route-out", train=run.train.number)


@rule(362, 232, 315, 320, 321, 324, 325, 374, 380, Metro(4, 2), on=Outbound, steps=(Depart, Pass))
def papers_before_departure(case: Case, run: Outbound) -> Findings:
    """The driver holds every paper that is due."""
    for due in papers_missing(case, run.train, run.leg):
        yield refuse("paper-missing", due.article, train=run.train.number, paper=due.name)


@rule(354, on=Cancel)
def papers_back_before_cancelling(case: Case, command: Cancel) -> Findings:
    """The driver's papers come back before the route or the block is cancelled."""
    train = case.train(command.train)
    if not train.departed and case.state.papers_of(train):
        yield refuse("papers-out", train=train.number)
