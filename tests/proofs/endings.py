"""Holds the desk to the gate's first table: a protection goes only by what the table says ends it."""

from msgspec.structs import replace

from station_tui.railway.places import AtEnd, OnLine, OnTrack
from station_tui.rules.gate import protections_at
from station_tui.rules.gate.endings import ENDINGS, Unasked
from station_tui.rules.settling import settle
from station_tui.working.events import OrderApplied, OrderEnded, OrderReceived


def _cause(protection):
    """What tells it from another of its kind at that place."""
    train = getattr(getattr(protection, "route", protection), "train", None)
    causes = [train and train.visit, getattr(protection, "entry", None), getattr(protection, "number", None)]
    causes += [protection.hold.visit] if hasattr(protection, "hold") else []
    return *causes, protection.held.order.key if hasattr(protection, "held") else None


def protections(case):
    station, case = case.station, settle(case, [])[0]
    places = [OnLine(line) for section in station.sections for line in section.line_ids()]
    places += [*(OnTrack(track.number) for track in station.tracks), AtEnd("up"), AtEnd("down")]
    return {(type(each), place, _cause(each)) for place in places for each in protections_at(case, place)}


def ended_otherwise(before, command, events, after):
    """The kinds that this command ended although it may not. `before` and `after` are cases at its time."""
    orders = {key: held.order for key, held in before.state.orders.items()}
    orders |= {event.order.key: event.order for event in events if isinstance(event, OrderReceived)}
    applied = {orders[event.key].kind for event in events if isinstance(event, OrderApplied)}
    done = {type(command), *applied, *([Unasked.TAKING_EFFECT] if applied else [])}
    done |= {Unasked.WITH_ITS_ORDER} if any(isinstance(event, OrderEnded) for event in events) else set()
    gone = protections(before) - protections(replace(after, at=before.at))
    return sorted({kind.__name__ for kind, *_ in gone if done.isdisjoint(ENDINGS[kind].by)})
