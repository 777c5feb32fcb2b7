"""`search`."""

import json
from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import TYPE_CHECKING, Annotated

import typer

from station_tui.books.layout import BOOKS
from station_tui.cli.context import Context
from station_tui.cli.flags import DataFlag, JsonFlag, LangFlag, StationFlag, flagged_session
from station_tui.clock.keeper import beijing_now
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.spelling import fold
from station_tui.railway.time import book_day
from station_tui.settings.catalogue import Catalogue

if TYPE_CHECKING:
    from station_tui.books.rows import Row

search_app = typer.Typer(rich_markup_mode=None)
_SHOWN = 50


@search_app.command()
def search(
    ctx: typer.Context,
    typed: Annotated[list[str], typer.Argument(metavar="WORDS...")],
    first: Annotated[str | None, typer.Option("--date")] = None,
    last: Annotated[str | None, typer.Option("--to")] = None,
    book: Annotated[list[str] | None, typer.Option("--book")] = None,
    every: Annotated[bool, typer.Option("--all")] = False,
    as_json: JsonFlag = False,
    station: StationFlag = None,
    data: DataFlag = None,
    lang: LangFlag = None,
) -> None:
    with flagged_session(ctx, station, data, lang) as context:
        found = _find(context, " ".join(typed), first, last, book or [])
        if as_json:
            _as_json(found, context.words)
        else:
            _show(context, found, None if every else _SHOWN)


def _find(
    context: Context, query: str, first: str | None, last: str | None, named: list[str]
) -> "Iterator[tuple[date, Row]]":
    from station_tui.books.request import read_day
    from station_tui.store.index import WRITTEN_UP
    from station_tui.store.search import EVERY_DAY, search
    from station_tui.timetable.library import Library

    setup, folder = context.load()
    folder.must_exist()
    if not fold(query):
        raise DeskError("nothing-to-search-for")
    today, words = book_day(beijing_now(), setup.station.day_ends), context.words
    since = read_day(first, today) if first else EVERY_DAY[0]
    until = read_day(last, today) if last else since if first else EVERY_DAY[1]
    if until < since:
        raise DeskError("backward-range")
    books = list(dict.fromkeys(_book(words, name) for name in named)) or WRITTEN_UP
    library, progress = Library(folder, setup, beijing_now), context.ticker("job.searching")
    return search(library, books, query, words.in_both_languages(), (since, until), progress)


def _book(words: Catalogue, name: str) -> str:
    from station_tui.books.request import find_book

    if (book := find_book(words, name)) not in BOOKS:
        known = [msg("cell.either", zh=msg(f"book.{each}"), en=each) for each in BOOKS]
        raise DeskError("unknown-book", value=name[:40], known=known)
    return book


def _as_json(found: "Iterator[tuple[date, Row]]", words: Catalogue) -> None:
    """A row at a time, as a common word may be in every row of ten years."""
    from station_tui.books.export import json_item

    print('{"results": [', end="")
    for count, (day, row) in enumerate(found):
        place = {"book": row.book, "day": str(day)}
        print(", " * bool(count) + json.dumps(place | json_item(row, words) | place, ensure_ascii=False), end="")
    print("]}")


def _show(context: Context, found: "Iterator[tuple[date, Row]]", most: int | None) -> None:
    from station_tui.books.export import plain_cell
    from station_tui.books.headings import heading

    words, count = context.words, 0
    for day, row in islice(found, most):
        count += 1
        cells = [
            f"{' '.join(heading(words, row.book, column))}: {plain_cell(row, column, words)}"
            for column in BOOKS[row.book].columns
            if row.cells.get(column)
        ]
        seqs = " ".join(f"#{seq}" for seq in row.seqs)
        context.ticker.close()
        print(f"{day}  {words(f'book.{row.book}')}  {seqs}".rstrip(), "  " + "  ".join(cells), sep="\n", end="\n\n")
    more = next(found, None)
    context.ticker.close()
    print(words("job.found-more" if more else "job.found" if count else "job.found-nothing", count=count))
