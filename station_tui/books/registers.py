"""What each event writes in the registers of orders, equipment, works, handovers and incidents."""

from collections.abc import Iterator
from datetime import datetime

from station_tui.books.handover import compile_handover, equipment_name
from station_tui.books.rows import Put, puts, stamp
from station_tui.commands.vocabulary import KEYS
from station_tui.railway.messages import Words, msg, word
from station_tui.railway.places import WHOLE_STATION, AtEnd, PlaceId, place_name
from station_tui.railway.terms import FaultStep, OrderKind, OrderSource, Sky
from station_tui.working import events as e
from station_tui.working.state import State
from station_tui.working.things import Order

_FAULT_COLUMN = {
    FaultStep.TOLD: "told", FaultStep.ATTENDED: "attended", FaultStep.RESTRICTED: "restriction",
    FaultStep.REPAIRED: "repair",
}  # fmt: skip


def write_up(event: e.Event, state: State, seq: int, at: datetime, officer: str) -> Iterator[Put]:
    """`state` is how things stood before the entry."""
    yield from _orders(event, state, at, officer)
    yield from _equipment(event, at, officer)
    yield from _works(event, state, at, officer)
    match event:
        case e.DutyTaken(name, without_pin):
            note = msg("cell.without-pin", reason=without_pin) if without_pin else None
            yield from puts("handover", seq, time=stamp(at), outgoing=state.officer, incoming=name, remarks=note)
            yield from (Put("handover", str(seq), column, text) for column, text in compile_handover(state))
        case e.HandoverAcknowledged(handover, text):
            yield from puts("handover", handover, acknowledged=_signed(officer, at), remarks=text)
        case e.ControlChanged(entry, mode, dispatcher, reason, emergency):
            cells = {"day": f"{at:%m-%d}", "time": f"{at:%H:%M}", "dispatcher": dispatcher, "officer": officer}
            yield from puts("control", entry, entry=entry, **{f"{mode}_{name}": text for name, text in cells.items()})
            yield from puts("control", entry, **{"reason" if mode == "local" else "remarks": reason})
            yield from puts("control", entry, remarks=word("emergency") if emergency else None)
        case e.IncidentReported():
            yield from _incident(event, state, at, officer)
        case e.DangerReported(entry, danger):
            yield from puts("incidents", entry, text=word(danger.kind))
            yield from (Put("incidents", str(entry), "place", place_name(AtEnd(end))) for end in danger.ends)
        case e.MeasureTaken(entry, text):
            yield from puts("incidents", entry, measures=f"{at:%H:%M} {text}")
        case e.DangerEnded(entry, by, cause, harm):
            yield from puts("incidents", entry, measures=msg("cell.all-clear", time=at, by=by), cause=cause, harm=harm)


def _signed(name: str, at: datetime) -> str:
    return f"{at:%m-%d %H:%M} {name}"


def _places(places: tuple[PlaceId, ...]) -> Words:
    return msg("cell.list", items=[place_name(place) for place in places]) if places else ""


def order_kind(order: Order) -> Words:
    kind = word(order.subject or order.kind)
    return msg("cell.pair", first=kind, second=word(order.allowance)) if order.allowance else kind


def _orders(event: e.Event, state: State, at: datetime, officer: str) -> Iterator[Put]:
    match event:
        case e.OrderReceived(order, summary):
            own = None if order.source == OrderSource.DISPATCHER else msg(f"cell.order-by-{order.source}")
            valid = [stamp(moment) if moment else "…" for moment in (order.start, order.until)]
            yield from puts(
                "orders", order.key, date=f"{order.issued:%Y-%m-%d}", time=order.issued, number=order.number,
                addressees=order.addressees or place_name(WHOLE_STATION), text=order.text or summary,
                repeated_by=order.repeated_by, received_by=officer, dispatcher=order.by, kind=order_kind(order),
                validity=" ~ ".join(valid) if order.start or order.until else None, remarks=own,
            )  # fmt: skip
            yield from puts("orders", order.key, kind=word("spoken") if order.spoken else None)
            yield from puts("orders", order.key, remarks=msg("cell.number-again") if event.number_again else None)
            if order.text and order.kind != OrderKind.OTHER:
                yield from puts("orders", order.key, remarks=msg("cell.entered-as", summary=summary))
        case e.LetterAnswered(letter, _, _, typed) if typed:
            yield from puts("orders", typed, remarks=msg("cell.letter-signed", who=_signed(officer, at)))
        case e.LetterAnswered(letter, arrival, declined):
            note = msg("cell.letter-declined", reason=declined) if declined else msg("cell.letter-only-signed")
            yield from puts(
                "orders", f"letter-{arrival}", date=f"{letter.issued:%Y-%m-%d}", time=letter.issued,
                number=letter.number, addressees=letter.addressees, text=letter.text, received_by=officer,
                dispatcher=letter.by, remarks=note if letter.terms or declined else None,
            )  # fmt: skip
        case e.OrderApplied(key, place):
            yield from puts("orders", key, validity=msg("cell.applied", time=_day_time(at), place=place_name(place)))
        case e.OrderEnded(key, place, by) if key in state.orders:
            ending = "cell.ended-by" if by else "cell.ended"
            yield from puts(
                "orders", key, validity=msg(ending, time=_day_time(at), place=place_name(place), by=by or "")
            )
        case e.OrdersPutBack(key) if key in state.timed_ends:
            for held in state.timed_ends[key].orders:
                yield from puts("orders", held.order.key, validity=msg("cell.put-back", time=_day_time(at)))
        case e.OrderRead(key, by):
            yield from puts("orders", key, read=_signed(by, at))
        case e.OrderRelayed():
            yield from puts("orders", event.key, delivery=msg("cell.given-by-radio", train=event.train, time=at))
        case e.SlipIssued(slip) if slip.order:
            how = "cell.given-by-radio" if event.by_radio else "cell.given-on-paper"
            yield from puts("orders", slip.order, delivery=msg(how, train=slip.fields["train"], time=at))
        case e.SlipVoided(serial) if (slip := state.papers[serial].slip).order in state.orders:
            yield from puts("orders", slip.order, delivery=msg("cell.taken-back", train=slip.fields["train"], time=at))


