"""A Windows bundle: python.org's embeddable CPython, and the small program that pip makes for a script."""

import io
import re
import shutil
import struct
import tempfile
import zipfile
from pathlib import Path

from bundling.licences import Part, conda_part, parts_in
from bundling.machine import CARRIED, Failure, conda, need, records_in

# pip judges markers by the machine that it runs on, and so leaves these out.
ONLY_ON_WINDOWS = ("colorama", "tzdata")
_AMD64, _OLDEST_MINOR = 0x8664, 11
_WANTED = "python.org's “Windows embeddable package (64-bit)” of Python 3.11 or later"


class Windows:
    suffix, more_packages, wheel_platforms = ".zip", ONLY_ON_WINDOWS, ("win_amd64",)

    def __init__(self, embeddable):
        if embeddable is None:
            raise Failure(f"The Windows target needs --python-zip FILE: {_WANTED}.")
        self._embeddable, self.version = embeddable, version_of(embeddable)
        need("micromamba")

    def add_interpreter(self, program):
        with zipfile.ZipFile(self._embeddable) as archive:
            archive.extractall(home := program / "python")
        paths = next(home.glob("python3*._pth"))
        lines = [line for line in paths.read_text().splitlines() if line and not line.startswith(("#", "import"))]
        paths.write_bytes("".join(f"{line}\r\n" for line in [*lines, r"..\packages"]).encode())
        python = Part("python", self.version, "Python-2.0, and others named there", list(home.glob("LICENSE*")))
        return [python, _add_cpp_runtime(home)] if (program / "packages/ortools").exists() else [python]

    def add_launchers(self, top, pip):
        """A batch file would let cmd read the arguments again, and ask a question after Ctrl+C."""
        with tempfile.TemporaryDirectory() as scratch:
            pip("install", "--target", scratch, "--no-compile", "distlib")
            stub, (part,) = Path(scratch, "distlib/t64.exe").read_bytes(), parts_in(Path(scratch))
            for name, script in (("station-tui", "start.py"), ("add-shortcut", "shortcut_windows.py")):
                with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
                    archive.writestr("__main__.py", (CARRIED / script).read_bytes())
                line = rb"#!<launcher_dir>\program\python\python.exe -I -B" + b"\r\n"
                (top / f"{name}.exe").write_bytes(stub + line + packed.getvalue())
        return [part]


def _add_cpp_runtime(home):
    """The solver needs it, the embeddable zip lacks it, and only an administrator could install it."""
    folder = conda(["vc14_runtime"], "win-64")
    for library in (*folder.glob("msvcp140*.dll"), *folder.glob("vcruntime140*.dll")):
        shutil.copyfile(library, home / library.name)
    return conda_part(next(record for record in records_in(folder) if record["name"] == "vc14_runtime"))


def version_of(embeddable):
    try:
        with zipfile.ZipFile(embeddable) as archive:
            names, program = archive.namelist(), archive.read("python.exe")
        (header,) = struct.unpack_from("<I", program, 0x3C)
        (processor,) = struct.unpack_from("<H", program, header + 4)
    except (zipfile.BadZipFile, KeyError, struct.error):
        raise Failure(f"{embeddable} is no zip with python.exe at its top. It should be {_WANTED}.") from None
    minors = [int(found[1]) for name in names if (found := re.fullmatch(r"python3(\d+)\._pth", name))]
    if not minors:
        raise Failure(f"{embeddable} has no ._pth file. It should be {_WANTED}.")
    if processor != _AMD64:
        raise Failure(f"{embeddable} is not for x86-64. It should be {_WANTED}.")
    if minors[0] < _OLDEST_MINOR:
        raise Failure(f"{embeddable} is Python 3.{minors[0]}. It should be {_WANTED}.")
    return f"3.{minors[0]}"
