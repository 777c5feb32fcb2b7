"""Where a bundle's launcher enters."""

import os
import sys
from contextlib import suppress


def window_closes_with_us():
    if sys.argv[1:] == ["--from-shortcut"]:
        del sys.argv[1:]
        return True
    if sys.platform != "win32" or sys.argv[1:]:
        return False
    import ctypes

    # After a double click, only the launcher and this process are on the console.
    return 0 < ctypes.WinDLL("kernel32").GetConsoleProcessList((ctypes.c_uint32 * 3)(), 3) <= 2


def start():
    # This process ignores them. So must those that it starts.
    for name in [name for name in os.environ if name.startswith("PYTHON")]:
        del os.environ[name]
    from station_tui.cli import main

    would_vanish = window_closes_with_us()
    try:
        main()
    except SystemExit as end:
        if end.code and would_vanish and sys.stdin.isatty():
            with suppress(EOFError, KeyboardInterrupt):
                input("按回车键关闭 / Press Enter to close ")
        raise


if __name__ == "__main__":
    start()