def _day_time(at: datetime) -> str:
    return f"{at:%m-%d %H:%M}"


def _equipment(event: e.Event, at: datetime, officer: str) -> Iterator[Put]:
    def opened(entry: int, finding: Words) -> list[Put]:
        return puts("equipment", entry, entry=entry, time=stamp(at), finding=finding, officer=officer)

    match event:
        case e.FaultReported(entry, equipment):
            yield from opened(entry, msg("cell.fault", what=equipment_name(equipment)))
        case e.FaultNoted(entry, step, name, text, out_of_use):
            cells = {_FAULT_COLUMN[step]: " ".join(filter(None, (_signed(name, at), text)))}
            yield from puts("equipment", entry, **cells)
            yield from puts("equipment", entry, restriction=word("out-of-use")) if out_of_use else ()
            yield from puts("equipment", entry, signed=officer) if step == FaultStep.REPAIRED else ()
        case e.Inspected(entry, by, text):
            yield from opened(entry, msg("cell.inspection", name=by, text=text))
        case e.CounterRead(entry, button, line, reading, before, order, by, reason):
            what = msg("cell.pair", first=place_name(line), second=word(button))
            last = "?" if before is None else str(before)
            key = "cell.button" if order else "cell.counter"
            yield from opened(entry, msg(key, order=order or "", name=by or "", what=what, before=last, after=reading))
            yield from puts("equipment", entry, finding=reason)
            if order and before is not None and reading != before + 1:
                yield from puts("equipment", entry, remarks=msg("cell.counter-jumped"))
        case e.LoanChanged(entry, kind, item, True, by, reason):
            yield from opened(entry, msg(f"cell.{kind}-open", item=item, name=by))
            yield from puts("equipment", entry, finding=reason)
        case e.LoanChanged(entry, kind, _, False, by):
            done = msg(f"cell.{kind}-closed", who=_signed(by, at))
            yield from puts("equipment", entry, repair=done, signed=officer, remarks=event.reason)


def _works(event: e.Event, state: State, at: datetime, officer: str) -> Iterator[Put]:
    match event:
        case e.WorksRequested(entry, works):
            minutes = int((works.until - (works.start or at)).total_seconds() // 60)
            needed = msg("cell.works-time", start=works.start or "…", until=works.until, minutes=minutes)
            yield from puts(
                "works", entry, entry=entry, time=stamp(at), plan=works.plan, work=works.text, needed=needed,
                extent=equipment_name(works.equipment) if works.equipment else _places(works.places),
                requested_by=f"{works.unit} {works.lead}", request_officer=officer,
                remarks=word("ballast") if works.ballast else None,
            )  # fmt: skip
            yield from puts("works", entry, extent=works.extent)
        case e.WorksStarted(entry, _, number):
            yield from puts("works", entry, order=number, started=_signed(officer, at))
            yield from puts("works", entry, until=_day_time(state.works[entry].until))
        case e.WorksExtended(entry, number, until):
            yield from puts("works", entry, order=number, until=msg("cell.extended", time=_day_time(until)))
        case e.WorksEnded(entry, by, checked_by, kmh, text, unrolled):
            yield from puts("works", entry, conditions=text, ended_by=_signed(by, at), checked_by=checked_by)
            yield from puts("works", entry, conditions=kmh and msg("cell.limit", kmh=kmh), end_officer=officer)
            yield from puts("works", entry, conditions=msg("cell.unrolled")) if unrolled else ()
        case e.WorksClosed(entry, _, True):
            yield from puts("works", entry, remarks=msg("cell.works-withdrawn", who=_signed(officer, at)))
        case e.WorksClosed(entry, order):
            yield from puts("works", entry, open_order=order, opened=_day_time(at))


def _incident(event: e.IncidentReported, state: State, at: datetime, officer: str) -> Iterator[Put]:
    train = state.find(event.train) if event.train else None
    legs = tuple(leg.line for leg in (train.inbound, train.outbound) if leg) if train else ()
    yield from puts(
        "incidents", event.entry, entry=event.entry, time=stamp(at), place=_places(event.places or legs),
        train=event.train, weather=word(state.sky) if state.sky != Sky.CLEAR else None, officer=officer, **event.items,
    )  # fmt: skip
    facts = state.facts_of(event.train or "")
    consist = [*map(KEYS["train_class"].label_of, filter(None, [facts.train_class])), *map(word, facts.flags)]
    consist += [msg("cell.metres", length=facts.length)] if facts.length else []
    consist += [msg("cell.cars", cars=facts.cars)] if facts.cars else []
    yield from (Put("incidents", str(event.entry), "train", item) for item in consist)
    for column, text in compile_handover(state):
        if column in ("tracks", "sections", "orders", "faults", "works"):
            yield Put("incidents", str(event.entry), "effect", text)
