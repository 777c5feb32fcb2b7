"""Splitting a line into bare words and key=value pairs."""

import re
import unicodedata
from typing import NamedTuple

from station_tui.railway.messages import DeskError

LONGEST_LINE = 30_000  # room for a full consist list

_QUOTED = r"""(?:"(?:[^"\\]|\\.)*+"|'[^']*+'|“[^”]*+”|‘[^’]*+’|＂[^＂]*+＂)"""
_OPENING = "\"'“‘＂"
# A space after = is allowed only when there is one before it too: "record= locked" is a missing value.
_TOKEN = re.compile(
    rf"""(?:(?P<key>[^\s=＝{_OPENING}]++)(?:\s++[=＝]\s*+|[=＝]))?(?:(?P<quoted>{_QUOTED})|(?P<bare>\S*+))"""
)
_SPACE = re.compile(r"\s*+")
_DIRECTION_OVERRIDES = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


class Token(NamedTuple):
    key: str | None
    value: str
    quoted: bool = False


def split(line: str) -> list[Token]:
    if len(line) > LONGEST_LINE:
        raise DeskError("line-too-long", limit=LONGEST_LINE)
    line = line.replace("\t", " ").strip().lstrip("\ufeff")
    if not line.isprintable() and (control := next(filter(is_control, line), None)):
        raise DeskError("control-character", code=f"U+{ord(control):04X}")
    tokens, position = [], 0
    while position < len(line) and line[position] not in "#＃":
        match = _TOKEN.match(line, position)
        assert match
        if quoted := match["quoted"]:
            text = re.sub(r'\\(["\\])', r"\1", quoted[1:-1]) if quoted[0] == '"' else quoted[1:-1]
            tokens.append(Token(match["key"], text, True))
        elif match["bare"] and match["bare"][0] in _OPENING:
            raise DeskError("open-quote", value=match["bare"][:40])
        else:
            tokens.append(Token(match["key"], match["bare"]))
        space = _SPACE.match(line, match.end())
        assert space
        position = space.end()
    return tokens


def is_control(character: str) -> bool:
    """It would drive the terminal or reorder what a reader sees."""
    return unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") or character in _DIRECTION_OVERRIDES


def without_controls(text: str) -> str:
    return text if text.isprintable() else "".join(" " if is_control(c) else c for c in text)


def is_blank(line: str) -> bool:
    """Nothing but space or a comment."""
    return line.lstrip("\ufeff").strip()[:1] in ("", "#", "＃")
