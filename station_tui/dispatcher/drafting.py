"""From `send` to an order's terms, and to those who must get it (第13表)."""

import re
from datetime import time

from msgspec import Struct
from msgspec.structs import replace

from station_tui.commands.parser import complete_keys
from station_tui.commands.values import OrderRef
from station_tui.dispatcher.shift import Shift
from station_tui.dispatcher.state import LineState, SentOrder
from station_tui.dispatcher.verbs import Send
from station_tui.railway.messages import DeskError, word
from station_tui.railway.places import section_of, station_name
from station_tui.railway.terms import Allowance, OrderKind
from station_tui.railway.time import on_day
from station_tui.railway.trains import direction_of
from station_tui.rules.actions.orders import check_keys
from station_tui.rules.findings import Impossible
from station_tui.rules.letters import OF_ONE_STATION, as_typed
from station_tui.rules.wording import bare_name
from station_tui.working.letters import Letter, Terms

# Rows 1, 12, 26, 27 and 29 of 第13表 go to no driver, nor need its note 4's change of block.
_NO_DRIVER = (
    OrderKind.CLOSE, OrderKind.OPEN, OrderKind.POWER_OFF, OrderKind.POWER_ON, OrderKind.SEMI_AUTOMATIC,
    Allowance.FAULT_RESET, Allowance.DIRECTION_RESET, Allowance.WORKS,
)  # fmt: skip
_NEEDS_A_SECTION = (Allowance.WRONG_LINE, Allowance.FAULT_RESET, Allowance.DIRECTION_RESET, Allowance.SHUNT_OUT)
_NEEDS_NO_TRAIN = (Allowance.WORKS, *_NEEDS_A_SECTION)


class Addressees(Struct, frozen=True):
    stations: tuple[str, ...]
    via: tuple[str, ...]  # those of them that give it to drivers
    text: str  # 受令处所


def order_named(state: LineState, reference: OrderRef) -> SentOrder | None:
    fitting = (each for each in state.named(reference.number) if reference.day in (None, each.letter.issued.date()))
    return next(fitting, None)


def terms_of(shift: Shift, command: Send) -> Terms:
    ends, at = command.stretch, shift.at
    start = command.start.around(at) if command.start else None
    midnight = on_day(command.day, time()) if command.day else at
    arrive = command.arrive.ahead_of(midnight) if command.arrive else None
    depart = command.depart.ahead_of(arrive or midnight) if command.depart else None
    terms = Terms(
        command.order_kind, (ends.one, ends.other) if ends else None, command.line, command.station, command.track,
        command.allowance, command.train, command.after, command.kmh, command.steps, start,
        command.until.ahead_of(max(start or at, at)) if command.until else None, command.chief,
        command.spoken, command.control, command.subject, command.alias, command.day, arrive, depart,
    )  # fmt: skip
    _check_keys(shift, command, terms)
    if command.of:
        return _revocation(shift, command.of, terms)
    if ends and not terms.station and (terms.track or (terms.allowance or terms.subject) in OF_ONE_STATION):
        terms = replace(terms, station=ends.one)
    if not terms.station and (terms.track or arrive or depart or (terms.allowance or terms.subject) in OF_ONE_STATION):
        raise DeskError("missing-one-of", names=[word("station")])
    if terms.until and terms.until <= (start or at):
        raise Impossible("ends-before-it-begins", 232, time=f"{terms.until:%Y-%m-%d %H:%M}")
    known = [shift.line.at(code).station for code in terms.between or ()]
    sections = [each.section(code) for each in known if each for code in terms.between or () if code in each.names]
    has_no_sides = terms.kind == OrderKind.DOUBLE_LINE or any(section.lines == 1 for section in sections)
    if has_no_sides and terms.kind == OrderKind.SINGLE_LINE:
        raise Impossible("already-single", 232)
    return replace(terms, line=None) if has_no_sides else terms


def _check_keys(shift: Shift, command: Send, terms: Terms) -> None:
    """By the stations' own rules, so that none is sent an order that it could not register."""
    typed = replace(as_typed(Letter("", "0", shift.at, "-", "-", "-"), terms), of=command.of)
    complete_keys(typed)
    check_keys(typed)
    what = terms.allowance or terms.subject
    needs = {
        "section": what in _NEEDS_A_SECTION and not terms.between,
        "train": terms.allowance and what not in _NEEDS_NO_TRAIN and not terms.train,
        "track": what == Allowance.NON_RECEIVING_TRACK and not terms.track,
        "text": terms.kind == OrderKind.OTHER and not what and not command.text,
    }
    for name in (name for name, is_missing in needs.items() if is_missing):
        raise Impossible("order-needs-key", 232, name=word(name), kind=word(what or terms.kind))


