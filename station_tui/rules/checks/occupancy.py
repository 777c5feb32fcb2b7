"""One train in a section, unless the block system spaces them."""

from station_tui.commands.trains import Accept, Offer
from station_tui.railway.station import place_name
from station_tui.rules.case import Case, Inbound, Outbound, Run
from station_tui.rules.equipment import failed_block_signals
from station_tui.rules.findings import refuse
from station_tui.rules.lines import (
    METHOD_ARTICLE,
    WITHOUT_PHONES,
    describe_hold,
    describe_train,
    has_entered,
    method_of,
    right_to_send,
)
from station_tui.rules.registry import Findings, rule
from station_tui.working.state import Train
from station_tui.working.things import Leg

_HOLD_ARTICLE = {
    "banker": "321", "remainder": "369", "shunt": "302", "follow": "303",
    "light-vehicle": "399", "stopped": "366", "fouled": "367",
}  # fmt: skip
# A rescue train is sent to exactly these.
_AWAITING_RESCUE = ("banker", "remainder", "stopped", "fouled")


def _others(case: Case, run: Run, same_way: bool) -> list[tuple[Train, Leg]]:
    going = isinstance(run, Outbound)
    return [
        (train, leg)
        for train, leg in case.state.trains_on(run.leg.line)
        if ((leg is train.outbound) == going) == same_way and not (same_way and train.visit == run.train.visit)
    ]


@rule("351 314 317 319 321 325 326", on=(Outbound, Inbound))
def no_opposing_train(case: Case, run: Run) -> Findings:
    """A line that one direction has been given is not given to the other."""
    method = method_of(case.state, run.section, run.leg.line)
    if method == "closed":
        return
    right = right_to_send(case.state, run.section, run.leg.line)
    for train, leg in _others(case, run, same_way=False):
        # Nobody can report our trains in, but the neighbour sends only after the one that carried the notice.
        if method == "written" and train.departed and not right.ours:
            continue
        holder = describe_train(train, leg)
        yield refuse("line-held", METHOD_ARTICLE[method], place=place_name(run.leg.line), holder=holder)


@rule("351 314 315 316 317 319 321", on=(Outbound, Inbound))
def no_following_train(case: Case, run: Run) -> Findings:
    """Trains follow each other only under sound automatic block in the right direction, or by time interval."""
    state, line = case.state, run.leg.line
    method = method_of(state, run.section, line)
    if method == "closed" or method in WITHOUT_PHONES:
        return
    for train, leg in _others(case, run, same_way=True):
        if not isinstance(run.step, Offer | Accept) and not has_entered(train, leg):
            continue
        place, holder = place_name(line), describe_train(train, leg)
        if method != "automatic" or leg.method != "automatic":
            yield refuse("line-held", METHOD_ARTICLE[method], place=place, holder=holder)
        elif run.leg.wrong:
            yield refuse("wrong-line-not-clear", "315", place=place, holder=holder)
        elif failed_block_signals(state, run.section, line):
            yield refuse("station-to-station", "316", place=place, holder=holder)


@rule("351 302 303 321 366 367 369 399", on=(Outbound, Inbound))
def nothing_else_on_the_line(case: Case, run: Run) -> Findings:
    """A banker, a shunt, a light vehicle, a stopped train or vehicles left behind keep every train out."""
    closed = method_of(case.state, run.section, run.leg.line) == "closed"
    for hold in case.state.holds_on(run.leg.line):
        its_own = isinstance(run, Inbound) and hold.visit == run.train.visit
        if not its_own and not (closed and hold.kind in _AWAITING_RESCUE):
            yield refuse("line-held", _HOLD_ARTICLE[hold.kind], place=place_name(hold.line), holder=describe_hold(hold))
