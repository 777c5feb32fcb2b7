"""The block method: when it may be used, and what each method asks for."""

from collections.abc import Iterator

from station_tui.commands.trains import Accept, Coming, NoOpposing, Offer
from station_tui.railway.messages import Msg, msg, word
from station_tui.railway.places import place_name, side_of, station_name
from station_tui.railway.terms import BASIC_BLOCKS, WITHOUT_PHONES, Allowance, Flag, Method, OrderKind
from station_tui.railway.trains import TrainClass
from station_tui.rules.authorities import allowance
from station_tui.rules.case import Case
from station_tui.rules.equipment import block_is_out, exit_signal_trouble
from station_tui.rules.findings import Objection, refuse
from station_tui.rules.lines import is_two_way, method_of, shared_line
from station_tui.rules.movements import Inbound, Outbound, Run
from station_tui.rules.papers import allowances_needed
from station_tui.rules.registry import Findings, rule

_ALLOWANCE_ARTICLE = {Allowance.HEAD_PAST_SIGNAL: 320, Allowance.NON_RECEIVING_TRACK: 355}


@rule(310, 324, 374, on=Outbound)
def agreed_under_the_method_in_force(case: Case, run: Outbound) -> Findings:
    """A block agreed under one method is no authority under another."""
    method = method_of(case.state, run.section, run.leg.line)
    if method != run.leg.method and method not in WITHOUT_PHONES:
        article = 374 if method == Method.CLOSED else 324 if run.leg.method in WITHOUT_PHONES else 310
        yield refuse("method-changed", article, train=run.train.number, method=msg(f"method.{method}"))


@rule(311, on=(Outbound, Inbound))
def telephone_block_required(case: Case, run: Run) -> Findings:
    """The cases in which the basic block must give way to telephone block."""
    if method_of(case.state, run.section, run.line) in BASIC_BLOCKS:
        yield from (needs_telephone_block(run, cause) for cause in _forcing_causes(case, run))


def needs_telephone_block(run: Run, cause: Msg) -> Objection:
    where = f"section={run.section.to}" + (f" line={side_of(run.line)}" if side_of(run.line) else "")
    return refuse("needs-telephone-block", cause=cause, place=place_name(run.line), where=where)


def cannot_run_both_ways(case: Case, run: Run) -> bool:
    return run.section.lines == 2 and not run.section.reversible and is_two_way(case.state, run.section, run.leg)


def _forcing_causes(case: Case, run: Run) -> Iterator[Msg]:
    state, section, train, line = case.state, run.section, run.train, run.leg.line
    if block_is_out(state, section, line):
        yield msg("cause.block-out")
    if cannot_run_both_ways(case, run):
        yield msg("cause.not-reversible")
    if case.class_of(train) == TrainClass.LIGHT_VEHICLE:
        yield msg("cause.light-vehicle")
    if isinstance(run, Inbound):
        if isinstance(run.step, Accept | Coming) and run.step.banker:
            yield msg("cause.banker-returns")
        return
    yield from (msg(f"cause.{flag}") for flag in (Flag.RETURNS, Flag.BANKER_RETURNS) if train.has(flag))
    if section.block != "automatic":
        track = case.station.track(train.track) if train.track else None
        if trouble := exit_signal_trouble(state, section, line, track):
            yield msg(f"cause.{trouble}")
        if train.has(Flag.HEAD_PAST_SIGNAL) and train.has(Flag.ON_CIRCUIT):
            yield msg("cause.on-circuit")


@rule(314, on=Outbound, steps=(Offer,))
def dispatcher_agrees_on_single_automatic(case: Case, run: Outbound) -> Findings:
    """On a single line with automatic block the dispatcher agrees to each departure."""
    if run.section.lines == 1 and run.leg.method == Method.AUTOMATIC and not run.leg.consent:
        yield refuse("needs-consent", train=run.train.number, to=run.section.to)


@rule(321, 322, 310, on=Outbound, steps=(Offer,))
def neighbours_record(case: Case, run: Outbound) -> Findings:
    """Telephone block rests on the neighbour's record number. A number under any other method is a misunderstanding."""
    assert isinstance(run.step, Offer)
    method = run.leg.method
    for_green_permit = method == Method.AUTOMATIC and is_two_way(case.state, run.section, run.leg)
    if method == Method.TELEPHONE and run.leg.record is None:
        yield refuse("needs-record", train=run.train.number, to=run.section.to)
    elif run.step.record and method in BASIC_BLOCKS and not for_green_permit:
        yield refuse("not-telephone-block", 310, place=place_name(run.leg.line))
    elif run.step.record and run.leg.record is None:
        yield refuse("record-unused", 322)


@rule(315, on=NoOpposing)
def no_opposing_record_is_due(case: Case, command: NoOpposing) -> Findings:
    """Our record that no train is coming is for a green permit, so only for a two-way line under automatic block."""
    leg = case.train(command.train).inbound
    if case.state.phones_down:
        yield refuse("change-without-phones")
    elif leg and not (leg.method == Method.AUTOMATIC and is_two_way(case.state, case.station.section(leg.line), leg)):
        yield refuse("no-opposing-not-due", place=place_name(leg.line))


@rule(235, on=(Outbound, Inbound))
def wrong_direction(case: Case, run: Run) -> Findings:
    """Running against a line's direction takes an order; for a passenger train, the duty chief's leave too."""
    state, train = case.state, run.train
    if not run.leg.wrong or state.order_on(OrderKind.CLOSE, run.line) or shared_line(state, run.section):
        return
    if not (held := allowance(state, Allowance.WRONG_LINE, train, run.line)):
        yield refuse("wrong-line", train=train.number, place=place_name(run.line))
    elif case.is_passenger(train) and case.station.rulebook.chief_for_wrong_line and not held.order.chief:
        yield refuse("wrong-line-passenger", train=train.number, order=held.order.number)


@rule(232, 320, 355, on=Outbound)
def orders_for_special_trains(case: Case, run: Outbound) -> Findings:
    """Each special movement in 第13表 needs its order before the train is sent."""
    train = run.train
    for what in allowances_needed(case, train, run.leg):
        if what == Allowance.WRONG_LINE or allowance(case.state, what, train, run.line, train.track):
            continue
        if what == Allowance.DIVERSION and train.schedule:
            planned = station_name(train.schedule.diverted_from or train.schedule.to or "")
            yield refuse("wrong-neighbour", train=train.number, planned=planned, to=run.section.to)
        else:
            yield refuse("needs-order", _ALLOWANCE_ARTICLE.get(what), train=train.number, what=word(what), allow=what)


@rule(on=(Outbound, Inbound))
def line_has_wires(case: Case, run: Run) -> Findings:
    """An electric train stays where there are wires."""
    if case.is_electric(run.train) and not run.section.electrified:
        yield refuse("no-wires", place=place_name(run.line), train=run.train.number)
