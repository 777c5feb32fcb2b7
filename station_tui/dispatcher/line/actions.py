"""What the verbs for trains, the stage plan and the figures do."""

from datetime import datetime, timedelta
from itertools import pairwise

from station_tui.dispatcher.figures import verbs as figures
from station_tui.dispatcher.line import events as e
from station_tui.dispatcher.line import verbs as v
from station_tui.dispatcher.line.drafts import calls_to_issue, in_words, make_draft
from station_tui.dispatcher.line.journeys import Journey, Stop
from station_tui.dispatcher.sending import issue_plan
from station_tui.dispatcher.shift import Shift, Steps, action
from station_tui.dispatcher.stage.ranks import Rank
from station_tui.railway.messages import DeskError, word
from station_tui.railway.places import station_name
from station_tui.railway.terms import Subject
from station_tui.railway.time import to_minute
from station_tui.railway.trains import same_train
from station_tui.rules.findings import Impossible, advise, refuse

MOST_SECONDS, MOST_MINUTES = 600, 1440
_NEAR = timedelta(hours=18)


def _find(shift: Shift, number: str, near: datetime | None = None) -> Journey | None:
    near = near or shift.at
    return shift.survey.scene(shift.state, (near - _NEAR, near + _NEAR), shift.at, number).traffic.find(number, near)


def _train(shift: Shift, number: str) -> Journey:
    if journey := _find(shift, number):
        return journey
    raise Impossible("not-on-the-line", train=number)


def _ahead(journey: Journey, station: str) -> Stop:
    stop = journey.stop_at(station)
    if stop is None and journey.source == "stations":  # it is taken to run on, beyond its last report
        return Stop(station)
    if stop is None:
        raise Impossible("not-its-way", train=journey.number, station=station_name(station))
    if stop.departed or journey.is_over or not any(each is stop for each in journey.stops[journey.reached or 0 :]):
        raise Impossible("has-passed", train=journey.number, station=station_name(station))
    return stop


def _needs_one(command: v.AboutATrain, *names: str) -> None:
    if not any(getattr(command, name) for name in names):
        raise DeskError("missing-one-of", names=map(word, names))


def _check_place(shift: Shift, station: str, track: int | None = None) -> None:
    layout = shift.survey.layout()
    if station not in layout.points:
        raise Impossible("not-on-this-line", 228, places=[station_name(station)])
    if track and track not in (tracks := [each.number for each in layout.station(station).tracks]):
        raise Impossible("no-such-track-there", station=station_name(station), track=track, known=map(str, tracks))


@action(v.ReportTime)
def report_time(shift: Shift, command: v.ReportTime) -> Steps:
    _needs_one(command, "arrive", "depart")
    _check_place(shift, station := command.station, command.track)
    arrived, departed = (moment.around(shift.at) if moment else None for moment in (command.arrive, command.depart))
    times = [time for time in (arrived, departed) if time]
    if max(times) > shift.at:
        raise Impossible("future", 229, time=f"{max(times):%Y-%m-%d %H:%M}")
    journey = _find(shift, command.train, times[0])
    stop = (journey and journey.stop_at(station)) or Stop(station)
    if journey and journey.source != "stations" and not journey.stop_at(station):
        yield advise("off-its-way", None, train=command.train, station=station_name(station))
    came, left = arrived or stop.arrived, departed or stop.departed
    if came and left and left < to_minute(came):
        raise Impossible("leaves-before-it-comes", train=command.train)
    if stop.is_own_word and ((arrived and stop.arrived) or (departed and stop.departed)):
        raise Impossible("station-has-said", station=station_name(station), train=command.train)
    begins = journey.begins if journey else times[0]
    yield e.TimeReported(
        journey.number if journey else command.train, begins, station, arrived, departed, command.track
    )


@action(v.ExpectDelay)
def expect_delay(shift: Shift, command: v.ExpectDelay) -> Steps:
    """The minutes count from the booked time of its next move."""
    _needs_one(command, "minutes", "until")
    if (command.minutes or 0) > MOST_MINUTES:
        raise DeskError("at-most", name=word("minutes"), limit=MOST_MINUTES)
    journey = _train(shift, command.train)
    if journey.is_over:
        raise Impossible("has-run", train=journey.number)
    by_minutes = (journey.next_due() or shift.at) + timedelta(minutes=command.minutes or 0)
    until, seen = command.until.around(shift.at) if command.until else by_minutes, journey.stops[journey.reached or 0]
    yield e.DelayExpected(journey.number, journey.begins, until, seen.last_seen, command.reason or "")
    yield advise("held-until", None, train=journey.number, time=until)


