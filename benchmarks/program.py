"""One run of the program, from start to exit."""

import re
import subprocess
import sys
import time

MOST_MEGABYTES = 200

# A child's own figure from wait4 would start at this process's size.
_WITH_PEAK = """
import atexit, sys
from station_tui.cli import main
atexit.register(lambda: print(open("/proc/self/status").read(), file=sys.stderr))
main()
"""


def seconds_and_megabytes(*arguments):
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _WITH_PEAK, *map(str, arguments)], capture_output=True, check=True)
    return time.perf_counter() - start, int(re.search(rb"VmHWM:\s+(\d+)", done.stderr)[1]) / 1024
