"""Typst templates to PDF, with the shipped font."""

import re
import threading
from functools import cache
from pathlib import Path
from typing import Any

import msgspec

from station_tui.railway.messages import DeskError
from station_tui.settings.resources import Resources
from station_tui.settings.textfile import read_text

_SHARED_TEMPLATES = ("slip.typ", "pages.typ")
_PROBE = b'#set document(date: datetime.today())\n#set text(font: "Noto Sans CJK SC")\n#sys.inputs.data'
# ASCII, common punctuation and the main block of ideographs are all in the shipped font.
_UNUSUAL = re.compile("[^\x00-\xff\u2010-\u2027\u2160-\u216b\u2190-\u2199\u3000-\u303f\u4e00-\u9fcc\uff01-\uff5e]")
_MOST_PROBES = 200
_ONE_AT_A_TIME = threading.Lock()


@cache
def fonts(with_system: bool) -> Any:
    import noto_cjk_sans_otc
    import typst

    return typst.Fonts(with_system, with_system, [str(Path(str(noto_cjk_sans_otc.FONT_PATH)).parent)])


@cache
def _can_print(characters: str, with_system: bool) -> bool:
    """PDF/A forbids the empty box that stands for a missing character, so Typst reports one."""
    import typst

    try:
        typst.compile(_PROBE, font_paths=fonts(with_system), sys_inputs={"data": characters}, pdf_standards="a-2b")
    except RuntimeError:
        return False
    return True


def _with_rare_characters(data: str) -> tuple[str, bool]:
    """Falls back to the machine's fonts. A character that none has is followed by its code, so it is not lost."""
    unusual = sorted(set(_UNUSUAL.findall(data)))
    if not unusual or _can_print(" ".join(unusual), False):
        return data, False
    for character in unusual[:_MOST_PROBES]:
        if not _can_print(character, True):
            data = data.replace(character, f"{character}(U+{ord(character):04X})")
    return data, True


def sources_of(resources: Resources, template: str) -> dict[str, bytes]:
    files = {name: name for name in _SHARED_TEMPLATES} | {"main.typ": template}
    return {name: read_text(resources.path(f"forms/{file}")).encode() for name, file in files.items()}


def typeset(resources: Resources, template: str, content: object, *, as_png: bool = False) -> list[bytes]:
    """One PDF, or a PNG for each page."""
    import typst

    sources: Any = sources_of(resources, template)
    with _ONE_AT_A_TIME:
        data, with_system = _with_rare_characters(msgspec.json.encode(content).decode())
        try:
            made: bytes | list[bytes] = typst.compile(
                sources,
                font_paths=fonts(with_system),
                sys_inputs={"data": data},
                format="png" if as_png else "pdf",
                ppi=300,
            )
        except RuntimeError as failure:
            raise DeskError("template", file=template, cause=str(failure)[:300]) from None
    return made if isinstance(made, list) else [made]
