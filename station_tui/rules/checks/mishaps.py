"""A train that stops, divides or sets back in the section (第366-373条)."""

from station_tui.commands.trains import Arrive, Reached, Resumed, Return, Stopped
from station_tui.railway.places import OnLine
from station_tui.railway.terms import HoldKind, Method
from station_tui.rules.authorities import admissions, closures_of
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.lines import is_hard_to_see, works_on
from station_tui.rules.movements import SettingBack
from station_tui.rules.registry import Findings, reminder, rule


def is_planned(case: Case, run: SettingBack) -> bool:
    """It left as a train that comes back, or went into a closure: one in force, or behind its last train (第380条)."""
    state = case.state
    if run.train.plans_to_return or run.leg.method == Method.CLOSED:
        return True
    ahead = [train for train, leg in state.trains_on(run.line) if train.entered(leg)]
    return any(
        run.line in closure.active or (closure.order.after and (closure.triggered or any(map(closure.awaits, ahead))))
        for held in admissions(state, run.train, OnLine(run.line))
        for closure in closures_of(state, held)
    )


@rule(372, on=SettingBack)
def may_set_back(case: Case, run: SettingBack) -> Findings:
    """Not in fog or storm, and not on a red permit unless it carries notice 1."""
    train = run.train
    if is_planned(case, run):
        return
    if is_hard_to_see(case.state):
        yield refuse("no-setting-back-weather", train=train.number)
    if train.left_without_phones and not (train.right and not train.right.ours):
        yield refuse("no-setting-back-phones", train=train.number)
    yield advise("setting-back")


@rule(373, on=SettingBack)
def emu_returns_with_leave(case: Case, run: SettingBack) -> Findings:
    """An EMU comes back from the section only if the dispatcher agrees."""
    assert isinstance(run.step, Return)
    if case.is_emu(run.train) and not is_planned(case, run) and not run.step.consent:
        yield refuse("emu-return", train=run.train.number)


@reminder(366, 367, on=Stopped)
def forced_stop(case: Case, command: Stopped) -> Findings:
    """Warn the trains in the section and tell the dispatcher."""
    yield advise("forced-stop")
    if command.fouls:
        yield advise("adjacent-line", 367)


@reminder(366, 379, on=Resumed)
def others_are_about(case: Case, command: Resumed) -> Findings:
    """A train does not move off by itself once a rescue is on its way to it, or while people work on its line."""
    for stop in case.state.holds_of(case.train(command.train).visit, HoldKind.STOPPED):
        for other, leg in case.state.trains_on(stop.line):
            if leg.method == Method.CLOSED and other.visit != stop.visit:
                yield advise("rescue-is-coming", train=other.number)
        yield from (advise("works-are-running", 379, entry=entry) for entry in works_on(case.state, stop.line))


@reminder(369, on=(Arrive, Reached))
def divided_train(case: Case, command: Arrive | Reached) -> Findings:
    """The section is closed until what was left in it has been fetched."""
    if command.incomplete:
        yield advise("divided")
