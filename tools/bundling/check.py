"""Unpacks a bundle on a stand-in for a station's PC, and works a station from it."""

import argparse
import json
import os
import pty
import re
import select
import shutil
import subprocess
import sys
import tempfile
import termios
import time
import zipfile
from contextlib import closing
from pathlib import Path

from bundling.archive import checksum_line
from bundling.machine import ROOT, Failure, failing_plainly
from bundling.rigs import BareLinux, Wine

SECONDS = 300
TO_THE_TICKET = """duty 值班甲
order 1201 telephone-block section=NW by=调度甲
place 41001 track=3
offer 41001 to=NW record=27
route-out 41001
issue 41001
"""
# Each would stop a Python that heeded it.
STRAY_SETTINGS = {"PYTHONHOME": "/none", "PYTHONPATH": ".", "PYTHONIOENCODING": "none", "PYTHONMALLOC": "none"}


class Wrong(Exception):
    pass


def expect(condition, otherwise):
    if not condition:
        raise Wrong(otherwise)


class Trial:
    def __init__(self, archive, rig, stick, work):
        self.archive, self.rig, self.stick, self.work = archive, rig, stick, work
        self.top = None

    def run(self, *words, exits=(0,), typed=""):
        settings = self.rig.environment | STRAY_SETTINGS
        options = {"cwd": self.work, "env": settings, "capture_output": True, "timeout": SECONDS}
        done = subprocess.run(self.rig.command(*words), input=typed.encode(), **options)
        expect(
            done.returncode in exits, f"Exit {done.returncode}: {(done.stdout + done.stderr).decode(errors='replace')}"
        )
        return done.stdout.decode()

    def desk(self, *words, **options):
        return self.run(self.top / self.rig.launcher, *words, "--station", "青溪.toml", **options)

    def only(self, pattern):
        found = list(self.stick.parent.rglob(pattern))
        expect(found, f"No {pattern} was made.")
        return found[0]

    def unpack(self):
        """One top folder, no links, and every checksum holds"""
        noted = self.archive.with_name(f"{self.archive.name}.sha256").read_text(encoding="utf-8")
        expect(noted == checksum_line(self.archive, self.archive.parent), "The archive's checksum differs.")
        shutil.unpack_archive(self.archive, self.stick)
        self.top, *others = self.stick.iterdir()
        files = [path for path in sorted(self.top.rglob("*")) if path.is_file() and path != self.top / "SHA256SUMS"]
        expect(not others and not any(path.is_symlink() for path in files), "Another top folder, or a link.")
        sums = "".join(checksum_line(path, self.top) for path in files)
        expect(sums == (self.top / "SHA256SUMS").read_text(encoding="utf-8"), "SHA256SUMS differs.")
        shutil.copyfile(next(self.top.rglob("stations/qingxi.toml")), self.work / "青溪.toml")
        (self.work / "json.py").write_text("raise SystemExit('a stray module was imported')")

    def version(self):
        """--version is the folder's"""
        said = self.run(self.top / self.rig.launcher, "--version").split()
        expect(self.top.name.startswith("-".join(said) + "-"), said)

    def ticket(self):
        """A command file gives a path ticket as PDF"""
        (self.work / "指令 1&2.txt").write_text(TO_THE_TICKET, encoding="utf-8")
        self.desk("run", "指令 1&2.txt")
        pdf = self.only("000001.pdf").read_bytes()
        expect(pdf.startswith(b"%PDF") and b"NotoSansCJK" in pdf, "The ticket lacks its font.")

    def workbook(self):
        """A workbook is imported, by a child process"""
        shutil.copyfile(ROOT / "tests/samples/timetable.xls", self.work / "时刻表.xls")
        self.desk("timetable", "import", "时刻表.xls")
        expect(b"K305" in self.only("timetables/*.json").read_bytes(), "The train was not stored.")

    def export(self):
        """The journal is exported as a workbook"""
        self.desk("export", "journal", "--date", "yesterday", "--to", "today", "--out", "日志.xlsx")
        with zipfile.ZipFile(self.work / "日志.xlsx") as book:
            expect(any(b"41001" in book.read(name) for name in book.namelist()), "The train is not in it.")

    def sync(self):
        """Entries are signed and published"""
        (self.work / "共享").mkdir()
        self.desk("sync", "共享")
        self.only("status.jsonl")

    def doctor(self):
        """The doctor finds no fault"""
        checks = {check["name"]: check["status"] for check in json.loads(self.desk("doctor", "--json"))["checks"]}
        expect(checks["disk"] == "ok", checks)

    def screen(self):
        """The screen opens, records a typed line and closes"""
        ours, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, (30, 110))
        command = self.rig.command(self.top / self.rig.launcher, "--station", "青溪.toml")
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
        desk = subprocess.Popen(command, cwd=self.work, env=self.rig.environment, start_new_session=True, **streams)
        shown, deadline = bytearray(), time.monotonic() + SECONDS

        def until(condition):
            while not condition():
                expect(time.monotonic() < deadline and desk.poll() in (None, 0), shown[-2000:].decode(errors="replace"))
                if select.select([ours], [], [], 0.2)[0]:
                    shown.extend(os.read(ours, 65536))

        try:
            until(lambda: b"41001" in shown)
            journal = max(self.only("journal.head").parent.glob("journal/*.jsonl"))
            os.write(ours, "remark 41001 text=屏幕录入\r".encode())
            until(lambda: "屏幕录入".encode() in journal.read_bytes())
            os.write(ours, b"\x11")
            until(lambda: desk.poll() == 0)
        finally:
            desk.kill()
            os.close(ours)
            os.close(theirs)

    def shortcut(self):
        """A shortcut leads to the launcher"""
        self.run(self.top / self.rig.shortcut_maker)
        if isinstance(self.rig, Wine):
            expect(self.top.name.encode() in self.only("*station-tui.lnk").read_bytes(), "It leads elsewhere.")
        else:
            entry = self.only("applications/station-tui.desktop").read_text(encoding="utf-8")
            expect(f'Exec=sh "{self.top}/station-tui"' in entry, entry)

    def upgrade(self):
        """With a new folder in place of the old, the work goes on; a released format opens too"""
        shutil.rmtree(self.top)
        shutil.unpack_archive(self.archive, self.stick / "新版")
        self.top = self.stick / "新版" / self.top.name
        self.desk("run", "-", typed="depart 41001\n")
        self.desk("verify")
        shutil.copytree(ROOT / "tests/samples/format-2/data", self.work / "旧数据")
        self.desk("run", "-", "--data", "旧数据", typed="duty 值班乙\n")

    def planner(self):
        """The solver loads"""
        if isinstance(self.rig, Wine):
            self.rig.suit_numpy(self.top / "program/python")
        python = self.top / "program/python" / self.rig.python
        program = "from ortools.sat.python import cp_model as c; print(c.CpSolver().solve(c.CpModel()) == c.OPTIMAL)"
        expect(self.run(python, "-I", "-B", "-c", program).strip() == "True", "It solved nothing.")

    def printing(self):
        """The PC's own lp gets a page, and none of the bundle's settings"""
        self.desk("test-page")
        expect((self.work / "lp.pdf").read_bytes().startswith(b"%PDF"), "It got no PDF.")
        expect(not re.search("^(LD_|PYTHON)", (self.work / "lp.environment").read_text(), re.MULTILINE), "It got some.")

    def link(self):
        """It starts through a link"""
        (self.work / "工作台").symlink_to(self.top / "station-tui")
        self.run("./工作台", "--version")

    def no_exec_bit(self):
        """It starts where no file may be run"""
        for path in self.top.rglob("*"):
            path.chmod(0o755 if path.is_dir() else 0o444)
        self.run("sh", self.top / "station-tui", "timetable", "import", "时刻表.xls", "--yes", "--station", "青溪.toml")

    def steps(self):
        yield from (self.unpack, self.version, self.ticket, self.workbook, self.export, self.sync, self.doctor)
        yield from (self.screen, self.shortcut, self.upgrade)
        if "-planner" in self.archive.name:
            yield self.planner
        if isinstance(self.rig, BareLinux):
            yield from (self.printing, self.link, self.no_exec_bit)


def check(archive, scratch):
    if not (target := re.search(r"-(linux|windows)-(x86_64|aarch64)", archive.name)) or not archive.is_file():
        raise Failure(f"{archive} is no archive that tools/bundle made.")
    stick, work = scratch / "U 盘 (车站)", scratch / "值班 室"
    stick.mkdir()
    work.mkdir()
    with closing(Wine(scratch) if target[1] == "windows" else BareLinux(target[2], scratch, stick, work)) as rig:
        print(f"{archive.name}, {archive.stat().st_size / 1e6:.1f} MB, on {rig.name}")
        for step in Trial(archive, rig, stick, work).steps():
            try:
                step()
            except (Wrong, subprocess.TimeoutExpired) as wrong:
                print(f"FAILED  {step.__doc__}\n{wrong}")
                return False
            print(f"ok      {step.__doc__}", flush=True)
    return True


def main():
    parser = argparse.ArgumentParser(prog="tools/bundle-check", description=__doc__)
    parser.add_argument("archive", type=Path)
    archive = parser.parse_args().archive.absolute()
    with failing_plainly(), tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if check(archive, Path(scratch)) else 1)
