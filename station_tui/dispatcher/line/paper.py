"""The line's train graph of one day, as a PDF."""

from datetime import date, datetime
from pathlib import Path

from msgspec.structs import replace

from station_tui.books.export import Export
from station_tui.dispatcher.line.picture import Drawing
from station_tui.dispatcher.shift import Shift
from station_tui.timetable.exporting import write_pictures
from station_tui.timetable.pictures import Picture, Stroke

_NUMBERED_EVERY = 4  # sections


def write_graph(shift: Shift, request: Export, out: Path) -> None:
    def picture_of(day: date) -> tuple[datetime, Picture]:
        span = shift.survey.day(day)
        scene = shift.survey.whole_runs(shift.state, span, shift.at)
        drawing = Drawing(scene.traffic.layout, span, shift.at, request.words)
        drawing.everything(scene.traffic.journeys, scene.restrictions, shift.survey.draft)
        for journey in scene.traffic.journeys:
            drawing.figures(journey)
        return span[0], replace(drawing.picture, strokes=list(_thinned(drawing.picture.strokes)))

    write_pictures(request, picture_of, out, None, shift.setup.station.name)


def _thinned(strokes: list[Stroke]) -> list[Stroke]:
    """A train's number stands on its first section, and then on every few."""
    thinned, last, since = [], ("", False), 0
    for stroke in strokes:
        if stroke.label and stroke.y1 != stroke.y2:
            since = since + 1 if (stroke.label, stroke.planned) == last else 0
            last = stroke.label, stroke.planned
        is_bare = since % _NUMBERED_EVERY and stroke.y1 != stroke.y2
        thinned.append(replace(stroke, label="") if is_bare else stroke)
    return thinned
