"""Two faults of Textual 8's keyboard drivers, mended from outside."""

import codecs
import sys
from functools import partial
from typing import Any

UNREADABLE = "\ufffd"


def mend_the_driver() -> None:
    if sys.platform == "win32":
        from textual.drivers import win32

        win32.KERNEL32 = _KeepsComposedText(win32.KERNEL32)
    else:
        from textual.drivers import linux_driver

        # A byte that is not UTF-8 would end the thread that reads the keyboard.
        lenient = lambda name: partial(codecs.getincrementaldecoder(name), errors="replace")  # noqa: E731
        vars(linux_driver)["getincrementaldecoder"] = lenient


class _KeepsComposedText:
    """The driver drops a character that comes with no key, as an input method's does, while NumLock or Shift is on."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    def __getattr__(self, name: str) -> Any:
        return getattr(self._kernel, name)

    def ReadConsoleInputW(self, console: Any, records: Any, room: int, count: Any) -> Any:
        result = self._kernel.ReadConsoleInputW(console, records, room, count)
        for record in records._obj[: count._obj.value]:
            key = record.Event.KeyEvent
            if record.EventType == 1 and key.wVirtualKeyCode == 0 and key.uChar.UnicodeChar != "\0":
                key.dwControlKeyState = 0
        return result
