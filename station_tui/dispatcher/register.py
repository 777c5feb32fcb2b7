"""The dispatcher's register of orders (附件7), as rows of the same book that a station keeps."""

from collections.abc import Iterator
from datetime import date, datetime

from station_tui.books.rows import Mark, Row
from station_tui.dispatcher.acts import LineEntry
from station_tui.dispatcher.replay import entries_in
from station_tui.dispatcher.state import LineState, SentOrder, fold
from station_tui.journal.chain import day_file, days_in
from station_tui.journal.files import read_whole
from station_tui.railway.messages import Msg, Words, msg, word
from station_tui.railway.places import station_name
from station_tui.railway.station import Station
from station_tui.railway.time import ONE_DAY, book_day
from station_tui.store.folder import DataFolder

_DAYS_OF_ANSWERS = 31  # for which the journal is read on, after the last day that is wanted


def orders_between(data: DataFolder, area: Station, now: LineState, first: date, last: date) -> list[SentOrder]:
    """By the day of the books. Those that the desk still has are as it has them."""
    past = LineState()
    for day in days_in(data.journal):
        if first - ONE_DAY <= day and (day - last).days <= _DAYS_OF_ANSWERS:
            lines = read_whole(day_file(data.journal, day)).splitlines()
            for entry in entries_in((line for line in lines if b'"letter":' in line), f"journal/{day}.jsonl"):
                fold(past, entry, forgets=False)
    orders = (past.orders | now.orders).values()
    return sorted(
        (each for each in orders if first <= book_day(each.letter.issued, area.day_ends) <= last),
        key=lambda each: each.seq,
    )


def entries_between(data: DataFolder, first: date, last: date) -> Iterator[LineEntry]:
    """Those in the files of these days."""
    for day in (day for day in days_in(data.journal) if first <= day <= last):
        yield from entries_in(read_whole(day_file(data.journal, day)).splitlines(), f"journal/{day}.jsonl")


def _who(code: str, name: str, at: datetime) -> Msg:
    return msg("office.who", station=station_name(code), name=name, time=f"{at:%m-%d %H:%M}")


def standing(order: SentOrder) -> Iterator[Msg]:
    """All that is still to be seen to, and what became of it."""
    for code in order.declined:
        yield msg("office.declined", station=station_name(code), reason=order.heard[code].reason or "")
    silent = [code for code in order.waiting if code not in order.declined]
    for key, codes in (("arrived", set(order.heard)), ("unsigned", set(silent) - set(order.heard))):
        if names := [station_name(code) for code in silent if code in codes]:
            yield msg(f"office.{key}", stations=names)
    if order.revoked_by:
        yield msg("office.revoked", number=order.revoked_by)
    elif order.ended_by:
        yield msg("office.ended", number=order.ended_by)


def receivers(order: SentOrder) -> list[Words]:
    at_a_desk = {code: heard for code, heard in order.heard.items() if heard.answer == "signed"}
    answers = {code: (answer.by, answer.at) for code, answer in (order.phoned | at_a_desk).items()}
    return [_who(code, *answers[code]) for code in order.signed]


def row_of(order: SentOrder) -> Row:
    letter, terms = order.letter, order.letter.terms
    read_back: list[Words] = [_who(code, each.by, each.at) for code, each in order.phoned.items()]
    cells: dict[str, list[Words]] = {
        "date": [f"{letter.issued:%Y-%m-%d}"],
        "time": [f"{letter.issued:%H:%M}"],
        "number": [letter.number],
        "addressees": [letter.addressees],
        "text": [letter.text],
        "repeated_by": [*filter(None, [order.repeated_by]), *read_back],
        "received_by": receivers(order),
        "dispatcher": [letter.by],
        "kind": [word(terms.allowance or terms.subject or terms.kind)] if terms else [],
        "remarks": list(standing(order)),
    }
    marks = {column: [Mark(text, order.seq) for text in texts] for column, texts in cells.items()}
    return Row("orders", letter.id, letter.issued, order.seq, marks)
