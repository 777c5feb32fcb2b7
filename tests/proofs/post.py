"""The dispatcher and one station, without the disk: every order in which letters are sent, telephoned, delivered,
signed and declined. What may run is worked out from what the dispatcher meant, never from the station's state."""

from collections import Counter
from datetime import timedelta
from functools import cache
from itertools import product
from pathlib import Path

from dispatching import line_of, under_a_dispatcher
from msgspec import Struct
from msgspec.structs import replace

from proofs.desks import MORNING
from proofs.search import Counterexample
from station_tui.commands.parser import parse
from station_tui.dispatcher import sending
from station_tui.dispatcher.acts import LineEntry
from station_tui.dispatcher.line.survey import Survey
from station_tui.dispatcher.published import LineView
from station_tui.dispatcher.shift import Shift
from station_tui.dispatcher.state import LineState
from station_tui.dispatcher.state import fold as fold_at_the_office
from station_tui.rules.case import Case
from station_tui.rules.engine import decide
from station_tui.store.folder import DataFolder
from station_tui.sync.post import Sent
from station_tui.working import events as e
from station_tui.working.fold import fold
from station_tui.working.letters import Bookmark
from station_tui.working.state import State

KINDS = {"close": "close", "open": "open", "allow": "allow for=closed-section train=58101"}
SKEWS = (0, 3, -3)  # minutes by which the dispatcher's clock is ahead
STEP = timedelta(seconds=20)


def stories(length):
    """A number in place of a kind revokes that order."""
    for story in product([*KINDS, *range(1, length)], repeat=length):
        revoked = [(each, index) for index, each in enumerate(story, 1) if each not in KINDS]
        is_possible = all(of < index and story[of - 1] in KINDS for of, index in revoked)
        if is_possible and len({of for of, _ in revoked}) == len(revoked) and "close" in story:
            yield story


def _words(kind, section):
    return f"{KINDS[kind]} section={section}" if kind in KINDS else f"revoke of={kind}"


def letters_of(story, skew):
    """By the dispatcher's own action, a minute apart."""
    setup, state = line_of(), LineState("调度甲")
    view = LineView(setup.station, nowhere := DataFolder(Path("nowhere")))
    survey = Survey(setup, view, nowhere)
    for seq, kind in enumerate(story, 1):
        at = MORNING + timedelta(minutes=seq + skew)
        command = parse(f"send {_words(kind, 'QX-NW')}", setup.station)
        steps = list(sending.send(Shift(setup, state, view, survey, at, seq), command))
        events, acts = (tuple(step for step in steps if isinstance(step, each)) for each in (e.SerialUsed, Sent))
        fold_at_the_office(state, LineEntry(seq, "QXT", at, at, "", "", events, acts=acts))
        yield acts[0].letter_for("QX")


@cache
def _command(line):
    return parse(line, under_a_dispatcher().station)


class World(Struct, frozen=True):
    state: State
    told: tuple[str, ...] = ()
    sent: int = 0
    arrived: int = 0
    typed: frozenset[int] = frozenset()
    signed: frozenset[int] = frozenset()
    declined: frozenset[int] = frozenset()

    def case(self):
        setup = under_a_dispatcher()
        at = MORNING + timedelta(minutes=self.sent) + STEP
        return Case(setup.station, setup.numbers, self.state, at, len(self.told) + 1, timed=False)

    def after(self, line, events, **changes):
        case = self.case()
        fold(state := self.state.copy(), events, case.seq, case.at)
        return replace(self, state=state, told=(*self.told, line), **changes)

    def doing(self, line, **changes):
        decision = decide(self.case(), _command(line))
        assert not decision.failures, (decision.failures, self.told, line)
        return None if decision.refusals else self.after(line, decision.events, **changes)

    def lets(self, train):
        return not decide(self.case(), _command(f"offer {train} to=NW")).refusals


def _moves(world, story, letters):
    if world.sent < len(story):
        number = world.sent + 1
        sent = replace(world, sent=number, told=(*world.told, f"(sent: {number} {story[number - 1]})"))
        yield sent
        yield sent.doing(f"order {number} {_words(story[number - 1], 'NW')} by=调度甲", typed=world.typed | {number})
    if world.arrived < world.sent:
        arrival = e.LetterArrived(letters[world.arrived], Bookmark("", MORNING.date(), world.arrived + 1))
        yield world.after(f"(arrived: {world.arrived + 1})", [arrival], arrived=world.arrived + 1)
    for number in sorted(set(range(1, world.arrived + 1)) - world.signed - world.declined):
        yield world.doing(f"sign {number}", signed=world.signed | {number})
        yield world.doing(f"decline-order {number} reason=误", declined=world.declined | {number})


def _broken(world, story):
    taken = world.signed | world.typed
    heard = taken | (set(range(1, world.arrived + 1)) - world.declined)

    def ended(number, among):
        return any(story[later - 1] in ("open", number) for later in among if later > number)

    closures = [number for number in heard if story[number - 1] == "close" and not ended(number, taken)]
    if closures and world.lets("41001"):
        return "a train into a closed section"
    # A permission is for the closures before it, or else for the next.
    leaves = [n for n in taken if story[n - 1] == "allow" and not any(story[later - 1] == n for later in heard)]
    if closures and not leaves and world.lets("58101"):
        return "a rescue train without its order"
    # A closure may outlast a reopening that was revoked.
    is_all_signed = len(world.signed) == len(story) and all(story[of - 1] != "open" for of in story if of not in KINDS)
    if is_all_signed and not closures and not world.typed and not world.lets("41001"):
        return "a section that stays closed"
    return None


def search(story, skew):
    world, letters = World(State()), list(letters_of(story, skew))
    for line in ("duty 值班甲", "place 41001 track=3", "place 58101 track=5"):
        world = world.doing(line)
    counts, pending, seen = Counter(stories=1), [world], set()
    while pending:
        world = pending.pop()
        if what := _broken(world, story):
            raise Counterexample("\n  ".join([f"{what}, the dispatcher's clock {skew:+} min", *world.told[3:]]))
        counts["states"] += 1
        for after in filter(None, _moves(world, story, letters)):
            # When a letter was sent or declined matters no more than how many had been by each thing done.
            done = tuple(line for line in after.told if not line.startswith(("(sent", "decline")))
            if (key := (done, after.sent, after.declined)) not in seen:
                seen.add(key)
                pending.append(after)
    return counts
