"""Shunting that fouls routes, goes past the station limit, or follows a train (第300-303条)."""

from datetime import timedelta

from station_tui.commands.station import AcceptShunt, ShuntOut, ShuntStart
from station_tui.messages import Msg, msg, word
from station_tui.railway.station import place_name
from station_tui.railway.time import exact
from station_tui.railway.trains import Direction
from station_tui.rules.case import Case, Dispatch, Passage, Reception
from station_tui.rules.checks.routes import describe_route, far_end, routes_set
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import (
    block_of,
    describe_hold,
    describe_train,
    has_entered,
    is_wrong,
    pick_line,
    shared_line,
    shunt_needs_block,
    works_on,
)
from station_tui.rules.registry import Findings, rule


def _fouling_article(case: Case, move: Passage, end: Direction) -> str | None:
    if move.section.direction == end:
        return "351"
    # A shunt at the far end could run onto the track that a passenger train is entering.
    exposed = isinstance(move, Reception) and far_end(move) not in move.track.traps
    return "301" if exposed and case.is_passenger(move.train) else None


@rule("351 300 301", on=(Reception, Dispatch))
def shunting_stops_first(case: Case, move: Passage) -> Findings:
    """Shunting that fouls a route stops before the route is set."""
    for end in case.state.shunting:
        if article := _fouling_article(case, move, end):
            yield refuse("shunting", article, end=word(end), which=end)


@rule("351 301", on=(Reception, Dispatch))
def shunt_is_back_first(case: Case, move: Passage) -> Findings:
    """A shunt that is out past the station limit comes back through the routes at its end."""
    for hold in case.state.holds:
        if hold.kind in ("shunt", "follow") and not hold.theirs:
            end = case.station.section(hold.line).direction
            if article := _fouling_article(case, move, end):
                yield refuse("shunt-is-out", article, end=word(end), holder=describe_hold(hold))


@rule("300 301", on=(ShuntStart, ShuntOut))
def no_shunting_across_a_route(case: Case, command: ShuntStart | ShuntOut) -> Findings:
    """Shunting does not start while a route that it would foul is set."""
    end = command.end if isinstance(command, ShuntStart) else case.station.section(command.section).direction
    for move in routes_set(case):
        if article := _fouling_article(case, move, end):
            cited = "301" if article == "301" else "300"
            yield refuse("route-in-the-way", cited, end=word(end), holder=describe_route(move))


def _line(case: Case, command: ShuntOut | AcceptShunt) -> str:
    return pick_line(case.state, case.station.section(command.section), command.line, isinstance(command, ShuntOut))


@rule("302 303 374", on=(ShuntOut, AcceptShunt))
def line_is_free_for_shunting(case: Case, command: ShuntOut | AcceptShunt) -> Findings:
    """The section is clear. Under automatic block the first block section will do; a shunt may follow its train."""
    state, section, line = case.state, case.station.section(command.section), _line(case, command)
    ours, place = isinstance(command, ShuntOut), place_name(line)
    article = "303" if command.follow else "302"
    first_block = command.first_block if isinstance(command, ShuntOut) else None
    by_signals = ours and not shunt_needs_block(state, section, line) and block_of(state, section, line) == "automatic"
    holders: list[Msg] = [describe_hold(hold) for hold in state.holds_on(line)]
    for train, leg in state.trains_on(line):
        ahead = (leg is train.outbound) == ours and has_entered(train, leg)
        if ahead and by_signals and not command.follow:
            if first_block != "clear":
                yield refuse("shunt-first-block", train=train.number, section=section.to)
        elif not (ahead and command.follow):
            holders.append(describe_train(train, leg))
    if first_block == "occupied" and not command.follow:
        yield refuse("first-block-occupied")
    yield from (refuse("line-held", article, place=place, holder=holder) for holder in holders)
    if state.order_on("close", line) or works_on(state, line) or shared_line(state, section) not in (None, line):
        yield refuse("shunt-closed", "374", place=place)
    if any(line in held.waiting and held.triggered and not held.order.start for held in state.orders.values()):
        yield refuse("shunt-order-waits", article, place=place)


@rule("302 322", on=(ShuntOut, AcceptShunt))
def shunt_takes_the_block(case: Case, command: ShuntOut | AcceptShunt) -> Findings:
    """On a single line without automatic block, or a wrong line, the shunt needs telephone block and a record."""
    state, section, line = case.state, case.station.section(command.section), _line(case, command)
    if command.follow:
        return
    if isinstance(command, ShuntOut) and not shunt_needs_block(state, section, line):
        if shared_line(state, section):
            yield caution("block-set-for-departure")
        return
    if state.phones_down:
        yield refuse("shunt-without-phones")
    elif block_of(state, section, line) != "telephone":
        yield refuse("shunt-needs-telephone-block", place=place_name(line))
    elif isinstance(command, ShuntOut) and command.record is None:
        yield refuse("shunt-needs-record", section=section.to)


@rule("303", on=(ShuntOut, AcceptShunt))
def following_a_train(case: Case, command: ShuntOut | AcceptShunt) -> Findings:
    """A shunt follows a train only in the right direction, with the dispatcher's leave and the neighbour's record."""
    state, section, line = case.state, case.station.section(command.section), _line(case, command)
    if not command.follow:
        return
    ours = isinstance(command, ShuntOut)
    ahead = [t for t, leg in state.trains_on(line) if (leg is t.outbound) == ours and has_entered(t, leg)]
    bars = {
        "wrong-line": is_wrong(section, line, ours) and not shared_line(state, section),
        "no-train": not ahead,
        "comes-back": any(train.has("returns") or train.has("banker-returns") for train in ahead) and ours,
        "phones": state.phones_down,
        "weather": state.sky != "clear" or bool(state.order_on("bad-weather")),
        "terrain": ours and not section.follow_shunting,
        "emu": isinstance(command, ShuntOut) and command.emu,
    }
    yield from (refuse("no-following", cause=msg(f"cause.follow-{bar}")) for bar, stands in bars.items() if stands)
    if not isinstance(command, ShuntOut):
        return
    if not command.consent or command.record is None:
        yield refuse("follow-needs-leave", section=section.to)
    sent = state.line(line).last_sent
    if sent and case.at < (earliest := sent.at + timedelta(minutes=section.follow_minutes)):
        yield refuse("follow-too-soon", train=sent.train, time=exact(earliest))
    yield caution("follow-limit")
