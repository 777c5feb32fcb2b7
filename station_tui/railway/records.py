"""Telephone record numbers: the schemes that bureaus use (第322条)."""

from collections.abc import Sequence
from itertools import count

from station_tui.railway.station import Section, Station
from station_tui.railway.trains import Direction


def series(station: Station, section: Section, travel: Direction) -> Sequence[int]:
    records = station.records
    first, last = records.first, records.last
    if records.scheme == "ranges":
        first, last = section.records or (records.up if travel == "up" else records.down) or (first, last)
    if records.scheme == "odd-even":
        return range(first + (first % 2 != (travel == "down")), last + 1, 2)
    return range(first, last + 1)


def next_record(station: Station, section: Section, travel: Direction, used: set[int], draw: int) -> int:
    """A number not yet used that day. A spent series goes on above every configured one, so trains never wait."""
    records = station.records
    free = (number for number in series(station, section, travel) if number not in used)
    if records.scheme == "random":
        choices = list(free)
        free = (number for number in choices[draw % max(len(choices), 1) :])
    if (number := next(free, None)) is not None:
        return number
    ranges = [(records.first, records.last), records.up, records.down, *(s.records for s in station.sections)]
    ceiling = max(span[1] for span in ranges if span)
    parity = (travel == "down",) if records.scheme == "odd-even" else (0, 1)
    return next(number for number in count(ceiling + 1) if number not in used and number % 2 in parity)
