"""Shunting that goes past the station limit, or follows a train (第302-303条)."""

from datetime import timedelta

from station_tui.commands.station import ShuntOut
from station_tui.railway.messages import msg
from station_tui.railway.places import place_name
from station_tui.railway.terms import FirstBlock, Method
from station_tui.railway.time import exact
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.lines import block_of, is_hard_to_see, is_wrong, shared_line, shunt_needs_block, trains_gone
from station_tui.rules.movements import Following, ShuntingOut
from station_tui.rules.registry import Findings, rule


@rule(302, on=ShuntingOut)
def first_block_is_not_held(case: Case, shunt: ShuntingOut) -> Findings:
    """No shunt goes into a block section that the officer has seen occupied."""
    if shunt.first_block == FirstBlock.OCCUPIED:
        yield refuse("first-block-occupied")


@rule(302, on=ShuntingOut)
def shunt_takes_the_block(case: Case, shunt: ShuntingOut) -> Findings:
    """On a single line without working automatic block, or a wrong line, it needs telephone block and a record."""
    state, section, line = case.state, shunt.section, shunt.line
    if shunt.ours and not shunt_needs_block(state, section, line):
        if shared_line(state, section):
            yield advise("block-set-for-departure")
    elif state.phones_down:
        yield refuse("shunt-without-phones")
    elif block_of(state, section, line) != Method.TELEPHONE:
        yield refuse("shunt-needs-telephone-block", place=place_name(line))
    elif isinstance(shunt.step, ShuntOut) and shunt.step.record is None:
        yield refuse("shunt-needs-record", section=section.to)


@rule(303, on=Following)
def following_a_train(case: Case, shunt: Following) -> Findings:
    """A shunt follows a train only in the right direction, with the dispatcher's leave and the neighbour's record."""
    state, section, line = case.state, shunt.section, shunt.line
    ahead = [t for t, leg in state.trains_on(line) if (leg is t.outbound) == shunt.ours and t.entered(leg)]
    bars = {
        "cause.follow-wrong-line": is_wrong(section, line, shunt.ours) and not shared_line(state, section),
        "cause.follow-no-train": not ahead,
        "cause.follow-phones": state.phones_down,
        "cause.follow-weather": is_hard_to_see(state),
        "cause.follow-terrain": shunt.ours and not section.follow_shunting,
        "cause.follow-emu": shunt.emu,
    }
    yield from (refuse("no-following", cause=msg(cause)) for cause, stands in bars.items() if stands)
    if not isinstance(shunt.step, ShuntOut):
        return
    if not shunt.step.consent or shunt.step.record is None:
        yield refuse("follow-needs-leave", section=section.to)
    for train in trains_gone(state, line)[-1:]:
        if train.departed and case.sure < (earliest := train.departed + timedelta(minutes=section.follow_minutes)):
            yield refuse("follow-too-soon", train=train.number, time=exact(earliest))
    yield advise("follow-limit")
