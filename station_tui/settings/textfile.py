"""Reading a text file in whatever encoding an editor saved it."""

import codecs
from pathlib import Path

from station_tui.railway.messages import DeskError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zero bytes of its ASCII characters."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return None if encoding == "utf-8-sig" else encoding
    even, odd = start[0:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) * 8 > min(len(start), 400):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes, name: str) -> str:
    wide = wide_encoding(data)
    furthest = 0
    for encoding in (wide,) if wide else ("utf-8-sig", "gb18030"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as failure:
            furthest = max(furthest, failure.start)
            continue
        return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise DeskError("encoding", file=name, line=data.count(b"\n", 0, furthest) + 1)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as failure:
        raise DeskError("cannot-read", file=str(path), cause=failure.strerror or str(failure)) from None
    if len(data) > limit:
        raise DeskError("file-too-large", file=str(path), limit=limit // 2**20)
    return data


def read_text(path: Path, limit: int = 2**20) -> str:
    return decode(read_bytes(path, limit), str(path))
