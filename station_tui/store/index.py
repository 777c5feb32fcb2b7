"""The words of each day's rows, so that a search makes rows only for the days that can hold what it wants.

A file holds a line for each book: every word of that day's rows, in both languages. Like the shelf it is only a copy.
Its seal covers the wording and the journal files that the rows came from, so a stale or damaged one is made again.
"""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

import msgspec

from station_tui.books.layout import BOOKS
from station_tui.books.rows import Row
from station_tui.journal import chain
from station_tui.journal.files import read_whole, write_whole
from station_tui.railway.messages import DeskError
from station_tui.railway.spelling import fold
from station_tui.settings.catalogue import Catalogue
from station_tui.store import shelf
from station_tui.store.reading import WORKED_OUT, Reader

WRITTEN_UP = tuple(name for name in BOOKS if name not in (*WORKED_OUT, "refused", "entries"))
# Entries take ten times as long to put into words, so they are indexed only for whoever searches them.
_PARTS = {"books": WRITTEN_UP, "entries": ("entries",)}
_PART_OF = {book: part for part, books in _PARTS.items() for book in books}


def text_of(rows: Iterable[Row], words: Catalogue) -> str:
    return fold(" ".join(words.say(mark.text) for row in rows for marks in row.cells.values() for mark in marks))


class WordIndex:
    def __init__(self, reader: Reader, words: Catalogue) -> None:
        self._reader, self._languages = reader, words.in_both_languages()
        versions = chain.FORMAT, shelf.SHELF_VERSION
        self._wording = hashlib.sha256(msgspec.json.encode((versions, words.fingerprint, reader.ledger.layouts.named)))

    def books_with(self, wanted: Iterable[str], books: Iterable[str], day: date) -> list[str]:
        """Those of the books that may have a row with all of these words in it."""
        books = list(books)
        parts = {_PART_OF[book] for book in books if book in _PART_OF}
        known = {book: text for part in parts for book, text in self.of(day, part).items()}
        return [
            book
            for book in books
            if book not in _PART_OF or (book in known and all(word in known[book] for word in wanted))
        ]

    def of(self, day: date, part: str = "books") -> dict[str, str]:
        """By book; one without rows is left out."""
        path = self._reader.folder.index / f"{day}.{part}"
        with suppress(OSError, DeskError, ValueError):
            seal, _, body = read_whole(path).partition(b"\n")
            found = dict(line.split("\t") for line in body.decode().splitlines())
            if seal == self._seal(self._reader.sources(day, _shows_entries(part, found)), body):
                return found
        # Noted before the rows are read, so that a file that grows meanwhile leaves the index stale, and not wrong.
        sources = {with_entries: self._reader.sources(day, with_entries) for with_entries in (False, True)}
        found = {book: self._words(rows) for book in _PARTS[part] if (rows := self._reader.rows_of(book, day))}
        body = "\n".join(f"{book}\t{text}" for book, text in found.items()).encode()
        with suppress(OSError):
            write_whole(path, self._seal(sources[_shows_entries(part, found)], body) + b"\n" + body)
        return found

    def _words(self, rows: list[Row]) -> str:
        return " ".join(sorted({word for words in self._languages for word in text_of(rows, words).split()}))

    def _seal(self, sources: object, body: bytes) -> bytes:
        digest = self._wording.copy()
        digest.update(msgspec.json.encode(sources) + body)
        return digest.hexdigest().encode()


def _shows_entries(part: str, books: Iterable[str]) -> bool:
    """An incident lists the entries around it."""
    return part == "entries" or "incidents" in books


def index_closed_days(reader: Reader, words: Catalogue, since: date) -> None:
    """The desk calls this as it begins a new day file, so that a search finds the index ready."""
    index = WordIndex(reader, words)
    for day in reader.closed_days(since):
        index.of(day)
