"""What a letter from the dispatcher means at this station, and how it stands to what came before and after it."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from msgspec.structs import replace

from station_tui.commands.station import ReceiveOrder
from station_tui.commands.values import Moment, OrderRef
from station_tui.railway.places import WHOLE_STATION, PlaceId, section_of, track_place
from station_tui.railway.station import Station
from station_tui.railway.terms import Allowance, OrderKind, OrderSource, Subject
from station_tui.railway.time import to_minute
from station_tui.rules.case import Case
from station_tui.rules.settling import ENDS, kinds_ended_by
from station_tui.working.lateness import last_ordered
from station_tui.working.letters import Delivered, Letter, Terms
from station_tui.working.state import SAME_TRAIN, OrderInHand, State
from station_tui.working.things import Order

# These are done at one station. Any other that is sent such an order has it only to know of it.
OF_ONE_STATION = (
    Allowance.FAULT_RESET, Allowance.DIRECTION_RESET, Allowance.SHUNT_OUT, Allowance.HEAD_PAST_SIGNAL,
    Allowance.NON_RECEIVING_TRACK, Allowance.ENTER_SECTION, Allowance.PASS_HOME_SIGNAL, Allowance.PASS_ROUTE_SIGNAL,
    Allowance.DETRAIN, Subject.ENGINE_SHUNTS, Subject.TRACK_CHANGED,
)  # fmt: skip
_CLOCKS_DIFFER = timedelta(minutes=10)
_NUMBERS_AHEAD = 20
_COMPARED = ("kind", "allowance", "train", "after", "kmh", "steps", "start", "until", "control", "subject", "chief")


def terms_at(code: str, terms: Terms) -> Terms:
    """Only that station's part. Its own end of the section comes first."""
    ends = terms.between if terms.between and code in terms.between else None
    here = replace(terms, between=ends and (ends if ends[0] == code else (code, ends[0])), line=ends and terms.line)
    is_elsewhere = terms.station not in (None, code)
    if is_elsewhere:
        here = replace(here, track=None, arrive=None, depart=None)
    has_no_part = (terms.between or terms.track) and not (here.between or here.track)
    is_anothers = is_elsewhere and (terms.allowance or terms.subject) in OF_ONE_STATION
    return Terms(OrderKind.OTHER) if (has_no_part or is_anothers) and terms.kind != OrderKind.REVOKE else here


def places_of(station: Station, here: Terms) -> tuple[PlaceId, ...]:
    """Those that the station has. `unknown_place` names any other."""
    section = station.find_section(here.between[1]) if here.between else None
    places: list[PlaceId] = [*section.line_ids(here.line)] if section else []
    places += [track_place(here.track)] if here.track else []
    return tuple(places) if here.between or here.track else (WHOLE_STATION,)


def unknown_place(station: Station, here: Terms) -> str | None:
    if here.between and here.between[1] not in station.names:
        return "-".join(here.between)
    return f"{here.track}道" if here.track and all(track.number != here.track for track in station.tracks) else None


def dated(moment: datetime | None) -> Moment | None:
    return Moment(moment.time(), moment.date()) if moment else None


def as_typed(letter: Letter, here: Terms) -> ReceiveOrder:
    command = ReceiveOrder(
        OrderRef(letter.number), here.kind, letter.by, issued=dated(letter.issued), addressees=letter.addressees,
        text=letter.text, start=dated(here.start), after=here.after, spoken=here.spoken,
    )  # fmt: skip
    if here.of:
        return replace(command, of=OrderRef(here.of))
    return replace(
        command, section=here.between[1] if here.between else None, line=here.line, track=here.track,
        allowance=here.allowance, train=here.train, kmh=here.kmh, steps=here.steps, until=dated(here.until),
        chief=here.chief, control=here.control, subject=here.subject, alias=here.alias, day=here.day,
        arrive=dated(here.arrive), depart=dated(here.depart),
    )  # fmt: skip


def _same_number(one: str, other: str) -> bool:
    return one.lstrip("0") == other.lstrip("0")


def is_a_copy(order: Order, letter: Letter) -> bool:
    """It was typed by hand under that letter's number, whatever it says."""
    by_hand = not order.letter and order.source == OrderSource.DISPATCHER
    return by_hand and _same_number(order.number, letter.number) and abs(order.issued - letter.issued) < SAME_TRAIN


def differences(station: Station, copy: Order, here: Terms) -> list[str]:
    """The fields in which the copy is not as the order was sent."""
    if here.kind == copy.kind == OrderKind.REVOKE:
        return [] if _same_number(copy.revokes_number or "", here.of or "") else ["of"]
    if copy.kind == OrderKind.OTHER and not here.until:
        copy = replace(copy, until=None)  # the desk gives it an end
    fields = [field for field in _COMPARED if getattr(copy, field) != getattr(here, field)]
    return fields + ["section" if here.between else "track"] * ({*copy.places} != {*places_of(station, here)})


