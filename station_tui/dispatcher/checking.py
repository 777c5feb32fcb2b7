"""An order against the line as last published. The view may be old, so only a place that does not exist refuses."""

from collections.abc import Iterator

from msgspec.structs import replace

from station_tui.dispatcher.published import Published
from station_tui.dispatcher.shift import Shift
from station_tui.railway.messages import Msg, msg, word
from station_tui.railway.places import WHOLE_STATION, PlaceId, place_name, station_name
from station_tui.railway.terms import Allowance, OrderKind, Subject
from station_tui.railway.trains import PASSENGER_CLASSES
from station_tui.rules.case import Case
from station_tui.rules.engine import decide
from station_tui.rules.findings import Advice, Objection, advise, refuse
from station_tui.rules.letters import as_typed, places_of, terms_at, unknown_place
from station_tui.rules.lines import holders
from station_tui.rules.settling import ENDS
from station_tui.working.letters import Letter, Terms

# Of what a station's desk says as it registers an order, these are the dispatcher's business too.
_WORTH_KNOWING = ("order-waits", "closed-with-train", "order-has-no-effect", "plan-not-changed", "no-spoken-orders")
_OF_THE_CHIEF = {
    Allowance.WRONG_LINE: 235,
    **dict.fromkeys((Allowance.DIVERSION, Subject.TRAIN_ADDED, Subject.TRAIN_CANCELLED)),
}
_ONLY_WHEN_CLEAR = (Allowance.FAULT_RESET, Allowance.DIRECTION_RESET, Allowance.SHUNT_OUT)


def check(shift: Shift, letter: Letter, terms: Terms, stations: tuple[str, ...]) -> Iterator[Objection | Advice | Msg]:
    what = terms.allowance or terms.subject
    is_passenger = shift.setup.numbers.classify(terms.train or "", shift.at.date()) in PASSENGER_CLASSES
    lacks_the_chief = is_passenger and not terms.chief and shift.setup.station.rulebook.chief_for_wrong_line
    if what and what in _OF_THE_CHIEF and lacks_the_chief:
        yield advise("chief-has-not-signed", _OF_THE_CHIEF[what], train=terms.train or "", what=word(what))
    if (revoked := shift.state.orders.get(terms.revokes or "")) and terms.undoes in ENDS and revoked.signed:
        yield advise("revoked-too-late", 232, number=terms.of or "", stations=map(station_name, revoked.signed))
    if terms.of and not revoked:
        yield advise("revoked-by-number", 232, number=terms.of)
    views = [shift.line.latest(code) for code in stations]
    for view in (view for view in views if view.station):
        yield from _at_a_station(shift, letter, terms_at(view.code, terms), view)
    yield from _ages(shift, views)


def _ages(shift: Shift, views: list[Published]) -> Iterator[Advice | Msg]:
    def age(view: Published) -> Msg:
        assert view.as_of
        minutes = max(int((shift.at - view.as_of).total_seconds() // 60), 0)
        return msg("office.as-of", station=station_name(view.code), time=f"{view.as_of:%m-%d %H:%M}", minutes=minutes)

    known = [view for view in views if view.station and view.as_of]
    stale = [view for view in known if view.is_stale(shift.at, shift.setup.station.sync.stale_minutes)]
    if known:
        yield msg("office.checked-against", views=[age(view) for view in known])
    if stale:
        yield advise("view-is-old", None, views=[age(view) for view in stale])
    if unknown := [station_name(view.code) for view in views if not (view.station and view.as_of)]:
        yield advise("never-published", 232, stations=unknown)


def _at_a_station(shift: Shift, letter: Letter, here: Terms, view: Published) -> Iterator[Objection | Advice]:
    assert view.station
    name, state = station_name(view.code), view.state
    if here.kind == OrderKind.REVOKE:
        return
    if unknown := unknown_place(view.station, here):
        yield refuse("station-has-no-such-place", 232, station=name, place=unknown)
        return

    def there(text: Msg) -> Advice:
        return advise("at-station", None, station=name, text=text)

    on_duty = replace(state, officer=state.officer or "-")
    case = Case(view.station, shift.setup.numbers, on_duty, shift.at, view.seq + 1, timed=False)
    for said in decide(case, as_typed(letter, here)).cautions:
        is_known_here = (
            said.text.key != "caution.plan-not-changed" or here.arrive or here.depart
        )  # we lack its timetable
        if said.text.key.removeprefix("caution.") in _WORTH_KNOWING and is_known_here:
            yield there(said.text)
    places = places_of(view.station, here)
    needs = (OrderKind.CLOSE,) if here.allowance == Allowance.CLOSED_SECTION else ENDS.get(here.kind, ())
    if needs and not _has_or_will_have(shift, view, needs, places):
        yield there(msg("caution.nothing-in-force", what=word(needs[0]), places=map(place_name, places)))
    for place in places if here.allowance in _ONLY_WHEN_CLEAR else ():
        yield from (there(msg("caution.line-not-clear", holder=holder)) for holder in holders(state, place)[:1])


def _has_or_will_have(shift: Shift, view: Published, kinds: tuple[OrderKind, ...], places: tuple[PlaceId, ...]) -> bool:
    assert view.station
    there = [held.places for held in view.state.orders.values() if held.order.kind in kinds]
    for order in shift.state.orders.values():
        if (terms := order.letter.terms) and terms.kind in kinds and view.code in order.to and order.stands(shift.at):
            there.append(list(places_of(view.station, terms_at(view.code, terms))))
    return any(WHOLE_STATION in places or set(places).intersection(others) for others in there)
