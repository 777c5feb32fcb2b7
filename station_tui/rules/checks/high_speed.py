"""The high-speed rulebook's own rules for sending and receiving trains."""

from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

from station_tui.commands.station import AcceptShunt, ShuntOut, Stable
from station_tui.commands.trains import Accept, Depart, Issue, Offer, Pass, RouteIn, RouteOut
from station_tui.messages import Msg, msg, word
from station_tui.railway.station import place_name, side_of, track_name
from station_tui.rules import registry
from station_tui.rules.case import Case, Dispatch, Inbound, Outbound, Passage, Reception, Run, SettingBack
from station_tui.rules.equipment import block_is_out, covers, failed, route_signal_trouble
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import allowance, describe_train, has_entered, is_two_way, method_of, pick_line
from station_tui.rules.papers_high_speed import (
    exit_is_out,
    grounds,
    is_called_on,
    on_board_control,
    orders_lacking,
    orders_needed,
    section_faults,
)
from station_tui.rules.registry import Findings
from station_tui.working.state import Train
from station_tui.working.things import Route

rule = partial(registry.rule, rulebook="high-speed")
_STAYS_IN_THE_SECTION = ("returns", "banker-returns", "stops-in-section")


def _as_routed(run: Outbound) -> Train:
    """With the route that this step is about to set."""
    if isinstance(run.step, RouteOut):
        return replace(run.train, route_out=Route(run.train.track or 0, guide=run.step.guide))
    return run.train


@rule("H279", on=(Outbound, Inbound))
def basic_block_gives_way(case: Case, run: Run) -> Findings:
    """Telephone block takes over when the block fails, or a station block's exit cannot even be called on."""
    state, section, line = case.state, run.section, run.leg.line
    if method_of(state, section, line) not in ("automatic", "automatic-station", "semi-automatic"):
        return
    causes = ["block-out"] * block_is_out(state, section, line, by_signals=False)
    causes += ["not-reversible"] * (
        section.lines == 2 and not section.reversible and is_two_way(state, section, run.leg)
    )
    if isinstance(run, Outbound) and section.block != "automatic" and exit_is_out(case, run.train, run.leg):
        may_yet_call_on = isinstance(run.step, Offer) and not section.signals_lit
        causes += ["exit-failed"] * (not may_yet_call_on and not is_called_on(_as_routed(run)))
    where = f"section={section.to}" + (f" line={side_of(line)}" if side_of(line) else "")
    for cause in causes:
        yield refuse("needs-telephone-block", cause=msg(f"cause.{cause}"), place=place_name(line), where=where)


@rule("H283 H281 H282", on=Outbound, steps=(Issue, Depart, Pass))
def order_is_the_authority(case: Case, run: Outbound) -> Findings:
    """Under telephone block or past a failed signal, the authority is the dispatcher's order for that very train."""
    for what, article in orders_lacking(case, run.train, run.leg).items():
        yield refuse("needs-authority", article, train=run.train.number, what=word(what), allow=what)


@rule("H281", on=Outbound, steps=(RouteOut,))
def called_on_at_the_exit(case: Case, run: Outbound) -> Findings:
    """Where signals are normally dark, a failed exit or route signal may show its calling-on aspect instead."""
    assert isinstance(run.step, RouteOut)
    broken = exit_is_out(case, run.train, run.leg) or route_signal_trouble(
        case.state, run.section, run.train, run.leg.line
    )
    if run.step.guide and (run.step.guide != "calling-on" or run.section.signals_lit or not broken):
        yield refuse("no-exit-calling-on", train=run.train.number)


def _reasons_to_run_alone(case: Case, run: Run, ahead: Train) -> Iterator[tuple[str, Msg]]:
    for item in section_faults(case.state, run.section, run.leg.line):
        yield "H379" if item.kind == "lost-occupancy" else "H376", word(item.kind)
    if "isolated" in (run.train.facts.control, ahead.facts.control):
        yield "H297", word("isolated")
    yield from (("H417", word(flag)) for flag in _STAYS_IN_THE_SECTION if ahead.has(flag))
    if isinstance(run, Outbound):
        if not run.section.signals_lit and not on_board_control(case, run.train):
            yield "H281", msg("cause.by-dark-signals")
        if not isinstance(run.step, Offer) and grounds(case, _as_routed(run), run.leg) == "section":
            yield "H281", msg("cause.exit-failed")


@rule("H281 H297 H376 H379 H417", on=(Outbound, Inbound))
def whole_section_clear(case: Case, run: Run) -> Findings:
    """One train between stations: after a fault on the line, for an isolated EMU, and where 第18-19表 ask for it."""
    if run.leg.method != "automatic":
        return
    for train, leg in case.state.trains_on(run.leg.line):
        same_way = (leg is train.outbound) == isinstance(run, Outbound)
        if same_way and train.visit != run.train.visit and has_entered(train, leg):
            for article, cause in list(_reasons_to_run_alone(case, run, train))[:1]:
                yield refuse("runs-alone", article, cause=cause, holder=describe_train(train, leg))


