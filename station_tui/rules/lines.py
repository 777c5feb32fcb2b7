"""Questions about a line: how it is worked now, and who is on it."""

from datetime import datetime, timedelta

from station_tui.railway.articles import Article
from station_tui.railway.messages import Msg, msg
from station_tui.railway.places import LineId, PlaceId, section_of, side_of
from station_tui.railway.station import Section
from station_tui.railway.terms import WITHOUT_PHONES, Method, OrderKind, Sky
from station_tui.railway.trains import Direction
from station_tui.rules.equipment import block_is_out, failed_block_signals
from station_tui.working.state import State, Train
from station_tui.working.things import Hold, Leg, Right

METHOD_ARTICLE: dict[Method, Article] = {
    Method.AUTOMATIC: 314, Method.AUTOMATIC_STATION: 317, Method.SEMI_AUTOMATIC: 319, Method.TELEPHONE: 321,
    Method.WRITTEN: 325, Method.INTERVAL: 326, Method.CLOSED: 374,
}  # fmt: skip


def shared_line(state: State, section: Section) -> LineId | None:
    """The one line that both directions use, on a single line or under single-line working."""
    lines = section.line_ids()
    return next((line for line in lines if len(lines) == 1 or state.order_on(OrderKind.SINGLE_LINE, line)), None)


def pick_line(state: State, section: Section, asked: Direction | None, outbound: bool) -> LineId:
    return section.line(asked) if asked else shared_line(state, section) or section.line(section.travel(outbound))


def is_wrong(section: Section, line: LineId, outbound: bool) -> bool:
    return section.lines == 2 and side_of(line) != section.travel(outbound)


def is_two_way(state: State, section: Section, leg: Leg) -> bool:
    return leg.wrong or shared_line(state, section) == leg.line


def block_of(state: State, section: Section, line: LineId) -> Method:
    """The block method in force, leaving aside closures and dead telephones."""
    if state.order_on(OrderKind.TELEPHONE_BLOCK, line):
        return Method.TELEPHONE
    block = Method(section.block)
    if block == Method.AUTOMATIC_STATION and state.order_on(OrderKind.SEMI_AUTOMATIC, line):
        return Method.SEMI_AUTOMATIC
    return block


def method_of(state: State, section: Section, line: LineId) -> Method:
    if state.order_on(OrderKind.CLOSE, line):
        return Method.CLOSED
    block = block_of(state, section, line)
    if not state.phones_down:
        return block
    if shared_line(state, section) == line:
        return Method.WRITTEN
    return block if block == Method.AUTOMATIC and not block_is_out(state, section, line) else Method.INTERVAL


def signals_space_trains(state: State, section: Section, line: LineId) -> bool:
    """Automatic block is in force and whole, so that a line holds more than one train (第314, 316条)."""
    sound = not block_is_out(state, section, line) and not failed_block_signals(state, section, line)
    return sound and method_of(state, section, line) == Method.AUTOMATIC


def new_leg(state: State, section: Section, asked: Direction | None, outbound: bool) -> Leg:
    line = pick_line(state, section, asked, outbound)
    return Leg(line, method_of(state, section, line), is_wrong(section, line, outbound))


def needs_own_record(state: State, section: Section, leg: Leg) -> bool:
    """Under telephone block, only right-direction trains after the first can rest on an arrival record (第321条)."""
    return leg.method == Method.TELEPHONE and (is_two_way(state, section, leg) or state.line(leg.line).basis is None)


def gives_records(state: State, section: Section, line: LineId) -> bool:
    """Whether what leaves this line is reported with a record number (第322条)."""
    return not state.phones_down and block_of(state, section, line) == Method.TELEPHONE


def right_by_direction(section: Section, line: LineId) -> Right:
    """The sender of down trains has it, or of that line's own direction (第325条)."""
    return Right(ours=section.direction == (side_of(line) or "down"))


def right_to_send(state: State, section: Section, line: LineId) -> Right:
    return state.line(line).right or right_by_direction(section, line)


def trains_gone(state: State, line: LineId) -> list[Train]:
    """Ours that are not reported in, in the order in which they really left."""
    gone = [(entered, t) for t, leg in state.trains_on(line) if leg is t.outbound and (entered := t.entered(leg))]
    return [train for _, train in sorted(gone, key=lambda pair: pair[0])]


def following_interval(section: Section) -> timedelta:
    """With all telephones down (第327条)."""
    return timedelta(minutes=max(section.running_minutes + 3, 13))


def interval_ends(state: State, section: Section, name: LineId) -> datetime | None:
    """When the next train may follow, if the time interval governs this line."""
    if method_of(state, section, name) not in WITHOUT_PHONES:
        return None
    line = state.line(name)
    left = [train.departed for train in trains_gone(state, name) if train.departed]
    if line.last_sent and line.last_sent.without_phones:
        left.append(line.last_sent.at)
    # A train that has since come the other way had the line to itself.
    if not left or (line.last_came and line.last_came > max(left)):
        return None
    return max(left) + following_interval(section)


def is_hard_to_see(state: State) -> bool:
    return state.sky != Sky.CLEAR or bool(state.order_on(OrderKind.BAD_WEATHER))


def describe_train(train: Train, leg: Leg) -> Msg:
    """What the train is doing on the line, and the step that frees it."""
    if leg is train.outbound:
        return msg("holder.departed" if train.departed else "holder.offered", train=train.number)
    return msg("holder.approaching" if train.entered(leg) else "holder.accepted", train=train.inbound_number)


def describe_hold(hold: Hold) -> Msg:
    return msg(f"holder.{hold.kind}", train=hold.train or "", section=section_of(hold.line))


def holders(state: State, place: PlaceId) -> list[Msg]:
    trains = [describe_train(train, leg) for train, leg in state.trains_on(LineId(place))]
    return trains + [describe_hold(hold) for hold in state.holds_on(LineId(place))]


def works_on(state: State, place: PlaceId) -> list[int]:
    return [entry for entry, held in state.works.items() if held.running and place in held.works.places]


def shunt_needs_block(state: State, section: Section, line: LineId) -> bool:
    """Whether shunting past the station limit takes the line like a train (第302条)."""
    if shared_line(state, section) != line:
        return is_wrong(section, line, outbound=True)
    automatic = block_of(state, section, line) == Method.AUTOMATIC and not block_is_out(state, section, line)
    return not automatic or (section.lines == 2 and not section.reversible)
