"""An order's text from a file: plain text in any usual encoding, or a Word document."""

import io
import zipfile
import zlib
from xml.etree import ElementTree

from station_tui.railway.messages import DeskError
from station_tui.settings.textfile import decode

LARGEST_FILE = 8 * 2**20
_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_BREAKS = {f"{_WORD}tab": " ", f"{_WORD}br": "\n", f"{_WORD}cr": "\n"}


def text_of_order(data: bytes, file: str) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise DeskError("bad-document", file=file)
    return _of_a_document(data, file) if data.startswith(b"PK\x03\x04") else decode(data, file).strip()


def _of_a_document(data: bytes, file: str) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)).open("word/document.xml") as member:
            xml = member.read(LARGEST_FILE + 1)
        if len(xml) > LARGEST_FILE:
            raise DeskError("file-too-large", file=file, limit=LARGEST_FILE // 2**20)
        if b"<!DOCTYPE" in xml.replace(b"\0", b""):  # Word writes none, and its entities could swell without end
            raise DeskError("bad-document", file=file)
        paragraphs = ElementTree.fromstring(xml).iter(f"{_WORD}p")
    except (
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        LookupError,
        OSError,
        RuntimeError,
        ValueError,
        EOFError,
    ):
        raise DeskError("bad-document", file=file) from None
    return "\n".join(filter(None, map(_of_a_paragraph, paragraphs))).strip()


def _of_a_paragraph(paragraph: ElementTree.Element) -> str:
    """Without words that are struck out: unused ones of a wording are."""
    parts = []
    for run in (run for run in paragraph.iter(f"{_WORD}r") if not _is_struck(run)):
        parts += [part.text or "" if part.tag == f"{_WORD}t" else _BREAKS.get(part.tag, "") for part in run]
    return "".join(parts)


def _is_struck(run: ElementTree.Element) -> bool:
    marks = [mark for name in ("strike", "dstrike") for mark in run.findall(f"{_WORD}rPr/{_WORD}{name}")]
    return any(mark.get(f"{_WORD}val") not in ("0", "false", "off") for mark in marks)
