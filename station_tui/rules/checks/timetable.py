"""Checks that rest on the timetable. A train that is not in the plan meets none of them."""

from station_tui.commands.plan import ChangePlan
from station_tui.commands.trains import Accept, Depart, Offer, Pass, Place, RouteIn
from station_tui.railway.station import station_name, track_name
from station_tui.railway.time import to_minute
from station_tui.rules.actions.plan import planned_call
from station_tui.rules.case import Case, Inbound, Outbound, Reception
from station_tui.rules.findings import caution, refuse
from station_tui.rules.plan import schedule_for
from station_tui.rules.registry import Findings, rule


@rule("355", on=Reception, steps=(RouteIn,))
def fixed_track(case: Case, move: Reception) -> Findings:
    """A passenger train leaves its planned track with the dispatcher's leave; a stopping EMU, with the duty chief's."""
    train, schedule = move.train, move.train.schedule
    if not schedule or schedule.track in (None, move.track.number) or not case.is_passenger(train):
        return
    planned = track_name(schedule.track or 0)
    if case.class_of(train) == "emu" and not schedule.passes and not schedule.technical_stop:
        yield refuse("emu-fixed-track", train=train.number, planned=planned, track=move.track.number)
    elif not move.route.consent:
        yield refuse("fixed-track", train=train.number, planned=planned, track=move.track.number)


@rule("355", on=ChangePlan)
def emu_track_in_the_plan(case: Case, command: ChangePlan) -> Findings:
    """The plan moves a stopping EMU off its fixed track only with the duty chief's leave."""
    old, train = planned_call(case, command)
    kind = case.class_of(train) if train else case.numbers.classify(command.train, case.at.date())
    fixed = old.track if old and kind == "emu" and not old.passes and not old.technical_stop else None
    if fixed and command.track not in (None, fixed) and not command.chief:
        yield refuse("emu-fixed-track", train=command.train, planned=track_name(fixed), track=command.track or 0)


@rule("355", on=Reception, steps=(RouteIn, Pass))
def booked_stop(case: Case, move: Reception) -> Findings:
    """A passenger train that is planned to stop is not signalled through. A technical stop may be dropped by leave."""
    train, schedule = move.train, move.train.schedule
    if not schedule or schedule.passes or not (move.route.through or isinstance(move.step, Pass)):
        return
    if case.is_passenger(train) and not (schedule.technical_stop and move.route.consent):
        yield refuse("booked-stop", train=train.number)
    elif isinstance(move.step, RouteIn) and not move.route.consent:
        yield caution("booked-stop", train=train.number)


@rule("350", on=Outbound, steps=(Depart,))
def not_before_its_time(case: Case, run: Outbound) -> Findings:
    """A passenger train that stops here does not leave before its timetable time."""
    schedule = run.train.schedule
    if not schedule or schedule.passes or schedule.technical_stop or not case.is_passenger(run.train):
        return
    if schedule.due_departs and case.at < to_minute(schedule.due_departs):
        yield refuse("early", train=run.train.number, time=schedule.due_departs)


@rule("355", on=Outbound, steps=(Offer,))
def toward_its_own_neighbour(case: Case, run: Outbound) -> Findings:
    """A train goes where the plan sends it, unless the dispatcher says otherwise."""
    schedule = run.train.schedule
    if schedule and schedule.to not in (None, run.section.to) and not run.leg.consent and run.leg.method != "closed":
        planned = station_name(schedule.to or "")
        yield refuse("wrong-neighbour", train=run.train.number, planned=planned, to=run.section.to)


@rule("350", on=(Inbound, Place), reminder=True)
def comes_as_planned(case: Case, subject: Inbound | Place) -> Findings:
    """The officer hears when a train was cancelled, or comes from somewhere else than planned."""
    if isinstance(subject, Inbound) and not isinstance(subject.step, Accept):
        return
    number = subject.train.number if isinstance(subject, Inbound) else subject.train
    schedule = schedule_for(case, number)
    if schedule and schedule.cancelled:
        yield caution("was-cancelled", train=number)
    elif schedule and isinstance(subject, Inbound) and schedule.origin not in (None, subject.section.to):
        yield caution("other-origin", train=number, planned=station_name(schedule.origin or ""))
