"""Orders: the officer's own when the dispatcher cannot be reached, and what to notice in the dispatcher's."""

from station_tui.commands.station import ChangeBlock, Dispatcher, OwnOrder, ReceiveOrder
from station_tui.messages import word
from station_tui.railway.station import place_name
from station_tui.rules.actions.orders import number_came_before, orders_named
from station_tui.rules.case import Case
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import holders, works_on
from station_tui.rules.registry import Findings, rule
from station_tui.rules.settling import BLOCK_CHANGES
from station_tui.working.state import Train

_RESCUERS = ("rescue", "light-engine", "rail-car", "banker")


@rule("310", on=ChangeBlock)
def block_changed_by_record(case: Case, command: ChangeBlock) -> Findings:
    """The two stations change the block themselves only when the dispatcher is out of reach and the line is clear."""
    state = case.state
    if state.phones_down:
        yield refuse("change-without-phones")
    elif not state.dispatcher_down:
        yield refuse("ask-the-dispatcher")
    for line in case.station.section(command.section).line_ids(command.line):
        yield from (refuse("line-held", place=place_name(line), holder=holder) for holder in holders(state, line))
        yield from (refuse("works-running", place=place_name(line), entry=entry) for entry in works_on(state, line))


@rule("374; 375 329", on=OwnOrder)
def officers_own_order(case: Case, command: OwnOrder) -> Findings:
    """The officer orders a rescue train into a section only when the dispatcher cannot be reached."""
    state = case.state
    if not (state.dispatcher_down or state.phones_down):
        yield refuse("ask-the-dispatcher")
    train = state.find(command.train) or Train(0, command.train, case.at, state.facts_of(command.train))
    if case.class_of(train) not in _RESCUERS:
        yield refuse("not-a-rescue-train", train=command.train)
    yield caution("closure-in-writing", "329") if state.phones_down else caution("tell-of-rescue", "375")


@rule("310", on=Dispatcher, reminder=True)
def report_when_reconnected(case: Case, command: Dispatcher) -> Findings:
    """What was done without the dispatcher is reported as soon as the line is back."""
    if command.connection == "up":
        yield caution("report-to-dispatcher")


@rule("232 233 310 311 329 379 382", on=ReceiveOrder, reminder=True)
def worth_noticing_in_an_order(case: Case, command: ReceiveOrder) -> Findings:
    """An order is always registered. The desk says when it cannot act at once, or looks mistaken."""
    state, kind = case.state, command.order_kind
    if number_came_before(case, command):
        yield caution("order-number-again", "233", number=command.order.number)
    if command.spoken and not case.station.rulebook.spoken_orders:
        yield caution("no-spoken-orders")
    if command.of and kind == "revoke":
        targets = orders_named(state, command.of)
        if not targets:
            yield caution("nothing-revoked", number=command.of.number)
        elif len(targets) > 1:
            yield caution("revoked-newest", number=command.of.number, day=f"{targets[0].issued:%Y-%m-%d}")
    if command.allowance == "closed-section" and not command.train:
        yield caution("closed-order-needs-train", "382")
    if not command.section:
        return
    section = case.station.section(command.section)
    for line in section.line_ids(command.line):
        if kind in (*BLOCK_CHANGES, "open") and (holders(state, line) or works_on(state, line)):
            yield caution("order-waits", "379" if kind == "open" else "310", place=place_name(line))
        if kind == "close" and (held_by := holders(state, line)):
            yield caution("closed-with-train", "379", holder=held_by[0])
    if (kind == "semi-automatic" and section.block != "automatic-station") or (
        kind in ("single-line", "double-line") and section.lines == 1
    ):
        yield caution("order-has-no-effect", "311", what=word(kind))
    if kind in ("close", "open"):
        yield caution("closure-in-writing", "329") if state.phones_down else caution(f"{kind}-board", "379")
