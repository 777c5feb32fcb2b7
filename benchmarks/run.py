"""Measures the desk against yardsticks taken in the same run. Linux: python benchmarks/run.py [PART ...]"""

import argparse
import compileall
import os
import tempfile
from pathlib import Path

import audit
import commands
import dispatcher
import formation
import histories
import importing
import screens

import station_tui

PARTS = {
    "command": [commands.against_the_disk],
    "correct": [commands.correcting],
    "enter": [screens.enter],
    "idle": [screens.idle],
    "start": [screens.starting],
    "slip": [screens.slips],
    "year": [screens.starting_with_a_year_stored, commands.with_a_year_stored],
    "read": [histories.reading],
    "memory": [histories.memory],
    "import": [importing.importing],
    "dispatcher": [dispatcher.starting, dispatcher.enter],
    "audit": [audit.auditing],
    "formation": [formation.checking],
}


def report(what, ours, yardstick, target):
    unit, scale = ("MB", 1) if "MB" in what else ("ms", 1000)
    verdict = "" if target is None else f"{'met' if ours / yardstick <= target else 'MISSED'} (at most {target})"
    figures = f"{ours * scale:9.2f} / {yardstick * scale:8.2f} {unit} = {ours / yardstick:6.3f}"
    print(f"{what:<54} {figures}  {verdict}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--folder", help="on the disk to be measured")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"no such part: {', '.join(unknown)}")
    # pip compiles what it installs, so a checkout is compiled too.
    compileall.compile_dir(Path(station_tui.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory(dir=arguments.folder) as folder:
        os.environ["STATION_TUI_HOME"] = f"{folder}/home"
        for measure in (measure for part in arguments.parts or PARTS for measure in PARTS[part]):
            for figures in measure(Path(folder)):
                report(*figures)


if __name__ == "__main__":
    main()
