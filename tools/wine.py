"""Run Windows Python under Wine, with this checkout and its test packages: python tools/wine.py LOCALE ARGUMENT...

    python tools/wine.py zh_CN -m station_tui --help
    python tools/wine.py en_US -m pytest tests/test_windows.py
    python tools/wine.py embeddable OUT.zip

LOCALE is en_US (code page 1252) or zh_CN (936). The first run builds the rig in .wine/, which takes 2 GB.
It needs x86-64 Linux with micromamba and Debian's wine, wine64 and binutils-mingw-w64-x86-64.
`embeddable` packs the same Python as python.org lays out its embeddable zip, to test tools/bundle with.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path
from threading import Thread

from bundling.windows import ONLY_ON_WINDOWS

ROOT = Path(__file__).resolve().parent.parent
RIG = Path(os.environ.get("WINE_RIG", ROOT / ".wine"))
PYTHON, PACKAGES = RIG / "python", RIG / "python/Lib/site-packages"
LOCALES, VERSION = ("en_US", "zh_CN"), "3.11"
# python.org's zip has none of these, so a bundle must be seen to work without them.
_NOT_EMBEDDED = ("tcl", "tk", "_tk", "_test", "msvcp", "concrt", "vcamp", "vccorlib", "vcomp")
QUIET = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [*project["dependencies"], *project["optional-dependencies"]["test"], *ONLY_ON_WINDOWS]


def fetch_python(home):
    conda = ["micromamba", "create", "-yq", "-p", home, "--platform", "win-64", "--override-channels"]
    subprocess.run([*conda, "-c", "conda-forge", f"python={VERSION}"], check=True, stdout=sys.stderr)
    shutil.rmtree(home / "lib", ignore_errors=True)  # pip in Linux's layout, which Wine would confuse with Lib
    for library in (home / "Library/bin").glob("*.dll"):
        shutil.copyfile(library, home / "DLLs" / library.name)
    for runtime in (*home.rglob("api-ms-*.dll"), *home.rglob("ucrtbase.dll")):
        runtime.unlink()  # Wine has its own


def build():
    made = RIG / "made-for.txt"
    wanted = "\n".join([VERSION, str(ROOT), *requirements()])
    if made.exists() and made.read_text(encoding="utf-8") == wanted:
        return
    shutil.rmtree(PYTHON, ignore_errors=True)
    RIG.mkdir(exist_ok=True)
    fetch_python(PYTHON)
    pip = [sys.executable, "-m", "pip", "install", "-qq", "--target", PACKAGES, "--only-binary=:all:"]
    subprocess.run([*pip, "--platform=win_amd64", f"--python-version={VERSION}", *requirements()], check=True)
    (PACKAGES / "checkout.pth").write_text(f"Z:{ROOT}\n", encoding="utf-8")
    add_random_numbers(PYTHON)
    add_locales(RIG)
    made.write_text(wanted, encoding="utf-8")


def pack_as_embeddable(target):
    """One flat folder, with the standard library as bytecode in a zip of its own."""
    if not sys.version.startswith(f"{VERSION}."):
        sys.exit(f"This compiles the standard library, and so has to run on Python {VERSION}.")
    stem, unused = f"python{VERSION.replace('.', '')}", ("test", "site-packages", "idlelib", "tkinter", "lib2to3")
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(target, "w") as archive:
        fetch_python(home := Path(scratch, "python"))
        with zipfile.PyZipFile(home / f"{stem}.zip", "w", zipfile.ZIP_DEFLATED) as library:
            for path in (home / "Lib").iterdir():
                if (path.suffix == ".py" or (path / "__init__.py").exists()) and path.name not in unused:
                    library.writepy(path)
        files = [*home.glob("*.dll"), *home.glob("python*.exe"), *home.glob("DLLs/*.pyd"), *home.glob("DLLs/*.dll")]
        for name, path in {path.name: path for path in [*files, home / f"{stem}.zip"]}.items():
            if not name.startswith(_NOT_EMBEDDED):
                archive.write(path, name)
        archive.write(home / "LICENSE_PYTHON.txt", "LICENSE.txt")
        archive.writestr(f"{stem}._pth", f"{stem}.zip\r\n.\r\n\r\n#import site\r\n")


def add_locales(rig):
    for locale in LOCALES:
        # Wine goes by the locale's name alone, so none has to be generated.
        shutil.copytree("/usr/lib/locale/C.utf8", rig / "locales" / f"{locale}.UTF-8", dirs_exist_ok=True)


def add_random_numbers(folder):
    """Rust's library wants ProcessPrng. Wine 8 has it only under an older name, so a DLL points there."""
    exports = folder / "random.def"
    exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n", encoding="ascii")
    subprocess.run(
        ["x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", folder / "bcryptprimitives.dll", exports], check=True
    )


def surroundings(locale, rig=RIG):
    """As bare as a station's: PYTHONUTF8, for one, would hide what this is meant to show."""
    passed_on = {name: os.environ[name] for name in ("PATH", "HOME", "STATION_TUI_HOME") if name in os.environ}
    return passed_on | {
        "WINEPREFIX": str(rig / locale),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=",
        "LOCPATH": str(rig / "locales"),
        "LC_ALL": f"{locale}.UTF-8",
        "CUPS_SERVER": os.environ.get("CUPS_SERVER", str(rig / "no-printer.sock")),
    }


def copy(source, target):
    with source, target:
        while block := source.read(65536):
            target.write(block)


def run(locale, arguments):
    environment = surroundings(locale)
    # Wine's own services start here, or they would inherit the pipes below and keep them open.
    subprocess.run(["wine", "cmd", "/c", "exit"], env=environment, check=True, **QUIET)
    pipes = dict.fromkeys(QUIET, subprocess.PIPE)  # Python does not start under Wine 8 on a plain file
    child = subprocess.Popen(["wine", PYTHON / "python.exe", *arguments], env=environment, bufsize=0, **pipes)
    ours = [open(number, mode, buffering=0, closefd=False) for number, mode in enumerate(("rb", "wb", "wb"))]  # noqa: SIM115
    Thread(target=copy, args=(ours[0], child.stdin), daemon=True).start()
    (errors := Thread(target=copy, args=(child.stderr, ours[2]))).start()
    copy(child.stdout, ours[1])
    errors.join()
    return child.wait()


if __name__ == "__main__":
    if len(sys.argv) == 3 and sys.argv[1] == "embeddable":
        pack_as_embeddable(sys.argv[2])
        sys.exit()
    if len(sys.argv) < 2 or sys.argv[1] not in LOCALES:
        sys.exit(__doc__)
    build()
    sys.exit(run(sys.argv[1], sys.argv[2:]))
