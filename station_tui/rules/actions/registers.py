"""The equipment register and the works register."""

from station_tui.commands import equipment as c
from station_tui.railway.spelling import fold
from station_tui.railway.station import WHOLE_STATION, track_place
from station_tui.rules.actions.orders import orders_named
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible
from station_tui.rules.lines import pick_line
from station_tui.rules.numbering import next_entry
from station_tui.rules.registry import Steps, action
from station_tui.rules.settling import end_order
from station_tui.working import events as e
from station_tui.working.state import WorksInHand
from station_tui.working.things import Equipment, Order, Works


def _lines(case: Case, command: c.ReportFault | c.WorksRequest | c.Incident) -> tuple[str, ...]:
    return tuple(case.station.section(command.section).line_ids(command.line)) if command.section else ()


def _places(case: Case, command: c.WorksRequest | c.Incident) -> tuple[str, ...]:
    return _lines(case, command) + ((track_place(command.track),) if command.track else ())


@action(c.ReportFault)
def report_fault(case: Case, command: c.ReportFault) -> Steps:
    yield (used := next_entry(case, "equipment"))
    equipment = Equipment(command.fault_kind, _lines(case, command), command.track, command.end, command.text)
    yield e.FaultReported(used.number, equipment)
    if command.who:
        yield e.FaultNoted(used.number, "told", command.who, command.how)


@action(c.Told)
@action(c.Attended)
@action(c.Restrict)
@action(c.Repaired)
def note_fault(case: Case, command: c.Told | c.Attended | c.Restrict | c.Repaired) -> Steps:
    if command.entry not in case.state.faults:
        raise Impossible("no-open-fault", article="403", entry=command.entry)
    match command:
        case c.Told():
            yield e.FaultNoted(command.entry, "told", command.who, command.how)
        case c.Attended():
            yield e.FaultNoted(command.entry, "attended", command.by)
        case c.Restrict():
            yield e.FaultNoted(command.entry, "restricted", command.by, command.text, command.out_of_use)
        case c.Repaired():
            yield e.FaultNoted(command.entry, "repaired", command.by, command.cause)


@action(c.Inspection)
def inspection(case: Case, command: c.Inspection) -> Steps:
    yield (used := next_entry(case, "equipment"))
    yield e.Inspected(used.number, command.by, command.text)


def button_order(case: Case, command: c.Button) -> tuple[str, Order | None]:
    """The line of the button, and the order that allows it there."""
    section = case.station.section(command.section)
    for order in orders_named(case.state, command.order):
        active = case.state.orders[order.key].active
        # An order for one line of two says which button is meant.
        named = [line for line in section.line_ids(command.line) if line in active]
        if order.allowance == command.button and (named or WHOLE_STATION in active):
            return (named[0] if len(named) == 1 else pick_line(case.state, section, command.line, True)), order
    return pick_line(case.state, section, command.line, outbound=True), None


@action(c.Button)
def button(case: Case, command: c.Button) -> Steps:
    line, order = button_order(case, command)
    yield (used := next_entry(case, "equipment"))
    assert order
    before = case.state.counters.get(f"{command.button} {line}")
    yield e.CounterRead(used.number, command.button, line, command.counter, before, order.number, None, command.reason)
    yield from end_order(case.state.orders[order.key])


@action(c.Counter)
def counter(case: Case, command: c.Counter) -> Steps:
    line = pick_line(case.state, case.station.section(command.section), command.line, outbound=True)
    yield (used := next_entry(case, "equipment"))
    before = case.state.counters.get(f"{command.button} {line}")
    yield e.CounterRead(used.number, command.button, line, command.counter, before, by=command.by)


@action(c.Seal)
@action(c.Crank)
def loan(case: Case, command: c.Seal | c.Crank) -> Steps:
    kind, item = ("seal", command.item) if isinstance(command, c.Seal) else ("crank", str(command.number))
    opens = command.seal == "broken" if isinstance(command, c.Seal) else command.crank == "out"
    known = next((name for name in case.state.loans if fold(name) == fold(f"{kind} {item}")), None)
    if opens == (known is not None):
        raise Impossible("loan-open" if opens else "loan-not-open", article="65", item=item)
    if known:
        entry, item = case.state.loans[known], known.partition(" ")[2]
    else:
        yield (used := next_entry(case, "equipment"))
        entry = used.number
    by = command.by or case.state.officer or ""
    yield e.LoanChanged(entry, "seal" if kind == "seal" else "crank", item, opens, by, command.reason)


@action(c.Incident)
def incident(case: Case, command: c.Incident) -> Steps:
    yield (used := next_entry(case, "incident"))
    items = {name: getattr(command, name) for name in ("text", "extent", "harm", "cause", "measures")}
    yield e.IncidentReported(used.number, {k: v for k, v in items.items() if v}, _places(case, command), command.train)


@action(c.WorksRequest)
def request_works(case: Case, command: c.WorksRequest) -> Steps:
    yield (used := next_entry(case, "works"))
    start = command.start.ahead_of(case.at) if command.start else None
    lines = _lines(case, command)
    item = Equipment(command.equipment, lines, command.track, command.end) if command.equipment else None
    works = Works(
        _places(case, command), command.unit, command.lead, command.until.ahead_of(start or case.at), start, item,
        command.plan, command.text, command.extent, command.ballast,
    )  # fmt: skip
    yield e.WorksRequested(used.number, works)


def open_works(case: Case, entry: int) -> WorksInHand:
    held = case.state.works.get(entry)
    if held is None or held.ended:
        raise Impossible("no-open-works", article="379", entry=entry)
    return held


def works_order(case: Case, command: c.WorksStart | c.WorksExtend) -> Order | None:
    """A closure, or leave to work, that is in force over every place of the works."""
    places = set(open_works(case, command.entry).works.places)
    for order in orders_named(case.state, command.order):
        active = set(case.state.orders[order.key].active)
        fits = order.kind == "close" or order.allowance == "works"
        extends = isinstance(command, c.WorksExtend) and order.kind == "other"
        if (fits or extends) and active and (places <= active or WHOLE_STATION in active):
            return order
    return None


@action(c.WorksStart)
def start_works(case: Case, command: c.WorksStart) -> Steps:
    if open_works(case, command.entry).running:
        raise Impossible("already-so")
    if order := works_order(case, command):
        yield e.WorksStarted(command.entry, order.key, order.number)


@action(c.WorksExtend)
def extend_works(case: Case, command: c.WorksExtend) -> Steps:
    if not open_works(case, command.entry).running:
        raise Impossible("works-not-started", article="379", entry=command.entry)
    if order := works_order(case, command):
        yield e.WorksExtended(command.entry, order.number, command.until.ahead_of(case.at))


@action(c.WorksEnd)
def end_works(case: Case, command: c.WorksEnd) -> Steps:
    state, held = case.state, open_works(case, command.entry)
    if not held.running:
        yield e.WorksClosed(command.entry, withdrawn=True)
        return
    unrolled = held.works.ballast and not command.rolled
    yield e.WorksEnded(command.entry, command.by, command.checked_by, command.kmh, command.text, unrolled)
    # Leave to work, and to work on, is spent unless other works there still need it.
    others = [other for other in state.works.values() if other is not held and not other.ended]
    for order in state.in_force("allow"):
        if order.allowance == "works" and _covers(order, held) and not any(_covers(order, other) for other in others):
            yield from end_order(state.orders[order.key])


def _covers(order: Order, held: WorksInHand) -> bool:
    return WHOLE_STATION in order.places or set(held.works.places) <= set(order.places)
