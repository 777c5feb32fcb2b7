"""This machine's signing key, and the neighbours' keys that it trusts."""

import hashlib
import re
from typing import TYPE_CHECKING

from station_tui.journal.files import make_folder, write_whole
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold
from station_tui.railway.station import Section
from station_tui.settings.locations import named
from station_tui.store.folder import DataFolder

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

FINGERPRINT = re.compile(r"[0-9a-f]{32}")


def fingerprint(public_key: bytes) -> str:
    return hashlib.sha256(public_key).hexdigest()[:32]


def spaced(key: str) -> str:
    """To be read out over the telephone."""
    return "-".join(key[index : index + 4] for index in range(0, len(key), 4))


def read_fingerprint(text: str) -> str:
    plain = re.sub(r"[\s:-]", "", fold(text))
    if not FINGERPRINT.fullmatch(plain):
        raise DeskError("bad-fingerprint", value=text[:60])
    return plain


def own_key(folder: DataFolder) -> "Ed25519PrivateKey":
    """Made on first use. It never leaves the data directory, so a restored machine has a new one."""
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

    path = folder.signing_key
    if not path.exists():
        make_folder(folder.keys)
        folder.keys.chmod(0o700)
        write_whole(path, Ed25519PrivateKey.generate().private_bytes_raw())
        path.chmod(0o600)
    try:
        return Ed25519PrivateKey.from_private_bytes(path.read_bytes())
    except ValueError:
        raise DeskError("bad-own-key", file=str(path)) from None


def pinned_keys(folder: DataFolder, code: str, role: str = "trusted") -> list[str]:
    """Oldest first."""
    try:
        return FINGERPRINT.findall(named(folder.keys, f"{code}.{role}").read_text(encoding="ascii", errors="replace"))
    except FileNotFoundError:
        return []


def trusted_key(folder: DataFolder, section: Section) -> str | None:
    """The station file wins over what was pinned."""
    return read_fingerprint(section.key) if section.key else next(reversed(pinned_keys(folder, section.to)), None)


def pin(folder: DataFolder, code: str, key: str, role: str = "trusted") -> None:
    keys = [other for other in pinned_keys(folder, code, role) if other != key] + [key]
    write_whole(named(folder.keys, f"{code}.{role}"), "".join(f"{each}\n" for each in keys).encode())


def dispatcher_keys(folder: DataFolder, code: str) -> list[str]:
    """They are kept apart, so that no key that was pinned at first sight can ever give orders."""
    return pinned_keys(folder, code, "dispatcher")


def trust_dispatcher(folder: DataFolder, code: str, key: str) -> None:
    pin(folder, code, key, "dispatcher")
