"""Questions about equipment: what the open entries of both registers put out of use."""

from enum import StrEnum

from station_tui.railway.places import AtEnd, LineId, OnLine, OnTrack, Place
from station_tui.railway.spelling import fold
from station_tui.railway.station import Section, Station, Track
from station_tui.railway.terms import FaultKind, Flag, OrderKind
from station_tui.working.state import State, Train
from station_tui.working.things import Equipment

# These serve a whole line, so no track narrows them.
LINE_EQUIPMENT = (FaultKind.BLOCK, FaultKind.BLOCK_SIGNAL, FaultKind.MONITOR)
# Trouble with these is trouble with the place itself. Any other kind can be worked around.
OF_THE_PLACE = (FaultKind.PERMANENT_WAY, FaultKind.OTHER, FaultKind.LOST_OCCUPANCY, FaultKind.DISASTER_ALARM)


class Trouble(StrEnum):
    """Why a signal cannot send a train. The values are the alternatives printed on the papers."""

    EXIT_NONE = "exit-none"
    EXIT_FAILED = "exit-failed"
    EXIT_PASSED = "exit-passed"
    ROUTE_FAILED = "route-failed"
    ROUTE_PASSED = "route-passed"


def covers(equipment: Equipment, section: Section, line: LineId, track: int | None) -> bool:
    return (
        (equipment.track in (None, track) or equipment.kind in LINE_EQUIPMENT)
        and equipment.end in (None, section.direction)
        and (not equipment.lines or line in equipment.lines)
    )


def lines_served(station: Station, item: Equipment) -> list[Place]:
    return [OnLine(line) for each in station.sections for line in each.line_ids() if covers(item, each, line, None)]


def extent(station: Station, item: Equipment) -> list[Place]:
    """Each place that the entry names. One that names none may be anywhere."""
    if item.kind in LINE_EQUIPMENT:
        return lines_served(station, item)
    named: list[Place] = [OnLine(line) for line in item.lines]
    named += [OnTrack(item.track)] if item.track else []
    named += [AtEnd(item.end)] if item.end else []
    if named or item.kind in (FaultKind.OTHER, FaultKind.RECORDER):
        return named
    tracks = [OnTrack(track.number) for track in station.tracks]
    return [*lines_served(station, item), *tracks, AtEnd("up"), AtEnd("down")]


def failed(state: State, kind: FaultKind, section: Section, line: LineId, track: int | None = None) -> list[Equipment]:
    return [item for item in state.out_of_use() if item.kind == kind and covers(item, section, line, track)]


def failed_block_signals(state: State, section: Section, line: LineId) -> int:
    """The same signal reported twice counts once; reports that name none count each."""
    names = [fold(item.text or "") for item in failed(state, FaultKind.BLOCK_SIGNAL, section, line)]
    return len(set(names) - {""}) + names.count("")


def block_is_out(state: State, section: Section, line: LineId, by_signals: bool = True) -> bool:
    """第311条 item 1. A fault that made the dispatcher fall back to semi-automatic block no longer counts."""
    broken = failed(state, FaultKind.BLOCK, section, line)
    if section.block == "automatic-station" and (fallback := state.order_on(OrderKind.SEMI_AUTOMATIC, line)):
        ordered = state.orders[fallback.key].since
        excused = [id(fault.equipment) for fault in state.faults.values() if fault.since < ordered]
        broken = [item for item in broken if id(item) not in excused]
    two_signals = by_signals and section.block == "automatic" and failed_block_signals(state, section, line) >= 2
    return bool(broken) or two_signals


def lacks_interlocking(state: State, section: Section, line: LineId, track: int | None) -> bool:
    return any(failed(state, kind, section, line, track) for kind in (FaultKind.INTERLOCKING, FaultKind.POINTS))


def home_signal_is_out(state: State, section: Section, line: LineId, track: int) -> bool:
    signals = (FaultKind.HOME_SIGNAL, FaultKind.RECEIVING_ROUTE_SIGNAL)
    circuits = failed(state, FaultKind.TRACK_CIRCUIT, section, line, track)
    return (
        any(failed(state, kind, section, line, track) for kind in signals)
        # A track circuit that is named by its section alone lies outside the station.
        or any(item.track or item.end or not item.lines for item in circuits)
        or lacks_interlocking(state, section, line, track)
    )


def exit_signal_trouble(state: State, section: Section, line: LineId, track: Track | None) -> Trouble | None:
    number = track.number if track else None
    if track and section.direction not in track.exit_signals:
        return Trouble.EXIT_NONE
    if (
        any(item.end for item in failed(state, FaultKind.TRACK_CIRCUIT, section, line, number))
        or failed(state, FaultKind.EXIT_SIGNAL, section, line, number)
        or lacks_interlocking(state, section, line, number)
    ):
        return Trouble.EXIT_FAILED
    return None


def route_signal_trouble(state: State, section: Section, train: Train, line: LineId) -> list[Trouble]:
    troubles = [Trouble.ROUTE_FAILED] if failed(state, FaultKind.ROUTE_SIGNAL, section, line, train.track) else []
    return troubles + ([Trouble.ROUTE_PASSED] if train.has(Flag.HEAD_PAST_ROUTE_SIGNAL) else [])
