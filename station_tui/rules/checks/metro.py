"""The metro rulebook's own rules."""

from datetime import timedelta

from station_tui.commands.equipment import ServiceCheck, WorksExtend, WorksRequest
from station_tui.commands.station import ReceiveOrder
from station_tui.commands.trains import Depart, Offer, Pass
from station_tui.commands.vocabulary import KEYS
from station_tui.commands.yard import Detrain
from station_tui.railway.articles import Metro
from station_tui.railway.messages import word
from station_tui.railway.places import place_name
from station_tui.railway.terms import Allowance, Method, OrderKind
from station_tui.railway.time import upcoming
from station_tui.railway.trains import TrainClass
from station_tui.rules.actions.registers import open_works
from station_tui.rules.authorities import admissions, allowance
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.lines import describe_hold
from station_tui.rules.movements import Inbound, LookingBeyond, Outbound, Reception, Run
from station_tui.rules.registry import Findings, reminder, rule
from station_tui.working.state import concerns

EXTENSION_NOTICE = timedelta(minutes=20)
ORDER_NUMBERS = range(1, 101)


@rule(Metro(3, 4), on=WorksExtend)
def extension_is_asked_ahead(case: Case, command: WorksExtend) -> Findings:
    """An extension is asked for at least 20 minutes before the works are due to end."""
    asked = command.asked.behind(case.at) if command.asked else case.at
    held = open_works(case, command.entry)
    last = held.until - EXTENSION_NOTICE
    if not held.requested.replace(second=0) <= asked.replace(second=0) <= last:
        yield refuse("extension-too-late", time=last, entry=command.entry)


@reminder(Metro(3, 4), on=(WorksRequest, WorksExtend))
def works_keep_out_of_service(case: Case, command: WorksRequest | WorksExtend) -> Findings:
    """Works belong in the hours without service."""
    start = command.start.ahead_of(case.at) if isinstance(command, WorksRequest) and command.start else case.at
    opens = upcoming(case.station.service_starts, start)
    if command.until.ahead_of(start) > opens or case.station.is_in_service(command.until.clock):
        yield advise("works-in-service", time=opens)


@reminder(Metro(4, 3), on=ReceiveOrder)
def order_numbers_run_to_100(case: Case, command: ReceiveOrder) -> Findings:
    """Orders are numbered from 1 to 100 each day."""
    number = command.order.number
    if not number.isdigit() or int(number) not in ORDER_NUMBERS:
        yield advise("order-number-range", number=number)


@rule(Metro(4, 2), on=(Outbound, Inbound, Reception))
def written_without_the_recorder(case: Case, move: Run | Reception) -> Findings:
    """With the voice recorder out, a rescue or wrong-direction movement needs a written order."""
    relied_on = [held for place in move.places for held in admissions(case.state, move.train, place)[:1]]
    if move.leg.wrong and (held := allowance(case.state, Allowance.WRONG_LINE, move.train, move.leg.line)):
        relied_on.append(held)
    for order in (held.order for held in relied_on):
        if order.unrecorded or (order.spoken and case.state.recorder_is_out):
            yield refuse("order-must-be-written", number=order.number, train=move.train.number)


@rule(Metro(4, 4), on=(Outbound, Inbound))
def engineering_train_has_its_order(case: Case, run: Run) -> Findings:
    """An engineering or test train runs on the dispatcher's order, whether or not the line is closed."""
    if not case.has_been(run.train, TrainClass.WORKS, TrainClass.TRIAL):
        return
    for held in case.state.orders.values():
        runs_it = held.order.kind == OrderKind.OTHER or held.order.allowance == Allowance.CLOSED_SECTION
        if runs_it and held.active and held.names(run.train) and concerns(held.active, run.line):
            return
    if isinstance(run, Outbound):
        yield refuse("engineering-needs-order", train=run.train.number)
    elif run.is_asking:
        yield advise("order-not-in-hand", what=KEYS["train_class"].label_of(TrainClass.WORKS), train=run.train.number)


@rule(Metro(4, 4), on=LookingBeyond)
def section_beyond_is_closed(case: Case, beyond: LookingBeyond) -> Findings:
    """Before a train comes the wrong way without speed codes, the section beyond its run is closed and empty."""
    if not case.state.order_on(OrderKind.CLOSE, beyond.line):
        yield refuse("beyond-is-open", place=place_name(beyond.line))


@reminder(Metro(4, 4), on=Outbound, steps=(Offer,))
def neighbour_closes_beyond(case: Case, run: Outbound) -> Findings:
    """When we send such a train, that section lies behind the neighbour."""
    if run.leg.wrong and run.leg.method == Method.TELEPHONE and not run.section.depot:
        yield advise("close-beyond", station=run.section.name)


@rule(Metro(4, 4), on=(Detrain, Outbound), steps=(Detrain, Depart, Pass))
def passengers_get_off_by_order(case: Case, subject: Detrain | Outbound) -> Findings:
    """A train is emptied (清客) by order, and one that is ordered empty does not leave until it is."""
    train = case.train(subject.train) if isinstance(subject, Detrain) else subject.train
    what = Allowance.DETRAIN
    held = allowance(case.state, what, train, None, train.track)
    if isinstance(subject, Detrain):
        if not held:
            yield refuse("needs-order", train=train.number, what=word(what), allow=what)
    elif held and held.order.train and not train.detrained:
        yield refuse("not-detrained", train=train.number, order=held.order.number)


@rule(Metro(3, 1), on=ServiceCheck)
def nothing_is_left_from_the_night(case: Case, command: ServiceCheck) -> Findings:
    """The check before service finds all works signed off and nothing left in a section."""
    state = case.state
    yield from (refuse("works-open", entry=entry) for entry, held in state.works.items() if held.running)
    yield from (refuse("line-held", place=place_name(hold.line), holder=describe_hold(hold)) for hold in state.holds)
    yield advise("service-check")
