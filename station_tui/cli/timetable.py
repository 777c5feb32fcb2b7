"""`timetable import` and `init --from`."""

import json
import sys
from collections.abc import Sequence
from datetime import date

from station_tui.cli import script
from station_tui.cli.context import Context
from station_tui.desk import beijing_now
from station_tui.railway.messages import DeskError
from station_tui.railway.station import Station
from station_tui.store.folder import DataFolder
from station_tui.store.timetables import TimetableShelf
from station_tui.timetable.importing import Reading, about_row, names_for, plan_lines, prepare_import
from station_tui.timetable.mappings import Mappings, remember, remembered, with_columns
from station_tui.timetable.sheets import Opened, column_name
from station_tui.timetable.source import Skipped, Source


def _row(context: Context, skipped: Skipped) -> dict[str, object]:
    return {
        "row": skipped.row,
        "train": skipped.train,
        "reason": context.words.say(skipped.reason),
        "sheet": skipped.sheet,
    }


def _read(
    context: Context, station: Station, folder: DataFolder, file: Opened, at: str | None, columns: Sequence[str]
) -> tuple[Source, Mappings]:
    reading, names, mappings = Reading(file, context.ticker("job.reading")), names_for(station, at), remembered(folder)
    context.ticker.close()
    source = reading.source(names, mappings)
    if columns:
        source = reading.source(names, mappings := with_columns(mappings, source.layouts, columns))
    return source, mappings


def import_timetable(
    context: Context,
    file: Opened,
    at: str | None,
    starts: date | None,
    as_json: bool,
    ask: bool,
    dry_run: bool,
    columns: Sequence[str] = (),
) -> None:
    setup, folder = context.load()
    shelf, words = TimetableShelf(folder, setup.station), context.words
    source, mappings = _read(context, setup.station, folder, file, at, columns)
    found = prepare_import(file.path, setup.station, at, starts, shelf.current(), beijing_now().date(), source)
    if not as_json:
        print("\n".join(words.say(line) for line in found.summary()), flush=True)
    if ask and (found.replaces or found.layouts) and not as_json and not dry_run and sys.stdin.isatty():
        try:
            dry_run = input(words("import.ask" if found.replaces else "import.ask-first")).strip().lower() not in (
                "y",
                "yes",
                "是",
            )
        except EOFError:
            dry_run = True
    if not dry_run:
        shelf.save(found.timetable)
        remember(folder, mappings)
    if not as_json:
        print(words("import.not-saved" if dry_run else "import.saved"))
        return
    reply = {
        "trains": found.trains,
        "skipped": [_row(context, each) for each in found.skipped],
        "notes": [_row(context, each) for each in found.notes],
        "unmatched": found.unmatched,
        "unknown_tracks": found.unknown_tracks,
        "changes": {"added": found.added, "removed": found.removed, "changed": found.changed}
        if found.replaces
        else None,
        "tables": [
            {
                "sheet": layout.sheet,
                "row": layout.row,
                "kind": layout.kind,
                "columns": {column_name(column.index): column.field for column in layout.columns if column.field},
            }
            for layout in found.layouts
        ],
        "saved": not dry_run,
    }
    print(json.dumps(reply, ensure_ascii=False))


def import_plan(
    context: Context,
    file: Opened,
    at: str | None,
    day: date | None,
    as_json: bool,
    dry_run: bool,
    columns: Sequence[str] = (),
) -> bool:
    """Each row is a `plan` command, so it needs the desk. True if all of them were accepted."""
    setup, folder = context.load()
    source, mappings = _read(context, setup.station, folder, file, at, columns)
    lines, skipped = plan_lines(file.path, setup.station, at, day, source)
    for each in skipped:
        context.complain(context.words.say(about_row(each)))
    if dry_run:
        print("\n".join(lines if as_json else map(context.words.respell, lines)))
        return not skipped
    commands: list[str | DeskError] = [*lines]
    with context.open_desk() as desk:
        remember(folder, mappings)
        return script.run(desk, iter(commands), context.words, sys.stdout, as_json) and not skipped
