"""Orders: the officer's own when the dispatcher cannot be reached, and what to notice in the dispatcher's."""

from station_tui.commands.station import ChangeBlock, Dispatcher, OwnOrder, ReceiveOrder
from station_tui.railway.messages import word
from station_tui.railway.places import place_name
from station_tui.railway.station import Section
from station_tui.railway.terms import BLOCK_CHANGES, Allowance, Connection, OrderKind
from station_tui.rules.actions.orders import number_came_before, orders_named
from station_tui.rules.authorities import RESCUERS
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.lines import holders, works_on
from station_tui.rules.registry import Findings, reminder, rule
from station_tui.working.state import Train


@rule(310, on=ChangeBlock)
def block_changed_by_record(case: Case, command: ChangeBlock) -> Findings:
    """The two stations change the block themselves only when the dispatcher is out of reach."""
    state = case.state
    if state.phones_down:
        yield refuse("change-without-phones")
    elif not state.dispatcher_down:
        yield refuse("ask-the-dispatcher")


@rule(374, on=OwnOrder, cautions=(375, 329))
def officers_own_order(case: Case, command: OwnOrder) -> Findings:
    """The officer orders a rescue train into a section only when the dispatcher cannot be reached."""
    state = case.state
    if not (state.dispatcher_down or state.phones_down):
        yield refuse("ask-the-dispatcher")
    train = state.find(command.train) or Train(0, command.train, case.at, state.facts_of(command.train))
    if case.class_of(train) not in RESCUERS:
        yield refuse("not-a-rescue-train", train=command.train)
    yield advise("closure-in-writing", 329) if state.phones_down else advise("tell-of-rescue", 375)


@reminder(310, on=Dispatcher)
def report_when_reconnected(case: Case, command: Dispatcher) -> Findings:
    """What was done without the dispatcher is reported as soon as the line is back."""
    if command.connection == Connection.UP:
        yield advise("report-to-dispatcher")


@reminder(232, 233, 310, 311, 329, 379, 382, on=ReceiveOrder)
def worth_noticing_in_an_order(case: Case, command: ReceiveOrder) -> Findings:
    """The desk says when an order cannot act at once, or looks mistaken."""
    state = case.state
    if number_came_before(case, command):
        yield advise("order-number-again", 233, number=command.order.number)
    if command.spoken and not case.station.rulebook.spoken_orders:
        yield advise("no-spoken-orders")
    elif command.spoken and state.recorder_is_out:
        yield advise("spoken-unrecorded")
    if command.of:
        targets = orders_named(state, command.of)
        if not targets:
            yield advise("nothing-revoked", number=command.of.number)
        elif len(targets) > 1:
            yield advise("revoked-newest", number=command.of.number, day=f"{targets[0].issued:%Y-%m-%d}")
    if command.allowance == Allowance.CLOSED_SECTION and not command.train:
        yield advise("closed-order-needs-train", 382)
    if command.section:
        yield from _on_the_section(case, case.station.section(command.section), command)


def _on_the_section(case: Case, section: Section, command: ReceiveOrder) -> Findings:
    state, kind = case.state, command.order_kind
    for line in section.line_ids(command.line):
        if kind in (*BLOCK_CHANGES, OrderKind.OPEN) and (holders(state, line) or works_on(state, line)):
            yield advise("order-waits", 379 if kind == OrderKind.OPEN else 310, place=place_name(line))
        if kind == OrderKind.CLOSE and (held_by := holders(state, line)):
            yield advise("closed-with-train", 379, holder=held_by[0])
    if (kind == OrderKind.SEMI_AUTOMATIC and section.block != "automatic-station") or (
        kind in (OrderKind.SINGLE_LINE, OrderKind.DOUBLE_LINE) and section.lines == 1
    ):
        yield advise("order-has-no-effect", 311, what=word(kind))
    if kind in (OrderKind.CLOSE, OrderKind.OPEN):
        yield advise("closure-in-writing", 329) if state.phones_down else advise(f"{kind}-board", 379)
