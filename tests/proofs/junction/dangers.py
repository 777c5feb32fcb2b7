"""Why a line must not be accepted, from the ground and the articles alone. Only what is beyond doubt is listed."""

from proofs.junction.effects import Effects, minutes
from proofs.junction.ground import OTHER

AUTHORITIES = {"path-ticket", "green-permit", "red-permit"}
_CASUALTIES = ("stopped", "remainder", "fouled")
_UNFIT = ("close", "works", "permanent-way", "out-of-use", "unreleased", "danger", "loose")


class Dangers(Effects):
    """A generator for each verb that lets something move, or that takes a line to be clear."""

    def first(self):
        check = getattr(self, "before_" + self.said.verb.replace("-", "_"), None)
        if check and "central" in self.ground.conditions and self.said.verb in ("accept", "offer", "route-in"):
            return "worked here while the dispatcher has control"
        return next(check(), None) if check and "anyway" not in self.said else None

    @property
    def silent(self):
        return "phones" in self.ground.conditions

    @property
    def is_electric(self):
        return "electric" in self.train.flags or self.train.kind == "emu"

    def orders(self, kind, what=None):
        return [
            (number, order)
            for number, order in self.ground.orders.items()
            if order.kind == kind and order.what == what and order.train in (None, self.name)
        ]

    def is_ordered_past(self, hazard):
        """An order for this train and that place, made for that very thing."""

        def is_it(known):
            of_that_fault = hazard.kind == "out-of-use" and known.kind in ("other", "permanent-way")
            return (known.place, known.tag) == (hazard.place, hazard.tag) and (known == hazard or of_that_fault)

        return any(
            order.train and hazard.place in order.places and any(map(is_it, order.knew))
            for _, order in self.orders("allow", "closed-section")
        )

    def is_admitted(self, place):
        return any(order.train and place in order.places for _, order in self.orders("allow", "closed-section"))

    def is_slowed(self, hazard):
        return any(
            order.live and hazard in order.knew and (hazard.place in order.places or not order.places)
            for _, order in self.orders("speed")
        )

    def unfit(self, place, by_train=True):
        for hazard in self.ground.on(place, *_UNFIT):
            if by_train and hazard.kind in ("danger", "loose") and f"defect {hazard.tag}" in self.train.flags:
                continue
            let_in = by_train and (self.is_admitted(place) if hazard.kind == "works" else self.is_ordered_past(hazard))
            first_closure = hazard.kind == "close" and self.is_admitted(place) and self.knew_no_closure()
            if not (let_in or first_closure or (hazard.kind == "permanent-way" and self.is_slowed(hazard))):
                yield f"onto {place.split()[0] if ' ' in place else 'line'} under {hazard.kind}"
        if by_train and self.is_electric and self.ground.on(place, "power-off"):
            yield "electric under dead wires"

    def knew_no_closure(self):
        return any(all(h.kind != "close" for h in order.knew) for _, order in self.orders("allow", "closed-section"))

    # Lines

    def by_signals(self, line):
        return self.layout.section(line)["block"] == "automatic" and not self.ground.on(
            line, "telephone-block", "block"
        )

    def onto_line(self, line, going, moving=False):
        ground, section = self.ground, self.layout.section(line)
        admitted = self.is_admitted(line) and ground.on(line, "close")
        rescue = admitted and self.train.kind in ("rescue", "engine")
        yield from self.unfit(line)
        for hazard in ground.on(line, "banker", "shunt", "vehicle", *_CASUALTIES):
            own = hazard.tag == self.name and not going
            if not own and not (rescue and hazard.kind in ("banker", *_CASUALTIES)):
                yield f"onto a line that holds: {hazard.kind}"
        for name, other, other_going, entered in ground.using(line):
            if name == self.name or (admitted and "admitted" in other.marks) or (rescue and entered):
                continue
            if other_going != going:
                if not (self.silent and entered and other_going and not ground.we_send_next(self.layout, line)):
                    yield "against another train" + " on an order for a closure" * bool(admitted)
            elif entered and admitted:
                yield "behind a running train on an order for a closure"
            elif entered:
                yield from self.following(line, going, other, moving)
        if going and self.silent and not admitted and ground.shared(self.layout, section["to"]):
            yield from ["against the neighbour's right to send"] * (not ground.we_send_next(self.layout, line))
        if self.is_electric and not section.get("electrified", True):
            yield "electric where there are no wires"
        if self.train.kind in ("emu", "passenger") and ground.on(line, "unrolled") and not any(ground.using(line)):
            yield "passengers first over disturbed ballast"
        yield from self.by_rulebook(line, going)

    def following(self, line, going, ahead, moving):
        two_way = self.ground.shared(self.layout, line.partition(":")[0])
        spaced = self.by_signals(line) and not (self.silent and two_way)
        if "backing" in ahead.marks:
            yield "behind a train that is setting back"
        elif self.silent and not spaced:
            wait = max(self.layout.section(line)["running_minutes"] + 3, 13)
            yield from ["inside the interval"] * (going and moving and self.ground.now < ahead.left + wait)
        elif not spaced or self.layout.is_wrong(line, going) or self.ground.on(line, "block-signal"):
            yield "following without signals to space them"
        elif self.layout.rulebook == "high-speed":
            blind = "on-an-order" in ahead.marks and ahead.kind == "emu" and "lkj" not in ahead.flags
            yield from ["behind a train that runs alone"] * bool(blind or ahead.flags & {"monitor-failed", "isolated"})

    def by_rulebook(self, line, going):
        ground, train, rulebook = self.ground, self.train, self.layout.rulebook
        if rulebook == "high-speed":
            if train.kind == "emu" and ground.on(line, "unconfirmed") and not any(ground.using(line)):
                yield "an EMU first after the night's works"
            if train.kind == "works" and train.flags & {"monitor-failed", "radio-failed"}:
                yield "a works train without its equipment"
        elif rulebook == "metro":
            if going and train.kind == "works" and not any(o.train == self.name for o in ground.orders.values()):
                yield "an engineering train without an order"
            if not going and self.layout.is_wrong(line, going) and ground.on(line, "telephone-block"):
                beyond = [
                    other
                    for other in self.layout.all_lines
                    if self.layout.end(other) != self.layout.end(line) and other[-2:] == line[-2:]
                ]
                if any(any(ground.using(other)) or not ground.on(other, "close") for other in beyond):
                    yield "the wrong way toward an open line"

    def may_leave(self, line, moving=False):
        train, code = self.train, line.partition(":")[0]
        yield from self.onto_line(line, True, moving)
        yield from ["against the rules of formation"] * ("unlawful" in train.flags)
        yield from ["on with a defect"] * any(flag.startswith("defect") for flag in train.flags)
        if self.silent and train.kind != "rescue" and train.flags & {"stops-in-section", "returns", "banker-returns"}:
            yield "a forbidden train without telephones"
        if (
            train.planned_to not in (None, code)
            and not self.orders("allow", "diversion")
            and not self.is_admitted(line)
        ):
            yield "diverted without an order"
        if train.kind == "engine" and train.cars and not self.orders("allow", "engine-with-cars"):
            yield "an engine with cars without an order"

    def before_offer(self):
        yield from self.may_leave(self.line("to", going=True))

    def before_accept(self):
        yield from self.onto_line(self.line("from", going=False), False)

    def before_no_opposing(self):
        if any(going for _, _, going, _ in self.ground.using(self.train.way_in or "")):
            yield "a record of no opposing train that is untrue"

    def before_issue(self):
        train = self.train
        if train.way_out:
            yield from self.may_leave(train.way_out, moving=True)
        if len((train.papers | self.reply.papers) & AUTHORITIES) > 1:
            yield "two authorities"
        if "@" in self.said.get("next", "") and self.reply.papers & {"red-permit", "red-notice"}:
            wait = max(self.layout.section(train.way_out)["running_minutes"] + 3, 13)
            yield from ["an impossible notice"] * (minutes(self.said["next"][-5:]) < self.ground.now + wait)

    def before_relay(self):
        if "radio-failed" in self.train.flags or self.ground.has("recorder"):
            yield "an order by a radio that has failed or is not recorded"

    def before_depart(self):
        ground, train, line = self.ground, self.train, self.train.way_out
        yield from self.may_leave(line, moving=True)
        yield from self.before_route_out()
        yield from ["without its engine"] * ("engineless" in train.flags)
        yield from ["with passengers who were to get off"] * bool(
            self.orders("allow", "detrain") and "empty" not in train.flags
        )
        for number, order in ground.orders.items():
            here = line in order.places or not order.places
            due = {
                "speed": here and order.train in (None, self.name) and not order.after,
                "single-line": here and ground.on(line, "single-line") and not ground.on(line, "close"),
                "close": here and order.after == self.name and not order.live,
            }
            if due.get(order.kind) and not train.papers & {number, f"relayed {number}"}:
                yield f"without the driver's copy: {order.kind}"
        yield from ["without its authority"] * (not self.has_authority(line))

    def has_authority(self, line):
        ground, train = self.ground, self.train
        dark = ground.on(f"track {train.track}", "exit-signal")
        if ground.on(line, "close"):
            return any(number in train.papers for number, _ in self.orders("allow", "closed-section"))
        if self.layout.rulebook == "high-speed":
            ordered = any(number in train.papers for number, _ in self.orders("allow", "enter-section"))
            return ordered or not (dark or ground.on(line, "telephone-block"))
        if "red-permit" in train.papers:
            return self.silent
        if ground.on(line, "telephone-block"):
            return "path-ticket" in train.papers
        unaided = self.by_signals(line) and not ground.shared(self.layout, line.partition(":")[0])
        signal = not ground.on(line, "block") and (not self.silent or unaided or "signalled" in train.marks)
        return signal and (not dark or "green-permit" in train.papers)

    def before_pass(self):
        yield from self.before_arrive()
        yield from self.before_depart()

    def before_return(self):
        ground, train, line = self.ground, self.train, self.train.way_out
        if train.way_in or self.name not in ground.running or "admitted" in train.marks:
            return
        behind = ground.running[ground.running.index(self.name) + 1 :]
        for name, other, going, entered in ground.using(line):
            if going and ((entered and name in behind) or other.route_out):
                yield "setting back toward a train"
        yield from (f"setting back toward: {hazard.kind}" for hazard in ground.on(line, "shunt", "vehicle", "works"))
        yield from ["setting back toward loose vehicles"] * bool(ground.on(line, "loose"))
        if "planned-back" not in train.marks:
            yield from ["setting back in fog"] * ("fog" in ground.conditions)
            yield from ["setting back on a red permit"] * ("silent" in train.marks and "gives" not in train.marks)

    def onto_line_otherwise(self, line, what, may_follow=None):
        for _, other, going, entered in self.ground.using(line):
            if not (entered and going == may_follow and "backing" not in other.marks):
                yield f"{what} where a train has the line"
        for hazard in self.ground.on(line, "banker", "shunt", "vehicle", "loose", *_CASUALTIES):
            yield f"{what} onto a line that holds: {hazard.kind}"

    def against_the_right(self, line, what):
        two_way = self.ground.shared(self.layout, line.partition(":")[0]) == line
        theirs = not self.ground.we_send_next(self.layout, line) if two_way else self.layout.is_wrong(line, True)
        if self.silent and theirs and not self.ground.on(line, "close"):
            yield f"{what} against the neighbour's right to send"

    def before_shunt_out(self):
        line = self.line("section", going=True)
        behind = "follow" in self.said.words or (self.by_signals(line) and self.said.get("first-block") == "clear")
        yield from self.onto_line_otherwise(line, "a shunt", True if behind else None)
        yield from (f"a shunt {danger}" for danger in self.unfit(line, by_train=False))
        yield from self.against_the_right(line, "a shunt")
        yield from self.shunting_at(self.layout.end(line))

    def before_accept_shunt(self):
        line = self.line("section", going=False)
        yield from self.onto_line_otherwise(line, "a shunt", False if "follow" in self.said.words else None)
        yield from (f"a shunt {danger}" for danger in self.unfit(line, by_train=False))

    def before_light_vehicle(self):
        line = self.line("section", going=True)
        yield from self.onto_line_otherwise(line, "a light vehicle")
        yield from self.against_the_right(line, "a light vehicle")

    def before_send_notice(self):
        line = self.line("to", going=True)
        dangers = [*self.onto_line_otherwise(line, "a notice", True), *self.against_the_right(line, "a notice")]
        theirs = all(not going and "backing" not in t.marks for _, t, going, on in self.ground.using(line) if not going)
        ours_gone = all(entered for _, _, going, entered in self.ground.using(line) if going)
        yield from (danger for danger in dangers if "a train has" not in danger or not (theirs and ours_gone))
        yield from (f"a notice {danger}" for danger in self.unfit(line, by_train=False))

    def before_button(self):
        for line in self.lines():
            if any(entered for *_, entered in self.ground.using(line)) or self.ground.on(
                line, "shunt", "remainder", "loose"
            ):
                yield "the block reset with the section occupied"

    def before_change_block(self):
        yield from ("the block changed with the line held" for line in self.lines() if not self.ground.is_clear(line))

    def before_works_start(self):
        ground, (places, what) = self.ground, self.ground.requests[self.said.first]
        order = ground.orders.get(self.said["order"])
        for place in places if what in ("permanent-way", "ballast") else ():
            for name, other, _, entered in ground.using(place):
                passed = entered and order.after in ground.running[ground.running.index(name) :]
                if not (passed or "admitted" in other.marks or ground.has("stopped", name)):
                    yield "works where a train has the line"
            yield from (f"works beside: {hazard.kind}" for hazard in ground.on(place, "banker", "shunt"))
            yield from ["works under a shunting plan"] * bool(ground.on(place, "plan"))
            yield from ["works under a route"] * any(
                place in (f"track {t.track}", f"end {e}") for t, e in self.routes()
            )
            if self.layout.rulebook == "high-speed" and ":" in place and "night" not in ground.conditions:
                beside = f"{place.partition(':')[0]}:{OTHER[place.partition(':')[2]]}"
                slowed = any(beside in o.places and 0 < o.kmh <= 160 and not o.train for o in ground.orders.values())
                shut = beside in places or ground.on(beside, "close")
                yield from ["works beside a line at full speed"] * (not slowed and not shut)

    # The station

    def routes(self):
        """Of other trains: the train, and the end."""
        for name, train in self.ground.trains.items():
            for line, is_set in ((train.way_in, train.route_in is not None), (train.way_out, train.route_out)):
                if is_set and name != self.name:
                    yield train, self.layout.end(line)

    def over(self, track, end):
        yield from self.unfit(f"track {track}")
        yield from self.unfit(f"end {end}")
        yield from ["across a shunt"] * bool(self.ground.on(f"end {end}", "shunting"))
        yield from self.planned(track)
        if self.is_electric and not self.layout.tracks[track].get("electrified", True):
            yield "electric where there are no wires"

    def may_overrun(self, train, track, other, end):
        if train.route_in is None and train is not self.train:
            return False
        far = OTHER[self.layout.end(train.way_in)]
        weak = "monitor-failed" in train.flags and other.kind in ("emu", "passenger")
        steep = self.layout.section(train.way_in).get("steep_approach")
        return end == far and far not in self.layout.tracks[track].get("traps", ()) and (steep or weak)

    def receiving(self, track, how):
        ground, train, line = self.ground, self.train, self.train.way_in
        end, place = self.layout.end(line), f"track {track}"
        yield from self.over(track, end)
        there = [other for other in ground.trains.values() if other.track == track and other is not train]
        held = there or ground.on(place, "vehicles", "leaving")
        led = "pilot" in how and "stop-outside" in how and train.kind in ("rescue", "engine", "works")
        yield from ["into an occupied track"] * bool(held and not led)
        yield from ["over a skid"] * bool(ground.on(place, "skid") and not (held and led))
        for other, other_end in self.routes():
            yield from ["against a route on the same track"] * (other.track == track and other_end == end)
            if self.may_overrun(train, track, other, other_end) or self.may_overrun(other, other.track, train, end):
                yield "two moves that may overrun into each other"
        for other in ground.trains.values():
            tail = other.standing and other.came_by and other.length > self.layout.tracks[other.track]["length_m"]
            if (
                tail
                and "stop-outside" not in how
                and self.may_overrun(train, track, other, self.layout.end(other.came_by))
            ):
                yield "down the bank toward an overhanging tail"
        booked = "booked-through" in train.flags and train.kind == "passenger"
        if booked and not self.layout.tracks[track].get("main") and "consent" not in how:
            yield "a through passenger train off the main line"
        if ground.on(f"end {end}", "home-signal", "receiving-route-signal") and "signal" in how:
            yield "by a signal that has failed"

    def before_route_in(self):
        yield from self.receiving(int(self.said["track"]), {*self.said.words[1:], self.said.get("by", "signal")})

    def before_arrive(self):
        if self.train.way_in and self.train.route_in is not None:
            yield from self.receiving(self.train.track, self.train.route_in)

    def before_route_out(self, track=None):
        train, end = self.train, self.layout.end(self.train.way_out)
        track = track or train.track
        yield from self.over(track, end)
        yield from ["over a skid"] * bool(self.ground.on(f"track {track}", "skid"))
        if any(at == end for at, _ in train.blocked_at) and not self.is_admitted(f"track {track}"):
            yield "through what stands on its own track"
        for other, other_end in self.routes():
            yield from ["against a route on the same track"] * (other.track == track and other_end == end)
            if self.may_overrun(other, other.track, train, end):
                yield "two moves that may overrun into each other"

    def before_route_through(self):
        yield from self.before_route_in()
        yield from self.before_route_out(int(self.said["track"]))

    def shunting_at(self, end):
        yield from (f"a shunt {danger}" for danger in self.unfit(f"end {end}", by_train=False))
        yield from ["a shunt across a route"] * any(other_end == end for _, other_end in self.routes())

    def before_shunt_start(self):
        yield from self.shunting_at(self.said["end"])

    def planned(self, track, besides=None):
        if any(hazard.tag != besides for hazard in self.ground.on(f"track {track}", "plan")):
            yield "onto a track that a plan works"

    def working(self, plan, entry=None, made=0):
        ground, held, train = self.ground, 0, self.ground.trains.get(plan.train)
        counts = {int(place.split()[1]): count for place, count in ground.cars.items()}
        counts |= {train.track: train.cars} if train else {}
        for index, (track, count) in enumerate(plan.moves):
            counts[track], held = counts.get(track, 0) - count, held + count
            yield from ["a move for cars that are not there"] * (counts[track] < 0 or held < 0)
            if index < made:
                continue
            yield from ["more cars than fit"] * (
                count < 0 and counts[track] * 11 > self.layout.tracks[track]["length_m"]
            )
            yield from self.planned(track, entry)
            admitted = plan.train and any(order.train == plan.train for order in ground.orders.values())
            yield from (f"a shunt {d}" for d in self.unfit(f"track {track}", by_train=False) if not admitted)
            for other in (other for other in ground.trains.values() if other.track == track):
                behind_cars = other.standing and (plan.end, "cars") in other.blocked_at and not other.route_out
                yield from ["a shunt into a train"] * (other is not train and not behind_cars)
            wired = self.layout.tracks[track].get("electrified", True) and not ground.on(f"track {track}", "power-off")
            yield from ["electric where there are no wires"] * (plan.electric and not wired)
        yield from ["cars left on the engine"] * bool(held)
        yield from self.shunting_at(plan.end)

    def before_shunt_plan(self):
        yield from self.working(self.new_plan())

    def before_shunt_change(self):
        yield from self.working(self.changed_plan(), self.said.first, int(self.said.get("done", 0)))

    def before_attach(self):
        yield from self.planned(self.train.track)

    def before_move(self):
        track, end = int(self.said["track"]), self.said["end"]
        yield from self.shunting_at(end)
        yield from self.unfit(f"track {track}")
        yield from (*self.planned(track), *self.planned(self.train.track))
        yield from ["over a skid"] * bool(self.ground.on(f"track {self.train.track}", "skid"))
        yield from ["through what stands on its own track"] * any(at == end for at, _ in self.train.blocked_at)
        yield from ["onto a track with a route"] * any(other.track == track for other, _ in self.routes())
        yield from self.putting(track) if "couple" not in self.said.words else ()

    def putting(self, track):
        yield from self.planned(track)
        if any(other.track == track for other in self.ground.trains.values()):
            yield "into an occupied track"

    def before_place(self):
        yield from self.putting(int(self.said["track"]))

    before_stable = before_place

    def before_skid(self):
        yield from ["a skid in a route"] * any(other.track == int(self.said["track"]) for other, _ in self.routes())

    def is_possible(self):
        """No train overtakes another in a section, and none is past a train that stands."""
        ground = self.ground
        if self.said.verb not in ("reached", "arrive", "pass") or self.name not in ground.running:
            return True
        train, ahead = self.train, ground.running[: ground.running.index(self.name)]
        if train.marks & {"admitted", "backing"}:
            return True
        if train.way_in:
            return all(ground.trains[name].way_in != train.way_in for name in ahead)
        same = [name for name in ahead if train.way_out in (ground.trains[name].way_out, ground.trains[name].way_in)]
        back = [name for name in same if ground.trains[name].way_in or "returns" in ground.trains[name].flags]
        return not back and not any(ground.has("stopped", name) for name in same)
