"""What needs the officer's eye now, without any command."""

from collections.abc import Iterator
from datetime import datetime

from msgspec import Struct

from station_tui.railway.messages import Msg, msg
from station_tui.railway.places import place_name
from station_tui.railway.terms import Flag, Method
from station_tui.rules.case import Case
from station_tui.rules.dangers import danger_brief
from station_tui.rules.lines import interval_ends
from station_tui.rules.plan import clashes_ahead
from station_tui.rules.works import night_works
from station_tui.working.letters import Letter
from station_tui.working.state import Train


class Alarm(Struct, frozen=True):
    name: str  # stays the same while the cause does, so that it rings once
    text: Msg
    urgent: bool = True


def minutes_overdue(case: Case, train: Train) -> int:
    """Past its running time and the station's margin. Trains that are meant to stop in the section have none."""
    leg, entered = (train.outbound, train.departed) if train.departed else (train.inbound, train.approaching)
    if not leg or not entered or leg.method == Method.CLOSED or (train.departed and case.state.phones_down):
        return 0
    if train.departed and (train.has(Flag.RETURNS) or train.has(Flag.STOPS_IN_SECTION) or train.has(Flag.TO_BRANCH)):
        return 0
    late = int((case.at - entered).total_seconds() // 60) - case.station.section(leg.line).running_minutes
    return late if late > case.station.station.overdue_minutes else 0


def _countdown(until: datetime, now: datetime) -> str:
    minutes, seconds = divmod(int((until - now).total_seconds()), 60)
    return f"{minutes:02d}:{seconds:02d}"


def letter_alarm(letter: Letter) -> Alarm:
    text = msg("alarm.letter" if letter.terms else "alarm.stage-plan", number=letter.number, text=letter.text)
    return Alarm(f"letter {letter.id}", text)


def alarms(case: Case) -> Iterator[Alarm]:
    state, now, rulebook = case.state, case.at, case.station.rulebook
    yield from (Alarm(f"danger {entry}", danger_brief(entry, danger)) for entry, danger in state.dangers.items())
    yield from (letter_alarm(delivered.letter) for delivered in state.post.waiting())
    for train in state.trains.values():
        if late := minutes_overdue(case, train):
            yield Alarm(f"overdue {train.visit}", msg("alarm.overdue", train=train.number, minutes=late))
    for hold in state.holds:
        if hold.until and now > hold.until:
            text = msg("alarm.hold-overdue", place=place_name(hold.line), time=hold.until)
            yield Alarm(f"hold {hold.visit}", text)
    for entry, works in state.works.items():
        if works.running and now > works.until:
            yield Alarm(f"works-over {entry}", msg("alarm.works-over", entry=entry, time=works.until))
        elif works.running and now >= works.until - rulebook.works_warning:
            yield Alarm(f"works-ending {entry}", msg("alarm.works-ending", entry=entry, time=works.until))
    for entry in night_works(case):
        if any(case.station.is_in_service(moment.time()) for moment in (now, now + rulebook.works_warning)):
            yield Alarm(f"service {entry}", msg("alarm.service", entry=entry, time=case.station.station.service[0]))
    for section in case.station.sections if state.phones_down else ():
        for line in section.line_ids():
            if (ends := interval_ends(state, section, line)) and now < ends:
                text = msg("alarm.interval", place=place_name(line), left=_countdown(ends, now))
                yield Alarm(f"interval {line}", text, urgent=False)
    yield from (Alarm(f"clash {key}", text, urgent=False) for key, text in clashes_ahead(case))
    if state.unacknowledged:
        yield Alarm("handover", msg("alarm.handover"), urgent=False)
    for entry, fault in state.faults.items():
        if not fault.told:
            yield Alarm(f"untold {entry}", msg("alarm.untold", entry=entry), urgent=False)
