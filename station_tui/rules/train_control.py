"""The authority to leave on a high-speed line (第281-283条, 第18-21表): a signal, or an order for that train."""

from collections.abc import Iterator
from typing import Literal

from msgspec.structs import replace

from station_tui.commands.trains import Offer, RouteOut
from station_tui.railway.articles import Article, HighSpeed
from station_tui.railway.messages import Msg, msg, word
from station_tui.railway.places import LineId
from station_tui.railway.station import Section
from station_tui.railway.terms import Allowance, FaultKind, Flag, Method
from station_tui.railway.trains import TrainControl
from station_tui.rules.authorities import allowance
from station_tui.rules.case import Case
from station_tui.rules.equipment import exit_signal_trouble, failed, route_signal_trouble
from station_tui.rules.movements import Outbound, Run
from station_tui.working.state import State, Train
from station_tui.working.things import Leg, Route

Grounds = Literal["section", "first-block"]
_STAYS_IN_THE_SECTION = (Flag.RETURNS, Flag.BANKER_RETURNS, Flag.STOPS_IN_SECTION)
# After these a line takes one train at a time, by that article.
_LINE_FAULTS = {
    FaultKind.BLOCK_SIGNAL: HighSpeed(376), FaultKind.TRACK_CIRCUIT: HighSpeed(376),
    FaultKind.LOST_OCCUPANCY: HighSpeed(379), FaultKind.DISASTER_ALARM: HighSpeed(353),
}  # fmt: skip


def on_board_control(case: Case, train: Train) -> bool:
    control = train.facts.control
    return control in (TrainControl.CTCS2, TrainControl.CTCS3) or (control is None and case.is_emu(train))


def may_be_isolated(case: Case, train: Train) -> bool:
    """Past a failed signal an EMU runs by LKJ or, if it has none, isolated. Until told which, assume the worse."""
    return train.facts.control == TrainControl.ISOLATED or on_board_control(case, train)


def line_faults(state: State, section: Section, line: LineId) -> list[FaultKind]:
    """A red band that is named by an end, or by no section, lies in the station."""
    return [
        kind
        for kind in _LINE_FAULTS
        for item in failed(state, kind, section, line)
        if kind != FaultKind.TRACK_CIRCUIT or (item.lines and not item.end)
    ]


def exit_is_out(case: Case, train: Train, leg: Leg) -> bool:
    track = case.station.track(train.track) if train.track else None
    trouble = exit_signal_trouble(case.state, case.station.section(leg.line), leg.line, track)
    return bool(trouble) or train.has(Flag.HEAD_PAST_SIGNAL)


def is_called_on(train: Train) -> bool:
    return bool(train.route_out and train.route_out.guide)


def as_routed(run: Outbound) -> Train:
    """With the route that this step is about to set."""
    if isinstance(run.step, RouteOut):
        return replace(run.train, route_out=Route(run.train.track or 0, guide=run.step.guide))
    return run.train


def orders_needed(case: Case, train: Train, leg: Leg) -> dict[Allowance, Article]:
    """The allowances that this departure rests on."""
    section, state = case.station.section(leg.line), case.state
    needed: dict[Allowance, Article] = {}
    if leg.method == Method.TELEPHONE:
        needed[Allowance.ENTER_SECTION] = HighSpeed(283)
    elif leg.method == Method.AUTOMATIC:
        # 第19表 row 8: a driver who goes by the signals has none to go by.
        blind = not section.signals_lit and not on_board_control(case, train) and line_faults(state, section, leg.line)
        if blind or (exit_is_out(case, train, leg) and not is_called_on(train)):
            needed[Allowance.ENTER_SECTION] = HighSpeed(281)
    if (
        route_signal_trouble(state, section, train, leg.line)
        and leg.method != Method.CLOSED
        and not is_called_on(train)
    ):
        needed[Allowance.PASS_ROUTE_SIGNAL] = HighSpeed(281 if leg.method == Method.AUTOMATIC else 282)
    return needed


def orders_lacking(case: Case, train: Train, leg: Leg) -> dict[Allowance, Article]:
    return {
        what: article
        for what, article in orders_needed(case, train, leg).items()
        if not ((held := allowance(case.state, what, train, leg.line)) and held.order.train)
    }


def grounds(case: Case, train: Train, leg: Leg) -> Grounds | None:
    """What must be clear before a train leaves past a failed exit signal under automatic block."""
    if leg.method != Method.AUTOMATIC or not exit_is_out(case, train, leg):
        return None
    if is_called_on(train):
        return "first-block" if on_board_control(case, train) else "section"
    lit = case.station.section(leg.line).signals_lit
    return "first-block" if lit and not may_be_isolated(case, train) else "section"


def reasons_to_run_alone(case: Case, run: Run, ahead: Train) -> Iterator[tuple[Article, Msg]]:
    """Why the train ahead must be out of the section before this one follows it."""
    if not case.station.rulebook.train_control:
        return
    yield from ((_LINE_FAULTS[kind], word(kind)) for kind in line_faults(case.state, run.section, run.line))
    isolated = TrainControl.ISOLATED in (run.train.facts.control, ahead.facts.control)
    if isolated or (ahead.left_on_an_order and may_be_isolated(case, ahead)):
        yield HighSpeed(297), word(TrainControl.ISOLATED)
    if ahead.has(Flag.MONITOR_FAILED) or run.train.has(Flag.MONITOR_FAILED):
        yield HighSpeed(364 if case.is_emu(ahead) else 366), word(Flag.MONITOR_FAILED)
    yield from ((HighSpeed(417), word(flag)) for flag in _STAYS_IN_THE_SECTION if ahead.has(flag))
    if isinstance(run, Outbound):
        if not run.section.signals_lit and not on_board_control(case, run.train):
            yield HighSpeed(281), msg("cause.by-dark-signals")
        if not isinstance(run.step, Offer) and grounds(case, as_routed(run), run.leg) == "section":
            yield HighSpeed(281), msg("cause.exit-failed")
