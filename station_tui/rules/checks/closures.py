"""Lines and tracks that are closed, under works, damaged or without power."""

from station_tui.commands.station import Stable
from station_tui.commands.trains import Accept, Offer, Place, RouteIn, RouteOut
from station_tui.railway.station import WHOLE_STATION, place_name, track_name, track_place
from station_tui.rules.case import Case, Dispatch, Inbound, Outbound, Passage, Reception, Run
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import allowance, describe_train, works_on
from station_tui.rules.registry import Findings, rule
from station_tui.working.state import State

EVERYWHERE = (Outbound, Inbound, Reception, Dispatch)


def _place(move: Run | Passage) -> str:
    return track_place(move.track.number) if isinstance(move, Passage) else move.leg.line


def _is_let_in(state: State, move: Run | Passage) -> bool:
    if isinstance(move, Passage):
        order = allowance(state, "closed-section", move.train, None, move.track.number)
        return bool(order and order.train and _place(move) in order.places)
    order = allowance(state, "closed-section", move.train, move.leg.line)
    return bool(order and order.train and state.order_on("close", move.leg.line))


@rule("374 379 382", on=EVERYWHERE)
def closed_place(case: Case, move: Run | Passage) -> Findings:
    """Only a train that an order names enters a closed line or track. That order is its authority."""
    state, place = case.state, _place(move)
    closure = state.order_on("close", place)
    if closure and not _is_let_in(state, move):
        article = "382" if case.class_of(move.train) == "works" else "379" if works_on(state, place) else "374"
        yield refuse("closed", article, place=place_name(place), order=closure.number, train=move.train.number)


@rule("382; 374", on=(Outbound, Inbound), steps=(Offer, Accept))
def one_works_train_per_end(case: Case, run: Run) -> Findings:
    """Each end sends one works train into a closed section. Rescue trains are limited only by their orders."""
    if run.leg.method != "closed":
        return
    for train, leg in case.state.trains_on(run.leg.line):
        from_here = leg is train.outbound or leg.returning
        if leg.method == "closed" and from_here == isinstance(run, Outbound):
            if case.class_of(run.train) == "rescue":
                yield caution("second-rescue", "374", train=train.number)
            else:
                yield refuse("one-per-end", holder=describe_train(train, leg))


@rule("379 402", on=EVERYWHERE)
def works_in_progress(case: Case, move: Run | Passage) -> Findings:
    """No train runs over works until they are signed off and any speed limit that they leave has been ordered."""
    state, place = case.state, _place(move)
    if state.order_on("close", place):
        return
    for entry, held in state.works.items():
        if place not in held.works.places:
            continue
        # Works on one item of equipment put that item out of use, not the whole place.
        if held.running and not held.works.equipment:
            yield refuse("works-running", place=place_name(place), entry=entry)
        elif held.ended and held.kmh:
            yield refuse("works-speed", place=place_name(place), entry=entry, kmh=held.kmh)


@rule(None, on=EVERYWHERE)
def first_over_disturbed_ballast(case: Case, move: Run | Passage) -> Findings:
    """The first train over ballast that works have disturbed is not a passenger train (dispatching practice)."""
    if _place(move) in case.state.unrolled and case.is_passenger(move.train):
        yield refuse("unrolled", place=place_name(_place(move)), train=move.train.number)


@rule("403 404", on=EVERYWHERE)
def damaged_place(case: Case, move: Run | Passage) -> Findings:
    """A place entered as out of use takes no train; nor does a damaged line until a speed limit is ordered."""
    state, place = case.state, _place(move)
    if _is_let_in(state, move):
        return
    for entry, fault in state.faults.items():
        item = fault.equipment
        if place not in ((track_place(item.track),) if item.track else item.lines):
            continue
        slowed = any(order.key > fault.seq for order in state.in_force("speed", place))
        if fault.out_of_use:
            yield refuse("out-of-use", "403", place=place_name(place), entry=entry)
        elif item.kind == "permanent-way" and not slowed:
            yield refuse("damaged", "404", place=place_name(place), entry=entry)
        elif fault.restriction and isinstance(move.step, Offer | Accept | RouteIn | RouteOut):
            yield caution("restriction", "403", entry=entry, text=fault.restriction)


@rule("232 355", on=EVERYWHERE)
def live_wires(case: Case, move: Run | Passage) -> Findings:
    """An electric train stays where there are wires and they are live."""
    place = _place(move)
    wired = move.track.electrified if isinstance(move, Passage) else move.section.electrified
    dead = case.state.order_on("power-off", place, WHOLE_STATION) if wired else None
    if not case.is_electric(move.train):
        if dead and isinstance(move.step, Offer | Accept | RouteIn):
            yield caution("power-off", place=place_name(place), train=move.train.number)
    elif not wired:
        article = "355" if isinstance(move, Passage) else None
        yield refuse("no-wires", article, place=place_name(place), train=move.train.number)
    elif dead:
        yield refuse("power-off", place=place_name(place), train=move.train.number, order=dead.number)


@rule("379", on=(Place, Stable))
def nothing_put_on_works(case: Case, command: Place | Stable) -> Findings:
    """Only a works train or vehicle is put on a track that is being worked on."""
    state, place = case.state, track_place(command.track)
    train = state.find(command.train) if isinstance(command, Place) else None
    belongs = isinstance(command, Place) and case.numbers.classify(command.train, case.at.date()) in (
        "works",
        "rail-car",
    )
    for entry in works_on(state, place):
        if not state.works[entry].works.equipment and not belongs and not train:
            yield refuse("works-running", place=place_name(place), entry=entry)
    if state.order_on("close", place):
        yield caution("placed-on-closed", track=track_name(command.track))
