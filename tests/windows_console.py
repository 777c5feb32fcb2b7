"""Runs the desk on a Windows console of its own, and types as an input method does: python windows_console.py ARG..."""

import ctypes
import msvcrt
import os
import sys
import threading
import time
from ctypes import byref, wintypes

from textual.drivers.win32 import INPUT_RECORD

from station_tui.cli import main

NUM_LOCK, KEY_EVENT, RETURN = 0x20, 1, 13
kernel = ctypes.WinDLL("kernel32")


def send(console, text, key=0):
    for character in text:
        record = INPUT_RECORD(EventType=KEY_EVENT)
        event = record.Event.KeyEvent
        event.bKeyDown, event.wRepeatCount, event.wVirtualKeyCode, event.dwControlKeyState = True, 1, key, NUM_LOCK
        event.uChar.UnicodeChar = character
        assert kernel.WriteConsoleInputW(console, byref(record), 1, byref(wintypes.DWORD()))


def officer(console):
    while not any(thread.name == "textual-input" for thread in threading.enumerate()):
        time.sleep(0.1)
    for line in os.environ["TYPED"].splitlines():
        time.sleep(3)
        send(console, line)
        send(console, "\r", RETURN)


if __name__ == "__main__":
    for number, name, device, mode in ((-10, "stdin", "CONIN$", "r"), (-11, "stdout", "CONOUT$", "w")):
        stream = open(os.open(device, os.O_RDWR), mode, encoding="utf-8")  # noqa: SIM115
        kernel.SetStdHandle(number, wintypes.HANDLE(msvcrt.get_osfhandle(stream.fileno())))
        setattr(sys, name, stream)
        setattr(sys, f"__{name}__", stream)
    threading.Thread(
        target=officer, args=[wintypes.HANDLE(msvcrt.get_osfhandle(sys.stdin.fileno()))], daemon=True
    ).start()
    main()
