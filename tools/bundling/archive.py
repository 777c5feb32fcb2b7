"""Checksums, and packing a folder so that any stick can hold it."""

import hashlib
import re
import tarfile
import zipfile

from bundling.machine import Failure

_NOT_ON_FAT = re.compile(r'[<>:"\\|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)
_LONGEST_PATH = 180  # of Windows' 260, which leaves the rest for where it is unpacked


def unfit_for_a_stick(top):
    seen = set()
    for path in sorted(top.rglob("*")):
        name = str(path.relative_to(top.parent))
        if path.is_symlink():
            yield f"{name} is a link."
        if _NOT_ON_FAT.search(path.name) or len(name) > _LONGEST_PATH:
            yield f"{name} is no name for Windows."
        if name.lower() in seen:
            yield f"{name} differs from another name only in its capitals."
        seen.add(name.lower())


def checksum_line(path, folder):
    return f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(folder)}\n"


def pack(top, target, is_quick):
    """Nothing has the archive's name until it is whole."""
    if faults := list(unfit_for_a_stick(top)):
        raise Failure("\n".join(faults))
    sums = "".join(checksum_line(path, top) for path in sorted(top.rglob("*")) if path.is_file())
    (top / "SHA256SUMS").write_text(sums, encoding="utf-8")
    scratch = target.with_name(f".{target.name}.part")
    try:
        if target.suffix == ".zip":
            with zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1 if is_quick else 9) as archive:
                for path in sorted(top.rglob("*")):
                    archive.write(path, path.relative_to(top.parent))
        else:
            with tarfile.open(scratch, "w:xz", preset=0 if is_quick else 2) as archive:
                archive.add(top, top.name, filter=_for_anyone)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
    target.with_name(f"{target.name}.sha256").write_text(checksum_line(target, target.parent), encoding="utf-8")


def _for_anyone(member):
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    member.mode, member.mtime = 0o755 if member.mode & 0o100 else 0o644, int(member.mtime)
    return member
