"""The real program in a pseudo-terminal, with the bytes that a keyboard and an input method send."""

import os
import select
import struct
import subprocess
import sys
import time

import pyte
import pytest
from helpers import PROGRAM, station_path

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


class Terminal:
    def __init__(self, *arguments, columns=80, lines=24, **environment):
        import pty

        self.screen = pyte.Screen(columns, lines)
        self._stream = pyte.ByteStream(self.screen)
        self._ours, theirs = pty.openpty()
        self._set_size(columns, lines)
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [*PROGRAM, *map(str, arguments)],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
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

    def send(self, text):
        os.write(self._ours, text.encode())

    def lines(self):
        rows = (self.screen.buffer[y] for y in range(self.screen.lines))
        return ["".join(row[x].data for x in range(self.screen.columns)) for row in rows]

    def until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, "\n".join(self.lines())
            if select.select([self._ours], [], [], 0.05)[0]:
                try:
                    self._stream.feed(os.read(self._ours, 65536))
                except OSError:
                    time.sleep(0.05)

    def expect(self, text):
        self.until(lambda: text in "\n".join(self.lines()))

    def quit(self):
        self.send("\x11")
        self.until(lambda: self.process.poll() is not None)
        return self.process.returncode


def test_typing_ahead_an_input_method_and_a_resize(tmp_path):
    with Terminal("--station", station_path("qingxi"), "--data", tmp_path, "--lang", "zh") as terminal:
        terminal.expect("无人接班")
        terminal.until(lambda: (terminal.screen.cursor.y, terminal.screen.cursor.x) == (22, 3))
        terminal.send(
            "接班 值班甲乙丙丁戊己庚\rty K3x\x7f05 DL\rsf 41001 3\r\x1b[A\r\r\r\ryjs K305 text=[K123]备注[/]完\r"
        )
        terminal.expect("#5")
        terminal.expect("[K123]备注[/]完")
        terminal.expect("值班甲乙丙丁戊己庚")
        terminal.resize(160, 45)
        terminal.until(lambda: "F1 帮助" in terminal.lines()[44])
        terminal.until(lambda: (terminal.screen.cursor.y, terminal.screen.cursor.x) == (43, 3))
        terminal.send("\x1b[15~")
        terminal.expect("行车日志")
        assert terminal.quit() == 0
    (journal,) = (tmp_path / "journal").iterdir()
    assert journal.read_bytes().count(b'"command":"coming K305"') == 1


def test_the_demo_opens_on_duty_and_leaves_nothing_behind(tmp_path):
    (tmp_path / "scratch").mkdir()
    with Terminal("demo", "--data", tmp_path / "real", TMPDIR=str(tmp_path / "scratch")) as terminal:
        terminal.expect("东岭 offers K305")
        terminal.send("\ry")
        terminal.expect("[K305 accepted]")
        assert terminal.quit() == 0
    assert [path.name for path in tmp_path.rglob("*")] == ["scratch"]
