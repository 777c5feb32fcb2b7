"""Practice neighbours. What they have to say is worked out from the state, so they follow whatever the officer does."""

from collections.abc import Iterator
from datetime import timedelta

from station_tui.phrases import phrase
from station_tui.rules.case import Case
from station_tui.rules.lines import needs_own_record, new_leg
from station_tui.rules.next_step import next_verb, onward_section
from station_tui.rules.wording import bare_name
from station_tui.sync.call import Call
from station_tui.working.state import Train

# Practice runs faster than the railway.
REPORT_AFTER = timedelta(seconds=2)


def reports(case: Case, destinations: dict[str, str], record: int) -> Iterator[Call]:
    """`record` is the number that a neighbour would give next."""
    if not case.state.phones_down:
        for train in case.state.trains.values():
            if call := _about(case, train, destinations.get(train.number), record):
                yield call


def _about(case: Case, train: Train, destination: str | None, record: int) -> Call | None:
    verb, number, station = next_verb(case, train), train.number, case.station
    due = train.last_step + REPORT_AFTER
    if verb == "offer":
        section = station.section(destination) if destination else onward_section(case, train)
        leg = new_leg(case.state, section, None, outbound=True)
        line = f"offer {number} to={section.to}"
        if needs_own_record(case.state, section, leg):
            says = phrase("record-block", case.at, train=number, record=record)
            return Call(section.name, says, f"{line} record={record}", number)
        key = "accept" if leg.method == "automatic" else "accept-block"
        return Call(section.name, phrase(key, case.at, train=number), line, number)
    if verb == "coming" and train.inbound and case.at >= due:
        says = phrase("depart", due, train=number)
        return Call(station.section(train.inbound.line).name, says, f"coming {number}", number)
    if verb == "reached" and train.outbound and case.at >= due:
        name = station.section(train.outbound.line).name
        if train.outbound.method == "telephone":
            says = phrase("record-arrival", due, train=number, record=record)
            return Call(name, says, f"reached {number} record={record}", number)
        return Call(name, phrase("arrive", due, train=number, station=bare_name(name)), f"reached {number}", number)
    return None
