"""Finding rows of a book by the words in them."""

from datetime import date
from itertools import islice

from station_tui.books.rows import Row
from station_tui.catalogue import Catalogue
from station_tui.railway.spelling import fold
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
    days = reversed(reader.days_between(date.min, date.max))
    rows = (row for day in days for row in reversed(matching(list(reader.rows(book, day, day)), query, words)))
    return list(islice(rows, MOST_FOUND))
