"""Whether an edited station file still holds everything that is protected or in use."""

from collections.abc import Iterator

from station_tui.railway.places import PlaceId, lines_in, section_of, track_place, tracks_in
from station_tui.railway.spelling import fold
from station_tui.railway.station import Section, Station
from station_tui.working.state import State


def _run_on(state: State) -> Iterator[PlaceId]:
    for train in state.trains.values():
        yield from (leg.line for leg in (train.inbound, train.outbound) if leg)
    yield from (hold.line for hold in state.holds)
    yield from (line for line in state.lines if state.phones_down)


def _in_use(state: State) -> Iterator[PlaceId]:
    yield from _run_on(state)
    yield from state.unrolled
    tracks: list[int | None] = [*state.stabled, *(skid.track for skid in state.skids.values())]
    tracks += [track for held in state.shunts.values() for track in held.sheet.tracks]
    for train in state.trains.values():
        yield from [train.came_by] if train.came_by else []
        tracks += [train.track, train.moving_from]
    for held in state.orders.values():
        yield from held.places
    for danger in state.dangers.values():
        yield from danger.places
    for works in state.works.values():
        yield from works.works.places
    for item in (
        *(fault.equipment for fault in state.faults.values()),
        *(w.works.equipment for w in state.works.values()),
    ):
        yield from item.lines if item else ()
        tracks += [item.track] if item else []
    yield from (track_place(track) for track in tracks if track)


def _protects_an_end(state: State) -> bool:
    ends = [fault.equipment.end for fault in state.faults.values()]
    ends += [
        held.works.end or (held.works.equipment and held.works.equipment.end) or None for held in state.works.values()
    ]
    return bool(state.shunting or state.shunts) or any(ends) or any(danger.ends for danger in state.dangers.values())


def dropped(recorded: Station | None, station: Station, state: State) -> list[str]:
    """The codes and track numbers that would lose a protection. Format 1 recorded no layout to compare with."""
    used, run_on = set(_in_use(state)), set(map(section_of, lines_in(_run_on(state))))
    lines = {line for section in station.sections for line in section.line_ids()}
    gone = {section_of(line) for line in set(lines_in(used)) - lines}
    gone |= {str(number) for number in set(tracks_in(used)) - {track.number for track in station.tracks}}
    codes, now = set(map(section_of, lines_in(used))), {section.to: section for section in station.sections}

    def is_another(old: Section, new: Section) -> bool:
        name_went_to = station.find_section(old.name) or new
        if old.direction != new.direction and (old.to in codes or _protects_an_end(state)):
            return True
        if old.to in run_on and (
            old.block != new.block or state.phones_down * old.running_minutes > new.running_minutes
        ):
            return True
        return old.to in codes and name_went_to is not new and fold(old.name) != fold(new.name)

    if recorded:
        gone |= {old.to for old in recorded.sections if old.to in now and is_another(old, now[old.to])}
        if used and recorded.station.rulebook != station.station.rulebook:
            gone.add("rulebook")
    names = {section.to: f"{section.to} {section.name}" for section in recorded.sections} if recorded else {}
    return sorted(names.get(each, each) for each in gone)
