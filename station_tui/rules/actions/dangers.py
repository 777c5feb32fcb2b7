"""A danger from its report until it is over. Each has an incident report, which takes what was done."""

from collections.abc import Iterator

from station_tui.commands.dangers import OF_A_TRAIN, AllClear, Defect, Emergency, Measure
from station_tui.railway.places import PlaceId, lines_in, track_place, tracks_in
from station_tui.railway.terms import DangerKind
from station_tui.railway.trains import Direction
from station_tui.rules.actions.registers import places_named
from station_tui.rules.case import Case
from station_tui.rules.dangers import REACH, where
from station_tui.rules.findings import Impossible, advise
from station_tui.rules.numbering import next_entry
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.state import Train
from station_tui.working.things import Danger


def _at_its_train(case: Case, kind: DangerKind, train: Train) -> Iterator[PlaceId]:
    reach, leg = REACH[kind], train.outbound if train.departed else train.inbound
    if leg and reach.its_line:
        yield leg.line
    if reach.loose and train.came_by:
        yield train.came_by
    # A train that is routed in may be on its track already, as a through train is when it is watched by.
    if train.track and not train.departed and (reach.around or kind not in OF_A_TRAIN):
        yield track_place(train.track)


def _spread(case: Case, kind: DangerKind, places: list[PlaceId]) -> Iterator[PlaceId]:
    yield from places
    for line in lines_in(places) if REACH[kind].beside else ():
        yield from case.station.section(line).beside(line)
    tracks = [track.number for track in case.station.tracks_across]
    for index in map(tracks.index, tracks_in(places) if REACH[kind].around else ()):
        yield from map(track_place, tracks[max(index - 1, 0) : index + 2])


def _danger(case: Case, command: Emergency) -> Danger:
    station, kind, train = case.station, command.danger, case.state.find(command.train or "")
    places = list(places_named(case, command))
    ends: list[Direction] = [command.end] if command.end else []
    places += _at_its_train(case, kind, train) if train else ()
    if not (places or ends or (train and kind in OF_A_TRAIN and not REACH[kind].around)):  # it may be anywhere
        places = [line for section in station.sections for line in section.line_ids()]
        places += [track_place(track.number) for track in station.tracks]
        ends = ["up", "down"]
    if kind == DangerKind.RUNAWAY:  # nobody knows where it will stop
        ends = ends or [*map(station.end_of, lines_in(places) if command.section else ())] or ["up", "down"]
        beyond = [section for section in station.sections if section.direction in ends and not command.section]
        places += [line for section in beyond for line in section.line_ids()]
    spread = tuple(dict.fromkeys(_spread(case, kind, places)))
    return Danger(kind, spread, tuple(dict.fromkeys(ends)), train.number if train else command.train)


@action(Emergency)
def emergency(case: Case, command: Emergency) -> Steps:
    danger = _danger(case, command)
    yield (used := next_entry(case, "incident"))
    if places := where(danger):
        yield advise("danger-holds", REACH[danger.kind].article, places=places, entry=used.number)
    items = {name: text for name, text in (("text", command.text), ("extent", command.extent)) if text}
    yield e.IncidentReported(used.number, items, danger.places, danger.train)
    yield e.DangerReported(used.number, danger)


@action(Defect)
def defect(case: Case, command: Defect) -> Steps:
    yield from emergency(case, Emergency(command.defect, case.train(command.train).number, text=command.text))


@action(Measure)
@action(AllClear)
def follow_up(case: Case, command: Measure | AllClear) -> Steps:
    if command.entry not in case.state.dangers:
        raise Impossible("no-open-danger", entry=command.entry)
    if isinstance(command, Measure):
        yield e.MeasureTaken(command.entry, command.text)
    else:
        yield e.DangerEnded(command.entry, command.by, command.cause, command.harm)
