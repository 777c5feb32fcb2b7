"""The real program in a pseudo-terminal."""

import os
import select
import signal
import struct
import subprocess
import sys
import time

import pyte
import pytest
from helpers import PROGRAM

needs_a_pty = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
_OF_THE_TERMINAL = ("COLUMNS", "LINES", "COLORTERM", "NO_COLOR", "XDG_CURRENT_DESKTOP")


class Terminal:
    def __init__(self, *arguments, columns=80, lines=24, lines_are_wide=False, **environment):
        import pty

        self.screen = pyte.Screen(columns, lines)
        self.screen.write_process_input = lambda answer: self.send("\x1b[2;3R" if lines_are_wide else answer)
        self.output = b""
        self._stream = pyte.ByteStream(self.screen)
        self._ours, theirs = pty.openpty()
        self._set_size(columns, lines)
        inherited = {name: value for name, value in os.environ.items() if name not in _OF_THE_TERMINAL}
        self.process = subprocess.Popen(
            [*PROGRAM, *map(str, arguments)],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # the tests may run under nohup
            env=inherited | {"TERM": "xterm-256color"} | environment,
        )
        os.close(theirs)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._ours)

    def _set_size(self, columns, lines):
        import fcntl
        import termios

        fcntl.ioctl(self._ours, termios.TIOCSWINSZ, struct.pack("HHHH", lines, columns, 0, 0))

    def resize(self, columns, lines):
        import signal

        self.screen.resize(lines, columns)
        self._set_size(columns, lines)
        self.process.send_signal(signal.SIGWINCH)

    def send(self, text, encoding="utf-8"):
        os.write(self._ours, text.encode(encoding))

    def lines(self):
        rows = (self.screen.buffer[y] for y in range(self.screen.lines))
        return ["".join(row[x].data for x in range(self.screen.columns)) for row in rows]

    def until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, "\n".join(self.lines())
            if select.select([self._ours], [], [], 0.05)[0]:
                try:
                    self._stream.feed(chunk := os.read(self._ours, 65536))
                    self.output += chunk
                except OSError:
                    time.sleep(0.05)

    def expect(self, text):
        self.until(lambda: text in "\n".join(self.lines()))

    def quit(self):
        self.send("\x11")
        self.until(lambda: self.process.poll() is not None)
        return self.process.returncode
