"""Finding rows of a book by the words in them."""

from collections.abc import Iterable
from datetime import date
from itertools import islice

from station_tui.books.rows import Row
from station_tui.railway.spelling import fold
from station_tui.railway.time import ONE_DAY
from station_tui.settings.catalogue import Catalogue
from station_tui.store.reading import Reader

MOST_FOUND = 500


def matching(rows: list[Row], query: str, words: Catalogue) -> list[Row]:
    wanted = fold(query).split()

    def matches(row: Row) -> bool:
        text = fold(" ".join(words.say(mark.text) for marks in row.cells.values() for mark in marks))
        return all(part in text for part in wanted)

    return list(filter(matches, rows)) if wanted else rows


def search_every_day(reader: Reader, book: str, query: str, words: Catalogue) -> list[Row]:
    """The newest first."""
    if book == "refused":  # it has files of its own, which are read from the front
        parts: Iterable[list[Row]] = [list(reader.rows(book, date.min + ONE_DAY, date.max))]
    else:
        parts = (reader.rows_of(book, day) for day in reversed(reader.days_between(date.min, date.max)))
    return list(islice((row for part in parts for row in reversed(matching(part, query, words))), MOST_FOUND))
