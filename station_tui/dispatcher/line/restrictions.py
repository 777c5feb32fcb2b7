"""Closures and speed limits: those that this desk has ordered, and those that stations hold from anyone else."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from msgspec import Struct

from station_tui.dispatcher.state import SentOrder
from station_tui.railway.places import WHOLE_STATION, section_of, side_of, track_place
from station_tui.railway.station import Station
from station_tui.railway.terms import Allowance, OrderKind
from station_tui.railway.trains import Direction
from station_tui.timetable.actuals import Actuals
from station_tui.working.letters import Terms

_KINDS = (OrderKind.CLOSE, OrderKind.SPEED)
_SIDES: dict[str, Direction] = {"up": "up", "down": "down"}


class Restriction(Struct, frozen=True):
    number: str
    since: datetime
    until: datetime | None
    between: tuple[str, str] | None = None
    line: Direction | None = None
    station: str | None = None
    track: int | None = None
    kmh: int | None = None  # None: closed
    single_line: bool = False
    admits: tuple[str, ...] = ()


def _end(kind: OrderKind, until: datetime | None, ended: datetime | None, now: datetime) -> datetime | None:
    """Only an order opens a section (第232条), so a closure that has run over has no known end."""
    if kind == OrderKind.CLOSE:
        return ended or (until if until and until > now else None)
    return min(filter(None, (until, ended)), default=None)


def ordered(orders: Sequence[SentOrder], now: datetime) -> Iterator[Restriction]:
    for index, order in enumerate(orders):
        if not (terms := order.letter.terms) or terms.kind not in _KINDS or terms.train:
            continue
        later = [each for each in orders[index + 1 :] if each.letter.terms]
        ending = next((each.letter for each in later if each.letter.number in (order.revoked_by, order.ended_by)), None)
        ended = (ending.terms and ending.terms.start) or ending.issued if ending else None
        if not ending and (order.revoked_by or order.ended_by):
            continue
        beside = [each for each in orders if _is_beside(each.letter.terms, terms) and not each.revoked_by]
        allowed = (each.letter.terms for each in beside if each.seq > order.seq)
        admits = [each.train for each in allowed if each and each.allowance == Allowance.CLOSED_SECTION]
        yield Restriction(
            order.letter.number, terms.start or order.letter.issued, _end(terms.kind, terms.until, ended, now),
            terms.between, terms.line, terms.station, terms.track, _kmh(terms.kind, terms.kmh, terms.steps),
            any(e.letter.terms and e.letter.terms.kind == OrderKind.SINGLE_LINE and e.stands(now) for e in beside),
            tuple(filter(None, (terms.after, *admits))),
        )  # fmt: skip


def _is_beside(other: Terms | None, terms: Terms) -> bool:
    return bool(other and other.between and {*other.between} == {*(terms.between or ())})


def _kmh(kind: OrderKind, kmh: int | None, steps: tuple[int, ...]) -> int | None:
    return kmh or min(steps, default=1) if kind == OrderKind.SPEED else None


def held_at_stations(
    desks: Mapping[str, Station], actuals: Mapping[str, Actuals], ours: set[str], now: datetime
) -> list[Restriction]:
    """`ours` are the numbers in this desk's register. Both ends of a section hold an order, and it is given once."""
    found: dict[tuple[object, ...], Restriction] = {}
    for code, station in desks.items():
        tracks = {track_place(track.number): track.number for track in station.tracks}
        for spell in actuals[code].spells:
            order, place = spell.order, spell.place
            if order.kind not in _KINDS or order.train or order.number in ours or place == WHOLE_STATION:
                continue
            track = tracks.get(place)
            between, line = (None, None) if track else ((code, section_of(place)), _SIDES.get(side_of(place)))
            until = _end(order.kind, order.until, spell.end, now)
            held = Restriction(
                order.number, spell.start or order.issued, until, between, line, code, track,
                _kmh(order.kind, order.kmh, order.steps),
            )  # fmt: skip
            key = order.number, order.issued.date(), frozenset(between or (code, track)), line
            if key not in found or until is None:
                found[key] = held
    return list(found.values())
