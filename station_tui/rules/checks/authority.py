"""The grounds for a driver's papers, and handing them over by radio."""

from datetime import timedelta

from station_tui.commands.station import Relay
from station_tui.commands.trains import Depart, Issue, Pass, RouteOut
from station_tui.railway.messages import msg
from station_tui.railway.places import WHOLE_STATION, track_place
from station_tui.railway.terms import FaultKind, FirstBlock, Flag, Method, OrderKind
from station_tui.railway.time import exact
from station_tui.rules.case import Case
from station_tui.rules.equipment import failed
from station_tui.rules.findings import refuse
from station_tui.rules.lines import is_two_way, trains_gone
from station_tui.rules.movements import Outbound
from station_tui.rules.papers import AUTHORITY_SLIPS, RED_SLIPS, needs_first_block, papers_due, papers_missing
from station_tui.rules.registry import Findings, rule

BLIND_WAIT = timedelta(minutes=10)


def _rests_on_first_block(case: Case, run: Outbound) -> bool:
    return needs_first_block(papers_missing(case, run.train, run.leg))


@rule(315, on=Outbound, steps=(RouteOut, Issue))
def first_block_is_not_occupied(case: Case, run: Outbound) -> Findings:
    """No train is sent toward a block section that the officer has seen occupied."""
    assert isinstance(run.step, RouteOut | Issue)
    if run.step.first_block == FirstBlock.OCCUPIED:
        yield refuse("first-block-occupied")


@rule(315, on=Outbound, steps=(Issue,))
def first_block_section_clear(case: Case, run: Outbound) -> Findings:
    """A green permit needs the first block section shown clear, or the last train in, or 10 minutes since it left."""
    assert isinstance(run.step, Issue)
    if not _rests_on_first_block(case, run):
        return
    if run.step.first_block == FirstBlock.CLEAR:
        if failed(case.state, FaultKind.MONITOR, run.section, run.line):
            yield refuse("monitor-cannot-tell", train=run.train.number)
        return
    for ahead in trains_gone(case.state, run.line)[-1:]:
        if ahead.departed and case.sure < (earliest := ahead.departed + BLIND_WAIT):
            yield refuse("ten-minutes", previous=ahead.number, time=exact(earliest), train=run.train.number)


@rule(315, on=Outbound, steps=(Issue,))
def no_opposing_train_on_record(case: Case, run: Outbound) -> Findings:
    """Where trains run both ways, a green permit also needs the neighbour's record that none is coming."""
    assert isinstance(run.step, Issue)
    two_way = is_two_way(case.state, run.section, run.leg)
    if two_way and not (run.step.record or run.leg.record) and _rests_on_first_block(case, run):
        yield refuse("green-needs-record", train=run.train.number)


@rule(354, on=Outbound, steps=(Issue, Depart, Pass))
def one_authority_at_a_time(case: Case, run: Outbound) -> Findings:
    """A paper that no longer fits is taken back before another authority is made; a red one, before the train goes."""
    due = {due.kind for due in papers_due(case, run.train, run.leg)}
    for slip in case.state.papers_of(run.train):
        replaced = slip.kind in AUTHORITY_SLIPS and not due.isdisjoint(AUTHORITY_SLIPS)
        if slip.kind not in due and (replaced or slip.kind in RED_SLIPS):
            yield refuse("other-authority", train=run.train.number, paper=msg(f"slip.{slip.kind}"))


@rule(381, on=Outbound, steps=(Issue,))
def special_method(case: Case, run: Outbound) -> Findings:
    """Papers go by radio only under the special method: a through train on a locked main-line route."""
    assert isinstance(run.step, Issue)
    if not run.step.radio:
        return
    train, state = run.train, case.state
    way_in, way_out = train.route_in, train.route_out
    if not state.order_on(OrderKind.SPECIAL_METHOD, WHOLE_STATION, run.leg.line, track_place(train.track or 0)):
        yield refuse("no-special-method")
    if not (way_in and way_in.through and way_in.locked and case.station.track(way_in.track).main) or not (
        way_out and way_out.locked
    ):
        yield refuse("special-method-route", train=train.number)
    if state.phones_down or run.leg.method == Method.CLOSED:
        yield refuse("special-method-paper", train=train.number)


@rule(232, on=(Relay, Issue))
def radio_works_and_is_recorded(case: Case, command: Relay | Issue) -> Findings:
    """An order or authority is read to a driver only over a radio that works, while the voice recorder runs."""
    if isinstance(command, Issue) and not command.radio:
        return
    train = case.train(command.train)
    if train.has(Flag.RADIO_FAILED):
        yield refuse("radio-failed", train=train.number)
    if case.state.recorder_is_out:
        yield refuse("not-recorded-by-radio", train=train.number)
