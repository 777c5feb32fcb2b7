"""Measures the desk against yardsticks taken in the same run, and prints the rows of docs/developer/speed.md. Linux."""

import argparse
import compileall
import os
import tempfile
from contextlib import nullcontext
from pathlib import Path

import audit
import commands
import dispatcher
import formation
import histories
import importing
import screens
from program import MOST_MEGABYTES

import station_tui

QUICK = {
    "command": [commands.against_the_disk],
    "enter": [screens.enter],
    "start": [screens.starting],
    "search": [histories.searching],
    "export": [histories.exporting],
    "verify": [histories.verifying],
    "years": [screens.starting_with_ten_years, commands.with_ten_years],
    "import": [importing.importing],
}
PARTS = QUICK | {
    "memory": [histories.memory],
    "correct": [commands.correcting],
    "idle": [screens.idle],
    "slip": [screens.slips],
    "xlsx": [histories.exporting_xlsx],
    "unindexed": [histories.searching_without_the_index],
    "dispatcher": [dispatcher.starting, dispatcher.enter],
    "audit": [audit.auditing],
    "formation": [formation.checking],
}


def row(what, against, ours, yardstick, target, unit="s"):
    if unit == "s" and max(ours, yardstick) < 1:
        ours, yardstick, unit = ours * 1000, yardstick * 1000, "ms"
    ratio = f"{ours / yardstick:#.3g}".rstrip(".")
    is_missed = target and (ours / yardstick > target or (unit == "MB" and ours > MOST_MEGABYTES))
    wanted = f"{target}, and {MOST_MEGABYTES} MB" if unit == "MB" and yardstick != MOST_MEGABYTES else target or ""
    cells = (
        what,
        against,
        f"{ours:.3g} / {yardstick:.3g} {unit}",
        f"**{ratio}, missed**" if is_missed else ratio,
        wanted,
    )
    return f"| {' | '.join(map(str, cells))} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--quick", action="store_true", help=f"only {', '.join(QUICK)}")
    parser.add_argument("--folder", help="on the disk to be measured")
    parser.add_argument("--keep", action="store_true", help="leave the histories in that folder for the next run")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"no such part: {', '.join(unknown)}")
    if arguments.keep and not arguments.folder:
        parser.error("--keep needs --folder")
    if arguments.folder:
        os.makedirs(arguments.folder, exist_ok=True)
    # pip compiles what it installs, so a checkout is compiled too.
    compileall.compile_dir(Path(station_tui.__file__).parent, quiet=1)
    print("| What | Against | Measured | Ratio | Target |\n|---|---|--:|--:|--:|")
    with nullcontext(arguments.folder) if arguments.keep else tempfile.TemporaryDirectory(dir=arguments.folder) as kept:
        for part in arguments.parts or (QUICK if arguments.quick else PARTS):
            for measure in PARTS[part]:
                with tempfile.TemporaryDirectory(dir=kept) as scratch:
                    os.environ["STATION_TUI_HOME"] = f"{scratch}/home"
                    for figures in measure(Path(scratch).absolute()):
                        print(row(*figures), flush=True)


if __name__ == "__main__":
    main()
