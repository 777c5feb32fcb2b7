"""Stand-ins for a station's PC. Each gives the command that runs a bundle's program there."""

import platform
import shutil
import subprocess
from pathlib import Path

from bundling.machine import GLIBC_NAME, conda, need, run

_UTILITIES = "sh cat chmod cp env mkdir mv readlink rm uname"
_QEMU = (
    r":arm:M::\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\xb7\x00"
    r":\xff\xff\xff\xff\xff\xff\xff\x00\xff\xff\xff\xff\xff\xff\xff\xff\xfe\xff\xff\xff:%s:F"
)
# In namespaces of its own, so the machine's handlers stay as they are.
_WITH_QEMU = 'mount -t binfmt_misc none "$1" && printf %s "$2" >"$1/register" && shift 2 && exec "$@"'


class BareLinux:
    """A root with old glibc and a shell, and no Python or network. Only `work` can be written to."""

    launcher, shortcut_maker, python = "station-tui", "add-shortcut", "bin/python3"

    def __init__(self, processor, scratch, stick, work):
        self._is_foreign = processor != platform.machine()
        need("micromamba", "bwrap", "busybox", *(["qemu-aarch64-static", "unshare"] if self._is_foreign else []))
        self._root, self._stick, self._work = scratch / "root", stick, work
        self.name = f"glibc {GLIBC_NAME} without Python" + ", under qemu" * self._is_foreign
        family = "64" if processor == "x86_64" else processor
        sysroot = conda([f"sysroot_linux-{family}={GLIBC_NAME}"], f"linux-{family}")
        for folder in ("bin", "lib64", "handlers"):
            (self._root / folder).mkdir(parents=True)
        (self._root / "lib").symlink_to("lib64")
        for library in sysroot.glob("*/sysroot/lib64/*.so.*"):
            shutil.copy(library, self._root / "lib64")
        shutil.copy(shutil.which("busybox"), self._root / "bin")
        for name in _UTILITIES.split():
            (self._root / "bin" / name).symlink_to("busybox")
        keeps_the_job = f'env >"{work}/lp.environment"; for file; do :; done; cat "$file" >"{work}/lp.pdf"'
        (self._root / "bin/lp").write_text(f"#!/bin/sh\n{keeps_the_job}\n", encoding="utf-8")
        (self._root / "bin/lp").chmod(0o755)
        self.environment = {"PATH": "/bin", "HOME": str(work), "LANG": "zh_CN.UTF-8", "TERM": "xterm-256color"}
        self.environment["CUPS_SERVER"] = str(work / "no-printer.sock")

    def command(self, *words):
        mounts = [part for name in ("bin", "lib", "lib64") for part in ("--ro-bind", self._root / name, f"/{name}")]
        mounts += ["--dev", "/dev", "--proc", "/proc", "--tmpfs", "/tmp"]
        mounts += ["--ro-bind", self._stick, self._stick, "--bind", self._work, self._work, "--chdir", self._work]
        command = [shutil.which("bwrap"), "--unshare-net", "--die-with-parent", *mounts, *words]
        if self._is_foreign:
            handler = _QEMU % Path(shutil.which("qemu-aarch64-static")).resolve()
            command = [
                shutil.which("unshare"),
                "-rm",
                "sh",
                "-c",
                _WITH_QEMU,
                "sh",
                self._root / "handlers",
                handler,
                *command,
            ]
        return command

    def close(self):
        pass


class Wine:
    """Chinese Windows, in code page 936."""

    launcher, shortcut_maker, python, name = "station-tui.exe", "add-shortcut.exe", "python.exe", "Wine"

    def __init__(self, scratch):
        need("wine", "x86_64-w64-mingw32-ld")
        import wine

        wine.add_locales(scratch)
        self.environment = wine.surroundings("zh_CN", scratch) | {"HOME": str(scratch)}
        self.environment |= {"TERM": "xterm-256color", "CUPS_SERVER": str(scratch / "no-printer.sock")}
        self.environment.pop("STATION_TUI_HOME", None)
        # Its services start here, or they would inherit a later command's pipes and keep them open.
        (scratch / "zh_CN").mkdir()
        subprocess.run(["wineserver", "-p"], env=self.environment, check=True, **wine.QUIET)
        subprocess.run(["wine", "cmd", "/c", "exit"], env=self.environment, check=True, **wine.QUIET)
        wine.add_random_numbers(scratch / "zh_CN/drive_c/windows/system32")

    def command(self, *words):
        return ["wine", *words]

    def suit_numpy(self, home):
        """Wine 8's C runtime lacks complex numbers, so the Python in `home` gets Microsoft's."""
        shutil.copy(conda(["ucrt"], "win-64") / "ucrtbase.dll", home)
        self.environment["WINEDLLOVERRIDES"] += ";ucrtbase=n,b"

    def close(self):
        run("wineserver", "-k", WINEPREFIX=self.environment["WINEPREFIX"])
