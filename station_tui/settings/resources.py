"""The files of forms/ and config/. A station overrides one by keeping its own beside its station file."""

import tomllib
from pathlib import Path
from typing import Any

from msgspec import Struct

from station_tui.railway.messages import DeskError
from station_tui.settings.textfile import read_text

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries them inside the package; a checkout has them at the top.
SHIPPED = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
DEEPEST_KEY, _MOST_DOTS = 64, 20_000


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    if _is_too_deep(text):
        raise DeskError("toml-too-deep", file=str(path), limit=DEEPEST_KEY)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as failure:
        raise DeskError("toml", file=str(path), cause=str(failure)[:200]) from None


def _is_too_deep(text: str) -> bool:
    """The parser's memory grows with the square of a dotted key's length."""
    lines = (line for line in text.split("\n") if not line.lstrip().startswith("#"))
    dots = [sum(map(bool, line.split("."))) - 1 for line in lines if "." in line]
    return max(dots, default=0) > DEEPEST_KEY or sum(dots) > _MOST_DOTS


class Resources(Struct, frozen=True):
    overrides: Path | None = None

    def path(self, name: str) -> Path:
        own = self.overrides / name if self.overrides else None
        return own if own and own.is_file() else SHIPPED / name

    def table(self, name: str) -> dict[str, Any]:
        """Merged key by key, so that an override need not be redone for each release."""
        own = self.path(name)
        return read_toml(SHIPPED / name) | (read_toml(own) if own != SHIPPED / name else {})
