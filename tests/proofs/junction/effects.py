"""What each verb does on the ground once the desk has accepted it. A line that is not true does nothing."""

import re

from proofs.junction.ground import OTHER, Ground, Hazard, Order, Plan, Said, Train

START = 8 * 60
_ENDS = {"open": "close", "basic-block": "telephone-block", "double-line": "single-line", "power-on": "power-off"}
_NEEDS_A_CLEAR_LINE = ("telephone-block", "basic-block", "single-line", "double-line", "open")
_FAULTS = (
    "permanent-way", "block", "block-signal", "exit-signal", "home-signal", "receiving-route-signal", "points",
    "track-circuit", "lost-occupancy", "disaster-alarm", "recorder", "other", "unreleased", "out-of-use",
)  # fmt: skip


def minutes(clock):
    return int(clock[:2]) * 60 + int(clock[3:]) - START


class Effects:
    """A method for each verb. `reply` has the register number and the papers that the desk gave."""

    def __init__(self, layout, ground: Ground, said, reply):
        self.layout, self.ground, self.said, self.reply = layout, ground, said, reply
        self.name = ground.name(said.first)

    def apply(self):
        getattr(self, self.said.verb.replace("-", "_") + "_")()
        self.settle()

    @property
    def train(self):
        return self.ground.trains.setdefault(self.name, Train(self.name, self.layout.kind_of(self.name)))

    def line(self, key, going):
        return self.ground.line_for(self.layout, self.said[key], self.said.get("line"), going)

    def lines(self):
        return self.layout.lines(self.said["section"], self.said.get("line"))

    def mark(self, *marks):
        self.train.marks |= set(filter(None, marks))

    # Trains

    def place_(self):
        self.train.track, self.train.standing = int(self.said["track"]), True

    def accept_(self):
        self.train.way_in = line = self.line("from", going=False)
        self.mark(self.ground.on(line, "close") and "admitted")
        self.mark("phones" in self.ground.conditions and "admitted" not in self.train.marks and "unasked")
        self.ground.add("banker", [line] * ("banker" in self.said.words), self.name)
        self.spoken(line)

    def offer_(self):
        self.train.way_out = line = self.line("to", going=True)
        self.train.number = self.said.get("as", self.train.number)
        self.train.marks -= {"admitted"}
        self.mark(self.ground.on(line, "close") and "admitted")
        self.spoken(line)

    def spoken(self, line):
        if "phones" not in self.ground.conditions:
            self.ground.rights.pop(line, None)

    def coming_(self):
        if self.name not in self.ground.running:
            self.ground.running.append(self.name)

    def route_in_(self):
        self.train.track = int(self.said["track"])
        self.train.route_in = frozenset([*self.said.words[1:], self.said.get("by", "signal")])

    def route_out_(self):
        self.train.route_out = True
        self.mark("phones" not in self.ground.conditions and "signalled")

    def route_through_(self):
        self.route_in_()
        self.train.route_in |= {"through"}
        self.route_out_()

    def issue_(self):
        self.train.papers |= self.reply.papers
        self.mark(self.said.get("next") == "theirs" and self.reply.papers & {"red-permit", "red-notice"} and "gives")

    def relay_(self):
        self.train.papers |= {f"relayed {self.said['order']}"}

    def withdraw_(self):
        for number, order in list(self.ground.orders.items()):
            if number in self.train.papers and order.what == "enter-section":
                del self.ground.orders[number]
        self.train.papers = frozenset(paper for paper in self.train.papers if paper.startswith("relayed"))
        self.train.marks -= {"gives"}

    def depart_(self):
        ground, train = self.ground, self.train
        silent, handed = "phones" in ground.conditions, [ground.orders.get(paper) for paper in train.papers]
        self.mark(silent and "silent", "returns" in train.flags and "planned-back")
        self.mark(any(order and order.what == "enter-section" for order in handed) and "on-an-order")
        self.leave_track(self.name)
        train.route_out, train.left = False, ground.now
        ground.running.append(self.name)
        ground.add("banker", [train.way_out] * ("banker-returns" in train.flags), self.name)
        if silent:
            ground.rights[train.way_out] = "gives" not in train.marks

    def leave_track(self, name):
        train = self.ground.trains[name]
        train.track, train.standing, train.blocked_at = None, False, frozenset()
        for other in self.ground.trains.values():
            other.blocked_at = frozenset(pair for pair in other.blocked_at if pair[1] != name)

    def stand(self, name, track, end):
        """It comes in from that end, so it lies between that end and all that was there."""
        train = self.ground.trains[name]
        for other_name, other in self.ground.trains.items():
            if other.standing and other.track == track and other is not train:
                other.blocked_at |= {(end, name)}
                train.blocked_at |= {(OTHER[end], other_name)}
        train.blocked_at |= {(OTHER[end], "cars") for _ in self.ground.on(f"track {track}", "vehicles")}
        train.track, train.standing = track, True

    def leave_section(self, name, line, whole=True):
        ground, train = self.ground, self.ground.trains[name]
        ground.running[:] = [other for other in ground.running if other != name]
        ground.cleared.add((name, line.partition(":")[0]))
        ground.remove("stopped", *["fouled"] * whole, tag=name)
        ground.add("remainder", [line] * (not whole), name)
        if whole and "admitted" in train.marks and train.kind in ("rescue", "engine"):
            self.fetch([line])
        if not train.marks & {"admitted", "backing"}:
            ground.remove(*["unrolled"] * (train.kind not in ("emu", "passenger")), places=[line])
            ground.remove(*["unconfirmed"] * (train.kind != "emu"), places=[line])
        train.papers = train.marks = frozenset()

    def fetch(self, lines):
        for hazard in [hazard for line in lines for hazard in self.ground.on(line, "remainder")]:
            self.ground.remove("remainder", "fouled", tag=hazard.tag)

    def brought(self):
        name = self.ground.name(self.said.get("with"))
        return [self.name] + [name] * (name in self.ground.running)

    def arrive_(self):
        line, track = self.train.way_in, self.train.track
        if not line:
            return
        if "phones" in self.ground.conditions and self.train.marks & {"unasked", "backing"} == {"unasked"}:
            self.ground.rights[line] = False
        for name in self.brought():
            train = self.ground.trains[name]
            self.leave_section(name, line, "incomplete" not in self.said.words)
            self.stand(name, track, self.layout.end(line))
            train.way_out = train.way_out if train.way_in else None
            train.came_by, train.way_in, train.route_in, train.left = line, None, None, None

    def pass_(self):
        marks, papers = self.train.marks, self.train.papers
        self.arrive_()
        self.train.marks, self.train.papers = marks, papers
        self.depart_()

    def reached_(self):
        line, running = self.train.way_out, self.ground.running
        if self.name in running:
            ahead = [name for name in running[: running.index(self.name)] if self.ground.trains[name].way_out == line]
            for name in dict.fromkeys([*ahead * ("admitted" not in self.train.marks), *self.brought()]):
                self.leave_section(name, line, name != self.name or "incomplete" not in self.said.words)
                self.gone(name)
            self.spoken(line)

    def gone(self, name):
        self.leave_track(name)
        del self.ground.trains[name]
        for number, order in list(self.ground.orders.items()):
            if order.train == name and order.kind in ("allow", "speed", "other") and not order.lasts:
                del self.ground.orders[number]

    def return_(self):
        train = self.train
        if train.way_in:
            self.leave_section(self.name, train.way_in)
            self.gone(self.name)
        else:
            train.way_in, train.way_out, train.number = train.way_out, None, self.said.get("as", train.number)
            train.flags -= {"returns", "banker-returns", "stops-in-section"}
            self.mark("backing")

    def cancel_(self):
        train, route_only = self.train, "route" in self.said.words
        if "from" not in self.said and (train.route_out if route_only else train.way_out):
            train.route_out, train.way_out = False, train.way_out if route_only else None
            train.marks -= {"signalled"}
        elif route_only or self.name not in self.ground.running:
            train.route_in = train.track = None
            if not route_only:
                train.way_in, train.marks = None, frozenset()
                train.number, train.former = train.former or train.number, None
                self.ground.remove("banker", tag=self.name)

    def release_(self):
        self.gone(self.name)

    def renumber_(self):
        self.train.former, self.train.number = self.train.former or self.train.number, self.said["as"]

    def train_(self):
        train, said = self.train, self.said
        added = set(said.words[1:]) - train.flags
        train.flags = (train.flags | added) - set(said.get("not", "").split(","))
        train.flags |= {said["control"]} if "control" in said else set()
        train.cars, train.length = int(said.get("cars", train.cars)), int(said.get("length", train.length))
        if "banker-returns" in added and train.left is not None and train.way_out:
            self.ground.add("banker", [train.way_out], self.name)

    def consist_(self):
        self.train.cars += int(self.said.get("attached", 0))

    def plan_(self):
        self.train.planned_to = self.train.planned_to or self.said.get("to")
        self.train.flags |= {"booked-through"} if "through" in self.said.words and "track" not in self.said else set()

    def stopped_(self):
        line = self.train.way_in or self.train.way_out
        if line and (self.train.way_in or self.name in self.ground.running):
            self.coming_()
            beside = [other for other in self.layout.lines(line.partition(":")[0]) if other != line]
            self.ground.add("stopped", [line], self.name)
            self.ground.add("fouled", beside * ("fouls" in self.said.words), self.name)

    def resumed_(self):
        if self.name in self.ground.running:
            self.ground.remove("stopped", "fouled", tag=self.name)

    def banker_back_(self):
        self.ground.remove("banker", tag=self.name)

    def no_opposing_(self):
        """Its acceptance already keeps our trains back."""

    def ctc_(self):
        if "from" in self.said:
            self.accept_()
            self.coming_()
        if "track" in self.said:
            self.train.track = int(self.said["track"])
            self.arrive_() if self.train.way_in else self.place_()
        if "to" in self.said:
            self.offer_()
            self.pass_()

    def detrain_(self):
        self.train.flags |= {"empty"}

    # In the station

    def move_(self):
        end = self.said["end"]
        self.ground.add("shunting", [f"end {end}"])
        self.ground.add("leaving", [f"track {self.train.track}"], end)
        self.leave_track(self.name)
        self.stand(self.name, int(self.said["track"]), end)

    def split_(self):
        train = self.train
        self.ground.trains[self.said["as"]] = Train(self.said["as"], train.kind, train.flags)
        self.stand(self.said["as"], train.track, self.said["end"])

    def join_(self):
        other = self.ground.name(self.said["with"])
        self.train.flags |= self.ground.trains[other].flags
        for order in self.ground.orders.values():
            order.train = self.name if order.train == other and order.kind == "speed" else order.train
        self.gone(other)

    def engine_off_(self):
        self.train.flags |= {"engineless"}

    def engine_on_(self):
        self.train.flags = self.train.flags - {"engineless", "electric", "radio-failed", "monitor-failed"} | set(
            self.said.words[1:]
        )

    def detach_(self):
        self.ground.add("vehicles", [f"track {self.train.track}"])
        self.train.blocked_at |= {(self.said["end"], "cars")}
        self.shift_cars(self.train, int(self.said["cars"]))

    def shift_cars(self, train, count):
        """From the train to the stabled cars of its track."""
        train.cars = max(train.cars - count, 0)
        place = f"track {train.track}"
        self.ground.cars[place] = self.ground.cars.get(place, 0) + count

    def attach_(self):
        place = f"track {self.train.track}"
        self.shift_cars(self.train, -int(self.said.get("cars", self.ground.cars[place])))
        if not self.ground.cars[place]:
            self.empty(self.train.track)

    def formation_(self):
        if "list" in self.said:
            self.train.cars = sum(int(car.partition("*")[2] or 1) for car in self.said["list"].split(";"))
            self.train.flags -= {"unlawful"}
            # Ninety cars are longer than any brake table allows (第262条).
            self.train.flags |= {"unlawful"} if self.train.cars >= 90 else set()

    def moves(self):
        return [(int(track), int(count)) for track, count in re.findall(r"(\d+)([+-]\d+)", self.said["moves"])]

    def new_plan(self):
        train = self.ground.name(self.said["train"]) if "train" in self.said else None
        own_is_electric = train and "engine" not in self.said and "electric" in self.ground.trains[train].flags
        return Plan(self.said["end"], self.moves(), train, bool("electric" in self.said.words or own_is_electric))

    def changed_plan(self):
        old = self.ground.plans[self.said.first]
        return Plan(old.end, old.moves[: int(self.said.get("done", 0))] + self.moves(), old.train, old.electric)

    def hold_tracks(self, entry, plan):
        self.ground.plans[entry] = plan
        self.ground.remove("plan", tag=entry)
        self.ground.add("plan", [f"track {track}" for track, _ in plan.moves], entry)

    def shunt_plan_(self):
        self.hold_tracks(self.reply.entry, plan := self.new_plan())
        self.ground.add("shunting", [f"end {plan.end}"], f"plan {self.reply.entry}")

    def shunt_change_(self):
        self.hold_tracks(self.said.first, self.changed_plan())

    def shunt_done_(self):
        ground, plan = self.ground, self.ground.plans.pop(self.said.first)
        ground.remove("plan", tag=self.said.first)
        ground.remove("shunting", tag=f"plan {self.said.first}")
        train, made = ground.trains.get(plan.train), plan.moves[: int(self.said.get("done", len(plan.moves)))]
        for track in {track for track, _ in made}:
            gained = -sum(count for there, count in made if there == track)
            if train and track == train.track:
                train.cars += gained
            elif left := ground.cars.get(f"track {track}", 0) + gained:
                ground.cars[f"track {track}"] = left
                ground.add("vehicles", [f"track {track}"])
            else:
                self.empty(track)

    def stable_(self):
        self.ground.add("vehicles", self.layout.places(self.said))
        self.ground.cars |= {f"track {self.said['track']}": int(self.said["cars"])} if "cars" in self.said else {}

    def clear_(self):
        if "section" in self.said:
            self.fetch(self.lines())
            return
        self.empty(int(self.said["track"]))

    def empty(self, track):
        self.ground.remove("vehicles", places=[f"track {track}"])
        self.ground.cars.pop(f"track {track}", None)
        for train in self.ground.trains.values():
            if train.track == track:
                train.blocked_at = frozenset(pair for pair in train.blocked_at if pair[1] != "cars")

    def skid_(self):
        self.ground.add("skid", self.layout.places(self.said), self.said.first)

    def skid_off_(self):
        self.ground.remove("skid", tag=self.said.first)

    def shunt_start_(self):
        self.ground.add("shunting", self.layout.places(self.said))

    def shunt_stop_(self):
        for tag in ("", *(f"plan {entry}" for entry in self.ground.plans)):
            self.ground.remove("shunting", places=self.layout.places(self.said), tag=tag)
        self.ground.remove("leaving", tag=self.said["end"])

    # In the section

    def shunt_out_(self):
        line = self.line("section", going=True)
        self.ground.add("shunt", [line], "ours")
        self.ground.add("shunting", [f"end {self.layout.end(line)}"], line)

    def accept_shunt_(self):
        self.ground.add("shunt", [self.line("section", going=False)], "theirs")

    def shunt_back_(self):
        self.ground.remove("shunt", places=self.lines())
        for line in self.lines():
            self.ground.remove("shunting", tag=line)

    def light_vehicle_(self):
        self.ground.add("vehicle", [self.line("section", going=True)])

    def vehicle_off_(self):
        self.ground.remove("vehicle", places=self.lines())

    def condition(self, name, holds):
        (self.ground.conditions.add if holds else self.ground.conditions.discard)(name)

    def weather_(self):
        self.condition("fog", self.said.first != "clear")

    def dispatcher_(self):
        self.condition("no-dispatcher", self.said.first == "down")

    def control_(self):
        self.condition("central", self.said.first == "central")

    def phones_(self):
        self.condition("phones", self.said.first == "down")
        for line in self.layout.all_lines if self.said.first == "down" else ():
            for _, _, going, entered in self.ground.using(line):
                if not entered:
                    self.ground.rights[line] = going

    def notice_(self):
        self.ground.rights[self.line("from", going=False)] = True

    def send_notice_(self):
        self.ground.rights[self.line("to", going=True)] = False

    # Orders

    def order_(self):
        said, ground, (number, kind) = self.said, self.ground, self.said.words[:2]
        places = self.layout.places(said)
        if kind == "revoke" and (revoked := ground.orders.get(said["of"])) and "train" not in said:
            revoked.places -= places or revoked.places
            ground.remove(revoked.kind, tag=said["of"], places=places or None)
            if not revoked.places:
                del ground.orders[said["of"]]
        elif kind != "revoke" and not (kind in _ENDS and "train" in said):
            awaited = {Hazard("close", p, n) for n, o in ground.orders.items() if o.kind == "close" for p in o.places}
            ground.orders[number] = Order(
                kind, places, said.get("for"), ground.name(said.get("train")), ground.name(said.get("after")),
                minutes(said.get("start", "08:00")), "until" in said, int(said.get("kmh", 0)),
                knew=frozenset(ground.hazards | awaited),
            )  # fmt: skip

    def _answer(self):
        """The words of the letter with that number, as `order` has them."""
        (letter,) = (each for each in self.ground.conditions if each.startswith(f"letter {self.said.first} "))
        self.ground.conditions.remove(letter)
        return Said(letter.replace("letter", "order", 1))

    def sign_(self):
        Effects(self.layout, self.ground, self._answer(), self.reply).order_()

    def decline_order_(self):
        self._answer()

    def change_block_(self):
        self.ground.orders[f"record {self.said.first}"] = Order(self.said.first, self.layout.places(self.said))

    def own_order_(self):
        line = self.line("section", going=True)
        if not self.ground.on(line, "close"):
            self.ground.orders["own closure"] = Order("close", frozenset([line]))
            self.settle()
        knew = frozenset(self.ground.hazards)
        self.ground.orders["Z1"] = Order("allow", frozenset([line]), "closed-section", self.name, knew=knew)

    def button_(self):
        self.ground.orders.pop(self.said["order"], None)

    def settle(self):
        ground = self.ground
        for number, order in list(ground.orders.items()):
            sections = {place.partition(":")[0] for place in order.places}
            if order.live or order.start > ground.now:
                continue
            if order.after and not any((order.after, code) in ground.cleared for code in sections):
                continue
            lines = [place for place in order.places if place in self.layout.all_lines]
            ready = {
                place
                for place in order.places
                if order.kind not in _NEEDS_A_CLEAR_LINE or place not in lines or ground.is_clear(place)
            }
            if order.kind in _ENDS:
                self.end(_ENDS[order.kind], ready)
                order.places -= ready
            elif order.kind in _ENDS.values():
                ground.add(order.kind, ready, number)
            order.live = ready >= order.places

    def end(self, kind, places):
        for number in {hazard.tag for place in places for hazard in self.ground.on(place, kind)}:
            self.ground.orders[number].places -= places
        self.ground.remove(kind, places=places)

    # Dangers

    def emergency_(self):
        places = self.layout.places(self.said) or self.layout.everywhere()
        if self.said.first == "fire":
            places |= {line for line in self.layout.all_lines if line.partition(":")[0] == self.said.get("section")}
        self.ground.add("loose" if self.said.first == "runaway" else "danger", places, self.reply.entry)

    def defect_(self):
        train, kind, entry = self.train, self.said.words[1], self.reply.entry
        line = train.way_in or (train.way_out if self.name in self.ground.running else None)
        if kind == "no-tail":
            self.ground.add("loose", filter(None, [line, train.came_by]), entry)
        elif kind != "tail-lamp" and line:
            both = self.layout.lines(line.partition(":")[0])
            self.ground.add("danger", both if kind in ("fire", "load") else [line], entry)
        train.flags |= {f"defect {entry}"} if kind != "tail-lamp" else set()

    def all_clear_(self):
        self.ground.remove("danger", "loose", tag=self.said.first)
        for train in self.ground.trains.values():
            train.flags -= {f"defect {self.said.first}"}

    # The registers

    def fault_(self):
        places = self.layout.places(self.said) or self.layout.everywhere()
        self.ground.add(self.said.first, places, self.reply.entry)
        unsigned = ("track-circuit", "lost-occupancy", "block-signal") * (self.layout.rulebook == "high-speed")
        if self.said.first in (*unsigned, "disaster-alarm"):
            self.ground.add("unreleased", places, self.reply.entry)

    def restrict_(self):
        self.ground.remove("unreleased", "out-of-use", tag=self.said.first)
        for hazard in [h for h in self.ground.hazards if h.tag == self.said.first and h.kind in _FAULTS]:
            if "out-of-use" in self.said.words and hazard.kind in ("permanent-way", "other"):
                self.ground.add("out-of-use", [hazard.place], hazard.tag)

    def repaired_(self):
        self.ground.remove(*_FAULTS, tag=self.said.first)

    def works_request_(self):
        what = "ballast" if "ballast" in self.said.words else self.said.get("item", "permanent-way")
        self.ground.requests[self.reply.entry] = (self.layout.places(self.said), what)

    def works_start_(self):
        places, what = self.ground.requests[self.said.first]
        on_the_rails = what in ("permanent-way", "ballast") or self.layout.rulebook == "high-speed"
        self.ground.add("works" if on_the_rails else "equipment-works", places, self.said.first)

    def works_end_(self):
        places, what = self.ground.requests.pop(self.said.first)
        if self.ground.has("works", self.said.first):
            self.ground.add("unrolled", places if what == "ballast" else ())
            self.ground.add("unconfirmed", places if "night" in self.ground.conditions else ())
        self.ground.remove("works", "equipment-works", tag=self.said.first)

    def works_extend_(self):
        """They protect their place until they are signed off, whatever the time."""

    def service_check_(self):
        self.condition("checked", True)


MODELLED = {name[:-1].replace("_", "-") for name in vars(Effects) if name.endswith("_") and not name.startswith("_")}
# The ground is made again from the entries as they then stand.
MODELLED |= {"correct", "strike"}
