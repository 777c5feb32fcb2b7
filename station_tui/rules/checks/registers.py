"""Counter buttons, faults and works."""

from station_tui.commands.equipment import Button, ReportFault, Seal, WorksEnd, WorksExtend, WorksRequest, WorksStart
from station_tui.messages import Msg, word
from station_tui.railway.station import place_name, track_place
from station_tui.rules.actions.registers import button_order, open_works, works_order
from station_tui.rules.case import Case
from station_tui.rules.checks.routes import describe_route, routes_set
from station_tui.rules.checks.tracks import track_holders
from station_tui.rules.equipment import covers
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import describe_hold, describe_train
from station_tui.rules.registry import Findings, rule

_LINE_EQUIPMENT = ("block", "block-signal", "monitor")


@rule("312 232", on=Button)
def button_needs_order_and_clear_section(case: Case, command: Button) -> Findings:
    """A reset button is pressed under an order, with the section clear, on the block system that has one."""
    state, section = case.state, case.station.section(command.section)
    line, order = button_order(case, command)
    two_way_automatic = section.block == "automatic" and (section.lines == 1 or section.reversible)
    if not (two_way_automatic if command.button == "direction-reset" else section.block != "automatic"):
        yield refuse("no-such-button", button=word(command.button), place=place_name(line))
    if order is None:
        yield refuse(
            "button-needs-order", number=command.order.number, button=word(command.button), allow=command.button
        )
    holders = [describe_hold(hold) for hold in state.holds_on(line)]
    holders += [
        describe_train(t, leg) for t, leg in state.trains_on(line) if leg is t.inbound or t.departed or t.route_out
    ]
    yield from (refuse("line-held", place=place_name(line), holder=holder) for holder in holders)


@rule("65", on=Button)
def counter_follows_on(case: Case, command: Button) -> Findings:
    """Each press moves the counter on by one, and each count is in the register."""
    last = case.state.counters.get(f"{command.button} {button_order(case, command)[0]}")
    if last is not None and command.counter <= last:
        yield refuse("counter-backward", last=last, button=command.button, section=command.section)
    elif last is not None and command.counter > last + 1:
        yield caution("counter-jumped", last=last, missing=command.counter - last - 1)


@rule("65", on=Seal, reminder=True)
def seal_is_renewed(case: Case, command: Seal) -> Findings:
    """The signal staff are told to renew a broken seal."""
    if command.seal == "broken":
        yield caution("renew-seal")


@rule("403 364 404", on=ReportFault, reminder=True)
def fault_is_passed_on(case: Case, command: ReportFault) -> Findings:
    """The maintainer is told at once. A failed signal is kept at danger."""
    if not command.who:
        yield caution("tell-maintainer", entry=case.state.serials.get("equipment", 0) + 1)
    if command.fault_kind in ("exit-signal", "route-signal", "home-signal"):
        yield caution("signal-at-danger", "364")
    if command.fault_kind == "permanent-way":
        yield caution("stop-trains", "404")
    if not (command.track or command.end or command.section) and command.fault_kind != "other":
        yield caution("fault-everywhere", None)


@rule("379", on=(WorksRequest, WorksStart), reminder=True)
def works_are_requested_ahead(case: Case, command: WorksRequest | WorksStart) -> Findings:
    """Works are entered 40 minutes before they start, 60 on a high-speed line (dispatching practice)."""
    if isinstance(command, WorksStart):
        lead = case.at - open_works(case, command.entry).requested
    else:
        lead = (command.start or command.until).ahead_of(case.at) - case.at
    if lead < (usual := case.station.rulebook.works_notice):
        yield caution("short-notice", minutes=max(int(lead.total_seconds() // 60), 0), usual=usual.seconds // 60)


@rule("379 402 232", on=(WorksStart, WorksExtend))
def works_need_their_order(case: Case, command: WorksStart | WorksExtend) -> Findings:
    """Works start, and run on past their time, only under an order for that place."""
    held = open_works(case, command.entry)
    order = works_order(case, command)
    if order is None:
        yield refuse("works-need-order", number=command.order.number)
    elif isinstance(command, WorksStart):
        if held.until <= case.at:
            yield refuse("works-time-over", entry=command.entry, time=held.until)
    elif order.key == held.order:
        yield refuse("extension-needs-order", "232")
    elif command.until.ahead_of(case.at) <= held.until:
        yield refuse("extension-not-later", time=held.until)


@rule("402", on=WorksStart)
def no_work_on_a_block_or_route(case: Case, command: WorksStart) -> Findings:
    """Nobody works on equipment that holds a block or a locked route."""
    state, works = case.state, open_works(case, command.entry).works
    item = works.equipment
    holders: list[Msg] = []
    for section in case.station.sections:
        for line in section.line_ids():
            of_the_line = item.kind in _LINE_EQUIPMENT and covers(item, section, line, None) if item else False
            if of_the_line or (line in works.places and not item):
                holders += [describe_train(t, leg) for t, leg in state.trains_on(line) if leg.method != "closed"]
                holders += [describe_hold(h) for h in state.holds_on(line) if h.kind in ("banker", "shunt", "follow")]
    for move in routes_set(case):
        number = move.track.number
        if covers(item, move.section, move.leg.line, number) if item else track_place(number) in works.places:
            holders.append(describe_route(move))
    yield from (refuse("equipment-in-use", holder=holder) for holder in holders)
    for track in case.station.tracks:
        if track_place(track.number) in works.places and not item:
            yield from (caution("track-held", track=track.label, holder=h) for h in track_holders(state, track.number))


@rule("379", on=WorksEnd, reminder=True)
def after_works(case: Case, command: WorksEnd) -> Findings:
    """Signing off does not open the line: the dispatcher does."""
    held = open_works(case, command.entry)
    if held.running and held.works.places and case.state.order_on("close", *held.works.places):
        yield caution("ask-to-open")
    if held.running and command.kmh:
        yield caution("ask-for-speed-order", kmh=command.kmh)
