"""The terminal that the doctor was started in, and its font."""

import codecs
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import TextIO

from rich.console import Console

from station_tui.doctor.cursor import can_draw, widths_of
from station_tui.doctor.finding import Finding, Site, Status, fine, found

COLUMNS, LINES = 80, 24
_SAMPLE = "青溪 ─━═ ╭╮ ⣿⠶"
_COLOURS = {None: "none", "standard": "few", "windows": "few"}


def _screen() -> TextIO | None:
    """The report may be going to a file while the terminal is still there."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            os.get_terminal_size(stream.fileno())
            return stream
    return None


def _is_utf8(screen: TextIO) -> bool:
    return codecs.lookup(screen.encoding).name == "utf-8"


def check_terminal(site: Site) -> Iterator[Finding]:
    if not (screen := _screen()):
        yield found(Status.SKIPPED, "no-terminal")
        return
    columns, lines = os.get_terminal_size(screen.fileno())
    if not can_draw(screen):
        yield found(Status.FAULT, "dumb-terminal")
    elif 0 < columns < COLUMNS or 0 < lines < LINES:
        yield found(Status.FAULT, "small-terminal", columns=columns, lines=lines)
    else:
        console = Console(file=screen)
        colours = _COLOURS.get(None if console.no_color else console.color_system, "many")
        yield fine(f"terminal-{colours}", columns=columns, lines=lines)
    if not _is_utf8(screen):
        yield found(Status.FAULT, "not-utf8", encoding=screen.encoding, wanted="LANG=zh_CN.UTF-8")


def check_widths(site: Site) -> Iterator[Finding]:
    if not (screen := _screen()):
        yield found(Status.SKIPPED, "no-terminal")
        return
    widths = widths_of("青─⣿", screen) if can_draw(screen) and _is_utf8(screen) else None
    yield judge_widths(widths, site.setup.station.screen.drawing if site.setup else "auto")


def judge_widths(widths: list[int] | None, drawing: str) -> Finding:
    """Of a Chinese character, a box line and a braille pattern."""
    if widths is None:
        return found(Status.SKIPPED, "widths-unknown", sample=_SAMPLE)
    chinese, line, braille = widths
    if chinese != 2:
        return found(Status.FAULT, "narrow-chinese", width=chinese)
    if drawing == "ascii":
        return fine("widths-plain")
    if braille != 1 or (line != 1 and drawing == "unicode"):
        return found(Status.FAULT, "wide-drawing")
    return found(Status.WARNING, "wide-lines") if line != 1 else found(Status.OK, "widths", sample=_SAMPLE)
