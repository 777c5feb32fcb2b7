"""Opening the desk or the demo."""

import sys
from pathlib import Path

from station_tui.cli.context import Context, Flags, Lang, session
from station_tui.railway.messages import DeskError


def open_if_plain(arguments: list[str]) -> bool:
    """Typer takes a third as long to start as the screen does, so the two usual command lines go without it."""
    is_demo = arguments[:1] == ["demo"]
    rest = arguments[is_demo:]
    given = dict(zip(rest[::2], rest[1::2], strict=False))
    station, data, lang = (given.pop(flag, None) for flag in ("--station", "--data", "--lang"))
    if given or len(rest) % 2 or lang not in (None, *Lang):
        return False
    flags = Flags(Path(station) if station else None, Path(data) if data else None, Lang(lang) if lang else None)
    with session(flags) as context:
        (open_demo if is_demo else open_desk)(context)
    return True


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
