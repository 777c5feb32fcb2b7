"""The screen in ASCII, for a terminal that draws lines and some punctuation two cells wide, or not at all."""

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from station_tui.ui.kit.braille import DOTS, NO_DOTS

_STAND_INS = {
    "─┈—–": "-", "│": "|", "┊": ":", "╭╮╰╯├┤┬┴┼": "+", "═║╔╗╚╝": "=", "━█▀▄": "#", "╳×": "x", "“”″": '"', "‘’′": "'",
    "…": "~", "·": ".", "↑": "^", "↓▼": "v", "←": "<", "→": ">", "○°": "o", "‰": "%",
}  # fmt: skip
_NARROW = {ord(character): plain for characters, plain in _STAND_INS.items() for character in characters}


def _without_dots(bits: int) -> str:
    dots = [(x, y) for x in range(2) for y in range(4) if bits & DOTS[x][y]]
    left, right = ([y for x, y in dots if x == side] for side in range(2))
    if len(dots) > 4 or not (left and right):
        return "#" if len(dots) > 4 else "|" if len(dots) > 2 else "." if dots else " "
    fall = sum(right) / len(right) - sum(left) / len(left)
    return "\\" if fall > 0 else "/" if fall < 0 else "=" if len(dots) > 2 else "-"


class AsciiLines(LineFilter):
    """One cell for one cell, so nothing moves. Braille is one cell wide everywhere, and may stay."""

    def __init__(self, keeps_braille: bool) -> None:
        super().__init__()
        dots = {} if keeps_braille else {NO_DOTS + bits: _without_dots(bits) for bits in range(256)}
        self._table = _NARROW | dots

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(text.translate(self._table), style) for text, style, _ in segments]