def has_come_and_gone(state: State, letter: Letter) -> bool:
    """An order of its number was registered since it was issued, and is over."""
    return any(
        _same_number(number, letter.number) and -_CLOCKS_DIFFER < issued - letter.issued < SAME_TRAIN
        for number, issued in state.past_orders.values()
    )


def is_newer(typed: Order, delivered: Delivered) -> bool:
    """Of an order that was typed by hand. In doubt it is, since then the letter does not end it."""
    letter = delivered.letter
    if abs(typed.key) <= letter.seen:
        return False
    if typed.number.isdigit() and letter.number.isdigit() and letter.issued - typed.issued < _CLOCKS_DIFFER:
        is_numbered_later = 0 < int(typed.number) - int(letter.number) <= _NUMBERS_AHEAD
    else:
        is_numbered_later = False
    if typed.timed:
        return is_numbered_later or to_minute(typed.issued) >= to_minute(letter.issued)
    return is_numbered_later or typed.issued >= letter.issued or abs(typed.key) > delivered.arrival


def revoked_in_hand(state: State, delivered: Delivered, here: Terms) -> OrderInHand | None:
    """By its id, since the number may have come round again."""
    named = [held for held in reversed(state.orders.values()) if _same_number(held.order.number, here.of or "-")]
    sent = [each.letter.issued for each in state.post.letters if each.letter.id == here.revokes]
    for held in named:
        order = held.order
        if order.letter:
            if order.letter == here.revokes or (not here.revokes and order.arrival < delivered.arrival):
                return held
        elif order.source == OrderSource.DISPATCHER:
            # In doubt a permission is revoked, and a restriction is not.
            is_its_copy = any(abs(order.issued - issued) < _CLOCKS_DIFFER for issued in sent)
            if order.kind == OrderKind.ALLOW or is_its_copy or not is_newer(order, delivered):
                return held
    return None


def _later(station: Station, state: State, delivered: Delivered) -> Iterator[tuple[Delivered, Terms]]:
    for later in state.post.after(delivered):
        if later.letter.terms:
            yield later, terms_at(station.station.code, later.letter.terms)


def is_revoked(case: Case, delivered: Delivered, here: Terms, places: tuple[PlaceId, ...]) -> bool:
    """By a letter, answered or not, or by an order that was typed. If the clocks leave that open, it grants nothing."""
    letter = delivered.letter
    grants = here.kind == OrderKind.ALLOW or here.kind in ENDS
    since = to_minute(letter.issued) - _CLOCKS_DIFFER * grants
    typed = (last_ordered(case.state, OrderKind.REVOKE, place, letter.number) for place in (*places, WHOLE_STATION))
    later = (terms.revokes for _, terms in _later(case.station, case.state, delivered))
    return letter.id in later or any(issued and issued >= since for issued in typed)


def is_outdated(case: Case, delivered: Delivered, here: Terms, places: tuple[PlaceId, ...]) -> bool:
    """A permission that would now fall to another day's train, or to another closure than its own."""
    issued = delivered.letter.issued
    if here.kind != OrderKind.ALLOW:
        return False
    if not here.until and case.at - max(here.start or issued, issued) > SAME_TRAIN:
        return True
    if here.allowance not in (Allowance.CLOSED_SECTION, Allowance.WORKS):
        return False
    reopenings = [
        places_of(case.station, terms)
        for _, terms in _later(case.station, case.state, delivered)
        if terms.undoes == OrderKind.CLOSE or (terms.kind == OrderKind.OPEN and (terms.start or case.at) <= case.at)
    ]
    closures = case.state.in_force(OrderKind.CLOSE, *places)
    is_closed_anew = any(not order.letter and is_newer(order, delivered) for order in closures)
    since = issued - _CLOCKS_DIFFER * is_closed_anew
    typed = [last_ordered(case.state, OrderKind.OPEN, place) for place in places]
    by_letter = any(WHOLE_STATION in places or {*places} & {*opened} for opened in reopenings)
    return by_letter or any(opened and opened > since for opened in typed)


def places_left(case: Case, delivered: Delivered, here: Terms, places: tuple[PlaceId, ...]) -> tuple[PlaceId, ...]:
    """Without those at which a later order, which the officer has already, would have ended it."""
    for later, terms in _later(case.station, case.state, delivered):
        is_known = later.signed or (later.signed is None and has_come_and_gone(case.state, later.letter))
        has_acted = not terms.after and (terms.start or case.sure) <= case.sure
        had_begun = not here.after and (not here.start or here.start <= later.letter.issued)
        if is_known and has_acted and had_begun and here.kind in kinds_ended_by(terms.kind):
            same = section_of if terms.kind == OrderKind.SINGLE_LINE else str
            ended = {same(place) for place in places_of(case.station, terms)}
            places = tuple(place for place in places if not ended & {same(place), WHOLE_STATION})
    return places
