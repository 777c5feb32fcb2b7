"""Signing for a letter from the dispatcher, or declining it."""

from collections.abc import Iterator

from msgspec.structs import replace

from station_tui.commands.plan import ChangePlan
from station_tui.commands.post import Decline, Sign
from station_tui.commands.values import OrderRef
from station_tui.commands.vocabulary import KEYS
from station_tui.railway.messages import word
from station_tui.railway.places import WHOLE_STATION, PlaceId, place_name, track_name
from station_tui.railway.terms import OrderKind
from station_tui.railway.timetable import Schedule
from station_tui.rules import letters
from station_tui.rules.actions.orders import is_named, receive
from station_tui.rules.actions.plan import change_plan, emu_track_to_keep
from station_tui.rules.case import Case
from station_tui.rules.findings import Advice, Impossible, advise
from station_tui.rules.plan import planned_between
from station_tui.rules.registry import Steps, action
from station_tui.working import events as e
from station_tui.working.letters import Delivered, PlannedCall, Terms
from station_tui.working.state import SAME_TRAIN, State
from station_tui.working.things import Order


def _waiting(state: State, reference: OrderRef) -> Delivered:
    """The older, if the number has come round again."""
    waiting = state.post.waiting()
    for delivered in waiting:
        if is_named(reference, delivered.letter.number, delivered.letter.issued):
            return delivered
    raise Impossible("nothing-to-sign", number=str(reference), waiting=[each.letter.number for each in waiting] or "-")


def _answered(delivered: Delivered, declined: str | None = None, typed: int | None = None) -> e.LetterAnswered:
    return e.LetterAnswered(replace(delivered.letter, calls=()), delivered.arrival, declined, typed)


@action(Decline)
def decline(case: Case, command: Decline) -> Steps:
    delivered = _waiting(case.state, command.order)
    yield advise("tell-of-declining", 232, number=delivered.letter.number)
    yield _answered(delivered, declined=command.reason)


@action(Sign)
def sign(case: Case, command: Sign) -> Steps:
    delivered = _waiting(case.state, command.order)
    letter = delivered.letter
    if letter.terms is None:
        near = planned_between(case, letter.issued - SAME_TRAIN, letter.issued + 2 * SAME_TRAIN)
        for call in letter.calls:
            yield from _into_the_plan(case, call, near, letter.number)
        yield _answered(delivered)
        return
    here = letters.terms_at(case.station.station.code, letter.terms)
    places = letters.places_of(case.station, here)
    if here.kind != OrderKind.REVOKE and (unknown := letters.unknown_place(case.station, here)):
        raise Impossible("letter-names-no-place", 232, number=letter.number, place=unknown)
    copies = [held.order for held in case.state.orders.values() if letters.is_a_copy(held.order, letter)]
    if letters.is_revoked(case, delivered, here, places):
        raise Impossible("letter-revoked", 232, number=letter.number)
    for copy in (copy for copy in copies if not letters.differences(case.station, copy, here)):
        yield advise("letter-typed-before", 232, number=letter.number)
        yield _answered(delivered, typed=copy.key)
        return
    if here.kind == OrderKind.ALLOW and letters.has_come_and_gone(case.state, letter):
        yield advise("letter-typed-before", 232, number=letter.number)
        yield _answered(delivered)
        return
    if letters.is_outdated(case, delivered, here, places):
        raise Impossible("letter-outdated", 232, number=letter.number)
    for copy in copies:
        fields = letters.differences(case.station, copy, here)
        names = [word(KEYS[field].word if field in KEYS else field) for field in fields]
        yield advise("letter-typed-differently", 232, number=letter.number, seq=copy.key, names=names)
    left = letters.places_left(case, delivered, here, places)
    yield from (advise("already-ended", 232, place=place_name(place)) for place in places if place not in left)
    yield from _register(case, delivered, here, left) if left else [_answered(delivered)]


def _register(case: Case, delivered: Delivered, here: Terms, places: tuple[PlaceId, ...]) -> Steps:
    letter, state = delivered.letter, case.state
    command, revoked = letters.as_typed(letter, here), letters.revoked_in_hand(state, delivered, here)
    if here.kind != OrderKind.REVOKE:
        yield command
    elif not revoked and all(each.letter.id != here.revokes for each in state.post.waiting()):
        yield advise("letter-revokes-nothing", 232, number=here.of or "")
    if here.kind == OrderKind.REVOKE:
        places = tuple(revoked.places) if revoked else (WHOLE_STATION,)
    typed = (held.order for held in state.orders.values() if not held.order.letter)
    spares = tuple(order.key for order in typed if letters.is_newer(order, delivered))

    def as_sent(order: Order) -> Order:
        """A dispatcher's clock that is ahead must not put the order after what is typed next."""
        order = replace(order, letter=letter.id, arrival=delivered.arrival, issued=min(letter.issued, case.at))
        return replace(order, places=places, spares=spares, revokes=revoked.order.key if revoked else None)

    yield from receive(case, command, as_sent)


def _into_the_plan(case: Case, call: PlannedCall, near: list[Schedule], number: str) -> Iterator[e.AnyEvent | Advice]:
    """A call that the plan cannot take is named, and the rest stand."""
    if not (at := call.arrives or call.departs):
        return
    train, station = case.state.find(call.train), case.station
    booked = (each for each in near if each.answers_to(call.train) and abs(each.at - at) < SAME_TRAIN)
    old = (train and train.schedule) or min(booked, key=lambda each: abs(each.at - at), default=None)
    if train.departed if train else old and old.key in case.state.worked:
        return
    change = ChangePlan(
        call.train,
        letters.dated(call.arrives),
        letters.dated(call.departs),
        track=call.track,
        origin=call.origin if call.origin in station.names else None,
        to=call.to if call.to in station.names else None,
        day=old.day if old else None if train else at.date(),
        through=call.arrives == call.departs,
        alias=call.leaves_as,
    )
    if old and old.cancelled:
        yield advise("stage-call-cancelled", None, number=number, train=call.train)
        return
    if call.track and all(track.number != call.track for track in station.tracks):
        yield advise("stage-track-unknown", None, number=number, train=call.train, track=call.track)
        change = replace(change, track=None)
    elif fixed := emu_track_to_keep(case, change):
        yield advise("stage-track-kept", 355, number=number, train=call.train, track=track_name(fixed))
        change = replace(change, track=None)
    try:
        events = [step for step in change_plan(case, change) if isinstance(step, e.PlanChanged | e.Scheduled)]
    except Impossible as stop:
        yield advise("plan-not-changed", None, cause=stop.objection.text)
    else:
        yield from events if not old or replace(events[0].schedule, changed=old.changed) != old else ()
