"""The `station-tui` command."""

import gc
import io
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows would otherwise get the local code page.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
    # Importing makes many objects and no garbage. The screen ends this pause once it is drawn.
    gc.disable()
    from station_tui.cli.screen import open_if_plain

    if not open_if_plain(sys.argv[1:]):
        from station_tui.cli.app import app
        from station_tui.cli.running import run

        gc.freeze()
        gc.enable()
        raise SystemExit(run(app, sys.argv[1:]))
