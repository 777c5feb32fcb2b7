"""A program in a pseudo-terminal, timed by what it draws."""

import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pyte

QUIET = 0.12


class Terminal:
    def __init__(self, arguments, size=(80, 24)):
        self._ours, theirs = pty.openpty()
        fcntl.ioctl(self._ours, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        self._screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self._screen)
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
        environment = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        start, shown = time.perf_counter(), b""
        command = [sys.executable, *map(str, arguments)]
        self._process = subprocess.Popen(command, env=environment, start_new_session=True, **streams)
        os.close(theirs)
        while b"Help" not in shown:
            assert select.select([self._ours], [], [], 60)[0], shown
            shown += os.read(self._ours, 65536)
        self.first_screen = time.perf_counter() - start
        self._stream.feed(shown)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._process.poll() is None:
            self.send("\x11")
        deadline = time.monotonic() + 20
        while self._process.poll() is None:
            if time.monotonic() > deadline:
                self._process.kill()
                raise TimeoutError(f"Ctrl+Q did not end it:\n{self.text}")
            try:
                if select.select([self._ours], [], [], 0.05)[0]:
                    os.read(self._ours, 65536)
            except OSError:
                self._process.wait(20)
        os.close(self._ours)

    def kill(self):
        self._process.kill()
        self._process.wait()

    def peak_megabytes(self):
        return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{self._process.pid}/status").read_text())[1]) / 1024

    def send(self, keys):
        os.write(self._ours, keys.encode())

    def rest(self, seconds):
        deadline = time.monotonic() + seconds
        while select.select([self._ours], [], [], max(deadline - time.monotonic(), 0))[0]:
            self._stream.feed(os.read(self._ours, 65536))

    def processor_seconds(self):
        tasks = Path(f"/proc/{self._process.pid}/task").glob("*/schedstat")
        return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9

    @property
    def text(self):
        """Without the first row, where the clock ticks."""
        rows = (self._screen.buffer[y] for y in range(1, self._screen.lines))
        return "\n".join("".join(row[x].data for x in range(self._screen.columns)) for row in rows)

    def until(self, keys, wanted):
        """The time until those words were drawn, whatever is drawn after them."""
        start, shown = time.perf_counter(), b""
        self.send(keys)
        while wanted.encode() not in shown:
            assert select.select([self._ours], [], [], 60)[0] and time.perf_counter() < start + 60, self.text
            shown += os.read(self._ours, 65536)
        took = time.perf_counter() - start
        self._stream.feed(shown)
        return took

    def press(self, keys):
        """The time until the screen showed what it then kept showing."""
        start, chunks = time.perf_counter(), []
        self.send(keys)
        while select.select([self._ours], [], [], QUIET if chunks else 5)[0]:
            chunks.append((os.read(self._ours, 65536), time.perf_counter()))
        shown, settled = self.text, start
        for chunk, at in chunks:
            self._stream.feed(chunk)
            if self.text != shown:
                shown, settled = self.text, at
        return settled - start
