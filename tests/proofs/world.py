"""A section, its two ends and its trains, as they are on the ground. It imports nothing from the product.

A move is a line that an officer could truthfully enter now, or something that happens by itself. Every permission is
tried at every moment: only the desk stands in its way. If the desk accepts a line, its effect takes place.
"""

from functools import partial

from msgspec import Struct
from msgspec.structs import replace

CODES = ("A", "B")  # A sends the down trains
SIDES = ("down", "up")
TRACKS = (1, 2)
WAIT_MINUTES = 20  # longer than any waiting time of the rules
_TIMED = {"phones", "phones-twice", "exit"}  # the troubles in which a rule looks at the clock
SOUND, BROKEN, MENDED = range(3)


class Layout(Struct, frozen=True):
    block: str
    lines: int
    homes: tuple[int, ...]  # the end at which each train starts
    troubles: frozenset[str] = frozenset()  # block, exit, phones, phones-twice, closure, wrong-line, return, banker

    def number(self, index):
        return str(21001 + 2 * index + self.homes[index])

    def line(self, side):
        return side if self.lines == 2 else "single"


class Train(Struct, frozen=True):
    track: int | None
    place: str = "home"  # then section, perhaps returning, and there or back; at last gone
    agreed: tuple[str, bool] | None = None  # what the far end has said yes to: the side, and whether with a record
    side: str | None = None  # once offered
    basis: str | None = None  # basic, telephone, silent or closed
    routed: bool = False
    papers: frozenset[str] = frozenset()
    gives_right: bool = False  # its notice lets the far end send
    route_in: int | None = None
    record: bool = False  # its arrival was given a number
    reported: bool = False
    came_back: bool = False


class End(Struct, frozen=True):
    """What that officer has reported."""

    phones_down: bool = False
    faults: tuple[tuple[str, int], ...] = ()  # kind and entry
    signed_off: frozenset[str] = frozenset()
    orders: frozenset[str] = frozenset()
    just_sent: bool = False  # a train has left since the last wait
    notices: frozenset[str] = frozenset()  # in hand and not yet entered: the train to wait for, or ""

    def has_fault(self, kind):
        return any(kind == reported for reported, _ in self.faults)

    def under(self, order, until):
        return order in self.orders and until not in self.orders


class World(Struct, frozen=True):
    trains: tuple[Train, ...]
    ends: tuple[End, End] = (End(), End())
    in_section: tuple[int, ...] = ()  # in the order of entering
    phones_work: bool = True
    outages: int = 0
    block: int = SOUND
    exit_signal: int = SOUND  # at the first train's home
    banker_out: bool = False
    lone_notices: int = 0

    def with_train(self, index, **changes):
        trains = list(self.trains)
        trains[index] = replace(trains[index], **changes)
        return replace(self, trains=tuple(trains))

    def with_end(self, end, **changes):
        ends = list(self.ends)
        ends[end] = replace(ends[end], **changes)
        return replace(self, ends=tuple(ends))

    @property
    def can_talk(self):
        return self.phones_work and not self.ends[0].phones_down and not self.ends[1].phones_down


class Reply(Struct, frozen=True):
    record: bool
    slips: frozenset[str]
    entry: int | None


def start(layout):
    """The world, and the lines with which each desk begins."""
    lines, trains = (["duty 值班甲"], ["duty 值班乙"]), []
    for index, home in enumerate(layout.homes):
        trains.append(Train(TRACKS[layout.homes[:index].count(home)]))
        lines[home].append(f"place {layout.number(index)} track={trains[-1].track}")
    if "banker" in layout.troubles:
        number = layout.number(0)
        lines[layout.homes[0]].extend(
            [f"train {number} banker-returns", f"order 9 allow for=banker-returns train={number} by=甲"]
        )
    return World(tuple(trains)), lines


def insisting(line):
    """A train that has really moved is recorded even if the desk objects. None for any other line."""
    return f"{line} anyway=true" if line.split()[0] in ("coming", "arrive", "reached") else None


