"""A train that stops, divides or sets back in the section (第366-373条)."""

from station_tui.commands.trains import Arrive, Return, Stopped
from station_tui.rules.case import Case, SettingBack
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import describe_hold, describe_train
from station_tui.rules.registry import Findings, rule


def _is_planned(run: SettingBack) -> bool:
    return run.train.has("returns") or run.leg.method == "closed"


@rule("372", on=SettingBack)
def nothing_behind(case: Case, run: SettingBack) -> Findings:
    """A train sets back only when nothing is behind it or about to be."""
    for train, leg in case.state.trains_on(run.leg.line):
        behind = train.place_in_line > run.train.place_in_line if train.departed else train.route_out
        if leg is train.outbound and behind and run.leg.method != "closed":
            yield refuse("train-behind", train=run.train.number, holder=describe_train(train, leg))
    for hold in case.state.holds_on(run.leg.line):
        if hold.kind in ("shunt", "follow"):
            yield refuse("train-behind", train=run.train.number, holder=describe_hold(hold))


@rule("372 380", on=SettingBack)
def may_set_back(case: Case, run: SettingBack) -> Findings:
    """Not in fog or storm; not on a red permit, unless it carries notice 1; not past works that began behind it."""
    state, train = case.state, run.train
    if _is_planned(run):
        return
    if state.sky != "clear" or state.order_on("bad-weather"):
        yield refuse("no-setting-back-weather", train=train.number)
    if train.left_without_phones and not (train.right and not train.right.ours):
        yield refuse("no-setting-back-phones", train=train.number)
    for held in state.orders.values():
        if held.order.kind == "close" and not held.triggered and train.answers_to(held.order.after or ""):
            yield refuse("no-setting-back-works", "380", train=train.number, order=held.order.number)
    yield caution("setting-back")


@rule("373", on=SettingBack)
def emu_returns_with_leave(case: Case, run: SettingBack) -> Findings:
    """An EMU comes back from the section only if the dispatcher agrees."""
    assert isinstance(run.step, Return)
    if case.class_of(run.train) == "emu" and not _is_planned(run) and not run.step.consent:
        yield refuse("emu-return", train=run.train.number)


@rule("366 367", on=Stopped, reminder=True)
def forced_stop(case: Case, command: Stopped) -> Findings:
    """Warn the trains in the section and tell the dispatcher."""
    yield caution("forced-stop")
    if command.fouls:
        yield caution("adjacent-line", "367")


@rule("369", on=Arrive, reminder=True)
def divided_train(case: Case, command: Arrive) -> Findings:
    """The section is closed until what was left in it has been fetched."""
    if command.incomplete:
        yield caution("divided")
