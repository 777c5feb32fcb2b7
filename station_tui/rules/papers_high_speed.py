"""The authority to leave on a high-speed line (第281-283条, 第18-21表): a signal, or an order for that train."""

from typing import Literal

from station_tui.railway.station import Section
from station_tui.rules.case import Case
from station_tui.rules.equipment import exit_signal_trouble, failed, route_signal_trouble
from station_tui.rules.lines import allowance
from station_tui.working.state import State, Train
from station_tui.working.things import Equipment, Leg

Grounds = Literal["section", "first-block"]


def on_board_control(case: Case, train: Train) -> bool:
    control = train.facts.control
    return control in ("ctcs2", "ctcs3") or (control is None and case.class_of(train) == "emu")


def may_be_isolated(case: Case, train: Train) -> bool:
    """Past a failed signal an EMU runs by LKJ or, if it has none, isolated. Until told which, assume the worse."""
    return train.facts.control == "isolated" or on_board_control(case, train)


def section_faults(state: State, section: Section, line: str) -> list[Equipment]:
    """Failed block signals, red bands and lost occupancy out on the line."""
    kinds = ("block-signal", "track-circuit", "lost-occupancy")
    items = [item for kind in kinds for item in failed(state, kind, section, line)]
    return [item for item in items if item.kind == "block-signal" or (item.lines and not item.end)]


def exit_is_out(case: Case, train: Train, leg: Leg) -> bool:
    track = case.station.track(train.track) if train.track else None
    trouble = exit_signal_trouble(case.state, case.station.section(leg.line), leg.line, track)
    return bool(trouble) or train.has("head-past-signal")


def is_called_on(train: Train) -> bool:
    return bool(train.route_out and train.route_out.guide)


def orders_needed(case: Case, train: Train, leg: Leg) -> dict[str, str]:
    """The allowances that this departure rests on, each with its article."""
    section, state = case.station.section(leg.line), case.state
    needed = {}
    if leg.method == "telephone":
        needed["enter-section"] = "H283"
    elif leg.method == "automatic":
        # 第19表 row 8: a driver who goes by the signals has none to go by.
        blind = (
            not section.signals_lit and not on_board_control(case, train) and section_faults(state, section, leg.line)
        )
        if blind or (exit_is_out(case, train, leg) and not is_called_on(train)):
            needed["enter-section"] = "H281"
    if leg.method != "closed" and route_signal_trouble(state, section, train, leg.line) and not is_called_on(train):
        needed["pass-route-signal"] = "H281" if leg.method == "automatic" else "H282"
    return needed


def orders_lacking(case: Case, train: Train, leg: Leg) -> dict[str, str]:
    orders = {what: allowance(case.state, what, train, leg.line) for what in orders_needed(case, train, leg)}
    return {
        what: article
        for what, article in orders_needed(case, train, leg).items()
        if not (order := orders[what]) or not order.train
    }


def grounds(case: Case, train: Train, leg: Leg) -> Grounds | None:
    """What must be clear before a train leaves past a failed exit signal under automatic block."""
    if leg.method != "automatic" or not exit_is_out(case, train, leg):
        return None
    if is_called_on(train):
        return "first-block" if on_board_control(case, train) else "section"
    lit = case.station.section(leg.line).signals_lit
    return "first-block" if lit and not may_be_isolated(case, train) else "section"
