"""What the officer has said that columns hold, remembered for each layout."""

from collections.abc import Sequence
from contextlib import suppress

import msgspec

from station_tui.journal.files import read_whole, write_whole
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.spelling import fold
from station_tui.store.folder import DataFolder
from station_tui.timetable.headings import FIELDS, field_of, plain
from station_tui.timetable.sheets import column_name
from station_tui.timetable.source import Layout

Mappings = dict[str, dict[int, str]]
_FILE = "columns.mapped"  # JSON, under a name that is not taken for a timetable


def remembered(folder: DataFolder) -> Mappings:
    with suppress(OSError, DeskError, msgspec.MsgspecError):
        return msgspec.json.decode(read_whole(folder.timetables / _FILE), type=Mappings)
    return {}


def remember(folder: DataFolder, mappings: Mappings) -> None:
    if mappings != remembered(folder):
        write_whole(folder.timetables / _FILE, msgspec.json.encode(mappings))


def with_columns(mappings: Mappings, layouts: Sequence[Layout], given: Sequence[str]) -> Mappings:
    """Each of `given` is COLUMN=FIELD: a letter or a heading, and a field, its usual heading, or - for none."""
    changed = {key: dict(fields) for key, fields in mappings.items()}
    for pair in given:
        name, _, wanted = fold(pair).rpartition("=")
        field = "" if wanted == "-" else wanted if wanted in FIELDS else field_of(wanted) or None
        found = [
            (layout.key, column.index)
            for layout in layouts
            for column in layout.columns
            if name and (name == column_name(column.index).lower() or plain(name) == plain(column.heading))
        ]
        if field is None or not found:
            fields = [msg("cell.either", zh=heading, en=each) for each, heading in FIELDS.items()]
            raise DeskError("bad-column", value=pair[:40], fields=fields)
        for key, index in found:
            changed.setdefault(key, {})[index] = field
    return changed
