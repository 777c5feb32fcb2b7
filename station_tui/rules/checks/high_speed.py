"""The high-speed rulebook's own rules."""

from station_tui.commands.trains import Depart, Issue, Offer, Pass, RouteIn, RouteOut, TrainFacts
from station_tui.railway.articles import HighSpeed
from station_tui.railway.messages import msg, word
from station_tui.railway.places import OnLine, place_name
from station_tui.railway.terms import BASIC_BLOCKS, Allowance, FaultKind, FirstBlock, Flag, Guide, OrderKind
from station_tui.railway.trains import TrainClass, TrainControl
from station_tui.rules.authorities import allowance, is_held_to
from station_tui.rules.case import Case
from station_tui.rules.checks.block import cannot_run_both_ways, needs_telephone_block
from station_tui.rules.checks.mishaps import is_planned
from station_tui.rules.equipment import block_is_out, covers, extent, failed, route_signal_trouble
from station_tui.rules.findings import advise, refuse
from station_tui.rules.lines import method_of, trains_gone
from station_tui.rules.movements import (
    Dispatch,
    Following,
    Inbound,
    Outbound,
    Passage,
    Reception,
    Run,
    SettingBack,
    ShuntingOut,
    Stabling,
    Working,
)
from station_tui.rules.registry import Findings, reminder, rule
from station_tui.rules.train_control import (
    as_routed,
    exit_is_out,
    grounds,
    is_called_on,
    on_board_control,
    orders_lacking,
    orders_needed,
)
from station_tui.rules.works import BESIDE_WORKS_KMH

_WORKS_VEHICLES = (TrainClass.WORKS, TrainClass.RAIL_CAR)


@rule(HighSpeed(279), on=(Outbound, Inbound))
def basic_block_gives_way(case: Case, run: Run) -> Findings:
    """Telephone block takes over when the block fails, or a station block's exit cannot even be called on."""
    section = run.section
    if method_of(case.state, section, run.line) not in BASIC_BLOCKS:
        return
    if block_is_out(case.state, section, run.line, by_signals=False):
        yield needs_telephone_block(run, msg("cause.block-out"))
    if cannot_run_both_ways(case, run):
        yield needs_telephone_block(run, msg("cause.not-reversible"))
    if isinstance(run, Outbound) and section.block != "automatic" and exit_is_out(case, run.train, run.leg):
        may_yet_call_on = isinstance(run.step, Offer) and not section.signals_lit
        if not may_yet_call_on and not is_called_on(as_routed(run)):
            yield needs_telephone_block(run, msg("cause.exit-failed"))


@rule(HighSpeed(283), HighSpeed(281), HighSpeed(282), on=Outbound, steps=(Issue, Depart, Pass))
def order_is_the_authority(case: Case, run: Outbound) -> Findings:
    """Under telephone block or past a failed signal, the authority is the dispatcher's order for that very train."""
    for what, article in orders_lacking(case, run.train, run.leg).items():
        yield refuse("needs-authority", article, train=run.train.number, what=word(what), allow=what)


@rule(HighSpeed(281), on=Outbound, steps=(RouteOut,))
def called_on_at_the_exit(case: Case, run: Outbound) -> Findings:
    """Where signals are normally dark, a failed exit or route signal may show its calling-on aspect instead."""
    assert isinstance(run.step, RouteOut)
    broken = exit_is_out(case, run.train, run.leg) or route_signal_trouble(
        case.state, run.section, run.train, run.leg.line
    )
    if run.step.guide and (run.step.guide != Guide.CALLING_ON or run.section.signals_lit or not broken):
        yield refuse("no-exit-calling-on", train=run.train.number)


@rule(HighSpeed(281), on=Outbound, steps=(RouteOut, Issue))
def first_block_before_a_failed_exit(case: Case, run: Outbound) -> Findings:
    """Past a failed exit the first block section is seen clear: before calling on, or handing over the order."""
    assert isinstance(run.step, RouteOut | Issue)
    train = as_routed(run)
    if grounds(case, train, run.leg) != "first-block" or isinstance(run.step, RouteOut) != is_called_on(train):
        return
    if run.step.first_block != FirstBlock.CLEAR or failed(case.state, FaultKind.MONITOR, run.section, run.line):
        yield from (refuse("first-block-unseen", previous=t.number) for t in trains_gone(case.state, run.line)[-1:])


@rule(HighSpeed(378), on=(Reception, Dispatch, Stabling))
def poor_shunting_sensitivity(case: Case, move: Passage | Stabling) -> Findings:
    """A route over a circuit that may not show a train is seen clear on the ground, its points locked singly."""
    for entry, fault in case.state.faults.items():
        item = fault.equipment
        if item.kind != FaultKind.POOR_SHUNTING:
            continue
        if isinstance(move, Stabling):
            if item.track == move.track.number:
                yield advise("seal-signals", track=move.track.label)
        elif covers(item, move.section, move.leg.line, move.track.number) and not move.route.locked:
            yield refuse("poor-shunting", entry=entry, train=move.train.number)


@rule(HighSpeed(294), on=Reception)
def home_signal_passed_on_an_order(case: Case, move: Reception) -> Findings:
    """If the calling-on signal cannot be cleared either, the driver passes the home signal on an order."""
    if move.route.guide == Guide.ON_ORDER:
        what = Allowance.PASS_HOME_SIGNAL
        held = allowance(case.state, what, move.train, move.leg.line, move.track.number)
        if not (held and held.order.train):
            yield refuse("needs-order", train=move.train.number, what=word(what), allow=what)
        elif move.is_asking:
            yield advise("order-to-driver", number=held.order.number)


