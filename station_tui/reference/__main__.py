import sys
from pathlib import Path

from station_tui.reference import PAGES

if __name__ == "__main__":
    for name, page in PAGES.items():
        (Path(sys.argv[1]) / name).write_text(page(), encoding="utf-8", newline="\n")
