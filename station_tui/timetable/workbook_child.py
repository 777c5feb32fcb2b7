"""Reads a workbook from standard input and writes its sheets, pickled, to standard output.

It is a program of its own because the reader makes room for all that a file claims to hold, and aborts its process
when there is none. It imports nothing of the desk's.
"""

import io
import pickle
import sys

MOST_MEMORY = 640 * 2**20
MOST_CELLS, MOST_CHARACTERS = 5_000_000, 32 * 2**20
UNREADABLE, TOO_LARGE = 3, 4


def _cap_memory() -> None:
    if sys.platform == "win32":
        import ctypes
        import struct
        from ctypes import wintypes

        kernel, process_memory, extended_limits = ctypes.WinDLL("kernel32"), 0x100, 9
        kernel.CreateJobObjectW.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        limits = struct.pack("16xI92xQ24x", process_memory, MOST_MEMORY)  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION
        kernel.SetInformationJobObject(job, extended_limits, limits, len(limits))
        kernel.AssignProcessToJobObject(job, wintypes.HANDLE(-1))
    else:
        import resource
        from contextlib import suppress

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # a lower cap is in force
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))


def main() -> int:
    from python_calamine import CalamineError, CalamineWorkbook

    _cap_memory()
    sheets, cells, characters = [], 0, 0
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            if (cells := cells + (last_row + 1) * (last_column + 1)) > MOST_CELLS:
                return TOO_LARGE
            sheets.append(rows := sheet.to_python(skip_empty_area=False))
            characters += sum(len(cell) for row in rows for cell in row if isinstance(cell, str))
            if characters > MOST_CHARACTERS:
                return TOO_LARGE
    except (CalamineError, OSError, RuntimeError, ValueError, EOFError) as failure:
        sys.stdout.buffer.write(str(failure).encode(errors="replace"))
        return TOO_LARGE if "limit exceeded" in str(failure) else UNREADABLE
    sys.stdout.buffer.write(pickle.dumps(sheets))
    return 0


if __name__ == "__main__":
    sys.exit(main())
