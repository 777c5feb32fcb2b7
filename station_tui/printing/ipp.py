"""As much of IPP (RFC 8010) as asking a CUPS scheduler takes. Its answers are numbers, in any locale."""

import socket
import struct
from collections.abc import Iterator
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

CANCEL_JOB, GET_JOBS, GET_PRINTER, GET_DEFAULT = 0x0008, 0x000A, 0x000B, 0x4001
INTEGER, NAME, KEYWORD, URI = 0x21, 0x42, 0x44, 0x45
NOT_FOUND = 0x0406
Group = dict[str, list[int | str]]
Attribute = tuple[int, str, int | str]  # with no name, a further value of the one before
_ENUM, _CHARSET, _LANGUAGE, _END, _FIRST_VALUE_TAG = 0x23, 0x47, 0x48, 0x03, 0x10
_SECONDS, _LARGEST_REPLY = 3, 2**24


class _OverSocket(HTTPConnection):
    def __init__(self, path: str) -> None:
        super().__init__("localhost", timeout=_SECONDS)
        self._path = path

    def connect(self) -> None:
        self.sock = socket.socket(socket.AF_UNIX)
        self.sock.settimeout(_SECONDS)
        self.sock.connect(self._path)


def ask(server: str, operation: int, attributes: list[Attribute]) -> tuple[int, list[Group]]:
    """The status, and each group of attributes after the first. Raises OSError."""
    opening: list[Attribute] = [
        (_CHARSET, "attributes-charset", "utf-8"),
        (_LANGUAGE, "attributes-natural-language", "en"),
    ]
    body = struct.pack(">HHIB", 0x0101, operation, 1, 0x01) + b"".join(map(_encoded, opening + attributes))
    try:
        address = None if server.startswith("/") else urlsplit(f"//{server}")
        connection = (
            HTTPConnection(address.hostname or "localhost", address.port or 631, _SECONDS)
            if address
            else _OverSocket(server)
        )
        try:
            connection.request("POST", "/", body + bytes([_END]), {"Content-Type": "application/ipp"})
            response = connection.getresponse()
            reply = response.read(_LARGEST_REPLY)
        finally:
            connection.close()
        if response.status != 200:
            raise OSError(f"HTTP {response.status}")
        return struct.unpack_from(">H", reply, 2)[0], list(_groups(reply))[1:]
    except (HTTPException, ValueError, struct.error, IndexError) as failure:
        raise OSError(str(failure)) from None


def _encoded(attribute: Attribute) -> bytes:
    tag, name, value = attribute
    data = struct.pack(">i", value) if isinstance(value, int) else value.encode(errors="replace")
    return struct.pack(">BH", tag, len(name)) + name.encode() + struct.pack(">H", len(data)) + data


def _groups(reply: bytes) -> Iterator[Group]:
    group: Group | None = None
    position, name = 8, ""

    def field() -> bytes:
        nonlocal position
        (length,) = struct.unpack_from(">H", reply, position)
        position += 2 + length
        return reply[position - length : position]

    while True:
        tag, position = reply[position], position + 1
        if tag >= _FIRST_VALUE_TAG and group is not None:
            name, data = field().decode(errors="replace") or name, field()
            value = int.from_bytes(data, signed=True) if tag in (INTEGER, _ENUM) else data.decode(errors="replace")
            group.setdefault(name, []).append(value)
            continue
        if group is not None:
            yield group
        if tag == _END:
            return
        group = {}
