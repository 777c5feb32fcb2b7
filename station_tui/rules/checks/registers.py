"""Counter buttons, faults and works."""

from station_tui.commands.equipment import Button, ReportFault, Seal, WorksEnd, WorksExtend, WorksRequest, WorksStart
from station_tui.railway.messages import word
from station_tui.railway.places import place_name
from station_tui.railway.terms import Allowance, FaultKind, OrderKind
from station_tui.rules.actions.registers import button_order, open_works, works_order
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.registry import Findings, reminder, rule

_SIGNALS = (FaultKind.EXIT_SIGNAL, FaultKind.ROUTE_SIGNAL, FaultKind.HOME_SIGNAL, FaultKind.RECEIVING_ROUTE_SIGNAL)


@rule(312, 232, on=Button)
def button_needs_order(case: Case, command: Button) -> Findings:
    """A reset button is pressed under an order, on the block system that has one."""
    section = case.station.section(command.section)
    line, order = button_order(case, command)
    two_way_automatic = section.block == "automatic" and (section.lines == 1 or section.reversible)
    if not (two_way_automatic if command.button == Allowance.DIRECTION_RESET else section.block != "automatic"):
        yield refuse("no-such-button", button=word(command.button), place=place_name(line))
    if order is None:
        yield refuse(
            "button-needs-order", number=command.order.number, button=word(command.button), allow=command.button
        )


@rule(65, on=Button)
def counter_follows_on(case: Case, command: Button) -> Findings:
    """Each press moves the counter on by one, and each count is in the register."""
    last = case.state.counters.get(f"{command.button} {button_order(case, command)[0]}")
    if last is not None and command.counter <= last:
        yield refuse("counter-backward", last=last, button=command.button, section=command.section)
    elif last is not None and command.counter > last + 1:
        yield advise("counter-jumped", last=last, missing=command.counter - last - 1)


@reminder(65, on=Seal)
def seal_is_renewed(case: Case, command: Seal) -> Findings:
    """The signal staff are told to renew a broken seal."""
    if command.seal == "broken":
        yield advise("renew-seal")


@reminder(403, 364, 404, on=ReportFault)
def fault_is_passed_on(case: Case, command: ReportFault) -> Findings:
    """The maintainer is told at once. A failed signal is kept at danger."""
    if not command.who:
        yield advise("tell-maintainer", entry=case.state.serials.get("equipment", 0) + 1)
    if command.fault_kind in _SIGNALS:
        yield advise("signal-at-danger", 364)
    if command.fault_kind in (FaultKind.PERMANENT_WAY, FaultKind.DISASTER_ALARM):
        yield advise("stop-trains", 404)
    if not (command.track or command.end or command.section) and command.fault_kind not in (
        FaultKind.OTHER,
        FaultKind.RECORDER,
    ):
        yield advise("fault-everywhere")


@reminder(379, on=(WorksRequest, WorksStart))
def works_are_requested_ahead(case: Case, command: WorksRequest | WorksStart) -> Findings:
    """Works are entered 40 minutes before they start, 60 on a high-speed line (dispatching practice)."""
    if isinstance(command, WorksStart):
        lead = case.at - open_works(case, command.entry).requested
    else:
        lead = (command.start or command.until).ahead_of(case.at) - case.at
    if lead < (usual := case.station.rulebook.works_notice):
        yield advise("short-notice", minutes=max(int(lead.total_seconds() // 60), 0), usual=usual.seconds // 60)


@rule(379, 402, 232, on=(WorksStart, WorksExtend))
def works_need_their_order(case: Case, command: WorksStart | WorksExtend) -> Findings:
    """Works start, and run on past their time, only under an order for that place."""
    held = open_works(case, command.entry)
    order = works_order(case, command)
    if order is None:
        yield refuse("works-need-order", number=command.order.number)
    elif isinstance(command, WorksStart):
        if held.until <= case.at:
            yield refuse("works-time-over", entry=command.entry, time=held.until)
    elif order.order.key == held.order:
        yield refuse("extension-needs-order", 232)
    elif command.until.ahead_of(case.at) <= held.until:
        yield refuse("extension-not-later", time=held.until)


@reminder(379, on=WorksEnd)
def after_works(case: Case, command: WorksEnd) -> Findings:
    """Signing off does not open the line: the dispatcher does."""
    held = open_works(case, command.entry)
    if held.running and held.works.places and case.state.order_on(OrderKind.CLOSE, *held.works.places):
        yield advise("ask-to-open")
    if held.running and command.kmh:
        yield advise("ask-for-speed-order", kmh=command.kmh)
