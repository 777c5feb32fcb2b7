"""Checks that rest on the timetable. A train that is not in the plan meets none of them."""

from station_tui.commands.plan import ChangePlan
from station_tui.commands.trains import Accept, Depart, Pass, Place, RouteIn
from station_tui.railway.places import station_name, track_name
from station_tui.railway.time import to_minute
from station_tui.rules.actions.plan import emu_track_to_keep
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.movements import Inbound, Outbound, Reception
from station_tui.rules.plan import schedule_for
from station_tui.rules.registry import Findings, reminder, rule


@rule(355, on=Reception, steps=(RouteIn,))
def fixed_track(case: Case, move: Reception) -> Findings:
    """A passenger train leaves its planned track, or the main line where it is to run through, with the dispatcher's
    leave; a stopping EMU, with the duty chief's."""
    train, schedule, track = move.train, move.train.schedule, move.track
    if not schedule or schedule.track == track.number or not case.is_passenger(train):
        return
    if schedule.track is None:
        if schedule.passes and not (track.main or move.route.consent or move.route.through):
            yield refuse("booked-through", train=train.number, track=track.number)
    elif case.is_emu(train) and not schedule.passes and not schedule.technical_stop:
        yield refuse("emu-fixed-track", train=train.number, planned=track_name(schedule.track), track=track.number)
    elif not move.route.consent:
        yield refuse("fixed-track", train=train.number, planned=track_name(schedule.track), track=track.number)


@rule(355, on=ChangePlan)
def emu_track_in_the_plan(case: Case, command: ChangePlan) -> Findings:
    """The plan moves a stopping EMU off its fixed track only with the duty chief's leave."""
    if fixed := emu_track_to_keep(case, command):
        yield refuse("emu-fixed-track", train=command.train, planned=track_name(fixed), track=command.track or 0)


@rule(355, on=Reception, steps=(RouteIn, Pass))
def booked_stop(case: Case, move: Reception) -> Findings:
    """A passenger train that is planned to stop is not signalled through. A technical stop may be dropped by leave."""
    train, schedule = move.train, move.train.schedule
    if not schedule or schedule.passes or not move.runs_through:
        return
    if case.is_passenger(train) and not (schedule.technical_stop and move.route.consent):
        yield refuse("booked-stop", train=train.number)
    elif isinstance(move.step, RouteIn) and not move.route.consent:
        yield advise("booked-stop", train=train.number)


@rule(350, on=Outbound, steps=(Depart,))
def not_before_its_time(case: Case, run: Outbound) -> Findings:
    """A passenger train that stops here does not leave before its timetable time."""
    schedule = run.train.schedule
    if not schedule or schedule.passes or schedule.technical_stop or not case.is_passenger(run.train):
        return
    if schedule.due_departs and case.at < to_minute(schedule.due_departs):
        yield refuse("early", train=run.train.number, time=schedule.due_departs)


@reminder(350, on=(Inbound, Place))
def comes_as_planned(case: Case, subject: Inbound | Place) -> Findings:
    """The officer hears when a train was cancelled, or comes from somewhere else than planned."""
    if isinstance(subject, Inbound) and not isinstance(subject.step, Accept):
        return
    number = subject.train.number if isinstance(subject, Inbound) else subject.train
    schedule = schedule_for(case, number)
    if schedule and schedule.cancelled:
        yield advise("was-cancelled", train=number)
    elif schedule and isinstance(subject, Inbound) and schedule.origin not in (None, subject.section.to):
        yield advise("other-origin", train=number, planned=station_name(schedule.origin or ""))
