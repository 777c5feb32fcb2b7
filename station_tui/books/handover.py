"""What one officer hands to the next, compiled from the state."""

from collections.abc import Iterator

from station_tui.books.cars import in_words
from station_tui.books.train_journal import slip_label
from station_tui.commands.car_values import CarList, Moves
from station_tui.railway.messages import Msg, Words, msg, word
from station_tui.railway.places import PlaceId, place_name, track_name, track_place
from station_tui.railway.terms import Sky
from station_tui.rules.dangers import danger_brief
from station_tui.rules.numbering import SERIES
from station_tui.working.state import OrderInHand, State, Train
from station_tui.working.things import Equipment


def equipment_name(equipment: Equipment) -> Msg:
    parts: list[Words] = [place_name(line) for line in equipment.lines]
    parts += [place_name(track_place(equipment.track))] if equipment.track else []
    parts += [msg("place.end", end=word(equipment.end))] if equipment.end else []
    return msg("place.equipment", parts=[*parts, word(equipment.kind), *filter(None, [equipment.text])])


def order_brief(held: OrderInHand) -> Msg:
    order = held.order
    parts: list[Words] = [word(order.allowance or order.subject or order.kind), *filter(None, [order.train])]
    limits = "/".join(str(kmh) for kmh in (*order.steps[held.trains :], order.kmh) if kmh)
    parts += [f"{limits}km/h"] if limits else []
    parts += [place_name(place) for place in held.active + held.waiting]
    parts += [msg("board.from", time=order.start)] if order.start else []
    parts += [msg("board.until", time=order.until)] if order.until else []
    parts += [msg("board.waiting")] if held.waiting else []
    return msg("board.order", number=order.number, parts=parts)


def on_its_tracks(train: Train) -> Iterator[tuple[int, Msg]]:
    if train.moving_from:
        yield train.moving_from, msg("board.moving", train=train.label)
    if train.track:
        status = "no-engine" if train.engine_off else "standing" if train.standing else "routed"
        yield train.track, msg(f"board.{status}", train=train.label)


def _train(train: Train) -> Iterator[tuple[str, Words]]:
    if not train.departed:
        for track, status in on_its_tracks(train):
            yield "tracks", msg("cell.pair", first=place_name(track_place(track)), second=status)
    if train.inbound:
        status = msg(
            "board.approaching" if train.entered(train.inbound) else "board.accepted", train=train.inbound_number
        )
        yield "sections", msg("cell.pair", first=place_name(train.inbound.line), second=status)
    if train.outbound:
        status = msg("board.departed" if train.departed else "board.offered", train=train.number)
        yield "sections", msg("cell.pair", first=place_name(train.outbound.line), second=status)


def compile_handover(state: State) -> Iterator[tuple[str, Words]]:
    """Column and text."""
    for train in state.trains.values():
        yield from _train(train)
    for track, vehicles in state.stabled.items():
        cars, secured = vehicles.cars or "?", vehicles.secured or "-"
        yield "tracks", msg("cell.stabled", track=track_name(track), cars=cars, secured=secured)
        if vehicles.listed:
            yield "tracks", msg("cell.from-the-up-end", cars=in_words(CarList(vehicles.listed)))
    for entry, shunt in state.shunts.items():
        moves, key = in_words(Moves(shunt.sheet.hooks)), "cell.plan-paused" if shunt.paused else "cell.plan-running"
        yield "tracks", msg(key, entry=entry, engine=shunt.sheet.engine, moves=moves)
    for hold in state.holds:
        status = msg(f"board.{hold.kind}", train=hold.train or "")
        yield "sections", msg("cell.pair", first=place_name(hold.line), second=status)
    for place in state.unrolled:
        yield "works", msg("cell.pair", first=place_name(place), second=msg("cell.unrolled"))
    yield from (("notices", condition) for condition in conditions(state))
    for paper in state.papers.values():
        yield "papers", msg("cell.pair", first=paper.slip.fields.get("train", ""), second=slip_label(paper.slip))
    yield from (("orders", order_brief(held)) for held in state.orders.values())
    yield from (("orders", msg("mark.unsigned", number=each.letter.number)) for each in state.post.waiting())
    for entry, fault in state.faults.items():
        yield "faults", msg("board.fault", entry=entry, what=equipment_name(fault.equipment))
    yield from (("faults", danger_brief(entry, danger)) for entry, danger in state.dangers.items())
    yield from (("works", works_brief(state, entry)) for entry in state.works)
    for number, skid in state.skids.items():
        yield "skids", msg("cell.skid", number=number, track=track_name(skid.track))
    for name, reading in state.counters.items():
        button, line = name.split()
        yield "counters", msg("cell.reading", place=place_name(PlaceId(line)), button=word(button), reading=reading)
    for name in state.loans:
        kind, _, item = name.partition(" ")
        yield "counters", msg(f"cell.{kind}-out", item=item)
    if state.last_record:
        yield "numbers", msg("cell.last-record", number=state.last_record)
    for letter, kind in {letter: kind for kind, letter in reversed(SERIES.items())}.items():
        if last := state.serials.get(f"slip{letter}"):
            yield "numbers", msg("slip.numbered", kind=msg(f"slip.{kind}"), serial=f"{letter}{last:06d}")


def works_brief(state: State, entry: int) -> Msg:
    held = state.works[entry]
    works = held.works
    where = [equipment_name(works.equipment)] if works.equipment else [place_name(place) for place in works.places]
    status = "running" if held.running else "ended" if held.ended else "requested"
    return msg(f"board.works-{status}", entry=entry, where=where, time=held.until)


def conditions(state: State) -> list[Msg]:
    marks = [msg("board.phones-down")] * state.phones_down + [msg("board.dispatcher-down")] * state.dispatcher_down
    marks += [msg(f"board.{state.control}-control")] if state.control else []
    marks += [word(state.sky)] * (state.sky != Sky.CLEAR)
    return marks + [msg("board.shunting", end=word(end)) for end in state.shunted_ends]
