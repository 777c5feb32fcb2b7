"""One phrase that orders something, with all that was set before it, as effects with the keys of the `order` verb."""

import re
from collections.abc import Iterator
from datetime import date, datetime

from msgspec import Struct

from station_tui.orders import slots
from station_tui.orders.phrases import Found, Phrase
from station_tui.orders.places import Places, Where, track_in
from station_tui.railway.station import Station

Effect = dict[str, str]
DAY_PLAN = ("train-cancelled", "train-added", "train-renumbered", "track-changed")
MOST_EFFECTS = 200
_RESTRICTING = ("close", "speed", "power-off", "bad-weather", "other pantographs-down", "other caution")
_LIFTING = ("open", "basic-block", "double-line", "power-on", "normal-weather", "revoke")
_ALSO_OF_TRACKS = (
    "close",
    "open",
    "speed",
    "power-off",
    "power-on",
    "works",
    "revoke",
    "pantographs-down",
    "roof-access",
)
_BY_A_STATION = ("fault-reset", "direction-reset", "shunt-out")
_FOR_NO_TRAIN = ("works", *_BY_A_STATION)
_AT_THE_STATION = (
    "head-past-signal",
    "non-receiving-track",
    "pass-home-signal",
    "pass-route-signal",
    "engine-shunts",
    "detrain",
)
# These may do without a place, and never borrow one from the sentence before.
_ANYWHERE = (
    *_AT_THE_STATION, "overlength", "out-of-gauge", "engine-with-cars", "diversion", "mode-change", "enter-section",
    "revoke", "doors-open", "no-tail-device", "single-pipe",
)  # fmt: skip


class Unreadable(Exception):
    """The words were known, but do not say enough, or say something that no order here can hold."""


class Setting(Struct):
    places: Places | None = None
    mentioned: Places | None = None  # in a reason, which stands in where the sentence names no other
    is_placed: bool = False  # since the last effect
    is_here: bool | None = None  # of the station that was named alone
    subjects: tuple[tuple[str, tuple[date, ...]], ...] = ()  # trains, each with its days
    is_spent: bool = False  # an effect has taken them up, so the next train begins a new list
    has_caused: bool = False  # a reason follows them
    back: str | None = None
    dates: tuple[date, ...] = ()
    start: datetime | None = None
    until: datetime | None = None
    after: str | None = None
    call: str = ""
    granted: bool = False
    chief: bool = False
    earlier: "Setting | None" = None  # as the sentence before left it


def only_restricts(phrase: Phrase) -> bool:
    return phrase.gives in _RESTRICTING


def effects_of(found: Found, setting: Setting, station: Station, made: list[Effect], today: date) -> list[Effect]:
    """`made` are those of the sentence so far. They come back with the new ones."""
    kind = found.phrase.gives.split()[0]
    new = list((_of_the_plan if kind in DAY_PLAN else _of_the_working)(found, setting, station, today))
    if not new or len(new) > MOST_EFFECTS:
        raise Unreadable
    made = [dict(effect) for effect in made]
    for effect in ({key: value for key, value in each.items() if value} for each in new):
        if not (kind == "speed" and _joins_steps(effect, found, made)):
            made.append(effect)
    return made


def _joins_steps(effect: Effect, found: Found, made: list[Effect]) -> bool:
    """第1列…，第2列…，其后… are one order."""
    reach = {key: value for key, value in effect.items() if key != "kmh"}
    begun = next((e for e in made if "steps" in e and "kmh" not in e and e.items() >= reach.items()), None)
    if "nth" in found.values:
        steps = begun["steps"].split(",") if begun else []
        if slots.figure(found.values["nth"]) != len(steps) + 1:
            raise Unreadable
        (begun or effect)["steps"] = ",".join([*steps, effect.pop("kmh")])
    elif begun:
        begun["kmh"] = effect["kmh"]
    return begun is not None


def _stamp(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%d %H:%M}" if moment else ""


