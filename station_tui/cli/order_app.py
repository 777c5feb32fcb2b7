"""`read-order`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from station_tui.cli.flags import DataFlag, JsonFlag, LangFlag, StationFlag, flagged_session

order_app = typer.Typer(rich_markup_mode=None)
_NUMBERS = ("track", "kmh")


@order_app.command("read-order")
def read_order_file(
    ctx: typer.Context,
    file: str,
    day: Annotated[str | None, typer.Option("--date")] = None,
    as_json: JsonFlag = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        from station_tui.books.request import read_day
        from station_tui.desk import beijing_now
        from station_tui.orders.commands import described
        from station_tui.orders.files import LARGEST_FILE, text_of_order
        from station_tui.orders.reading import read_order
        from station_tui.railway.messages import DeskError
        from station_tui.settings.textfile import read_bytes

        (setup, _), now, words = context.load(), beijing_now(), context.words
        content = sys.stdin.buffer.read(LARGEST_FILE + 1) if file == "-" else read_bytes(Path(file), LARGEST_FILE)
        if len(content) > LARGEST_FILE:
            raise DeskError("file-too-large", file=file, limit=LARGEST_FILE // 2**20)
        today = read_day(day, now.date()) if day else now.date()
        reading = read_order(text_of_order(content, file), setup, today, None if day else now)
        if as_json:
            effects = [
                {key: int(value) if key in _NUMBERS else key == "chief" or value for key, value in effect.items()}
                for effect in reading.effects
            ]
            reply = {"number": reading.number, "by": reading.by, "effects": effects, "unread": reading.unread}
            print(json.dumps(reply, ensure_ascii=False))
            return
        print(words("order.heading", number=reading.number or "-", by=reading.by or "-"))
        print(*[f"  {described(effect, words)}" for effect in reading.effects] or [words("order.nothing")], sep="\n")
        for clause in reading.unread:
            print(words("order.unread", text=clause))
