"""The build machine: its programs, and its cache of downloads."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CARRIED = Path(__file__).with_name("carried")
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "station-tui-build"
GLIBC = (2, 28)  # of UOS 20 and Kylin V10
GLIBC_NAME = ".".join(map(str, GLIBC))
_COMES_IN = {
    "micromamba": "conda-forge's micromamba, a single file to put on the PATH",
    "readelf": "Debian's binutils",
    "strip": "Debian's binutils",
    "bwrap": "Debian's bubblewrap",
    "busybox": "Debian's busybox-static",
    "qemu-aarch64-static": "Debian's qemu-user-static",
    "unshare": "Debian's util-linux",
    "wine": "Debian's wine and wine64",
    "x86_64-w64-mingw32-ld": "Debian's binutils-mingw-w64-x86-64",
}


class Failure(Exception):
    """Said in a sentence, with exit status 2."""


@contextmanager
def failing_plainly():
    try:
        yield
    except (Failure, OSError) as failure:
        print(failure, file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)


def need(*programs):
    if sys.platform != "linux":
        raise Failure("Bundles are built and checked on Linux, also the one for Windows.")
    if lacking := [name for name in programs if not shutil.which(name)]:
        raise Failure("\n".join(f"This machine lacks {name}. Install {_COMES_IN[name]}." for name in lacking))


def step(text):
    print(text, file=sys.stderr, flush=True)


def run(*command, **environment):
    """Returns what it printed. The builder's own Python settings must not shape a bundle."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, errors="replace", env=inherited | environment)
    if done.returncode:
        raise Failure(f"This failed: {' '.join(words)[:300]}\n{(done.stdout + done.stderr)[-3000:]}")
    return done.stdout


def conda(packages, platform=None):
    """A folder with these packages of conda-forge. It is made once."""
    folder = CACHE / "-".join([platform or "host", *packages]).replace("=", "_")
    if not (folder / "complete").exists():
        step(f"Fetching {', '.join(packages)} for {platform or 'this machine'}")
        shutil.rmtree(folder, ignore_errors=True)
        choice = ["--override-channels", "-c", "conda-forge", *(["--platform", platform] if platform else [])]
        settings = {"CONDA_PKGS_DIRS": str(CACHE / "downloads"), "CONDA_OVERRIDE_GLIBC": GLIBC_NAME}
        run("micromamba", "create", "-yq", "--no-pyc", "-p", folder, *choice, *packages, **settings)
        (folder / "complete").touch()
    return folder


def records_in(folder):
    """What conda knows of each package there."""
    return [json.loads(path.read_bytes()) for path in sorted(folder.glob("conda-meta/*.json"))]
