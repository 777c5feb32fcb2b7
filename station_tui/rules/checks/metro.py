"""The metro rulebook's own rules."""

from datetime import timedelta
from functools import partial

from station_tui.commands.equipment import WorksExtend, WorksRequest
from station_tui.commands.station import ReceiveOrder
from station_tui.commands.trains import Accept, Offer
from station_tui.railway.time import upcoming
from station_tui.rules import registry
from station_tui.rules.actions.registers import open_works
from station_tui.rules.case import Case, Inbound, Outbound, Run
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import allowance, night_works
from station_tui.rules.registry import Findings

rule = partial(registry.rule, rulebook="metro")
EXTENSION_NOTICE = timedelta(minutes=20)
ORDER_NUMBERS = range(1, 101)


@rule("M3.4", on=(Outbound, Inbound))
def works_end_before_service(case: Case, run: Run) -> Findings:
    """No passenger train runs while any of the night's works, anywhere at the station, is not signed off."""
    if case.is_passenger(run.train) and (isinstance(run, Outbound) or isinstance(run.step, Accept)):
        yield from (
            refuse("night-works", entry=entry, train=run.train.number)
            for entry in night_works(case.state, case.station)
        )


@rule("M3.4", on=WorksExtend)
def extension_is_asked_ahead(case: Case, command: WorksExtend) -> Findings:
    """An extension is asked for at least 20 minutes before the works are due to end."""
    asked = command.asked.behind(case.at) if command.asked else case.at
    held = open_works(case, command.entry)
    last = held.until - EXTENSION_NOTICE
    if not held.requested.replace(second=0) <= asked.replace(second=0) <= last:
        yield refuse("extension-too-late", time=last, entry=command.entry)


@rule("M3.4", on=(WorksRequest, WorksExtend), reminder=True)
def works_keep_out_of_service(case: Case, command: WorksRequest | WorksExtend) -> Findings:
    """Works belong in the hours without service."""
    start = command.start.ahead_of(case.at) if isinstance(command, WorksRequest) and command.start else case.at
    opens = upcoming(case.station.service_starts, start)
    if command.until.ahead_of(start) > opens or case.station.is_in_service(command.until.clock):
        yield caution("works-in-service", time=opens)


@rule("M4.3", on=ReceiveOrder, reminder=True)
def order_numbers_run_to_100(case: Case, command: ReceiveOrder) -> Findings:
    """Orders are numbered from 1 to 100 each day."""
    number = command.order.number
    if not number.isdigit() or int(number) not in ORDER_NUMBERS:
        yield caution("order-number-range", number=number)


@rule("M4.2", on=Outbound)
def written_without_the_recorder(case: Case, run: Outbound) -> Findings:
    """With the voice recorder out, a rescue or wrong-direction movement needs a written order."""
    if any(fault.equipment.kind == "recorder" for fault in case.state.faults.values()):
        for what in ["wrong-line"] * run.leg.wrong + ["closed-section"] * (run.leg.method == "closed"):
            if (order := allowance(case.state, what, run.train, run.leg.line)) and order.spoken:
                yield refuse("order-must-be-written", number=order.number, train=run.train.number)


@rule("M4.4", on=Outbound, steps=(Offer,), reminder=True)
def section_beyond_is_closed(case: Case, run: Outbound) -> Findings:
    """Before a train runs the wrong way without speed codes, the dispatcher closes the section beyond its run."""
    if run.leg.wrong and run.leg.method == "telephone" and not run.section.depot:
        yield caution("close-beyond", station=run.section.name)
