"""The block method: when it may be used, when it changes, and what each method asks for."""

from collections.abc import Iterator
from datetime import timedelta

from station_tui.commands.trains import Accept, Offer
from station_tui.messages import Msg, msg, word
from station_tui.railway.station import place_name, side_of
from station_tui.rules.case import Case, Inbound, Outbound, Run
from station_tui.rules.equipment import block_is_out, exit_signal_trouble
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import WITHOUT_PHONES, allowance, has_entered, holders, is_two_way, method_of, shared_line
from station_tui.rules.papers import allowances_needed
from station_tui.rules.registry import Findings, rule
from station_tui.rules.settling import needs_clear_line
from station_tui.working.state import OrderInHand

BASIC = ("automatic", "automatic-station", "semi-automatic")
_ALLOWANCE_ARTICLE = {"head-past-signal": "320", "non-receiving-track": "355"}
_STOPS_THE_OLD_METHOD = ("telephone-block", "semi-automatic", "single-line")


@rule("310 379", on=(Outbound, Inbound))
def order_waiting_for_the_line(case: Case, run: Run) -> Findings:
    """While a change of block or a reopening waits for a clear line, no new train gets that line."""
    state, line = case.state, run.leg.line
    for held in state.orders.values():
        order = held.order
        changes_line = order.kind == "close" or needs_clear_line(state, order, line)
        rescue = run.leg.method == "closed" and order.kind != "open"
        if line not in held.waiting or not changes_line or rescue or not _stands_in_the_way(case, run, held):
            continue
        is_new = isinstance(run.step, Offer | Accept)
        article = "379" if order.kind in ("open", "close") else "310"
        if is_new:
            waits_for = holders(state, line) or [msg("holder.works-or-time")]
            yield refuse("order-waits", article, order=order.number, place=place_name(line), holder=waits_for[0])
        elif isinstance(run, Outbound) and order.kind in (*_STOPS_THE_OLD_METHOD, "close"):
            yield refuse("method-stopped", article, order=order.number, train=run.train.number)


def _stands_in_the_way(case: Case, run: Run, held: OrderInHand) -> bool:
    order = held.order
    if order.start and order.start > case.at + timedelta(minutes=run.section.running_minutes):
        return False
    if held.triggered:
        return True
    # Trains may still go ahead of the one that the order waits for, but not behind it.
    new = isinstance(run.step, Offer | Accept)
    return not run.train.answers_to(order.after or "") and any(
        train.answers_to(order.after or "") and (new or has_entered(train, leg))
        for train, leg in case.state.trains_on(run.leg.line)
    )


@rule("310 324 374", on=Outbound)
def agreed_under_the_method_in_force(case: Case, run: Outbound) -> Findings:
    """A block agreed under one method is no authority under another."""
    method = method_of(case.state, run.section, run.leg.line)
    if method != run.leg.method and method not in WITHOUT_PHONES:
        article = "374" if method == "closed" else "324" if run.leg.method in WITHOUT_PHONES else "310"
        yield refuse("method-changed", article, train=run.train.number, method=msg(f"method.{method}"))


@rule("311", on=(Outbound, Inbound))
def telephone_block_required(case: Case, run: Run) -> Findings:
    """The cases in which the basic block must give way to telephone block."""
    if method_of(case.state, run.section, run.leg.line) in BASIC:
        side = side_of(run.leg.line)
        where = f"section={run.section.to}" + (f" line={side}" if side else "")
        for cause in _forcing_causes(case, run):
            yield refuse("needs-telephone-block", cause=cause, place=place_name(run.leg.line), where=where)


def _forcing_causes(case: Case, run: Run) -> Iterator[Msg]:
    state, section, train, line = case.state, run.section, run.train, run.leg.line
    if block_is_out(state, section, line):
        yield msg("cause.block-out")
    if section.lines == 2 and not section.reversible and is_two_way(state, section, run.leg):
        yield msg("cause.not-reversible")
    if case.class_of(train) == "light-vehicle":
        yield msg("cause.light-vehicle")
    if isinstance(run, Inbound):
        if isinstance(run.step, Accept) and run.step.banker:
            yield msg("cause.banker-returns")
        return
    yield from (msg(f"cause.{flag}") for flag in ("returns", "banker-returns") if train.has(flag))
    if section.block != "automatic":
        track = case.station.track(train.track) if train.track else None
        if trouble := exit_signal_trouble(state, section, line, track):
            yield msg(f"cause.exit-{trouble}")
        if train.has("head-past-signal") and train.has("on-circuit"):
            yield msg("cause.on-circuit")


@rule("314", on=Outbound, steps=(Offer,))
def dispatcher_agrees_on_single_automatic(case: Case, run: Outbound) -> Findings:
    """On a single line with automatic block the dispatcher agrees to each departure."""
    if run.section.lines == 1 and run.leg.method == "automatic" and not run.leg.consent:
        yield refuse("needs-consent", train=run.train.number, to=run.section.to)


@rule("321 322 310", on=Outbound, steps=(Offer,))
def neighbours_record(case: Case, run: Outbound) -> Findings:
    """Telephone block rests on the neighbour's record number. A number under any other method is a misunderstanding."""
    assert isinstance(run.step, Offer)
    method = run.leg.method
    for_green_permit = method == "automatic" and is_two_way(case.state, run.section, run.leg)
    if method == "telephone" and run.leg.record is None:
        yield refuse("needs-record", train=run.train.number, to=run.section.to)
    elif run.step.record and method in BASIC and not for_green_permit:
        yield refuse("not-telephone-block", "310", place=place_name(run.leg.line))
    elif run.step.record and run.leg.record is None:
        yield caution("record-unused", None)


@rule("235 232", on=(Outbound, Inbound))
def wrong_direction(case: Case, run: Run) -> Findings:
    """Running against a line's direction takes an order; for a passenger train, the duty chief's leave too."""
    state, leg, train = case.state, run.leg, run.train
    shared = shared_line(state, run.section)
    if state.order_on("close", leg.line) or shared == leg.line:
        return
    if shared:
        yield refuse("single-line-working", "232", place=place_name(shared))
    elif leg.wrong:
        order = allowance(state, "wrong-line", train, leg.line)
        if not order:
            yield refuse("wrong-line", train=train.number, place=place_name(leg.line))
        elif case.is_passenger(train) and case.station.rulebook.chief_for_wrong_line and not order.chief:
            yield refuse("wrong-line-passenger", train=train.number, order=order.number)


@rule("232 320 355", on=Outbound)
def orders_for_special_trains(case: Case, run: Outbound) -> Findings:
    """Each special movement in 第13表 needs its order before the train is sent."""
    for what, applies in allowances_needed(case, run.train, run.leg).items():
        if (
            applies
            and what != "wrong-line"
            and not allowance(case.state, what, run.train, run.leg.line, run.train.track)
        ):
            article = _ALLOWANCE_ARTICLE.get(what, "232")
            yield refuse("needs-order", article, train=run.train.number, what=word(what), allow=what)
