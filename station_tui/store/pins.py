"""Officers' PINs: salted scrypt hashes, outside the journal, with a pause after too many wrong tries."""

import hashlib
import hmac
import os
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

import msgspec
from msgspec import Struct

from station_tui.journal.files import make_folder, write_whole
from station_tui.messages import DeskError
from station_tui.railway.spelling import fold
from station_tui.rules.case import PinCheck

TRIES = 5
PAUSE = timedelta(minutes=15)
SHORTEST = 4


class _Pin(Struct):
    salt: bytes
    digest: bytes
    wrong: int = 0
    last_wrong: datetime | None = None


def _digest(pin: str, salt: bytes) -> bytes:
    return hashlib.scrypt(fold(pin).encode(), salt=salt, n=2**14, r=8, p=1)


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

    def check(self, name: str, pin: str | None, now: datetime) -> PinCheck:
        try:
            stored = msgspec.json.decode(self._path(name).read_bytes(), type=_Pin)
        except (OSError, ValueError, msgspec.MsgspecError):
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