def _revocation(shift: Shift, of: OrderRef, terms: Terms) -> Terms:
    """An order is never amended, so it is revoked whole (调规第60条). One that is not in the register needs a place."""
    terms = replace(terms, of=of.number)
    if (revoked := order_named(shift.state, of)) is None:
        if not (terms.between or terms.station):
            raise Impossible("not-in-the-register", 232, number=str(of))
        return replace(terms, line=None, track=None)
    if (old := revoked.letter.terms) is None or old.kind == OrderKind.REVOKE:
        raise Impossible("cannot-be-revoked", 232, number=of.number)
    if revoked.revoked_by:
        raise Impossible("revoked-before", 232, number=of.number, by=revoked.revoked_by)
    named = ({*(terms.between or ())}, terms.line, terms.station, terms.track)
    its_own = ({*(old.between or ())}, old.line, old.station, old.track)
    if any(given and given != own for given, own in zip(named, its_own, strict=True)):
        raise Impossible("revoked-whole", 232, number=of.number)
    terms = replace(terms, between=old.between, line=old.line, station=old.station, track=old.track)
    return replace(terms, of=revoked.letter.number, revokes=revoked.letter.id, undoes=old.kind)


def addressees_of(shift: Shift, command: Send, terms: Terms) -> Addressees:
    """Both ends of a section, the station of a track; and for an order that names no place, the whole line."""
    area = shift.setup.station
    revoked = shift.state.orders.get(terms.revokes or "")
    named = revoked.to if revoked else [*(terms.between or ()), *filter(None, [terms.station])] or area.codes
    also = [_station(shift, word) for word in re.split(r"[,，、\s]+", command.also or "") if word]
    wanted = {*named, *also, *filter(None, [command.via])}
    if not wanted.intersection(area.codes):
        raise Impossible("not-on-this-line", 228, places=[station_name(code) for code in sorted(wanted)])
    stations = tuple(code for code in list(area.names) if code in wanted)
    about = revoked.letter.terms or terms if revoked else terms
    via = (command.via,) if command.via else revoked.via if revoked else _handing_over(shift, terms, stations)

    def listed(codes: tuple[str, ...]) -> str:
        return "、".join(f"{bare_name(area.names[code])}站" for code in codes)

    drivers = f"{about.train}次司机" if about.train else "有关司机"
    parts = [listed(stations) + (f"并交{drivers}" if via == stations else "")]
    parts += [f"{listed(via)}交{drivers}"] * bool(via and via != stations)
    return Addressees(stations, via, "，".join([*parts, *filter(None, [command.addressees])]))


def _station(shift: Shift, token: str) -> str:
    area = shift.setup.station
    if code := area.code_of(token):
        return code
    known = [f"{code} {name}" for code, name in area.names.items()]
    raise DeskError("bad-station", name=word("also"), value=token[:40], known=known)


def _goes_to_drivers(terms: Terms) -> bool:
    if terms.kind == OrderKind.OTHER and not terms.subject:  # row 32: whoever is concerned
        return terms.train is not None
    return (terms.allowance or terms.kind) not in (*_NO_DRIVER, OrderKind.REVOKE)


def _handing_over(shift: Shift, terms: Terms, stations: tuple[str, ...]) -> tuple[str, ...]:
    """The driver must have it before the place concerned: so from the station at which the train enters it."""
    if not _goes_to_drivers(terms):
        return ()
    if terms.station:
        return (terms.station,)
    if not terms.train or not terms.between:
        return stations
    ways = (terms.between, terms.between[::-1])
    for one, other in ways:
        train = shift.line.latest(one).state.find(terms.train)
        if train and other not in {
            section_of(way) for way in (train.inbound and train.inbound.line, train.came_by) if way
        }:
            return (one,)
    for one, other in ways:
        if (station := shift.line.at(one).station) and other in station.names:
            return (one if station.section(other).direction == direction_of(terms.train) else other,)
    return terms.between[:1]
