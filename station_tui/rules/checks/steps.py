"""The order of the steps."""

from station_tui.commands.trains import Cancel, Depart, Pass
from station_tui.rules.case import Arrival, Case, Outbound
from station_tui.rules.findings import refuse
from station_tui.rules.lines import WITHOUT_PHONES
from station_tui.rules.papers import papers_missing
from station_tui.rules.registry import Findings, rule


@rule("360", on=Arrival)
def departure_was_reported(case: Case, run: Arrival) -> Findings:
    """The neighbour reports a departure before the train can arrive, unless there is no telephone to do it by."""
    if not run.train.approaching and not case.state.phones_down and run.leg.method not in WITHOUT_PHONES:
        yield refuse("not-reported", train=run.train.inbound_number)


@rule("351", on=Arrival)
def route_before_arrival(case: Case, run: Arrival) -> Findings:
    """A train comes in over a route that was set for it."""
    if not run.train.route_in:
        yield refuse("no-route-in", train=run.train.inbound_number)


@rule("362 351", on=Outbound, steps=(Depart, Pass))
def route_before_departure(case: Case, run: Outbound) -> Findings:
    """A train leaves after it has been offered and its route is set."""
    if not run.train.outbound:
        yield refuse("not-offered", "351", train=run.train.number)
    elif not run.train.route_out:
        yield refuse("no-route-out", train=run.train.number)


@rule("362 232 315 320 321 324 325 374", on=Outbound, steps=(Depart, Pass))
def papers_before_departure(case: Case, run: Outbound) -> Findings:
    """The driver holds every paper that is due."""
    for due in papers_missing(case, run.train, run.leg):
        yield refuse("paper-missing", due.article, train=run.train.number, paper=due.name)


@rule("354", on=Cancel)
def papers_back_before_cancelling(case: Case, command: Cancel) -> Findings:
    """The driver's papers come back before the route or the block is cancelled."""
    train = case.train(command.train)
    if not train.departed and case.state.papers_of(train):
        yield refuse("papers-out", train=train.number)