@rule(HighSpeed(290), on=(Reception, Dispatch))
def track_has_train_control(case: Case, move: Passage) -> Findings:
    """An EMU under its on-board equipment stays off tracks that send it no train control data."""
    if not move.track.train_control and on_board_control(case, move.train):
        yield refuse("no-train-control", train=move.train.number, track=move.track.label)


@rule(HighSpeed(384), on=Outbound)
def no_train_without_a_word(case: Case, run: Outbound) -> Findings:
    """Nothing is sent while nobody can be spoken to: this rulebook has no red permit."""
    if case.state.phones_down:
        yield refuse("no-word", train=run.train.number)


@rule(HighSpeed(418), on=SettingBack)
def emu_returns_on_an_order(case: Case, run: SettingBack) -> Findings:
    """An EMU comes back from the section only on an order."""
    what = Allowance.RETURNS
    if case.is_emu(run.train) and not is_planned(case, run) and not allowance(case.state, what, run.train, run.line):
        yield refuse("needs-order", train=run.train.number, what=word(what), allow=what)


@rule(HighSpeed(321), HighSpeed(316), on=(ShuntingOut, Following))
def shunt_leaves_on_an_order(case: Case, shunt: ShuntingOut) -> Findings:
    """Shunting past the station limit takes an order, and never follows a train."""
    if isinstance(shunt, Following):
        yield refuse("no-following-shunt", HighSpeed(316))
    elif shunt.ours and not allowance(case.state, Allowance.SHUNT_OUT, None, shunt.line):
        yield refuse("shunt-needs-order", section=shunt.section.to)


@rule(HighSpeed(332), on=(Outbound, Inbound))
def works_train_is_equipped(case: Case, run: Run) -> Findings:
    """A works train or rail car goes onto the line only with its running control equipment and its radio working."""
    for flag in (Flag.MONITOR_FAILED, Flag.RADIO_FAILED):
        if run.train.has(flag) and case.has_been(run.train, *_WORKS_VEHICLES):
            yield refuse("works-train-unequipped", train=run.train.number, what=word(flag), flag=flag)


@rule(HighSpeed(325), HighSpeed(343), on=Working)
def works_keep_to_the_window(case: Case, works: Working) -> Findings:
    """Outside a stated works window only faults are mended. To mend one line of two, or to work on it outside the
    window, it is closed and the other held to 160 km/h."""
    station, state = case.station, case.state
    faults = [extent(station, fault.equipment) for fault in state.faults.values()]
    is_repair = any(place in shut for place in works.extent for shut in faults)
    in_the_window = station.meets_works_window(case.at, case.at)
    if works.equipment or (in_the_window and not is_repair):
        return
    if station.station.works_window and not is_repair:
        yield refuse("outside-the-window", start=station.station.works_window[0], until=station.station.works_window[1])
    for line in (place.line for place in works.extent if isinstance(place, OnLine)):
        for beside in station.section(line).beside(line):
            shut = OnLine(beside) in works.extent or state.order_on(OrderKind.CLOSE, beside)
            if not shut and not is_held_to(case, None, OnLine(beside), BESIDE_WORKS_KMH):
                yield refuse("beside-not-slowed", HighSpeed(343), place=place_name(beside))
            if is_repair and not state.order_on(OrderKind.CLOSE, line):
                yield refuse("light-vehicle-needs-closure", HighSpeed(343), place=place_name(line))


@reminder(HighSpeed(305), HighSpeed(273), on=Outbound, steps=(Issue,))
def authority_is_handed_over(case: Case, run: Outbound) -> Findings:
    """The driver acknowledges the order. Toward a conventional line it is the authority all the same."""
    if orders_needed(case, run.train, run.leg):
        yield advise("receipt", HighSpeed(273))
        if run.section.conventional:
            yield advise("toward-conventional", station=run.section.name)


@reminder(HighSpeed(281), HighSpeed(334), on=(Reception, Dispatch), steps=(RouteIn, RouteOut))
def dark_signals_are_lit(case: Case, move: Passage) -> Findings:
    """Signals that are normally dark are lit for a train that goes by them."""
    if not (move.section.signals_lit or move.route.lit or on_board_control(case, move.train)):
        article = HighSpeed(334) if case.has_been(move.train, *_WORKS_VEHICLES) else None
        yield advise("light-the-signals", article, train=move.train.number)


@reminder(HighSpeed(271), on=TrainFacts)
def mode_changes_by_order(case: Case, command: TrainFacts) -> Findings:
    """An EMU goes into or out of LKJ or isolated mode by order."""
    train = case.state.find(command.train)
    if train and case.is_emu(train) and command.control:
        by_hand = (TrainControl.LKJ, TrainControl.ISOLATED)
        if command.control != train.facts.control and (command.control in by_hand or train.facts.control in by_hand):
            yield advise("mode-change-order", train=train.number, control=command.control)


@reminder(HighSpeed(322), on=Stabling)
def nothing_stands_while_emus_run(case: Case, move: Stabling) -> Findings:
    """While EMUs run, other vehicles stand on a receiving track only under the railway's own precautions."""
    if move.track.receiving and case.station.is_in_service(case.at.time()):
        yield advise("stabled-among-emus", track=move.track.label)
