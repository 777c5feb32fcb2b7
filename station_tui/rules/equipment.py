"""Questions about equipment: what the open entries of both registers put out of use."""

from collections.abc import Iterator

from station_tui.railway.spelling import fold
from station_tui.railway.station import Section, Track
from station_tui.working.state import State, Train
from station_tui.working.things import Equipment


def out_of_use(state: State) -> Iterator[Equipment]:
    yield from (fault.equipment for fault in state.faults.values())
    yield from (held.works.equipment for held in state.works.values() if held.running and held.works.equipment)


def covers(equipment: Equipment, section: Section, line: str, track: int | None) -> bool:
    return (
        equipment.track in (None, track)
        and equipment.end in (None, section.direction)
        and (not equipment.lines or line in equipment.lines)
    )


def failed(state: State, kind: str, section: Section, line: str, track: int | None = None) -> list[Equipment]:
    return [item for item in out_of_use(state) if item.kind == kind and covers(item, section, line, track)]


def failed_block_signals(state: State, section: Section, line: str) -> int:
    """The same signal reported twice counts once; reports that name none count each."""
    names = [fold(item.text or "") for item in failed(state, "block-signal", section, line)]
    return len(set(names) - {""}) + names.count("")


def block_is_out(state: State, section: Section, line: str, by_signals: bool = True) -> bool:
    """第311条 item 1. A fault that made the dispatcher fall back to semi-automatic block no longer counts."""
    broken = failed(state, "block", section, line)
    if section.block == "automatic-station" and (fallback := state.order_on("semi-automatic", line)):
        excused = [id(fault.equipment) for fault in state.faults.values() if fault.seq < fallback.key]
        broken = [item for item in broken if id(item) not in excused]
    two_signals = by_signals and section.block == "automatic" and failed_block_signals(state, section, line) >= 2
    return bool(broken) or two_signals


def lacks_interlocking(state: State, section: Section, line: str, track: int | None) -> bool:
    return any(failed(state, kind, section, line, track) for kind in ("interlocking", "points"))


def home_signal_is_out(state: State, section: Section, line: str, track: int) -> bool:
    # A track circuit that is named by its section alone lies outside the station.
    circuits = [item for item in failed(state, "track-circuit", section, line, track) if item.track or not item.lines]
    signals = failed(state, "home-signal", section, line, track)
    return bool(signals or circuits) or lacks_interlocking(state, section, line, track)


def exit_signal_trouble(state: State, section: Section, line: str, track: Track | None) -> str | None:
    """Why no exit signal can be cleared: `none` or `failed`."""
    number = track.number if track else None
    if track and section.direction not in track.exit_signals:
        return "none"
    circuits = [item for item in failed(state, "track-circuit", section, line, number) if item.end]
    if circuits or failed(state, "exit-signal", section, line, number):
        return "failed"
    return "failed" if lacks_interlocking(state, section, line, number) else None


def route_signal_trouble(state: State, section: Section, train: Train, line: str) -> list[str]:
    troubles = ["route-failed"] if failed(state, "route-signal", section, line, train.track) else []
    return troubles + (["route-passed"] if train.has("head-past-route-signal") else [])