def moves(layout, world):
    """The end, the line and the effect; or None, a name and the world afterwards."""
    yield from _by_itself(layout, world)
    for end in (0, 1):
        yield from _reports(layout, world, end)
        yield from _orders(layout, world, end)
    for index in range(len(world.trains)):
        yield from _at_home(layout, world, index)
        yield from _at_the_far_end(layout, world, index)


def _unchanged(world, reply):
    return world


def _by_itself(layout, world):
    troubles = layout.troubles
    if world.ends[0].just_sent or world.ends[1].just_sent:
        yield None, "wait", world.with_end(0, just_sent=False).with_end(1, just_sent=False)
    if not world.phones_work:
        yield None, "the telephones come back", replace(world, phones_work=True)
    elif world.outages < ("phones" in troubles) + 2 * ("phones-twice" in troubles):
        yield None, "the telephones fail", replace(world, phones_work=False, outages=world.outages + 1)
    if "block" in troubles and world.block < MENDED:
        yield None, "the block fails, or is mended", replace(world, block=world.block + 1)
    if "exit" in troubles and world.exit_signal < MENDED:
        yield None, "the exit signal fails, or is mended", replace(world, exit_signal=world.exit_signal + 1)


def _reports(layout, world, end):
    mine, other = world.ends[end], CODES[1 - end]
    if mine.phones_down == world.phones_work:
        down = not world.phones_work
        yield (
            end,
            f"phones {'down' if down else 'up'}",
            lambda w, _: w.with_end(end, phones_down=down, notices=mine.notices if down else frozenset()),
        )
    conditions = {"block": world.block, "exit-signal": world.exit_signal if end == layout.homes[0] else SOUND}
    for kind, condition in conditions.items():
        if condition == BROKEN and not mine.has_fault(kind):
            yield end, f"fault {kind} section={other}", partial(_fault_entered, end, kind)
    for kind, entry in mine.faults:
        if conditions[kind] == MENDED:
            left = tuple(fault for fault in mine.faults if fault[0] != kind)
            yield end, f"repaired {entry} by=甲", lambda w, _, left=left: w.with_end(end, faults=left)
    for awaited in mine.notices:
        line = f"notice from={other}" + f" after={awaited}" * bool(awaited)
        yield end, line, lambda w, _, rest=mine.notices - {awaited}: w.with_end(end, notices=rest)
    if mine.phones_down and not world.lone_notices:
        yield end, f"send-notice to={other}", partial(_notice_sent, layout, end)
    if "banker" in layout.troubles and world.trains[0].place != "home":
        if world.banker_out and end == layout.homes[0]:
            yield end, f"banker-back {layout.number(0)}", lambda w, _: replace(w, banker_out=False)
        elif not world.banker_out and world.can_talk and end != layout.homes[0]:
            yield end, f"banker-back {layout.number(0)} record=7", _unchanged


def _fault_entered(end, kind, world, reply):
    return world.with_end(end, faults=(*world.ends[end].faults, (kind, reply.entry)))


def _notice_sent(layout, end, world, reply):
    """It goes by hand, and says which train is still to be waited for."""
    ours = [index for index in world.in_section if layout.homes[index] == end]
    notices = world.ends[1 - end].notices | {layout.number(ours[-1]) if ours else ""}
    return replace(world, lone_notices=1).with_end(1 - end, notices=notices)


def _orders(layout, world, end):
    """Each end hears of each order in its own time, or never."""
    mine, other, troubles = world.ends[end], CODES[1 - end], layout.troubles
    if mine.phones_down or not world.phones_work:
        return
    heard, last = mine.orders, layout.number(len(layout.homes) - 1)
    issued = heard | world.ends[1 - end].orders
    due = {}
    if troubles & {"block", "exit", "banker", "wrong-line"}:
        due["telephone-block"] = f"order 1 telephone-block section={other}"
    if "telephone-block" in heard and (world.block != BROKEN or "basic-block" in issued):
        due["basic-block"] = f"order 2 basic-block section={other}"
    if "wrong-line" in troubles:
        due["wrong-line"] = f"order 3 allow for=wrong-line train={layout.number(0)}"
    if "closure" in troubles:
        due["close"] = f"order 4 close section={other}"
        # The dispatcher lets a train in once both ends have the closure, and reopens once that train is done with.
        if all("close" in each.orders for each in world.ends) and "open" not in issued:
            due["leave"] = f"order 5 allow for=closed-section train={last} section={other}"
        done = "leave" not in issued or world.trains[-1].place in ("there", "back", "gone")
        if "close" in heard and ("open" in issued or (done and not world.in_section)):
            due["open"] = f"order 6 open section={other}"
    for name in due.keys() - heard:
        yield end, f"{due[name]} by=调度甲", lambda w, _, name=name: w.with_end(end, orders=heard | {name})