def _where(what: str, found: Found, setting: Setting, station: Station, has_trains: bool) -> list[Where]:
    earlier = setting.earlier.places if setting.earlier else None
    own = track_in(found.values["track"], station) if "track" in found.values else None
    if what in _AT_THE_STATION or own:
        tracks = [where for where in setting.places.ours if where.track] if setting.places else []
        is_elsewhere = setting.is_here is False or (setting.places and not setting.places.ours)
        return [] if is_elsewhere else [Where(track=own)] if own else tracks or [Where()]
    is_free = what in _ANYWHERE or (what == "speed" and has_trains and not (setting.back and earlier))
    places = setting.places or (None if what == "revoke" else setting.mentioned) or (None if is_free else earlier)
    if places is None:
        return [Where()] if is_free and (setting.is_here is not False or what == "speed") else []
    # A track that the order cannot hold must not leave it standing for the whole station.
    return [where for where in places.ours if where.section or what in _ALSO_OF_TRACKS]


def _of_the_working(found: Found, setting: Setting, station: Station, today: date) -> Iterator[Effect]:
    (kind, *more), values = found.phrase.gives.split(), found.values
    what, trains = more[0] if more else kind, [train for train, _ in setting.subjects]
    if kind == "allow" and not (setting.granted or found.phrase.unasked):
        raise Unreadable
    if kind == "allow" and not trains and what not in (*_FOR_NO_TRAIN, "wrong-line"):
        raise Unreadable
    if what in _BY_A_STATION and setting.is_here is False:
        raise Unreadable
    # An order is ended whole, at once or at a time, and not for a while or for one train.
    if kind in _LIFTING and (setting.until or (trains and not setting.is_spent and not setting.has_caused)):
        raise Unreadable
    if setting.dates and not setting.start:
        raise Unreadable
    has_trains = kind in ("speed", "other") or (kind == "allow" and what not in _FOR_NO_TRAIN)
    if not has_trains or (setting.has_caused and setting.places and kind != "allow"):
        trains = []
    start, after = setting.start, setting.after
    if what in ("works", "closed-section") and not (start or after or setting.places) and setting.earlier:
        start, after = setting.earlier.start, setting.earlier.after if what == "works" else None
    effect = {"kind": kind, "start": _stamp(start), "until": _stamp(setting.until), "after": after or ""}
    if more:
        turns_back = setting.back and what == "stops-in-section"
        effect |= {
            "for" if kind == "allow" else "about": "returns" if turns_back else what,
            "control": "".join(more[1:]),
        }
    effect |= {"kmh": str(slots.figure(values["kmh"]))} if "kmh" in values else {}
    if effect.get("kmh") == "0":
        raise Unreadable
    effect |= {"chief": "yes"} if setting.chief and kind == "allow" else {}
    if setting.back and len(trains) == 1 and what in ("closed-section", "stops-in-section", "returns"):
        trains = [f"{trains[0]}/{setting.back}"]
    for where in _where(what, found, setting, station, bool(trains)):
        place = {
            "section": where.section or "",
            "line": where.line * (kind != "double-line"),
            "track": str(where.track or ""),
        }
        for train in trains or [""]:
            for order in re.findall(r"[A-Z]*\d+", values.get("orders", "")) or [""]:
                yield effect | place | {"train": train, "of": order}


def _of_the_plan(found: Found, setting: Setting, station: Station, today: date) -> Iterator[Effect]:
    kind, values = found.phrase.gives, found.values
    is_elsewhere = setting.is_here is False or (setting.is_here is None and setting.places and not setting.places.ours)
    if is_elsewhere or setting.start or setting.until or setting.after:
        return
    if len(setting.subjects) > 1 and (kind == "train-renumbered" or setting.call):
        raise Unreadable
    for train, days in setting.subjects:
        for day in days or setting.dates or (None,):
            effect = {"kind": kind, "train": train, "day": str(day or "")}
            effect |= {"as": slots.trains_in(values["new"])[0]} if "new" in values else {}
            track = values.get("track") or "".join(re.findall(r"(?<=[(到开通过])[^(:/到开通过]+道", setting.call))
            effect["track"] = str(track_in(track, station) or "") if track else ""
            last = None
            for side, clock in slots.clocks_in(setting.call) if setting.call else ():
                moment = slots.moment_in(clock, day or today, None)
                last = slots.moment_in(clock, today, None, last) if last and moment < last else moment
                effect[side] = _stamp(last)
            yield effect
