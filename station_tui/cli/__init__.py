"""The `station-tui` command."""

import io
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows would otherwise get the local code page.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
    from station_tui.cli.app import app
    from station_tui.cli.running import run

    raise SystemExit(run(app, sys.argv[1:]))