def _sides(layout, index):
    own = SIDES[layout.homes[index]]
    return (own, SIDES[1 - layout.homes[index]]) if "wrong-line" in layout.troubles and not index else (own,)


def _on(layout, side):
    return f" line={side}" * (layout.lines == 2)


def _at_home(layout, world, index):
    train, home, number = world.trains[index], layout.homes[index], layout.number(index)
    mine, change = world.ends[home], partial(_changed, index)
    if train.place == "home":
        yield from _offers(layout, world, index)
        yield home, f"route-out {number}", partial(change, {"routed": True})
        yield from _issues(layout, world, index)
        yield home, f"withdraw {number}", partial(change, {"papers": frozenset(), "gives_right": False})
        yield home, f"cancel {number} route", partial(change, {"routed": False})
        yield home, f"cancel {number}", partial(change, {"agreed": None, "side": None, "basis": None, "routed": False})
        if len(layout.homes) > 2 or "closure" in layout.troubles:  # or no track could ever be wanted
            yield home, f"release {number}", partial(change, {"place": "gone", "track": None})
        # No driver starts against a dark signal with empty hands. Once it is reported, the desk must stop him.
        dark = (world.block == BROKEN and not mine.has_fault("block")) or (
            world.exit_signal == BROKEN and home == layout.homes[0] and not mine.has_fault("exit-signal")
        )
        if not dark or train.papers - {"order", "red-notice"}:
            yield home, f"depart {number}", partial(_departed, layout, index)
    elif train.place == "section" and "return" in layout.troubles and not index:
        yield home, f"return {number}", partial(change, {"place": "returning", "came_back": True, "route_in": None})
    elif train.place == "returning":
        yield from _receiving(layout, world, index, home)
    elif train.place == "back":
        yield home, f"release {number}", partial(change, {"place": "gone", "track": None})
    if train.place in ("there", "gone") and train.side and not train.came_back and world.can_talk:
        yield home, f"reached {number}" + " record=7" * train.record, _unchanged


def _changed(index, changes, world, reply):
    return world.with_train(index, **changes)


def _offers(layout, world, index):
    train, home = world.trains[index], layout.homes[index]
    mine = world.ends[home]
    basis = "telephone" if mine.under("telephone-block", "basic-block") else "basic"
    basis = "closed" if mine.under("close", "open") else "silent" if mine.phones_down else basis
    for side in _sides(layout, index):
        agreed = train.agreed if train.agreed and train.agreed[0] == side and world.can_talk else None
        if agreed or basis in ("closed", "silent"):
            line = f"offer {layout.number(index)} to={CODES[1 - home]}{_on(layout, side)} consent"
            line += " record=7" * bool(agreed and agreed[1])
            yield home, line, partial(_changed, index, {"side": side, "basis": basis})


def _issues(layout, world, index):
    home, number = layout.homes[index], layout.number(index)
    mine = world.ends[home]
    grounds = [""]
    if mine.has_fault("exit-signal") and layout.block == "automatic":
        none_coming = world.can_talk and all(layout.homes[other] == home for other in world.in_section)
        first_block_clear = not mine.just_sent or not world.in_section
        grounds = [
            a + b
            for a in ["", " first-block=clear"][: 1 + first_block_clear]
            for b in ["", " record=7"][: 1 + none_coming]
        ]
    nexts = [""]
    if mine.phones_down and layout.lines == 1:
        others = [layout.number(i) for i, end in enumerate(layout.homes) if end == home and i != index]
        nexts += [" next=theirs", *(f" next={other}@19:59" for other in others)]
    for ground in grounds:
        for following in nexts:
            yield home, f"issue {number}{ground}{following}", partial(_issued, index, following)


