"""Setting a drill up. It is first played through unseen, so that nobody is given one that cannot be won."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from msgspec import Struct

from station_tui.desk import Desk
from station_tui.drill.casting import Cast, casts
from station_tui.drill.clock import DrillClock
from station_tui.drill.drill import DECLINE, Drill
from station_tui.drill.drill_file import DrillFile
from station_tui.drill.neighbours import DISPATCHER
from station_tui.drill.practice import TRAINEE, practice_desk
from station_tui.outcome import Outcome
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.timetable import Schedule, Timetables
from station_tui.settings.station_file import Setup

_MOST_MOVES = 1000


class Staging(Struct, frozen=True):
    file: DrillFile
    setup: Setup
    cast: Cast
    answers: tuple[str, ...] = ()  # the lines of a full score, each with its time


def stage(file: DrillFile, setup: Setup, timetables: Timetables | None, seed: int, day: date) -> Staging:
    station = setup.station
    if station.station.rulebook not in file.rulebooks:
        raise DeskError(
            "drill-rulebook", station=station.name, rulebooks=[msg(f"rulebook.{name}") for name in file.rulebooks]
        )
    failure = DeskError("drill-sections", station=station.name)
    for cast in casts(file, setup, timetables, seed, day):
        try:
            with opened(Staging(file, setup, cast)) as drill:
                return Staging(file, setup, cast, tuple(play(drill)))
        except DeskError as error:
            failure = DeskError("drill-unplayable", station=station.name, cause=error.message)
    raise failure


@contextmanager
def opened(staging: Staging, exam: bool = False) -> Iterator[Drill]:
    """With its clock paused."""
    file, cast = staging.file, staging.cast
    clock = DrillClock(cast.start)
    with practice_desk(staging.setup, clock) as desk:
        _enter(desk, f"duty {TRAINEE}")
        if desk.view().control == "central" and not any((step.do or "").startswith("control") for step in file.steps):
            _enter(desk, f"control local by={DISPATCHER} reason=演练 chief")
        for line in [*map(_plan_line, cast.booked.values()), *(cast.fill(line, cast.start) for line in file.before)]:
            _enter(desk, line)
        yield Drill(desk, clock, file, cast, exam)


def _plan_line(call: Schedule) -> str:
    times = {"arrive": call.arrives, "depart": call.departs}
    parts = [f"{key}={moment:%Y-%m-%dT%H:%M}" for key, moment in times.items() if moment]
    parts += [f"track={call.track}"] * bool(call.track) + ["through"] * call.passes
    return f"plan {call.train} from={call.origin} to={call.to} {' '.join(parts)}"


def _enter(desk: Desk, line: str) -> Outcome:
    outcome = desk.submit(line)
    if not outcome.ok:
        raise DeskError("drill-step", line=line, cause=outcome.error or outcome.refusals[0].text)
    return outcome


def play(drill: Drill) -> Iterator[str]:
    """Takes each right step as it falls due, and yields it just before."""
    for _ in range(_MOST_MOVES):
        if (cue := drill.cue) is None:
            return
        drill.move_on()
        yield f"{drill.clock():%H:%M} {cue.line}"
        known = len(drill.mistakes)
        drill.decline() if cue.line == DECLINE else drill.notice(_enter(drill.desk, cue.line))
        if drill.hints and len(drill.mistakes) > known:
            raise DeskError("drill-step", line=cue.line, cause=drill.mistakes[-1].what)
    raise DeskError("drill-endless")