@action(v.Pin)
def pin(shift: Shift, command: v.Pin) -> Steps:
    _needs_one(command, "arrive", "depart", "track", "before")
    _check_place(shift, station := command.station, command.track)
    journey = _train(shift, command.train)
    stop, where = _ahead(journey, station), (journey.number, journey.begins, station)
    arrives, departs = (moment.around(shift.at) if moment else None for moment in (command.arrive, command.depart))
    if stop.arrived and (arrives or command.track):
        raise Impossible("has-passed", train=journey.number, station=station_name(station))
    if past := next((time for time in (arrives, departs) if time and time < to_minute(shift.at)), None):
        raise Impossible("pin-is-past", time=past)
    if arrives and departs and departs < arrives:
        raise Impossible("leaves-before-it-comes", train=journey.number)
    yield from [e.Pinned(*where, arrives=arrives)] if arrives else []
    yield from [e.Pinned(*where, departs=departs)] if departs else []
    yield from [e.Pinned(*where, track=command.track)] if command.track else []
    if command.before:
        other = _train(shift, command.before)
        _ahead(other, station)
        onward = next((b.station for a, b in pairwise(journey.stops) if a is stop), None)
        is_shared = "stations" in (journey.source, other.source) or (onward and other.stop_at(onward))
        if other.number == journey.number or not is_shared:
            raise Impossible(
                "no-shared-section", train=journey.number, other=other.number, station=station_name(station)
            )
        yield e.Pinned(*where, before=other.number, toward=onward)


@action(v.Unpin)
def unpin(shift: Shift, command: v.Unpin) -> Steps:
    journey = _find(shift, command.train)
    own = (
        each
        for each in shift.state.stage.decisions
        if same_train(each.train, journey.number if journey else command.train)
    )
    events = [e.Unpinned(*train, command.station) for train in dict.fromkeys((each.train, each.begins) for each in own)]
    if not (events := [new for new in events if any(e.ends(new, old) for old in shift.state.stage.decisions)]):
        raise Impossible("nothing-pinned", train=command.train)
    yield from events


@action(v.SetRank)
def set_rank(shift: Shift, command: v.SetRank) -> Steps:
    journey = _train(shift, command.train)
    yield e.Ranked(journey.number, journey.begins, Rank(command.rank))


@action(v.AddExtra)
def add_extra(shift: Shift, command: v.AddExtra) -> Steps:
    for station in (command.origin, command.to):
        _check_place(shift, station)
    if len(shift.survey.layout().way(command.origin, command.to)) < 2:
        raise Impossible("no-way-between", start=station_name(command.origin), end=station_name(command.to))
    known = _find(shift, command.train)
    if known and (
        known.source == "timetable" or (known.reached is not None and known.stops[0].departed and not known.is_over)
    ):
        raise Impossible("number-in-use", train=command.train)
    if known and known.source == "extra" and not known.is_over:  # its way or its time is changed
        yield e.LeftOut(known.number, known.begins)
    wanted = command.depart.around(shift.at) if command.depart else shift.at
    yield e.ExtraAdded(command.train, to_minute(wanted), command.origin, command.to)
    if not _is_ordered(shift, command.train, Subject.TRAIN_ADDED):
        yield advise("extra-needs-an-order", 232, train=command.train)


@action(v.LeaveOut)
def leave_out(shift: Shift, command: v.LeaveOut) -> Steps:
    journey = _train(shift, command.train)
    yield e.LeftOut(journey.number, journey.begins)
    if journey.reached is not None and not journey.is_over:
        yield advise("left-out-on-the-line", None, train=journey.number)
    if journey.source == "timetable" and not _is_ordered(shift, journey.number, Subject.TRAIN_CANCELLED):
        yield advise("cancelling-needs-an-order", 232, train=journey.number)


def _is_ordered(shift: Shift, train: str, subject: Subject) -> bool:
    """A rescue or works train has an order of another kind."""
    standing = (each.letter.terms for each in shift.state.orders.values() if not each.revoked_by)
    own = [terms for terms in standing if terms and terms.train and same_train(terms.train, train)]
    return any(terms.subject == subject or (terms.allowance and subject == Subject.TRAIN_ADDED) for terms in own)


def seconds_for(shift: Shift, command: v.Replan) -> int:
    if (command.seconds or 0) > MOST_SECONDS:
        raise DeskError("at-most", name=word("seconds"), limit=MOST_SECONDS)
    return command.seconds or shift.survey.rules.seconds


@action(v.Replan)
def replan(shift: Shift, command: v.Replan) -> Steps:
    """It blocks. The screen makes its plans on a thread instead."""
    survey = shift.survey
    survey.draft = None
    survey.draft = draft = make_draft(survey.question(shift.state, shift.at), seconds_for(shift, command))
    yield from (*in_words(draft), *survey.remarks())


@action(v.IssuePlan)
def issue(shift: Shift, command: v.IssuePlan) -> Steps:
    if (draft := shift.survey.draft) is None:
        raise Impossible("no-stage-plan")
    if not shift.survey.is_current(draft, shift.state, shift.at):
        raise Impossible("stage-plan-is-old", time=draft.plan.now)
    for journey in (draft.journeys[run.train] for run in draft.plan.runs):
        if journey.source == "extra" and not _is_ordered(shift, journey.number, Subject.TRAIN_ADDED):
            yield refuse("extra-has-no-order", 232, train=journey.number)
    yield from issue_plan(shift, calls_to_issue(draft, shift.survey.layout()))


@action(figures.Punctuality)
@action(figures.Summary)
@action(figures.CarFlow)
@action(figures.DayPlan)
@action(figures.Turnaround)
@action(figures.TurnaroundFactors)
def work_out(shift: Shift, command: figures.Calculation | figures.Report) -> Steps:
    from station_tui.dispatcher.figures.reports import answer

    sheet = answer(shift, command)
    yield from (sheet.title, *(figure.said for figure in sheet.figures))
