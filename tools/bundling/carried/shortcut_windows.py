"""Puts a shortcut to the desk on this user's desktop, through the shell's IShellLinkW."""

import ctypes
import sys
from contextlib import suppress
from ctypes import POINTER, byref, c_int, c_void_p, c_wchar_p
from pathlib import Path
from uuid import UUID

import platformdirs

NAME = "车站值班员工作台 station-tui.lnk"
SHELL_LINK, LINK, FILE = (UUID(f"{n:08x}-0000-0000-c000-000000000046").bytes_le for n in (0x21401, 0x214F9, 0x10B))
QUERY_INTERFACE, SET_PATH, SAVE, IN_PROCESS = 0, 20, 6, 1


def call(thing, method, *arguments):
    address = ctypes.cast(thing, POINTER(POINTER(c_void_p)))[0][method]
    ctypes.WINFUNCTYPE(ctypes.HRESULT, c_void_p, *[c_void_p] * len(arguments))(address)(thing, *arguments)


def add(launcher):
    ole, link, file = ctypes.OleDLL("ole32"), c_void_p(), c_void_p()
    ole.CoInitialize(None)
    ole.CoCreateInstance(SHELL_LINK, None, c_int(IN_PROCESS), LINK, byref(link))
    call(link, SET_PATH, c_wchar_p(str(launcher)))
    call(link, QUERY_INTERFACE, FILE, byref(file))
    call(file, SAVE, c_wchar_p(str(path := platformdirs.user_desktop_path() / NAME)), 1)
    return path


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    try:
        print(f"已建立 / Made: {add(Path(sys.executable).parents[2] / 'station-tui.exe')}")
    except OSError as failure:
        print(f"未能建立快捷方式 / The shortcut could not be made: {failure}")
        sys.exit(1)
    finally:
        with suppress(EOFError, KeyboardInterrupt):
            if sys.stdin.isatty():
                input("按回车键关闭 / Press Enter to close ")
