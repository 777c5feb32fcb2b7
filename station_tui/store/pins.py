"""Officers' PINs: salted scrypt hashes, outside the journal, with a pause after too many wrong tries."""

import hashlib
import hmac
import os
import re
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

import msgspec
from msgspec import Struct

from station_tui.journal.files import make_folder, write_whole
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold
from station_tui.rules.case import PinCheck

TRIES = 5
PAUSE = timedelta(minutes=15)
SHORTEST = 4
_PARTS = (r"[0-9]+", r"pin([!-~]+)", r"[a-z]*[0-9][a-z0-9]*", r"[!-<>-~]+$")
_MOST_TRIED = 6  # each try is slow on purpose


class _Pin(Struct):
    salt: bytes
    digest: bytes
    wrong: int = 0
    last_wrong: datetime | None = None


def _digest(pin: str, salt: bytes) -> bytes:
    return hashlib.scrypt(fold(pin).encode(), salt=salt, n=2**14, r=8, p=1)


def _read(path: Path) -> _Pin | None:
    try:
        return msgspec.json.decode(path.read_bytes(), type=_Pin)
    except (OSError, ValueError, msgspec.MsgspecError):
        return None


class Pins:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _path(self, name: str) -> Path:
        return self._folder / f"{hashlib.sha256(name.encode()).hexdigest()[:32]}.pin"

    def set(self, name: str, pin: str) -> None:
        if len(fold(pin)) < SHORTEST:
            raise DeskError("pin-too-short", limit=SHORTEST)
        make_folder(self._folder)
        self._folder.chmod(0o700)
        salt = os.urandom(16)
        write_whole(self._path(name), msgspec.json.encode(_Pin(salt, _digest(pin, salt))))

    def knows(self, name: str) -> bool:
        return self._path(name).exists()

    def stands_in(self, text: str) -> bool:
        """Whether the text, or a word or number in it, is anyone's PIN."""
        plain = fold(text)
        parts = [plain, *(part for pattern in _PARTS for part in re.findall(pattern, plain))]
        tried = [part for part in dict.fromkeys(parts) if len(part) >= SHORTEST and part.isascii()][:_MOST_TRIED]
        stored = filter(None, map(_read, self._folder.glob("*.pin")))
        return any(_digest(part, each.salt) == each.digest for each in stored for part in tried)

    def check(self, name: str, pin: str | None, now: datetime) -> PinCheck:
        if not (stored := _read(self._path(name))):
            return "unset"
        if pin is None:
            return "missing"
        if stored.wrong >= TRIES and stored.last_wrong and abs(now - stored.last_wrong) < PAUSE:
            return "locked"
        good = hmac.compare_digest(_digest(pin, stored.salt), stored.digest)
        stored.wrong, stored.last_wrong = (0, None) if good else (stored.wrong + 1, now)
        with suppress(OSError):
            write_whole(self._path(name), msgspec.json.encode(stored))
        return "good" if good else "wrong"