@rule("H281", on=Outbound, steps=(RouteOut, Issue))
def first_block_before_a_failed_exit(case: Case, run: Outbound) -> Findings:
    """Otherwise the first block section is seen clear: before calling on, or before the order is handed over."""
    assert isinstance(run.step, RouteOut | Issue)
    train = _as_routed(run)
    if grounds(case, train, run.leg) is None or isinstance(run.step, RouteOut) != is_called_on(train):
        return
    sent = case.state.line(run.leg.line).last_sent
    seen_clear = run.step.first_block == "clear" and not failed(
        case.state, "monitor", run.section, run.leg.line, train.track
    )
    if run.step.first_block == "occupied":
        yield refuse("first-block-occupied")
    elif grounds(case, train, run.leg) == "first-block" and sent and sent.visit in case.state.trains and not seen_clear:
        yield refuse("first-block-unseen", previous=sent.train)


@rule("H375 H379 H380", on=(Outbound, Inbound, Reception, Dispatch))
def maintainer_releases_the_line(case: Case, move: Run | Passage) -> Findings:
    """After a failed block signal, a red band or lost occupancy, no train goes until the maintainer has signed."""
    state, line = case.state, move.leg.line
    if isinstance(move, Passage):
        stopping = [
            i for i in failed(state, "lost-occupancy", move.section, line, move.track.number) if not i.lines or i.track
        ]
    elif move.leg.method == "closed" or (isinstance(move, Inbound) and not isinstance(move.step, Accept)):
        return
    else:
        stopping = section_faults(state, move.section, line)
    for entry, fault in state.faults.items():
        if fault.equipment in stopping and not fault.restriction:
            lost = fault.equipment.kind == "lost-occupancy"
            yield refuse(
                "not-released", "H380" if isinstance(move, Passage) else "H379" if lost else "H375", entry=entry
            )


@rule("H378", on=(Reception, Dispatch, Stable))
def poor_shunting_sensitivity(case: Case, move: Passage | Stable) -> Findings:
    """A route over a circuit that may not show a train is seen clear on the ground, its points locked singly."""
    for entry, fault in case.state.faults.items():
        item = fault.equipment
        if item.kind != "poor-shunting":
            continue
        if isinstance(move, Stable):
            yield from [caution("seal-signals", track=track_name(move.track))] * (item.track == move.track)
        elif covers(item, move.section, move.leg.line, move.track.number) and not move.route.locked:
            yield refuse("poor-shunting", entry=entry, train=move.train.number)


@rule("H294", on=Reception)
def home_signal_passed_on_an_order(case: Case, move: Reception) -> Findings:
    """If the calling-on signal cannot be cleared either, the driver passes the home signal on an order."""
    if move.route.guide == "on-order":
        order = allowance(case.state, "pass-home-signal", move.train, move.leg.line, move.track.number)
        if not (order and order.train):
            what = "pass-home-signal"
            yield refuse("needs-order", train=move.train.number, what=word(what), allow=what)
        elif isinstance(move.step, RouteIn):
            yield caution("order-to-driver", number=order.number)


@rule("H290", on=(Reception, Dispatch))
def track_has_train_control(case: Case, move: Passage) -> Findings:
    """An EMU under its on-board equipment stays off tracks that send it no train control data."""
    if not move.track.train_control and on_board_control(case, move.train):
        yield refuse("no-train-control", train=move.train.number, track=move.track.label)


@rule("H384", on=Outbound)
def no_train_without_a_word(case: Case, run: Outbound) -> Findings:
    """Nothing is sent while nobody can be spoken to: this rulebook has no red permit."""
    if case.state.phones_down:
        yield refuse("no-word", train=run.train.number)


@rule("H418", on=SettingBack)
def emu_returns_on_an_order(case: Case, run: SettingBack) -> Findings:
    """An EMU comes back from the section only on an order."""
    planned = run.train.has("returns") or run.leg.method == "closed"
    if case.class_of(run.train) == "emu" and not planned and not allowance(case.state, "returns", run.train, None):
        yield refuse("needs-order", train=run.train.number, what=word("returns"), allow="returns")


@rule("H321 H316", on=(ShuntOut, AcceptShunt))
def shunt_leaves_on_an_order(case: Case, command: ShuntOut | AcceptShunt) -> Findings:
    """Shunting past the station limit takes an order, and never follows a train."""
    line = pick_line(case.state, case.station.section(command.section), command.line, outbound=True)
    if command.follow:
        yield refuse("no-following-shunt", "H316")
    elif isinstance(command, ShuntOut) and not allowance(case.state, "shunt-out", None, line):
        yield refuse("shunt-needs-order", section=command.section)


@rule("H305 H273", on=Outbound, steps=(Issue,), reminder=True)
def authority_is_handed_over(case: Case, run: Outbound) -> Findings:
    """The driver acknowledges the order. Toward a conventional line it is the authority all the same."""
    if orders_needed(case, run.train, run.leg):
        yield caution("receipt", "H273")
        if run.section.conventional:
            yield caution("toward-conventional", station=run.section.name)
