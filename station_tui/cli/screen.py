"""Opening the desk or the demo."""

import sys

from station_tui.cli.context import Context
from station_tui.railway.messages import DeskError


def need_terminal() -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise DeskError("no-terminal")


def open_desk(context: Context) -> None:
    from station_tui.ui import show

    with context.open_desk() as desk:
        need_terminal()
        show(desk, context.words)


def open_demo(context: Context) -> None:
    from station_tui.drill.demo import PRACTICE_STATION, Demo
    from station_tui.drill.practice import practice_desk
    from station_tui.ui import show

    need_terminal()
    with practice_desk(context.load_station(PRACTICE_STATION)) as desk:
        show(desk, context.words, demo := Demo(desk))
        kept = demo.keep_papers()
    if kept:
        print(context.words("cli.practice-papers", folder=str(kept)))
