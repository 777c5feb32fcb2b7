"""A Linux bundle: conda-forge's CPython, which asks only for an old glibc, and a shell script to start it."""

import platform
import shutil
from pathlib import Path

from bundling import elf
from bundling.licences import conda_part
from bundling.machine import CARRIED, GLIBC, Failure, conda, need, records_in, run

_PROCESSORS = {"x86_64": ("linux-64", "Advanced Micro Devices X86-64"), "aarch64": ("linux-aarch64", "AArch64")}
_UNUSED = (
    "__pycache__ site-packages config-3* test tests idlelib tkinter turtle* ensurepip venv lib2to3 distutils "
    "pydoc_data curses _curses* _tkinter* readline* nis.* _crypt* ossaudiodev* _test* _ctypes_test* _xx* xx* "
    "sqlite3 _sqlite3*"
)


class Linux:
    version, suffix, more_packages = "3.11", ".tar.xz", ()

    def __init__(self, processor):
        need("micromamba", "readelf", "strip")
        self._processor, (self._subdir, self._elf_name) = processor, _PROCESSORS[processor]
        self.wheel_platforms = [f"manylinux_2_{minor}_{processor}" for minor in range(GLIBC[1], 16, -1)]
        self.wheel_platforms.append(f"manylinux2014_{processor}")

    def add_interpreter(self, program):
        """Returns whose work it is. Files come from the downloads, where no path of this machine is written in."""
        folder, home = conda([f"python={self.version}", "libstdcxx"], self._subdir), program / "python"
        records = records_in(folder)
        owners = {file: record for record in records for file in record["files"]}
        used = {}

        def original(file):
            file = str((folder / file).resolve().relative_to(folder.resolve()))
            used[owners[file]["name"]] = owners[file]
            return Path(owners[file]["extracted_package_dir"]) / file

        standard = f"lib/python{self.version}"
        unused = shutil.ignore_patterns(*_UNUSED.split())
        shutil.copytree(original(f"{standard}/os.py").parent, home / standard, ignore=unused)
        (home / "bin").mkdir()
        shutil.copy(original(f"bin/python{self.version}"), home / "bin/python3")
        paths = [f"../{standard}", f"../{standard}/lib-dynload", "../../packages"]
        (home / "bin/python3._pth").write_text("\n".join(paths) + "\n")

        elves = elf.all_in(program)
        while names := [name for name in elf.lacking(elves, home / "lib") if (folder / "lib" / name).exists()]:
            for name in names:
                copy = shutil.copy(original(f"lib/{name}"), home / "lib" / name)
                elves[copy] = elf.read(copy)
        if platform.machine() == self._processor:  # strip knows no other
            run("strip", "--strip-debug", *(path for path in elves if path.is_relative_to(home)))
        if faults := list(elf.faults(elves, home / "lib", self._elf_name)):
            raise Failure("\n".join(faults))
        return [conda_part(record) for record in used.values()]

    def add_launchers(self, top, pip):
        for name in ("station-tui", "add-shortcut"):
            shutil.copyfile(CARRIED / name, top / name).chmod(0o755)
        for name in ("start.py", "station-tui.desktop"):
            shutil.copyfile(CARRIED / name, top / "program" / name)
        shutil.copyfile(CARRIED / "shortcut_linux.py", top / "program/shortcut.py")
        return []
