"""Builds one archive that holds the desk, a Python and all that they need, for a PC that has none of it."""

import argparse
import os
import shutil
import tempfile
from functools import partial
from pathlib import Path

from bundling import archive, licences
from bundling.linux import Linux
from bundling.machine import CARRIED, ROOT, Failure, conda, failing_plainly, run, step
from bundling.windows import Windows

TARGETS = ("linux-x86_64", "linux-aarch64", "windows-x86_64")
_NEVER_IMPORTED = "pygments/lexers/[a-z]"  # the desk colours no source code


def arguments():
    parser = argparse.ArgumentParser(prog="tools/bundle", description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where the archive goes")
    parser.add_argument("--python-zip", type=Path, metavar="FILE", help="python.org's embeddable zip, for Windows")
    parser.add_argument("--planner", action="store_true", help="add the solver for the dispatcher's replanning")
    parser.add_argument("--quick", action="store_true", help="pack it less tightly")
    return parser.parse_args()


def add_packages(system, pip, wheel, packages):
    platforms = [f"--platform={name}" for name in system.wheel_platforms]
    only_wheels = ["--only-binary=:all:", f"--python-version={system.version}", *platforms]
    pip("install", "--target", packages, "--no-compile", *only_wheels, wheel, *system.more_packages)
    # These name paths of the build machine.
    shutil.rmtree(packages / "bin")
    next(packages.glob("station_tui-*/direct_url.json")).unlink()
    for tests in [*packages.glob("pandas/tests"), *packages.glob("numpy/**/tests")]:
        shutil.rmtree(tests, ignore_errors=True)


def add_manual(top):
    shutil.copytree(ROOT / "docs", top / "docs")
    for page in (*ROOT.glob("README*.md"), *ROOT.glob("CHANGELOG*.md")):
        shutil.copyfile(page, top / page.name)
    # With this mark and these line ends, any Notepad shows it.
    text = (CARRIED / "START.txt").read_text(encoding="utf-8").replace("\n", "\r\n")
    (top / "START.txt").write_bytes(text.encode("utf-8-sig"))


def build(wanted, scratch):
    kind, _, processor = wanted.target.partition("-")
    if kind == "linux" and wanted.python_zip:
        raise Failure("--python-zip is only for the Windows target.")
    system = Windows(wanted.python_zip) if kind == "windows" else Linux(processor)
    wanted.out.mkdir(parents=True, exist_ok=True)
    # Bytecode, and the packages that pip chooses, are right only for the version that is at work.
    python = conda([f"python={system.version}", "pip"]) / "bin/python"
    pip = partial(run, python, "-I", "-m", "pip")

    step("Installing the desk and its packages")
    pip("wheel", "--no-deps", "--wheel-dir", scratch, ROOT)
    wheel = next(scratch.glob("*.whl"))
    name = f"station-tui-{wheel.name.split('-')[1]}-{wanted.target}" + "-planner" * wanted.planner
    top, program = scratch / name, scratch / name / "program"
    add_packages(system, pip, f"{wheel}[planner]" if wanted.planner else wheel, program / "packages")

    step("Adding the interpreter")
    parts = [*system.add_interpreter(program), *system.add_launchers(top, pip)]
    licences.write([*parts, *licences.parts_in(program / "packages")], top / "licences")
    add_manual(top)
    (program / "build").write_text(f"{name}-{os.urandom(4).hex()}\n")

    step("Compiling")
    # Copying to a stick changes a file's time, which would make the usual kind of bytecode stale.
    options = ["--invalidation-mode", "unchecked-hash", "-x", _NEVER_IMPORTED, "-s", top]
    run(python, "-I", "-m", "compileall", "-q", *options, program)

    step("Packing")
    archive.pack(top, target := wanted.out / f"{name}{system.suffix}", wanted.quick)
    step(f"{target.stat().st_size / 1e6:.1f} MB")
    return target


def main():
    wanted = arguments()
    with failing_plainly(), tempfile.TemporaryDirectory() as scratch:
        print(build(wanted, Path(scratch)))
