"""`timetable import` and `init --from`."""

import json
import sys
from datetime import date
from pathlib import Path

from station_tui.cli import script
from station_tui.cli.context import Context
from station_tui.desk import beijing_now
from station_tui.railway.messages import DeskError
from station_tui.store.timetables import TimetableShelf
from station_tui.timetable.importing import about_row, plan_lines, prepare_import
from station_tui.timetable.source import Skipped


def _row(context: Context, skipped: Skipped) -> dict[str, object]:
    return {"row": skipped.row, "train": skipped.train, "reason": context.words.say(skipped.reason)}


def import_timetable(
    context: Context, file: Path, at: str | None, starts: date | None, as_json: bool, ask: bool, dry_run: bool
) -> None:
    setup, folder = context.load()
    shelf, words = TimetableShelf(folder, setup.station), context.words
    found = prepare_import(file, setup.station, at, starts, shelf.current(), beijing_now().date())
    if not as_json:
        print("\n".join(words.say(line) for line in found.summary()), flush=True)
    if found.replaces and ask and not as_json and not dry_run and sys.stdin.isatty():
        try:
            dry_run = input(words("import.ask")).strip().lower() not in ("y", "yes", "是")
        except EOFError:
            dry_run = True
    if not dry_run:
        shelf.save(found.timetable)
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
        "saved": not dry_run,
    }
    print(json.dumps(reply, ensure_ascii=False))


def import_plan(context: Context, file: Path, at: str | None, day: date | None, as_json: bool, dry_run: bool) -> bool:
    """Each row is a `plan` command, so it needs the desk. True if all of them were accepted."""
    setup, _ = context.load()
    lines, skipped = plan_lines(file, setup.station, at, day)
    for each in skipped:
        context.complain(context.words.say(about_row(each)))
    if dry_run:
        print("\n".join(lines))
        return not skipped
    commands: list[str | DeskError] = [*lines]
    with context.open_desk() as desk:
        return script.run(desk, iter(commands), context.words, sys.stdout, as_json) and not skipped
