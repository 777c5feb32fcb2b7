"""Where the station file and the data are when no flag says."""

import locale
import os
import re
from pathlib import Path

from station_tui.railway.messages import DeskError
from station_tui.railway.station import Language

APP = "station-tui"
_RESERVED = re.compile(r"(?:con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(?:\..*)?", re.IGNORECASE)


def is_reserved(name: str) -> bool:
    """Windows keeps these names for devices, whatever their ending."""
    return bool(_RESERVED.fullmatch(name))


def named(folder: Path, name: str) -> Path:
    """A file or folder that is named for a station's code. No code begins with an underscore."""
    made_before = os.name == "posix" and is_reserved(name) and (folder / name).exists()
    return folder / (f"_{name}" if is_reserved(name) and not made_before else name)


def _home(kind: str) -> Path:
    if home := os.environ.get("STATION_TUI_HOME"):
        return Path(home)
    import platformdirs

    return (platformdirs.user_config_path if kind == "config" else platformdirs.user_data_path)(APP, appauthor=False)


def witnesses() -> Path:
    return _home("data") / "witness"


def usual_station_file() -> Path:
    return _home("config") / "station.toml"


def remember(station_file: Path, data: Path) -> None:
    """`init` may put them anywhere; afterwards no flag is needed."""
    _home("config").mkdir(parents=True, exist_ok=True)
    lines = f"{station_file.resolve()}\n{data.resolve()}\n"
    (_home("config") / "defaults.txt").write_text(lines, encoding="utf-8", errors="surrogateescape")


def _remembered() -> list[Path]:
    try:
        lines = (_home("config") / "defaults.txt").read_text(encoding="utf-8", errors="surrogateescape").splitlines()
    except OSError:
        return []
    return [Path(line) for line in lines] if len(lines) == 2 else []


def station_file(given: Path | None) -> Path:
    path = given or next(iter(_remembered()), usual_station_file())
    if not given and not path.exists():
        raise DeskError("no-station")
    return path


def data_folder(given: Path | None, station_path: Path, code: str) -> Path:
    if given:
        return given
    remembered = _remembered()
    if remembered and remembered[0] == station_path.resolve():
        return remembered[1]
    return named(_home("data") / "data", code)


def machine_language() -> Language:
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return "zh" if name.lower().startswith(("zh", "chinese")) else "en"
