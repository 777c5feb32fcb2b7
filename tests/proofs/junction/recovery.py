"""No dead ends: with every trouble over, true entries bring the desk back to where it takes any train."""

from proofs.junction.shift import Finding, layout_of
from proofs.junction.threads import BY


def _tidying(shift):
    state, layout = shift.state, layout_of(shift.station)
    yield from ["phones up"] * state.phones_down + ["weather clear"] * (state.sky != "clear")
    yield from [f"control local reason=故障 chief {BY}"] * (shift.case().control == "central")
    yield from (f"decline-order {each.letter.number} reason=误" for each in state.post.waiting())
    yield from (f"repaired {entry} by=甲" for entry in state.faults)
    yield from (f"all-clear {entry} by=甲" for entry in state.dangers)
    yield from (f"works-end {entry} by=甲 rolled" for entry, works in state.works.items() if not works.ended)
    yield from (f"skid-off {number}" for number in state.skids)
    yield from (f"shunt-done {entry} done=0 anyway=实" for entry in state.shunts)
    yield from (f"clear track={track}" for track in state.stabled)
    yield from (f"shunt-stop end={end}" for end in state.shunting)
    for hold in state.holds:
        code, _, side = hold.line.partition(":")
        where, heard = f"section={code}" + f" line={side}" * bool(side), " record=9" * hold.theirs
        yield {
            "banker": f"banker-back {hold.train}{heard}",
            "shunt": f"shunt-back {where}{heard}",
            "follow": f"shunt-back {where}{heard}",
            "light-vehicle": f"vehicle-off {where}",
            "remainder": f"clear {where}",
        }.get(hold.kind, f"resumed {hold.train}")
    for train in state.trains.values():
        number = train.number
        yield from (f"{verb} {number}" for verb in ("withdraw", "cancel", "release"))
        yield f"reached {number} record=8 anyway=实"
        if train.inbound:
            yield from (f"route-in {number} track={track} by=calling-on consent" for track in layout.tracks)
            # It has really come, although the desk would not have routed it.
            yield f"arrive {number} anyway=实" if train.route_in else f"arrive {number} track=1 anyway=实"
    for held in state.orders.values():
        if held.order.kind in ("close", "single-line", "telephone-block", "power-off") and held.active:
            code, _, side = held.active[0].partition(":")
            where = f"track={code[1:]}" if code[0] == "#" else f"section={code}" + f" line={side}" * bool(side)
            ending = {"close": "open", "single-line": "double-line", "power-off": "power-on"}
            yield f"order 98 {ending.get(held.order.kind, 'basic-block')} {where} {BY}"
        elif held.waiting and not held.triggered:
            yield f"order 99 revoke of={held.order.number} {BY}"


def recover(start):
    shift, tried = start.later(30), set()
    while fresh := [line for line in _tidying(shift) if (line, shift.seq) not in tried]:
        for line in fresh:
            tried.add((line, shift.seq))
            waits = line.startswith("order") and (shift.state.trains or shift.state.holds)
            if not waits and (after := shift.take(line, judged=False)):
                shift = after
                break
        if shift.seq > start.seq + 200:
            break
    # Goods trains, since one has to go first over a line that was worked on.
    for number in (21901, 21902):
        shift = shift.take(f"train {number} class=freight", judged=False)
    for code, section in layout_of(shift.station).sections.items():
        heard = " record=7" * (section["block"] == "telephone")
        placed = shift.take("place 21901 track=3", judged=False)
        if (
            not placed
            or placed.refusals(f"offer 21901 to={code} consent{heard}")
            or shift.refusals(f"accept 21902 from={code}")
        ):
            raise Finding("a dead end", shift.story(f"# toward {code}; tidying began after {start.line}"))
