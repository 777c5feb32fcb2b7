"""The equipment register and the works register."""

from station_tui.commands import equipment as c
from station_tui.commands.dangers import Emergency
from station_tui.railway.places import WHOLE_STATION, AtEnd, LineId, PlaceId, lines_in, track_place
from station_tui.railway.spelling import fold
from station_tui.railway.terms import Allowance, FaultKind, FaultStep, OrderKind
from station_tui.rules.actions.common import not_honoured
from station_tui.rules.actions.orders import orders_named
from station_tui.rules.case import Case
from station_tui.rules.equipment import LINE_EQUIPMENT, OF_THE_PLACE, lines_served
from station_tui.rules.findings import Impossible
from station_tui.rules.lines import pick_line
from station_tui.rules.movements import Resetting, Working
from station_tui.rules.numbering import next_entry
from station_tui.rules.registry import Steps, action
from station_tui.rules.settling import end_order
from station_tui.rules.works import works_extent
from station_tui.working import events as e
from station_tui.working.state import OrderInHand, WorksInHand
from station_tui.working.things import Equipment, Order, Works


def _lines(case: Case, command: c.ReportFault | c.WorksRequest | c.Incident | Emergency) -> tuple[LineId, ...]:
    return tuple(case.station.section(command.section).line_ids(command.line)) if command.section else ()


def places_named(case: Case, command: c.WorksRequest | c.Incident | Emergency) -> tuple[PlaceId, ...]:
    return _lines(case, command) + ((track_place(command.track),) if command.track else ())


def _item(case: Case, command: c.ReportFault | c.WorksRequest, kind: FaultKind, text: str | None = None) -> Equipment:
    lines = _lines(case, command)
    # Both keys narrow an item down, so one at the other end from its section would be nowhere.
    if lines and command.end not in (None, case.station.end_of(lines[0])) and kind not in OF_THE_PLACE:
        raise not_honoured("end", "cause.other-end")
    return Equipment(kind, lines, command.track, command.end, text)


@action(c.ReportFault)
def report_fault(case: Case, command: c.ReportFault) -> Steps:
    equipment = _item(case, command, command.fault_kind, command.text)
    yield (used := next_entry(case, "equipment"))
    yield e.FaultReported(used.number, equipment)
    if command.who:
        yield e.FaultNoted(used.number, FaultStep.TOLD, command.who, command.how)


@action(c.Told)
@action(c.Attended)
@action(c.Restrict)
@action(c.Repaired)
def note_fault(case: Case, command: c.Told | c.Attended | c.Restrict | c.Repaired) -> Steps:
    if command.entry not in case.state.faults:
        raise Impossible("no-open-fault", 403, entry=command.entry)
    match command:
        case c.Told():
            yield e.FaultNoted(command.entry, FaultStep.TOLD, command.who, command.how)
        case c.Attended():
            yield e.FaultNoted(command.entry, FaultStep.ATTENDED, command.by)
        case c.Restrict():
            yield e.FaultNoted(command.entry, FaultStep.RESTRICTED, command.by, command.text, command.out_of_use)
        case c.Repaired():
            yield e.FaultNoted(command.entry, FaultStep.REPAIRED, command.by, command.cause)


@action(c.Inspection)
def inspection(case: Case, command: c.Inspection) -> Steps:
    yield (used := next_entry(case, "equipment"))
    yield e.Inspected(used.number, command.by, command.text)


@action(c.ServiceCheck)
def service_check(case: Case, command: c.ServiceCheck) -> Steps:
    yield (used := next_entry(case, "equipment"))
    yield e.Inspected(used.number, command.by, " ".join(filter(None, ("运营前检查", command.text))))
    yield e.ServiceChecked()


def button_order(case: Case, command: c.Button) -> tuple[LineId, Order | None]:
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
    section = case.station.section(line)
    # Unless the officer or the order says which line of two, it may be either's button.
    meant = [each for each in section.line_ids(command.line) if order and {each, WHOLE_STATION} & set(order.places)]
    yield from (Resetting(command, section, each) for each in meant or [line])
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
        raise Impossible("loan-open" if opens else "loan-not-open", 65, item=item)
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
    yield e.IncidentReported(
        used.number, {k: v for k, v in items.items() if v}, places_named(case, command), command.train
    )


