"""What each event writes in the train journal (行车日志), the record list and the stub list."""

from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import asdict

from station_tui.books.rows import Put, puts, stamp
from station_tui.formation.shunts import tally
from station_tui.railway.messages import Msg, Words, msg, word
from station_tui.railway.places import place_name, section_of, station_name, track_name
from station_tui.railway.terms import ASKED_FOR, WITHOUT_PHONES, Flag, HoldKind, Method, RecordPurpose, SlipKind
from station_tui.working import events as e
from station_tui.working.state import State
from station_tui.working.things import Facts, Leg, Slip

_RECORD_COLUMN = {
    RecordPurpose.BLOCK: "block", RecordPurpose.ARRIVAL: "arrival", RecordPurpose.BANKER: "arrival",
    RecordPurpose.CANCEL: "cancel", RecordPurpose.SHUNT: "shunt", RecordPurpose.SHUNT_DONE: "shunt_done",
}  # fmt: skip


def write_up(event: e.Event, state: State, seq: int, at: datetime, officer: str) -> Iterator[Put]:
    """`state` is how things stood before the entry."""
    if isinstance(event, e.TrainEvent):
        yield from _train(event, state, at)
        if not isinstance(event, e.ReachedNeighbour) or not event.inferred:
            yield from puts("journal", event.visit, officer=officer)
    match event:
        case e.FactsNoted(_, facts, int(visit)):
            old = state.trains[visit].facts if visit in state.trains else Facts()
            for column, was, now in (("out_length", old.hc, facts.hc), ("out_weight", old.weight, facts.weight)):
                yield from [Put("journal", str(visit), column, "", strikes=True)] * (was != now and now is not None)
            yield from _facts(visit, facts)
        case e.RecordNoted():
            yield from _record(event, seq, at, officer)
        case e.SlipIssued(slip, visit):
            yield from _slip(slip, at, officer, event.by_radio)
            if visit:
                yield from puts("journal", visit, **{_slip_column(slip): slip_label(slip)})
        case e.SlipVoided(serial, visit):
            slip = state.papers[serial].slip
            yield Put("journal", str(visit), _slip_column(slip), slip_label(slip), strikes=True)
            yield Put("slips", serial, "serial", "", strikes=True)
            yield from puts("slips", serial, remarks=msg("cell.voided", time=at))
        case e.SlipPrinted(slip, reprint):
            note = msg("cell.reprinted" if reprint else "cell.printed", time=at, count=reprint, name=officer)
            yield from puts("slips", slip.serial, remarks=note)
        case e.SlipHandwritten(serial, card, visit):
            note = msg("cell.handwritten", card=card)
            yield from puts("slips", serial, remarks=note)
            yield from puts("journal", visit, out_authority=note) if visit else ()
        case e.HoldPlaced(hold) if hold.visit and hold.kind in ASKED_FOR:
            side = "in_from" if hold.theirs else "out_to"
            note = msg(f"cell.{hold.kind}", time=at, place=place_name(hold.line))
            cells: dict[str, Words | None] = {side: station_name(section_of(hold.line)), "out_authority": hold.serial}
            yield from puts("journal", hold.visit, remarks=note, officer=officer, **cells)
        case e.HoldPlaced(hold) if hold.visit and hold.kind != HoldKind.BANKER:
            yield from puts("journal", hold.visit, remarks=msg(f"cell.{hold.kind}", time=at))
        case e.HoldLifted(hold) if hold.visit:
            ended = "banker-back" if hold.kind == HoldKind.BANKER else "hold-ended"
            yield from puts("journal", hold.visit, remarks=msg(f"cell.{ended}", time=at))


