"""Practice neighbours and drivers. What they say follows from the state, whatever the officer does."""

from datetime import datetime, timedelta

from msgspec import Struct

from station_tui.commands import trains as c
from station_tui.commands.parser import parse, write
from station_tui.commands.registry import Command
from station_tui.commands.station import ReceiveOrder
from station_tui.guidance.phrases import phrase
from station_tui.railway.messages import Msg, Words, msg, word
from station_tui.railway.station import Section
from station_tui.railway.terms import Method
from station_tui.rules.case import Case
from station_tui.rules.lines import interval_ends, needs_own_record, new_leg
from station_tui.rules.next_step import next_step, next_verb, onward_section
from station_tui.rules.wording import bare_name
from station_tui.sync.call import Call
from station_tui.working.state import Train

DISPATCHER = "调度甲"
_MINUTE = timedelta(minutes=1)


class Cue(Struct, frozen=True):
    """The right step, when it falls due, and what the officer hears that calls for it."""

    line: str
    due: datetime
    train: str = ""
    caller: Words | None = None
    says: Msg | None = None

    @property
    def call(self) -> Call | None:
        return Call(self.caller, self.says, self.line, self.train) if self.caller and self.says else None


class Script(Struct, frozen=True):
    """What the other parties have in mind for one train."""

    to: str | None  # None: wherever the desk would send it
    record: int  # the number that a neighbour would give next
    order: int = 1  # and the dispatcher
    extras: dict[str, str] = {}  # by verb
    ends_here: bool = False


def offered_by(case: Case, number: str, section: Section, due: datetime, extra: str = "") -> Cue:
    line = f"accept {number} from={section.to} {extra}".strip()
    if case.state.phones_down:
        return Cue(line, due, number, msg("caller.panel"), msg("call.approaching", train=number, station=section.name))
    method = new_leg(case.state, section, None, outbound=False).method
    says = phrase(
        "announce" if method in (Method.AUTOMATIC, Method.AUTOMATIC_STATION) else "ask-block", due, train=number
    )
    return Cue(line, due, number, section.name, says)


def cue_for(case: Case, train: Train, script: Script, running: timedelta | None = None) -> Cue:
    """`running` takes the place of every wait, for practice that runs faster than the railway."""
    verb, number = next_verb(case, train), train.number
    if verb == "offer" and script.ends_here:
        return Cue(f"release {number}", train.last_step, number, msg("caller.yard"), msg("call.ends", train=number))
    if verb == "offer":
        return _offer(case, train, script)
    step = next_step(case, train)
    if isinstance(step.command, ReceiveOrder):
        what = step.command.allowance or ""
        line = f"order {script.order} allow for={what} train={number} by={DISPATCHER}"
        says = msg("call.authority", number=script.order, train=number, what=word(what))
        return Cue(line, train.last_step + _MINUTE, number, msg("caller.dispatcher"), says)
    extra = script.extras.get(verb.replace("route-through", "route-in"), "")
    answers = {"record": script.record, "first-block": "clear", "next": "theirs"}
    filled = [f"{blank}={answers[blank]}" for blank in step.blanks if f"{blank}=" not in extra]
    line = " ".join(filter(None, [write(step.command), *filled, extra]))
    due = train.last_step + running if running else _due(case, train, step.command)
    return Cue(line, due, number, *_heard(case, train, step.command, step.blanks, script, due))


def _due(case: Case, train: Train, command: Command) -> datetime:
    leg = train.inbound or train.outbound
    if leg is None:
        return train.last_step
    section, plan = case.station.section(leg.line), train.schedule
    run, times = timedelta(minutes=section.running_minutes), [train.last_step]
    match command:
        case c.Coming():
            times.append(train.last_step + _MINUTE)
        case c.Arrive() | c.Pass():
            times.append((train.approaching or train.last_step) + (run / 2 if leg.returning else run))
        case c.Reached() | c.Return() if train.departed:
            times.append(train.departed + (run if isinstance(command, c.Reached) else run / 2))
        case c.Issue() | c.Depart() if train.outbound:
            onward = case.station.section(train.outbound.line)
            times += filter(None, [interval_ends(case.state, onward, train.outbound.line)])
            times += [plan.due_departs] if plan and plan.due_departs and isinstance(command, c.Depart) else []
    return max(times)


def _heard(
    case: Case, train: Train, command: Command, blanks: tuple[str, ...], script: Script, due: datetime
) -> tuple[Words, Msg] | tuple[None, None]:
    number, leg = train.number, train.inbound or train.outbound
    name = case.station.section(leg.line).name if leg else ""
    match command:
        case c.Coming():
            return name, phrase("depart", due, train=number)
        case c.Reached() if blanks:
            return name, phrase("record-arrival", due, train=number, record=script.record)
        case c.Reached():
            return name, phrase("arrive", due, train=number, station=bare_name(name))
        case c.Issue() if "record" in blanks and train.outbound:
            onward = case.station.section(train.outbound.line).name
            return onward, msg("call.none-opposing", record=script.record)
        case c.Arrive() | c.Pass() | c.Depart() | c.Return():
            return msg("caller.driver", train=number), msg(f"call.{type(command).__name__.lower()}", train=number)
    return None, None


def _offer(case: Case, train: Train, script: Script) -> Cue:
    number, due = train.number, train.last_step
    section = case.station.section(script.to) if script.to else onward_section(case, train)
    line = f"offer {number} to={section.to} {script.extras.get('offer', '')}".strip()
    command = parse(line, case.station)
    assert isinstance(command, c.Offer)
    leg = new_leg(case.state, section, command.line, outbound=True)
    line += " consent" * (section.lines == 1 and leg.method == Method.AUTOMATIC)
    if case.state.phones_down:
        return Cue(line, due, number)
    if needs_own_record(case.state, section, leg):
        says = phrase("record-block", due, train=number, record=script.record)
        return Cue(f"{line} record={script.record}", due, number, section.name, says)
    key = "accept-block" if leg.method in (Method.SEMI_AUTOMATIC, Method.TELEPHONE) else "accept"
    return Cue(line, due, number, section.name, phrase(key, due, train=number))
