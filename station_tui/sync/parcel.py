"""A signed file in the folder: a label, a body of whole lines, and a signature over both."""

from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import msgspec
from msgspec import Struct

from station_tui.journal.chain import Tip
from station_tui.sync.keys import fingerprint

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

PARCEL_FORMAT = 1
LARGEST_PARCEL = 16 * 2**20
_SIGNATURE = b'{"signature":"%s"}\n'
_SIGNATURE_LENGTH = len(_SIGNATURE % (b"0" * 128))
Fault = Literal["incomplete", "altered", "wrong-key", "newer"]


class Label(Struct, frozen=True, omit_defaults=True):
    parcel: int
    kind: Literal["entries", "status", "station", "line"]
    station: str
    key: str  # the public key, in hex
    day: date | None = None
    after: Tip = Tip()  # the entry before its first
    tip: Tip = Tip()  # its last entry; in a status, the journal's
    published: datetime | None = None


class Parcel(Struct, frozen=True):
    label: Label
    body: bytes


class BadParcel(Exception):
    def __init__(self, fault: Fault) -> None:
        self.fault = fault
        super().__init__(fault)


def sign(label: Label, body: bytes, key: "Ed25519PrivateKey") -> bytes:
    signed = msgspec.json.encode(label) + b"\n" + body
    return signed + _SIGNATURE % key.sign(signed).hex().encode()


def read_parcel(path: Path, station: str, key: str, kind: str) -> Parcel:
    """Nothing in it is believed before it is found signed by that key, for that station."""
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_PARCEL + 1)
    except FileNotFoundError:
        raise BadParcel("incomplete") from None  # its writer has just replaced it with a longer one
    if len(data) <= LARGEST_PARCEL and (b'\n{"signature":"' not in data or not data.endswith(b'"}\n')):
        raise BadParcel("incomplete")
    signed, signature = data[:-_SIGNATURE_LENGTH], data[-_SIGNATURE_LENGTH:]
    head, _, body = signed.partition(b"\n")
    try:
        label = msgspec.json.decode(head, type=Label)
        public = bytes.fromhex(label.key)
        Ed25519PublicKey.from_public_bytes(public).verify(bytes.fromhex(signature[14:-3].decode()), signed)
    except (ValueError, msgspec.MsgspecError, InvalidSignature, RecursionError):
        raise BadParcel("altered") from None
    if (fingerprint(public), label.station, label.kind) != (key, station, kind):
        raise BadParcel("wrong-key")
    if label.parcel > PARCEL_FORMAT:
        raise BadParcel("newer")
    return Parcel(label, body)