def _issued(index, following, world, reply):
    train = world.trains[index]
    noticed = reply.slips & {"red-permit", "red-notice"}
    gives_right = following == " next=theirs" if noticed else train.gives_right
    return world.with_train(index, papers=train.papers | reply.slips, gives_right=gives_right)


def _departed(layout, index, world, reply):
    world = replace(
        world,
        in_section=(*world.in_section, index),
        banker_out=world.banker_out or ("banker" in layout.troubles and not index),
    )
    return world.with_train(index, place="section", track=None, agreed=None).with_end(
        layout.homes[index], just_sent=bool(layout.troubles & _TIMED)
    )


def _at_the_far_end(layout, world, index):
    train, home, number = world.trains[index], layout.homes[index], layout.number(index)
    far, here = 1 - home, world.ends[1 - home]
    if train.place in ("home", "section"):
        for side in _sides(layout, index) if train.place == "home" else (train.side,):
            line = f"accept {number} from={CODES[home]}{_on(layout, side)}" + " banker" * (
                "banker" in layout.troubles and not index
            )
            if world.can_talk and train.place == "home":
                yield far, line, lambda w, reply, side=side: w.with_train(index, agreed=(side, reply.record))
            elif world.can_talk or here.phones_down:
                yield far, line, _unchanged
    # A block is cancelled by both ends together, and only for a train that has not been sent on it.
    unsent = train.side is None or train.place == "back" or (train.came_back and train.place == "gone")
    if unsent and world.can_talk:
        yield far, f"cancel {number} from={CODES[home]}", partial(_changed, index, {"agreed": None, "route_in": None})
    if train.came_back and train.place != "returning" and world.can_talk:
        yield far, f"return {number} record=7", partial(_changed, index, {"route_in": None})
    ahead = world.in_section[: world.in_section.index(index)] if train.place == "section" else ()
    in_turn = all(
        world.trains[i].reported for i in ahead if layout.homes[i] == home and world.trains[i].side == train.side
    )
    if train.place == "section" and world.can_talk and in_turn:
        line = f"coming {number} from={CODES[home]}{_on(layout, train.side)}"
        yield far, line, partial(_changed, index, {"reported": True})
    if train.place in ("home", "section"):
        yield from _receiving(layout, world, index, far)
    elif train.place == "there" and len(layout.homes) > 2:
        yield far, f"release {number}", partial(_changed, index, {"place": "gone", "track": None})


def _receiving(layout, world, index, end):
    train, number = world.trains[index], layout.number(index)
    by_hand = " by=hand" * bool(layout.troubles & {"wrong-line"})
    for track in TRACKS:
        yield end, f"route-in {number} track={track}{by_hand}", partial(_changed, index, {"route_in": track})
    if train.route_in:
        yield end, f"cancel {number} route from={CODES[1 - end]}", partial(_changed, index, {"route_in": None})
    if train.place == "home" or not train.route_in:
        return
    same_way = [
        i for i in world.in_section if layout.homes[i] == layout.homes[index] and world.trains[i].side == train.side
    ]
    if index == same_way[-1 if train.place == "returning" else 0]:
        yield end, f"arrive {number}", partial(_arrived, layout, index, end)


def _arrived(layout, index, end, world, reply):
    train = world.trains[index]
    world = replace(world, in_section=tuple(other for other in world.in_section if other != index))
    if train.gives_right and train.place == "section":
        world = world.with_end(end, notices=world.ends[end].notices | {layout.number(index)})
    place = "back" if train.place == "returning" else "there"
    nothing = {
        "papers": frozenset(),
        "gives_right": False,
        "routed": False,
        "basis": None,
        "route_in": None,
        "reported": False,
    }
    return world.with_train(index, place=place, track=train.route_in, record=reply.record, **nothing)
