"""What tools/bundle refuses, and the launcher. Whole bundles are tried by tools/bundle-check."""

import os
import platform
import re
import shutil
import struct
import subprocess
import sys
import tomllib
import zipfile
from importlib import import_module
from pathlib import Path

import pytest
from helpers import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="bundles are built on Linux")
CARRIED = ROOT / "tools/bundling/carried"


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    return lambda name: import_module(f"bundling.{name}")


def embeddable(folder, processor=0x8664, paths="python312._pth"):
    with zipfile.ZipFile(path := folder / "embed.zip", "w") as archive:
        archive.writestr("python.exe", struct.pack("<60xI4sH", 64, b"PE", processor))
        archive.writestr(paths, "python312.zip\n.\n\n# a note\n#import site\n")
    return path


def refusal(tmp_path, *arguments):
    command = [sys.executable, "-S", ROOT / "tools/bundle", *arguments, "--out", tmp_path / "out"]
    done = subprocess.run(command, capture_output=True, text=True, env={"PATH": str(tmp_path), "HOME": str(tmp_path)})
    assert (done.returncode, "Traceback" in done.stderr, (tmp_path / "out").exists()) == (2, False, False)
    return done.stderr


def test_it_says_what_it_lacks(tmp_path):
    assert re.findall(r"lacks (\w+)", refusal(tmp_path, "linux-aarch64")) == ["micromamba", "readelf", "strip"]
    assert "needs --python-zip" in refusal(tmp_path, "windows-x86_64")
    assert "is no zip" in refusal(tmp_path, "windows-x86_64", "--python-zip", ROOT / "README.md")


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"processor": 0x14C}, "not for x86-64"),
        ({"paths": "python38._pth"}, "is Python 3.8"),
        ({"paths": "x"}, "no ._pth"),
    ],
)
def test_only_a_fitting_embeddable_zip_is_taken(tmp_path, tool, wrong, said):
    assert tool("windows").version_of(embeddable(tmp_path)) == "3.12"
    with pytest.raises(tool("machine").Failure, match=said):
        tool("windows").version_of(embeddable(tmp_path, **wrong))


@pytest.mark.skipif(not shutil.which("readelf") or platform.libc_ver()[0] != "glibc", reason="needs binutils and glibc")
def test_a_program_that_a_station_could_not_run_is_found(tool, tmp_path):
    elf = tool("elf")
    found = {(path := Path(shutil.which("readelf"))): (about := elf.read(path))}
    alone = {path: elf.Elf(about.processor, [], about.glibc)}
    assert list(elf.faults(alone, tmp_path, about.processor, about.glibc)) == []
    assert "needs glibc 2." in next(elf.faults(alone, tmp_path, about.processor, (2, 2)))
    assert "not LoongArch" in next(elf.faults(alone, tmp_path, "LoongArch", about.glibc))
    assert "is not in the bundle" in next(elf.faults(found, tmp_path, about.processor, about.glibc))
    for name in about.libraries:
        (tmp_path / name).touch()
    assert list(elf.faults(found, tmp_path, about.processor, about.glibc)) == []


def test_what_a_stick_could_not_hold_is_found(tmp_path, tool):
    (top := tmp_path / "top").mkdir()
    for name in ("Read", "车站 1.txt", "console.py"):
        (top / name).touch()
    assert list(tool("archive").unfit_for_a_stick(top)) == []
    for name in ("read", "a:b", "aux.py"):
        (top / name).touch()
    (top / "link").symlink_to("Read")
    named = [fault.split()[0] for fault in tool("archive").unfit_for_a_stick(top)]
    assert named == ["top/a:b", "top/aux.py", "top/link", "top/read"]


@pytest.fixture
def top(tmp_path):
    """A bundle whose interpreter only says how it was called."""
    (python := tmp_path / "U 盘/program/python/bin/python3").parent.mkdir(parents=True)
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$0" "$@"\n')
    python.chmod(0o755)
    (python.parents[2] / "build").write_text(f"station-tui-1-linux-{platform.machine()}-0\n")
    shutil.copyfile(CARRIED / "station-tui", python.parents[3] / "station-tui")
    return python.parents[3]


def launch(launcher, cache, *arguments):
    settings = os.environ | {"XDG_CACHE_HOME": str(cache)}
    return subprocess.run(["sh", launcher, *arguments], capture_output=True, text=True, env=settings)


def test_the_launcher_finds_its_folder_through_a_link_and_keeps_the_arguments(top, tmp_path):
    (tmp_path / "link").symlink_to(top / "station-tui")
    called = launch(tmp_path / "link", tmp_path / "cache", "a b", "", "*").stdout.splitlines()
    assert called == [f"{top}/program/python/bin/python3", "-I", "-B", f"{top}/program/start.py", "a b", "", "*"]
    assert not (tmp_path / "cache").exists()


def test_a_program_that_may_not_run_is_copied_once(top, tmp_path):
    (top / "program/python/bin/python3").chmod(0o444)
    first, second = (launch(top / "station-tui", tmp_path / "cache") for _ in range(2))
    assert first.stdout == second.stdout
    assert (second.stdout.startswith(f"{tmp_path}/cache/"), "Copying" in first.stderr, second.stderr) == (
        True,
        True,
        "",
    )
    assert "Copy the whole folder" in launch(top / "station-tui", top / "program/build").stderr


def test_the_launcher_names_a_wrong_processor_and_missing_files(top, tmp_path):
    (top / "program/build").write_text("station-tui-1-linux-other-0\n")
    assert launch(top / "station-tui", tmp_path).returncode == 0
    (top / "program/python/bin/python3").write_bytes(b"\x7fELF\0")
    assert "not for this PC's processor" in launch(top / "station-tui", tmp_path).stderr
    done = launch(shutil.copy(top / "station-tui", tmp_path), tmp_path)
    assert (done.returncode, "Unpack the whole folder" in done.stderr) == (2, True)


def test_a_desktop_entry_keeps_any_path_as_text(tool):
    assert tool("carried.shortcut_linux").quoted('/U 盘/100%/$a"b') == r'"/U 盘/100%%/\\$a\\"b"'


def test_both_changelogs_begin_with_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    english, chinese = (
        re.findall(r"^## (.*)", (ROOT / name).read_text(encoding="utf-8"), re.MULTILINE)
        for name in ("CHANGELOG.md", "CHANGELOG.zh.md")
    )
    assert (english[0], english) == (version, chinese)
