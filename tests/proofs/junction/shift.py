"""The product's parser, rules and fold without the disk, in step with the ground. A shift is never changed."""

from datetime import datetime, timedelta
from functools import cache

import msgspec
from helpers import setup_of, station_path
from msgspec import Struct
from msgspec.structs import replace

from proofs.junction.dangers import Dangers
from proofs.junction.effects import MODELLED, Effects
from proofs.junction.ground import Ground, Layout, Said
from station_tui.commands.parser import parse, write
from station_tui.outcome import Outcome
from station_tui.railway.messages import DeskError
from station_tui.railway.terms import OrderKind
from station_tui.railway.time import BEIJING
from station_tui.rules.amending import Past, amend
from station_tui.rules.case import Case
from station_tui.rules.engine import decide
from station_tui.working.entry import Entry
from station_tui.working.events import LetterArrived
from station_tui.working.fold import fold
from station_tui.working.letters import Bookmark, Letter, Terms
from station_tui.working.state import State

MORNING, NIGHT = (datetime(2026, 3, 2, hour, tzinfo=BEIJING) for hour in (8, 1))
WAIT = 20
FIRST_SEQ = 700_000  # so that an entry's number is told from any other number in the state
_NUMBERING = ("records", "serials", "last_record", "past_orders", "fields", "serial", "record")


class Finding(AssertionError):
    def __init__(self, what, story):
        self.what = what
        super().__init__("\n".join([what, *story]))


class Reply(Struct, frozen=True):
    entry: str
    papers: frozenset[str]


@cache
def layout_of(station):
    return Layout(station_path(station))


@cache
def _command(station, line):
    try:
        return parse(line, setup_of(station).station)
    except DeskError:
        return None


class Shift(Struct, frozen=True):
    station: str
    state: State
    ground: Ground
    at: datetime
    before: "Shift | None" = None
    line: str = ""
    entry: Entry | None = None
    reply: Reply | None = None
    seq: int = FIRST_SEQ

    @classmethod
    def open(cls, scene, at=None):
        ground = Ground(conditions={"night"} if scene.night else set())
        shift = cls(scene.station, State(), ground, at or (NIGHT if scene.night else MORNING))
        for line in ("duty 值班甲", *scene.opening):
            shift = shift.take(line)
        return shift

    def history(self):
        return [*self.before.history(), self] if self.before else []

    def story(self, *more):
        return [f"# station: {self.station}", *(f"{each.entry.at:%H:%M} {each.line}" for each in self.history()), *more]

    def case(self, at=None):
        setup = setup_of(self.station)
        return Case(setup.station, setup.numbers, self.state, at or self.at, self.seq + 1, cars=setup.cars)

    def refusals(self, line, at=None):
        """None for a line that cannot be read."""
        command = _command(self.station, line)
        return decide(self.case(at), command).refusals if command else None

    def later(self, minutes):
        ground = self.ground.copy()
        ground.now += minutes
        Effects(layout_of(self.station), ground, Said("wait"), None).settle()
        return replace(self, ground=ground, at=self.at + timedelta(minutes=minutes))

    def take(self, line, at=None, judged=True):
        """The shift after that line; None if it is refused, or could not be true. Raises on a danger."""
        if line == "wait":
            return self.later(WAIT)
        if line.startswith("letter "):
            return self._with_a_letter(line)
        if not (command := _command(self.station, line)):
            return None
        decision = decide(self.case(at), command)
        assert not decision.failures, (decision.failures, self.story(line))
        if decision.refusals:
            return None
        at, seq = at or self.at, self.seq + 1
        entry = Entry(seq, "", at, at, "", write(command), tuple(decision.events), decision.irregular)
        outcome = Outcome(entry=entry)
        papers = {slip.fields["number"] if slip.kind == "order" else str(slip.kind) for slip in outcome.slips}
        reply = Reply(str(outcome.book_entry), frozenset(papers))
        if not (ground := self._on_the_ground(line, reply) if judged else self.ground):
            return None
        fold(state := self.state.copy(), entry.events, seq, at)
        return Shift(self.station, state, ground, max(at, self.at), self, line, entry, reply, seq)

    def _with_a_letter(self, line):
        """A closure comes from the dispatcher's desk: `letter 71 close section=NW`."""
        said, seq, ground = Said(line), self.seq + 1, self.ground.copy()
        terms = Terms(OrderKind.CLOSE, (setup_of(self.station).station.station.code, said["section"]))
        letter = Letter(line, said.first, self.at, "调度甲", "封锁", "本站", terms)
        entry = Entry(seq, "", self.at, self.at, "", line, (LetterArrived(letter, Bookmark("", MORNING.date(), 1)),))
        ground.conditions.add(line)
        fold(state := self.state.copy(), entry.events, seq, self.at)
        return Shift(self.station, state, ground, self.at, self, line, entry, Reply("None", frozenset()), seq)

    def _on_the_ground(self, line, reply):
        said, layout, ground = Said(line), layout_of(self.station), self.ground.copy()
        if said.verb in MODELLED:
            dangers = Dangers(layout, ground, said, reply)
            if not dangers.is_possible():
                return None
            if danger := dangers.first() or _against_a_letter(ground, said):
                raise Finding(danger, self.story(f"{self.at:%H:%M} {line}"))
            Effects(layout, ground, said, reply).apply()
        return ground

    def amended(self, back, change=None):
        """Strikes an earlier entry, or corrects one key of it. The ground is then as if it had always been so."""
        history = self.history()[-back:]
        target, seq = history[0], history[0].seq
        command = _command(self.station, f"correct {seq} {change} reason=误" if change else f"strike {seq} reason=误")
        pasts = [Past(each.entry, each.entry.version) for each in history]
        try:
            decision, amendment = amend(self.case(), command, target.before.state, pasts)
        except DeskError:
            return None
        if decision.refusals:
            return None
        shift = replace(target.before, seq=seq - 1 if change else seq)
        lines = [amendment.version.command] if change else []
        for each, line in [*((target, line) for line in lines), *((each, each.line) for each in history[1:])]:
            waited = shift.later(each.ground.now - shift.ground.now)
            if not (shift := waited.take(line, each.entry.at)):
                return None
        return replace(shift.later(self.ground.now - shift.ground.now), at=self.at)

    def key(self):
        """Shifts that differ only in their entry, record and serial numbers count as one."""
        names = {each.seq: each.line for each in self.history()}
        plain = _without_numbers(msgspec.to_builtins(self.state), names)
        return hash(msgspec.json.encode((plain, self.ground), order="sorted"))


def _against_a_letter(ground, said):
    train = ground.trains.get(ground.name(said.first))
    leaving = (
        train.way_out if train and said.verb in ("route-out", "route-through", "issue", "depart", "pass") else None
    )
    section = {"offer": said.get("to"), "accept": said.get("from")}.get(said.verb) or (leaving or "").partition(":")[0]
    unsigned = {Said(each)["section"] for each in ground.conditions if each.startswith("letter ")}
    return "under an unsigned closure" if section in unsigned and "anyway" not in said else None


def _without_numbers(value, names):
    if type(value) is dict:
        return {
            str(names.get(key, key)): _without_numbers(item, names)
            for key, item in value.items()
            if key not in _NUMBERING
        }
    if type(value) in (list, tuple):
        return [_without_numbers(item, names) for item in value]
    return names.get(abs(value), value) if type(value) is int else value
