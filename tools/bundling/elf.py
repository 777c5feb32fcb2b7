"""What a Linux program or library needs of the machine that it runs on."""

import re
from dataclasses import dataclass

from bundling.machine import GLIBC, GLIBC_NAME, run

OF_GLIBC = re.compile(r"lib(c|m|dl|rt|util|pthread|resolv)\.so\.\d|ld-linux-.*")


@dataclass
class Elf:
    processor: str
    libraries: list[str]  # but not those of glibc, or those that came with it
    glibc: tuple[int, ...]  # the newest version of any symbol that it takes from there


def is_elf(path):
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def read(path):
    text = run("readelf", "--wide", "--file-header", "--dynamic", "--version-info", path, LC_ALL="C")
    needs = text.partition("Version needs section")[2]
    versions = [tuple(map(int, name.split("."))) for name in re.findall(r"Name: GLIBC_([\d.]+)", needs)]
    if "GLIBC_ABI_" in needs:  # such marks began with 2.36
        versions.append((2, 36))
    searched = ":".join(["$ORIGIN", *re.findall(r"\(R(?:UN)?PATH\).*\[(.*)\]", text)]).split(":")
    folders = [path.parent / f".{each.removeprefix('$ORIGIN')}" for each in searched if each.startswith("$ORIGIN")]
    names = [name for name in re.findall(r"\(NEEDED\).*\[(.*)\]", text) if not OF_GLIBC.fullmatch(name)]
    libraries = [name for name in names if not any((folder / name).exists() for folder in folders)]
    return Elf(re.search(r"Machine: +(.*)", text)[1], libraries, max(versions, default=()))


def all_in(folder):
    return {path: read(path) for path in sorted(folder.rglob("*")) if path.is_file() and is_elf(path)}


def lacking(elves, shared):
    """The loader looks in `shared` for all of them. A copy in some other wheel is of no use."""
    return sorted({name for elf in elves.values() for name in elf.libraries if not (shared / name).exists()})


def faults(elves, shared, processor, glibc=GLIBC):
    for path, elf in elves.items():
        if elf.processor != processor:
            yield f"{path.name} is for {elf.processor}, not {processor}."
        if elf.glibc[:2] > glibc:
            yield f"{path.name} needs glibc {'.'.join(map(str, elf.glibc))}, and a station may have {GLIBC_NAME}."
    yield from (f"{name} is needed, and is not in the bundle." for name in lacking(elves, shared))
