"""A station as it really stands. Like `effects` and `dangers`, it imports nothing from the product.

A place is a line ("NW", "XP:down"), "track 3" or "end up".
"""

import tomllib

import msgspec
from msgspec import Struct

OTHER = {"up": "down", "down": "up"}
HOLDING = ("banker", "remainder", "shunt", "vehicle", "stopped", "fouled", "works")


class Layout:
    def __init__(self, path):
        table = tomllib.loads(path.read_text(encoding="utf-8"))
        self.rulebook = table["station"]["rulebook"]
        self.sections = {section["to"]: section for section in table["sections"]}
        self.tracks = {track["number"]: track for track in table["tracks"]}
        self.all_lines = [line for code in self.sections for line in self.lines(code)]

    def lines(self, code, side=None):
        if self.sections[code]["lines"] == 1:
            return [code]
        return [f"{code}:{each}" for each in ([side] if side else OTHER)]

    def section(self, line):
        return self.sections[line.partition(":")[0]]

    def end(self, line):
        return self.section(line)["direction"]

    def is_wrong(self, line, going):
        return ":" in line and line.endswith(self.end(line)) != going

    def places(self, said):
        found = self.lines(said["section"], said.get("line")) if "section" in said else []
        return frozenset(found + [f"{key} {said[key]}" for key in ("track", "end") if key in said])

    def everywhere(self):
        return frozenset([*self.all_lines, *(f"track {number}" for number in self.tracks), "end up", "end down"])

    def kind_of(self, number):
        if self.rulebook == "metro":
            return {"5": "works", "6": "rescue"}[number[0]] if len(number) == 3 else "passenger" * number.isdigit()
        by_start = {"G": "emu", "D": "emu", "K": "passenger", "T": "passenger", "51": "engine", "57": "works"}
        by_start |= {"56": "works", "58": "rescue"}
        return next((kind for start, kind in by_start.items() if number.startswith(start)), "freight")


class Said(dict):
    """A line, as its verb, its bare words and its keys."""

    def __init__(self, line):
        self.verb, *words = line.split()
        self.words = [word for word in words if "=" not in word]
        self.first = self.words[0] if self.words else None
        super().__init__(word.split("=", 1) for word in words if "=" in word)


class Train(Struct, omit_defaults=True):
    number: str
    kind: str
    flags: frozenset[str] = frozenset()
    former: str | None = None
    cars: int = 0
    length: int = 0
    track: int | None = None
    standing: bool = False
    came_by: str | None = None
    way_in: str | None = None
    way_out: str | None = None
    route_in: frozenset[str] | None = None  # the words with which it was set
    route_out: bool = False
    papers: frozenset[str] = frozenset()  # kinds of slip, and numbers of orders
    # What was so when it went: admitted, unasked, signalled, silent, gives, on-an-order, planned-back, backing.
    marks: frozenset[str] = frozenset()
    left: int | None = None
    planned_to: str | None = None
    blocked_at: frozenset[tuple[str, str]] = frozenset()  # an end, and what stands between the train and it


class Hazard(Struct, frozen=True, order=True):
    kind: str
    place: str
    tag: str = ""  # the train, entry or order that it came from


class Order(Struct, omit_defaults=True):
    kind: str
    places: frozenset[str]
    what: str | None = None
    train: str | None = None  # by its first number
    after: str | None = None
    start: int = 0
    lasts: bool = False
    kmh: int = 0
    live: bool = False
    knew: frozenset[Hazard] = frozenset()  # what there was when it was given


class Plan(Struct):
    end: str
    moves: list[tuple[int, int]]  # a track, and the cars that the engine gains there
    train: str | None
    electric: bool


class Ground(Struct, omit_defaults=True):
    now: int = 0  # minutes
    trains: dict[str, Train] = {}  # by first number
    running: list[str] = []  # in a section, in the order of entering
    hazards: set[Hazard] = set()
    orders: dict[str, Order] = {}
    requests: dict[str, tuple[frozenset[str], str]] = {}
    conditions: set[str] = set()  # phones, fog, central
    rights: dict[str, bool] = {}  # whether we send next, where a notice or a block has said so
    cleared: set[tuple[str, str]] = set()
    cars: dict[str, int] = {}  # stabled, by place, where they were counted
    plans: dict[str, "Plan"] = {}

    def copy(self):
        return _DECODER.decode(msgspec.msgpack.encode(self))

    def name(self, number):
        return next(
            (name for name, train in self.trains.items() if number in (train.number, train.former or "")), number
        )

    def on(self, place, *kinds):
        return [hazard for hazard in self.hazards if hazard.place == place and hazard.kind in kinds]

    def has(self, kind, tag=None):
        return any(hazard.kind == kind and tag in (None, hazard.tag) for hazard in self.hazards)

    def add(self, kind, places, tag=""):
        self.hazards |= {Hazard(kind, place, tag) for place in places}

    def remove(self, *kinds, places=None, tag=None):
        self.hazards -= {
            hazard
            for hazard in self.hazards
            if hazard.kind in kinds and tag in (None, hazard.tag) and (places is None or hazard.place in places)
        }

    def using(self, line):
        """Name, train, whether it is going away from here, and whether it is on the line yet."""
        for name, train in self.trains.items():
            if train.way_in == line:
                yield name, train, False, name in self.running
            if train.way_out == line:
                yield name, train, True, name in self.running and not train.way_in

    def is_clear(self, line):
        return not any(self.using(line)) and not self.on(line, *HOLDING)

    def shared(self, layout, code):
        lines = layout.lines(code)
        return next((line for line in lines if len(lines) == 1 or self.on(line, "single-line")), None)

    def line_for(self, layout, code, side, going):
        own = layout.sections[code]["direction"]
        return (not side and self.shared(layout, code)) or layout.lines(code, side or (own if going else OTHER[own]))[0]

    def we_send_next(self, layout, line):
        return self.rights.get(line, layout.end(line) == (line.partition(":")[2] or "down"))


_DECODER = msgspec.msgpack.Decoder(Ground)
