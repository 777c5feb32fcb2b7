"""How many cells the terminal gives a character: it is drawn, the cursor is found, and the line is wiped."""

import os
import re
import sys
import time
from collections.abc import Sequence
from typing import TextIO

_ANSWER_SECONDS = 2

if sys.platform == "win32":
    import ctypes
    import msvcrt
    import struct

    def _console(screen: TextIO) -> ctypes.c_void_p:
        return ctypes.c_void_p(msvcrt.get_osfhandle(screen.fileno()))

    def can_draw(screen: TextIO) -> bool:
        """The legacy console refuses to take escape sequences."""
        kernel, mode, escapes = ctypes.WinDLL("kernel32"), ctypes.c_uint32(), 4
        kernel.GetConsoleMode(_console(screen), ctypes.byref(mode))
        takes_them = kernel.SetConsoleMode(_console(screen), mode.value | escapes)
        kernel.SetConsoleMode(_console(screen), mode)
        return bool(takes_them)

    def widths_of(characters: Sequence[str], screen: TextIO) -> list[int] | None:
        widths, about = [], ctypes.create_string_buffer(22)  # CONSOLE_SCREEN_BUFFER_INFO
        for character in characters:
            print(f"\r{character}", end="", file=screen, flush=True)
            if ctypes.WinDLL("kernel32").GetConsoleScreenBufferInfo(_console(screen), about):
                widths.append(struct.unpack_from("4xh", about)[0])
            print("\r  \r", end="", file=screen, flush=True)
        return widths if len(widths) == len(characters) else None

else:
    import atexit
    import select
    import termios
    import tty
    from functools import partial

    def can_draw(screen: TextIO) -> bool:
        return os.environ.get("TERM", "") not in ("dumb", "unknown")

    def _is_in_the_background(keyboard: int) -> bool:
        """Such a job would be stopped as soon as it touched the terminal."""
        try:
            return os.tcgetpgrp(keyboard) != os.getpgrp()
        except OSError:
            return False

    def widths_of(characters: Sequence[str], screen: TextIO) -> list[int] | None:
        if not sys.stdin.isatty() or _is_in_the_background(keyboard := sys.stdin.fileno()):
            return None
        answers, deadline = b"", time.monotonic() + _ANSWER_SECONDS
        # Ctrl+C would end the program without this thread.
        restore = atexit.register(partial(termios.tcsetattr, keyboard, termios.TCSANOW, termios.tcgetattr(keyboard)))
        try:
            tty.setcbreak(keyboard, termios.TCSANOW)
            print(
                *(f"\r{character}\x1b[6n\r\x1b[K" for character in characters), sep="", end="", file=screen, flush=True
            )
            while len(columns := re.findall(rb"\x1b\[\d+;(\d+)R", answers)) < len(characters):
                left = deadline - time.monotonic()
                if left <= 0 or not select.select([keyboard], [], [], left)[0]:
                    return None
                answers += os.read(keyboard, 256)
        finally:
            restore()
            atexit.unregister(restore)
        return [int(column) - 1 for column in columns]
