"""Questions about a line: how it is worked now, and what holds it."""

from station_tui.messages import Msg, msg
from station_tui.railway.station import WHOLE_STATION, Section, Station, side_of, track_place
from station_tui.railway.trains import Direction
from station_tui.rules.equipment import block_is_out
from station_tui.working.state import State, Train
from station_tui.working.things import Hold, Leg, Method, Order, Right

METHOD_ARTICLE = {
    "automatic": "314", "automatic-station": "317", "semi-automatic": "319", "telephone": "321",
    "written": "325", "interval": "326", "closed": "374",
}  # fmt: skip
WITHOUT_PHONES = ("written", "interval")


def shared_line(state: State, section: Section) -> str | None:
    """The one line that both directions use, on a single line or under single-line working."""
    if section.lines == 1:
        return section.to
    return next((line for line in section.line_ids() if state.order_on("single-line", line)), None)


def pick_line(state: State, section: Section, asked: Direction | None, outbound: bool) -> str:
    return section.line(asked) if asked else shared_line(state, section) or section.line(section.travel(outbound))


def is_wrong(section: Section, line: str, outbound: bool) -> bool:
    return section.lines == 2 and side_of(line) != section.travel(outbound)


def is_two_way(state: State, section: Section, leg: Leg) -> bool:
    return leg.wrong or shared_line(state, section) == leg.line


def block_of(state: State, section: Section, line: str) -> Method:
    """The block method in force, leaving aside closures and dead telephones."""
    if state.order_on("telephone-block", line):
        return "telephone"
    if section.block == "automatic-station" and state.order_on("semi-automatic", line):
        return "semi-automatic"
    return section.block


def method_of(state: State, section: Section, line: str) -> Method:
    if state.order_on("close", line):
        return "closed"
    block = block_of(state, section, line)
    if not state.phones_down:
        return block
    if shared_line(state, section) == line:
        return "written"
    return "automatic" if block == "automatic" and not block_is_out(state, section, line) else "interval"


def new_leg(state: State, section: Section, asked: Direction | None, outbound: bool) -> Leg:
    line = pick_line(state, section, asked, outbound)
    return Leg(line, method_of(state, section, line), is_wrong(section, line, outbound))


def needs_own_record(state: State, section: Section, leg: Leg) -> bool:
    """Under telephone block, only right-direction trains after the first can rest on an arrival record (第321条)."""
    return leg.method == "telephone" and (is_two_way(state, section, leg) or state.line(leg.line).basis is None)


def gives_records(state: State, section: Section, leg: Leg) -> bool:
    """Whether the end of this leg is reported with a record number (第322条)."""
    if state.phones_down or leg.method == "closed":
        return False
    return block_of(state, section, leg.line) == "telephone"


def right_to_send(state: State, section: Section, line: str) -> Right:
    """Until a notice says otherwise: the sender of down trains, or of that line's own direction (第325条)."""
    return state.line(line).right or Right(ours=section.direction == (side_of(line) or "down"))


def describe_train(train: Train, leg: Leg) -> Msg:
    """What the train is doing on the line, and the step that frees it."""
    if leg is train.outbound:
        return msg("holder.departed" if train.departed else "holder.offered", train=train.number)
    return msg("holder.approaching" if train.approaching else "holder.accepted", train=train.inbound_number)


def describe_hold(hold: Hold) -> Msg:
    return msg(f"holder.{hold.kind}", train=hold.train or "", section=hold.line.partition(":")[0])


def holders(state: State, line: str) -> list[Msg]:
    trains = [describe_train(train, leg) for train, leg in state.trains_on(line)]
    return trains + [describe_hold(hold) for hold in state.holds_on(line)]


def works_on(state: State, place: str) -> list[int]:
    return [entry for entry, held in state.works.items() if held.running and place in held.works.places]


def night_works(state: State, station: Station) -> list[int]:
    """Those that began outside the hours of service and are not signed off."""
    running = {entry: held.started for entry, held in state.works.items() if held.running}
    return [entry for entry, started in running.items() if started and not station.is_in_service(started.time())]


def allowance(state: State, what: str, train: Train | None, line: str | None, track: int | None = None) -> Order | None:
    """An `allow` order in force that covers this train and place. Without a line, any section will do."""
    for order in state.in_force("allow"):
        if order.allowance != what or (order.train and not (train and train.answers_to(order.train))):
            continue
        places = state.orders[order.key].active
        lines = [place for place in places if place != WHOLE_STATION and not place.startswith("#")]
        tracks = [place for place in places if place.startswith("#")]
        if (not lines or line is None or line in lines) and (not tracks or not track or track_place(track) in tracks):
            return order
    return None


def shunt_needs_block(state: State, section: Section, line: str) -> bool:
    """Whether shunting past the station limit takes the line like a train (第302条)."""
    if is_wrong(section, line, outbound=True):
        return True
    return shared_line(state, section) == line and block_of(state, section, line) != "automatic"


def has_entered(train: Train, leg: Leg) -> bool:
    return bool(train.departed if leg is train.outbound else train.approaching)
