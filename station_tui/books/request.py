"""Reading a request for an export, as typed on the command line or at the desk."""

from datetime import date, datetime
from pathlib import Path

from station_tui.books.export import FORMATS, Export, as_released
from station_tui.books.layout import BOOKS, PICTURE_BOOKS
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.spelling import fold
from station_tui.railway.time import ONE_DAY, YEARS, book_day, read_date
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import Setup


def book_names() -> list[Msg]:
    """As they are typed in each language."""
    return [msg("cell.either", zh=msg(f"book.{name}"), en=name) for name in BOOKS | PICTURE_BOOKS]


def find_book(words: Catalogue, text: str) -> str | None:
    titles = {name: words.in_language("zh")(f"book.{name}") for name in BOOKS | PICTURE_BOOKS}
    return next((name for name, title in titles.items() if fold(text) in (name, fold(title), as_released(title))), None)


def read_day(text: str, today: date) -> date:
    plain = fold(text)
    relative = {"today": today, "今天": today, "yesterday": today - ONE_DAY, "昨天": today - ONE_DAY}
    if day := relative.get(plain) or read_date(plain) or ("月" in plain and read_date(f"{today.year}年{plain}")):
        return day
    from dateutil import parser

    # Read with two sets of defaults and both orders: a date that is incomplete or ambiguous comes out twice.
    guesses = ((datetime(today.year, 1, 1), True), (datetime(today.year, 3, 3), False))
    try:
        days = {parser.parse(plain[:40], default=default, dayfirst=dayfirst).date() for default, dayfirst in guesses}
    except (ValueError, OverflowError):
        days = set()
    if len(days) != 1 or min(days).year not in YEARS or plain[:4].isdigit():
        raise DeskError("bad-date", value=text[:40])
    return days.pop()


def read_request(
    setup: Setup,
    words: Catalogue,
    now: datetime,
    book: str,
    first: str,
    last: str | None,
    file_format: str | None,
    out: Path | None,
) -> tuple[Export, str]:
    if not (name := find_book(words, book)):
        raise DeskError("unknown-book", value=book[:40], known=book_names())
    formats = ("pdf",) if name in PICTURE_BOOKS else FORMATS
    file_format = fold(file_format or (out.suffix.lstrip(".") if out else "xlsx" if "xlsx" in formats else "pdf"))
    if file_format not in formats:
        raise DeskError("unknown-format", value=file_format[:40], known=formats)
    today = book_day(now, setup.station.day_ends)
    first_day, last_day = read_day(first, today), read_day(last or first, today)
    if last_day < first_day:
        raise DeskError("backward-range")
    return Export((BOOKS | PICTURE_BOOKS)[name], first_day, last_day, setup, words), file_format
