"""The grounds for a green permit, and handing papers over by radio."""

from datetime import timedelta

from station_tui.commands.trains import Issue
from station_tui.railway.station import WHOLE_STATION, track_place
from station_tui.railway.time import exact
from station_tui.rules.case import Case, Outbound
from station_tui.rules.equipment import failed
from station_tui.rules.findings import refuse
from station_tui.rules.lines import is_two_way
from station_tui.rules.papers import needs_first_block, papers_missing
from station_tui.rules.registry import Findings, rule

BLIND_WAIT = timedelta(minutes=10)


def _rests_on_first_block(case: Case, run: Outbound) -> bool:
    return needs_first_block(papers_missing(case, run.train, run.leg))


@rule("315", on=Outbound, steps=(Issue,))
def first_block_section_clear(case: Case, run: Outbound) -> Findings:
    """A green permit needs the first block section shown clear, or the last train in, or 10 minutes since it left."""
    assert isinstance(run.step, Issue)
    if not _rests_on_first_block(case, run):
        return
    sent = case.state.line(run.leg.line).last_sent
    if run.step.first_block == "occupied":
        yield refuse("first-block-occupied")
    elif run.step.first_block == "clear":
        if failed(case.state, "monitor", run.section, run.leg.line, run.train.track):
            yield refuse("monitor-cannot-tell", train=run.train.number)
    elif sent and not sent.reached and case.at < sent.at + BLIND_WAIT:
        yield refuse("ten-minutes", previous=sent.train, time=exact(sent.at + BLIND_WAIT), train=run.train.number)


@rule("315", on=Outbound, steps=(Issue,))
def no_opposing_train_on_record(case: Case, run: Outbound) -> Findings:
    """Where trains run both ways, a green permit also needs the neighbour's record that none is coming."""
    assert isinstance(run.step, Issue)
    two_way = is_two_way(case.state, run.section, run.leg)
    if two_way and not (run.step.record or run.leg.record) and _rests_on_first_block(case, run):
        yield refuse("green-needs-record", train=run.train.number)


@rule("381", on=Outbound, steps=(Issue,))
def special_method(case: Case, run: Outbound) -> Findings:
    """Papers go by radio only under the special method: a through train on a locked main-line route."""
    assert isinstance(run.step, Issue)
    if not run.step.radio:
        return
    train, state = run.train, case.state
    way_in, way_out = train.route_in, train.route_out
    if not state.order_on("special-method", WHOLE_STATION, run.leg.line, track_place(train.track or 0)):
        yield refuse("no-special-method")
    if not (way_in and way_in.through and way_in.locked and case.station.track(way_in.track).main) or not (
        way_out and way_out.locked
    ):
        yield refuse("special-method-route", train=train.number)
    if train.has("radio-failed") or state.phones_down or run.leg.method == "closed":
        yield refuse("special-method-paper", train=train.number)