def _train(event: e.TrainEvent, state: State, at: datetime) -> Iterator[Put]:
    key = str(event.visit)
    agreed = None if state.phones_down else at  # nobody could be asked

    def put(**cells: Words | int | datetime | None) -> list[Put]:
        return puts("journal", key, **cells)

    match event:
        case e.Placed():
            yield from put(out_train=event.train, out_track=track_name(event.track))
            yield from () if event.visit in state.trains else put(remarks=msg("cell.starts-here"))
            yield from _facts(event.visit, state.facts_of(event.train))
        case e.Released():
            yield from put(remarks=msg("cell.ends-here", time=at))
        case e.Renumbered():
            yield Put("journal", key, "out_train", "", strikes=True)
            yield from put(out_train=event.number)
        case e.Remarked():
            yield from put(remarks=event.text)
        case e.Scheduled():
            yield from put(in_due=event.schedule.due_arrives, out_due=event.schedule.due_departs)
        case e.DelayExplained():
            yield from put(delay_cause=event.reason)
        case e.ConsistNoted():
            yield from _counts(key, "in", event.detached)
            yield from _counts(key, "out", event.attached)
            yield from _figures(key, out_length=f"{event.hc:g}" if event.hc else None, out_weight=event.weight)
        case e.Accepted():
            yield from put(in_train=event.train, in_from=station_name(section_of(event.leg.line)), in_agreed=agreed)
            yield from put(in_authority=_basis(event.leg), remarks=_peculiarity(event.leg))
            yield from _facts(event.visit, state.facts_of(event.train))
        case e.Approaching():
            yield from put(in_left=at)
        case e.RoutedIn():
            yield from put(
                in_track=track_name(event.route.track), remarks=event.route.guide and word(event.route.guide)
            )
        case e.Arrived():
            train = state.trains.get(event.visit)
            if train and train.track != event.track:
                yield Put("journal", key, "in_track", "", strikes=True)
            yield from put(in_track=track_name(event.track) if event.track else None)
            yield Put("journal", key, "in_actual", f"{at:%H:%M}", dates=True)
        case e.Offered():
            yield from put(out_train=event.train, out_to=station_name(section_of(event.leg.line)), out_agreed=agreed)
            yield from put(remarks=_peculiarity(event.leg))
        case e.RoutedOut():
            yield from _leaves_from(key, state, event.track)
            yield from put(remarks=event.guide and word(event.guide))
        case e.Departed():
            yield from _leaves_from(key, state, event.track)
            yield from put(remarks=word("through") if event.passed else None)
            if (
                (train := state.trains.get(event.visit))
                and train.facts.heading
                and not (train.came_by or train.inbound)
            ):
                yield from _counts(key, "out", tally(train.facts.listed))
            yield Put("journal", key, "out_actual", f"{at:%H:%M}", dates=True)
        case e.ReachedNeighbour():
            yield from put(remarks=msg("cell.settled", time=at)) if event.inferred else put(out_reached=at)
        case e.TurnedBack():
            yield from put(remarks=msg("cell.turned-back", time=at))
            if event.new_visit and event.leg:
                origin = msg("cell.from-section", station=station_name(section_of(event.leg.line)))
                back = msg("cell.came-back", train=event.train, time=at)
                yield from puts("journal", event.new_visit, in_train=event.number, in_from=origin, remarks=back)
        case e.Cancelled():
            route = [] if event.outbound else ["in_track"]
            leg = ["out_to", "out_agreed", "out_record_block"] if event.outbound else ["in_agreed", "in_record_block"]
            for column in route + ([] if event.route_only else leg):
                yield Put("journal", key, column, "", strikes=True)
            yield from put(remarks=msg("cell.route-cancelled" if event.route_only else "cell.cancelled", time=at))
        case e.OrderRelayed():
            yield from put(remarks=msg("cell.order-relayed", number=event.number))
        case _:
            # Any other is a remark in the words of `cell.<its tag>`, so a new event needs no line here.
            fields = {name: str(value) for name, value in asdict(event).items()}
            yield from put(remarks=msg(f"cell.{event.__struct_config__.tag}", time=at, **fields))


def _figures(key: str, **cells: str | int | None) -> Iterator[Put]:
    """A figure that is given again replaces the one before."""
    yield from (Put("journal", key, column, "", strikes=True) for column, value in cells.items() if value is not None)
    yield from puts("journal", key, **cells)


def _counts(key: str, side: str, counts: tuple[int, ...]) -> Iterator[Put]:
    return _figures(key, **dict(zip((f"{side}_loaded", f"{side}_empty", f"{side}_idle"), counts, strict=False)))


def _leaves_from(key: str, state: State, track: int | None) -> Iterator[Put]:
    train = state.trains.get(int(key))
    if train and train.stood_from and not train.route_out:  # it has been moved since a track was written here
        yield Put("journal", key, "out_track", "", strikes=True)
    yield from puts("journal", key, out_track=track_name(track) if track else None)


def _basis(leg: Leg) -> Msg | None:
    return msg("cell.ticket-on-record", number=leg.record) if leg.method == Method.TELEPHONE and leg.record else None


def _peculiarity(leg: Leg) -> Msg | None:
    if leg.wrong:
        return word("wrong-line")
    return msg(f"method.{leg.method}") if leg.method in (*WITHOUT_PHONES, Method.CLOSED) else None


def _facts(visit: int, facts: Facts) -> Iterator[Put]:
    yield from puts("journal", visit, out_length=f"{facts.hc:g}" if facts.hc else None, out_weight=facts.weight or None)
    yield from puts("journal", visit, remarks=word(facts.control)) if facts.control else ()
    for flag in facts.flags:
        yield from puts("journal", visit, remarks=word(flag)) if flag != Flag.ELECTRIC else ()


def _record(event: e.RecordNoted, seq: int, at: datetime, officer: str) -> Iterator[Put]:
    purpose = msg(f"cell.record-{event.purpose}")
    yield from puts(
        "records", f"{seq} {event.ours} {event.purpose}", time=stamp(at), number=event.number, purpose=purpose,
        side=msg("cell.ours" if event.ours else "cell.theirs"), train=event.train, place=place_name(event.line),
        officer=officer, seq=seq,
    )  # fmt: skip
    if event.visit and (column := _RECORD_COLUMN.get(event.purpose)):
        side = "out" if event.outbound else "in"
        number = (
            msg("cell.banker-record", number=event.number)
            if event.purpose == RecordPurpose.BANKER
            else str(event.number)
        )
        yield Put("journal", str(event.visit), f"{side}_record_{column}", number)
    elif event.visit:
        yield from puts("journal", event.visit, remarks=msg("cell.other-record", what=purpose, number=event.number))


def slip_label(slip: Slip) -> Msg:
    if slip.kind == SlipKind.ORDER:
        return msg("slip.order-numbered", number=slip.fields["number"])
    return msg("slip.numbered", kind=msg(f"slip.{slip.kind}"), serial=slip.serial)


def _slip_column(slip: Slip) -> str:
    # An order is a remark, except where nothing else is the authority.
    return "remarks" if slip.kind == SlipKind.ORDER and "authority" not in slip.chosen else "out_authority"


def _slip(slip: Slip, at: datetime, officer: str, by_radio: bool) -> list[Put]:
    fields = slip.fields
    return puts(
        "slips", slip.serial, time=stamp(at), kind=msg(f"slip.{slip.kind}"), serial=slip.serial, officer=officer,
        train=fields.get("train"), to=fields.get("to"), number=fields.get("record") or fields.get("number"),
        remarks=msg("cell.by-radio") if by_radio else None,
    )  # fmt: skip