@action(c.WorksRequest)
def request_works(case: Case, command: c.WorksRequest) -> Steps:
    start = command.start.ahead_of(case.at) if command.start else None
    item = _item(case, command, command.equipment) if command.equipment else None
    yield (used := next_entry(case, "works"))
    works = Works(
        places_named(case, command), command.unit, command.lead, command.until.ahead_of(start or case.at), start, item,
        command.plan, command.text, command.extent, command.ballast, None if item else command.end,
    )  # fmt: skip
    yield e.WorksRequested(used.number, works)


def open_works(case: Case, entry: int) -> WorksInHand:
    held = case.state.works.get(entry)
    if held is None or held.ended:
        raise Impossible("no-open-works", 379, entry=entry)
    return held


def works_order(case: Case, command: c.WorksStart | c.WorksExtend) -> OrderInHand | None:
    """A closure, or leave to work, over every place of the works: in force, or waiting for a train that has gone in."""
    state = case.state
    places = set(open_works(case, command.entry).works.places)
    for held in (state.orders[order.key] for order in orders_named(state, command.order)):
        order, active = held.order, set(held.active)
        for line in (
            lines_in(held.waiting) if order.kind == OrderKind.CLOSE and (order.start or case.sure) <= case.sure else ()
        ):
            if any(held.awaits(train) and train.entered(leg) for train, leg in state.trains_on(line)):
                active.add(line)
        fits = order.kind == OrderKind.CLOSE or order.allowance == Allowance.WORKS
        extends = isinstance(command, c.WorksExtend) and order.kind == OrderKind.OTHER
        if (fits or extends) and active and (places <= active or WHOLE_STATION in active):
            return held
    return None


@action(c.WorksStart)
def start_works(case: Case, command: c.WorksStart) -> Steps:
    request, held = open_works(case, command.entry), works_order(case, command)
    if request.running:
        raise Impossible("already-so")
    shut, item = works_extent(case.station, request.works), request.works.equipment
    yield Working(command, tuple(shut), held, None)
    if item and item.kind not in (*OF_THE_PLACE, FaultKind.RECORDER):
        lines = lines_served(case.station, item) if item.kind in LINE_EQUIPMENT else []
        yield Working(command, (*lines, AtEnd("up"), AtEnd("down")), held, item)
    if held:
        yield e.WorksStarted(command.entry, held.order.key, held.order.number)


@action(c.WorksExtend)
def extend_works(case: Case, command: c.WorksExtend) -> Steps:
    if not open_works(case, command.entry).running:
        raise Impossible("works-not-started", 379, entry=command.entry)
    if held := works_order(case, command):
        yield e.WorksExtended(command.entry, held.order.number, command.until.ahead_of(case.at))


@action(c.WorksEnd)
def end_works(case: Case, command: c.WorksEnd) -> Steps:
    state, held = case.state, open_works(case, command.entry)
    if not held.running:
        if command.kmh:
            raise not_honoured("kmh", "cause.never-started")
        yield e.WorksClosed(command.entry, withdrawn=True)
        return
    unrolled = held.works.ballast and not command.rolled
    yield e.WorksEnded(command.entry, command.by, command.checked_by, command.kmh, command.text, unrolled)
    # Leave to work, and to work on, is spent unless other works there still need it.
    others = [other for other in state.works.values() if other is not held and not other.ended]
    for order in state.in_force(OrderKind.ALLOW):
        if (
            order.allowance == Allowance.WORKS
            and _covers(order, held)
            and not any(_covers(order, other) for other in others)
        ):
            yield from end_order(state.orders[order.key])


def _covers(order: Order, held: WorksInHand) -> bool:
    return WHOLE_STATION in order.places or set(held.works.places) <= set(order.places)
