"""What to say on the telephone. The wording is data, in config/text/phrases.toml."""

from datetime import datetime

from station_tui.commands import trains as c
from station_tui.commands.registry import Command, verb_of
from station_tui.outcome import Outcome
from station_tui.railway.messages import Msg, msg
from station_tui.railway.station import Station
from station_tui.railway.terms import Method
from station_tui.rules.case import Case
from station_tui.rules.lines import new_leg
from station_tui.rules.wording import bare_name
from station_tui.working.events import RecordNoted


def phrase(key: str, at: datetime, **args: str | int) -> Msg:
    return msg(f"phrase.{key}", hour=at.hour, minute=f"{at:%M}", **args)


def to_ask(case: Case, command: Command) -> Msg | None:
    """What the officer says in order to take this step."""
    if not isinstance(command, c.Offer) or case.state.phones_down:
        return None
    leg = new_leg(case.state, case.station.section(command.to), command.line, outbound=True)
    key = "announce" if leg.method in (Method.AUTOMATIC, Method.AUTOMATIC_STATION, Method.CLOSED) else "ask-block"
    return phrase(key, case.at, train=command.alias or command.train)


def to_report(station: Station, outcome: Outcome, case: Case) -> Msg | None:
    """What the officer says once the step is recorded."""
    command, entry = outcome.command, outcome.entry
    if not command or not entry or case.state.phones_down:
        return None
    args: dict[str, str | int] = {"train": getattr(command, "train", None) or "", "station": bare_name(station.name)}
    ours = next((event for event in entry.events if isinstance(event, RecordNoted) and event.ours), None)
    if ours:
        key = "record-pass" if isinstance(command, c.Pass) else f"record-{ours.purpose}"
        return phrase(key, entry.at, record=ours.number, **args)
    if isinstance(command, c.Accept):
        automatic = station.section(command.origin).block != "semi-automatic"
        return phrase("accept" if automatic else "accept-block", entry.at, **args)
    if isinstance(command, c.Arrive | c.Depart | c.Pass) or (isinstance(command, c.Cancel) and not command.route):
        return phrase(verb_of(command).name, entry.at, **args)
    return None
