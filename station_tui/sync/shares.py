"""Telling the sync folder from the place where it should be mounted."""

from pathlib import Path

from station_tui.journal.files import write_whole
from station_tui.railway.messages import DeskError
from station_tui.store.folder import DataFolder
from station_tui.sync.branch import stations_in


def check_folder(folder: Path) -> None:
    """It is never made here: a stick that is not plugged in must not look like an empty one."""
    if not folder.is_dir():
        raise DeskError("no-sync-folder", folder=str(folder))


def published_to(data: DataFolder) -> list[str]:
    try:
        return data.published.read_text(encoding="utf-8", errors="surrogateescape").splitlines()
    except FileNotFoundError:
        return []


def check_mounted(data: DataFolder, folder: Path, is_the_usual_one: bool) -> None:
    if data.published.exists():
        was_used = str(folder.resolve()) in published_to(data)
    elif data.signing_key.exists():  # format 1 kept no list
        was_used = is_the_usual_one
    else:
        was_used = False
        write_whole(data.published, b"")
    if was_used and not stations_in(folder):
        raise DeskError("share-not-mounted", folder=str(folder))


def note_published(data: DataFolder, folder: Path) -> None:
    if (name := str(folder.resolve())) not in (known := published_to(data)):
        write_whole(data.published, "\n".join([*known, name]).encode(errors="surrogateescape"))
