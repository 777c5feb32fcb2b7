"""What must never be so on the ground. Like the world, it imports nothing from the product."""

from itertools import permutations

AUTHORITIES = {"path-ticket", "green-permit", "red-permit"}


def broken(layout, before, after):
    """The name of an invariant that this move breaks, or None."""
    for index in set(after.in_section) - set(before.in_section):
        if (
            name := _closure(layout, before, index)
            or _papers(layout, before, index)
            or _following(layout, before, index)
        ):
            return name
    return _opposing(layout, after) or _tracks(layout, after)


def _by_signal(layout, train):
    silent_by_signal = layout.lines == 2 and layout.block == "automatic"
    return train.basis == "basic" or (train.basis == "silent" and silent_by_signal)


def _may_move(layout, train):
    """Its driver could start at any moment, or has."""
    has_authority = train.routed and (_by_signal(layout, train) or train.papers & AUTHORITIES)
    return train.place in ("section", "returning") or (train.place == "home" and has_authority)


def _is_rescue(train):
    """It goes in by its order, at sight, toward whatever is there."""
    return train.basis == "closed"


def _opposing(layout, world):
    moving = [i for i, train in enumerate(world.trains) if _may_move(layout, train) and not _is_rescue(train)]
    line = {i: layout.line(train.side) for i, train in enumerate(world.trains)}
    if world.banker_out and any(i and line[i] == line[0] for i in moving):
        return "an authority onto a line that holds a banker"
    order = [*world.in_section, *moving]
    for one, other in permutations(moving, 2):
        comes_back_toward = world.trains[one].place == "returning" and order.index(one) < order.index(other)
        if line[one] == line[other] and (layout.homes[one] != layout.homes[other] or comes_back_toward):
            return "opposing authorities"
    return None


def _tracks(layout, world):
    taken = []
    for train, home in zip(world.trains, layout.homes, strict=True):
        taken += [(home ^ (train.place == "there"), train.track)] * bool(train.track)
        taken += [(home ^ (train.place != "returning"), train.route_in)] * bool(train.route_in)
    return "a route onto an occupied track" if len(set(taken)) < len(taken) else None


def _closure(layout, world, index):
    end, train = world.ends[layout.homes[index]], world.trains[index]
    named = "leave" in end.orders and index == len(world.trains) - 1 and "order" in train.papers
    return "a train into a closed section without its order" if end.under("close", "open") and not named else None


def _papers(layout, world, index):
    end, train = world.ends[layout.homes[index]], world.trains[index]
    if _is_rescue(train):
        return None
    will_do = {"red-permit"} if end.phones_down else set()
    if train.basis == "telephone":
        will_do.add("path-ticket")
    elif layout.block == "automatic" and _by_signal(layout, train) and not end.has_fault("block"):
        will_do.add("green-permit")
    signal_clears = _by_signal(layout, train) and not end.faults
    wrong_line = layout.lines == 2 and train.side != ("down", "up")[layout.homes[index]]
    lacking = not (signal_clears or train.papers & will_do) or (wrong_line and "order" not in train.papers)
    return "a departure without its papers" if lacking else None


def _following(layout, world, index):
    home, train = layout.homes[index], world.trains[index]
    ahead = [i for i in world.in_section if layout.homes[i] == home and world.trains[i].side == train.side]
    if not ahead or _is_rescue(train):
        return None
    if "red-permit" in train.papers:
        return "a following train inside the interval" if world.ends[home].just_sent else None
    right_line = layout.lines == 1 or train.side == ("down", "up")[home]
    spaced = layout.block == "automatic" and right_line and _by_signal(layout, train)
    return None if spaced else "a following train without automatic block"
