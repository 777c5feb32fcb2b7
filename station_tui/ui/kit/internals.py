"""All that leans on what Textual 8 keeps private. tests/test_terminal.py and test_windows.py show that it holds."""

import codecs
import sys
from functools import partial
from typing import Any

from textual.app import App

UNREADABLE = "\ufffd"


class QuietApp(App[None]):
    failure: Exception | None = None

    def _handle_exception(self, error: Exception) -> None:
        # Textual would print a traceback. The command line says it in one sentence instead.
        self.failure = error
        self.exit(return_code=2)

    def measure_a_line(self) -> None:
        """Draws one at the start of the second row, and asks where the cursor is: a CursorPosition follows."""
        if self._driver:
            self._driver.write("\x1b[2;1H\u2500\x1b[6n\x1b[2;1H  ")


def mend_the_driver() -> None:
    """Two faults of the keyboard drivers."""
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
