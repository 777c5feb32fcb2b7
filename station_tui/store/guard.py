"""An export must never take the place of what the desk works from."""

from pathlib import Path

from station_tui.railway.messages import DeskError
from station_tui.settings.locations import is_reserved
from station_tui.store.folder import DataFolder

_OF_A_STATION = (".toml", ".typ")


def protect(target: Path, station_file: Path | None, data: DataFolder | None) -> None:
    """Other stations' files are known by their looks: a depot has several, and names none of them."""
    path = target.resolve()
    if path.is_file() and (path.suffix.lower() in _OF_A_STATION or _is_same(path, station_file)):
        raise DeskError("protected-path", file=str(target))
    if is_reserved(path.name):
        raise DeskError("reserved-name", file=str(target))
    if data:
        data.protect(target)
    for folder in path.parents:
        if DataFolder(folder).head.is_file():
            DataFolder(folder).protect(target)
        if (folder / "status.jsonl").is_file():
            raise DeskError("protected-path", file=str(target))


def _is_same(path: Path, other: Path | None) -> bool:
    return other is not None and other.is_file() and path.samefile(other)
