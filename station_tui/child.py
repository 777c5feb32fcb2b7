"""Work in a process of its own, which can be stopped at any moment and gives all its memory back."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

_LOOK_SECONDS = 0.2
_START = "import sys; sys.path[:] = sys.argv[1:]; from {} import main; sys.exit(main())"


class Ended(NamedTuple):
    code: int
    output: bytes
    complaint: bytes


class Child:
    def __init__(self, module: str, given: bytes) -> None:
        """Starts that module's `main`, which must first read all of its standard input."""
        command = [sys.executable, "-P", "-S", "-c", _START.format(module), *filter(None, sys.path)]
        pipe = subprocess.PIPE
        self._process = process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)
        self._began = time.monotonic()
        assert process.stdin
        with suppress(OSError), process.stdin:  # if it has died, `wait` tells
            process.stdin.write(given)
        process.stdin = None

    def wait(self, meanwhile: Callable[[float], None]) -> Ended:
        """`meanwhile` is given the seconds so far. If it raises, the child is ended."""
        try:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    output, complaint = self._process.communicate(timeout=_LOOK_SECONDS)
                    return Ended(self._process.returncode, output, complaint)
                meanwhile(time.monotonic() - self._began)
        finally:
            self.close()

    def lines(self, is_wanted: Callable[[], bool]) -> Iterator[bytes]:
        """Its output as it comes. The child is ended once that is not wanted; if it fails, so does this."""
        from concurrent.futures import ThreadPoolExecutor, wait

        process = self._process
        assert process.stdout
        assert process.stderr
        with process, ThreadPoolExecutor(2) as readers:
            try:
                complaint, line = readers.submit(process.stderr.read), readers.submit(process.stdout.readline)
                while is_wanted():
                    if wait([line], _LOOK_SECONDS).not_done:
                        continue
                    if not line.result().endswith(b"\n"):
                        if process.wait():
                            raise ChildProcessError(process.returncode, complaint.result().decode(errors="replace"))
                        return
                    yield line.result()
                    line = readers.submit(process.stdout.readline)
            finally:
                process.kill()

    def close(self) -> None:
        with self._process:
            self._process.kill()
