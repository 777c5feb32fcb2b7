"""Finding rows of the books by the words in them."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice

from station_tui.books.rows import Row
from station_tui.railway.progress import Progress, counted
from station_tui.railway.spelling import fold
from station_tui.railway.time import ONE_DAY
from station_tui.settings.catalogue import Catalogue
from station_tui.store.index import WordIndex, text_of
from station_tui.store.reading import Reader

MOST_FOUND = 500
EVERY_DAY = date.min + ONE_DAY, date.max


def matching(rows: list[Row], query: str, *languages: Catalogue) -> list[Row]:
    wanted = fold(query).split()

    def matches(row: Row) -> bool:
        text = " ".join(text_of([row], words) for words in languages)
        return all(part in text for part in wanted)

    return list(filter(matches, rows)) if wanted else rows


def search(
    reader: Reader,
    books: Sequence[str],
    query: str,
    languages: Sequence[Catalogue],
    span: tuple[date, date] = EVERY_DAY,
    progress: Progress | None = None,
) -> Iterator[tuple[date, Row]]:
    """Each row with the day of its book, the newest first."""
    index, wanted = WordIndex(reader, languages[0]), fold(query).split()
    refused: dict[date, list[Row]] = {}  # they have files of their own, which are read from the front
    for row in reader.rows("refused", *span, progress) if "refused" in books else ():
        if matching([row], query, *languages):
            refused.setdefault(reader.day_of(row.at), []).append(row)
    books = [book for book in books if book != "refused"]
    filed = set(reader.days_between(*span))
    for day in counted(sorted(filed | refused.keys(), reverse=True), progress):
        likely = index.books_with(wanted, books, day) if day in filed else []
        rows = matching([row for book in likely for row in reader.rows_of(book, day)], query, *languages)
        rows += refused.get(day, [])
        if len(likely) + (day in refused) > 1:
            rows.sort(key=lambda row: (row.at, row.seq))
        yield from ((day, row) for row in reversed(rows))


def search_every_day(
    reader: Reader, book: str, query: str, words: Catalogue, progress: Progress | None = None
) -> list[Row]:
    return [row for _, row in islice(search(reader, [book], query, [words], progress=progress), MOST_FOUND)]
