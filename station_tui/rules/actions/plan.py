"""The dispatcher's changes to the plan, and what the journal notes of a train's delay."""

from datetime import datetime, time

from msgspec.structs import replace

from station_tui.commands.plan import ChangePlan, Delay
from station_tui.commands.values import Moment
from station_tui.railway.time import ONE_DAY, on_day
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import TrainClass
from station_tui.rules.case import Case
from station_tui.rules.findings import Impossible
from station_tui.rules.plan import planned_between, schedule_for
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.state import Train


def planned_call(case: Case, command: ChangePlan) -> tuple[Schedule | None, Train | None]:
    """The call that the command is about, and its train if that is in working."""
    train = case.state.find(command.train)
    if train and not train.departed and command.day in (None, train.schedule.day if train.schedule else case.at.date()):
        return train.schedule, train
    if command.day is None:
        # A shift's plan looks further ahead than a train is ever early.
        ahead = planned_between(case, case.at, case.at + ONE_DAY * 0.75)
        later = [each for each in ahead if each.key not in case.state.worked and each.answers_to(command.train)]
        overdue = schedule_for(case, command.train)
        calls = [*later[:1], *filter(None, [overdue])]
        return min(calls, key=lambda each: abs(each.at - case.at), default=None), None
    midnight = on_day(command.day, time(0))
    calls = planned_between(case, midnight, midnight + ONE_DAY)
    return next((each for each in calls if each.day == command.day and each.answers_to(command.train)), None), None


def emu_track_to_keep(case: Case, command: ChangePlan) -> int | None:
    """The fixed track of a stopping EMU that the command would move without the duty chief's leave (第355条)."""
    old, train = planned_call(case, command)
    is_emu = case.is_emu(train) if train else case.classify(command.train) == TrainClass.EMU
    fixed = old.track if old and is_emu and not old.passes and not old.technical_stop else None
    return fixed if command.track not in (None, fixed) and not command.chief else None


def _retimed(case: Case, command: ChangePlan, old: Schedule | None) -> tuple[datetime | None, datetime | None]:
    def resolve(moment: Moment | None) -> datetime | None:
        if moment and not old and command.day and not moment.day:
            return on_day(command.day, moment.clock)
        # A plan is about what is to come, so a bare time is at most a few hours past.
        return moment.around(old.at if old else case.at + ONE_DAY / 3) if moment else None

    arrives, departs = resolve(command.arrive), resolve(command.depart)
    if arrives and command.depart and not command.depart.day:
        departs = command.depart.ahead_of(arrives)
    if command.through:
        moment = departs or arrives or (old.until if old else None)
        return moment, moment
    if old and arrives and not departs and old.departs:
        departs = max(old.departs, arrives + (old.departs - old.at))  # it keeps its stop
    if old and departs and not arrives and old.passes and departs < old.at:
        arrives = departs
    return arrives or (old.arrives if old else None), departs or (old.departs if old else None)


def _diverted_from(old: Schedule | None, command: ChangePlan, is_working: bool) -> str | None:
    """Another way takes an order (第13表 row 5), save for a call that was only entered by hand and is not here yet."""
    if old is None or (old.extra and not is_working):
        return None
    due = old.diverted_from or old.to
    return due if due != (command.to or old.to) else None


@action(ChangePlan)
def change_plan(case: Case, command: ChangePlan) -> Steps:
    old, train = planned_call(case, command)
    arrives, departs = _retimed(case, command, old)
    first = arrives or departs
    if first is None:
        raise Impossible("not-in-plan", train=command.train)
    if arrives and departs and departs < arrives:
        raise Impossible("leaves-before-arriving", train=command.train)
    if train and command.cancelled:
        raise Impossible("cancel-working-first", train=train.label)
    key = f"{first:%Y-%m-%d} {command.train} +{case.seq}"
    base = old or Schedule(key, command.train, due_arrives=arrives, due_departs=departs, extra=True)
    schedule = replace(
        base,
        arrives=arrives,
        departs=departs,
        passes=arrives == departs and (command.through or base.passes or base.extra),
        track=command.track or base.track,
        origin=command.origin or base.origin,
        to=command.to or base.to,
        leaves_as=command.alias or base.leaves_as,
        note=command.text or base.note,
        diverted_from=_diverted_from(old, command, is_working=train is not None),
        changed=old is not None,
        cancelled=command.cancelled,
    )
    yield e.PlanChanged(schedule)
    if train:
        yield e.Scheduled(train.visit, train.number, schedule)


@action(Delay)
def delay(case: Case, command: Delay) -> Steps:
    train = case.train(command.train)
    yield e.DelayExplained(train.visit, train.number, command.reason)
