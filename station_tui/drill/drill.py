"""A drill in play: whose turn it is, what they say, and what the officer got wrong."""

from datetime import datetime, timedelta
from random import Random

from msgspec.structs import replace

from station_tui.commands import trains as c
from station_tui.commands.equipment import ReportFault, WorksRequest
from station_tui.commands.parser import parse, write
from station_tui.commands.plan import Formation
from station_tui.commands.registry import Command, verb_of
from station_tui.commands.station import ReceiveOrder
from station_tui.desk import Desk
from station_tui.drill.casting import Cast
from station_tui.drill.clock import DrillClock
from station_tui.drill.drill_file import DrillFile, Step, worded
from station_tui.drill.marking import NUMBERS, CalledFor, Mistake, differences, fault_in, score
from station_tui.drill.neighbours import Cue, Script, cue_for, offered_by
from station_tui.drill.practice import Guidance, Practice
from station_tui.outcome import Outcome
from station_tui.railway.messages import DeskError, Msg, Words, msg
from station_tui.rules.case import Case
from station_tui.rules.tracks import free_tracks
from station_tui.sync.call import Call
from station_tui.working import events as e

DECLINE = "decline"
_ALSO_DONE = {"pass": ("arrive", "depart"), "route-through": ("route-in", "route-out")}


class Drill(Practice):
    is_drill = True

    def __init__(self, desk: Desk, clock: DrillClock, file: DrillFile, cast: Cast, exam: bool = False) -> None:
        super().__init__(desk)
        self.clock, self.file, self.cast, self.hints = clock, file, replace(cast, known={"entry": "1"}), not exam
        self.mistakes: list[Mistake] = []
        self.done: set[int] = set()
        self.ended: datetime | None = None
        chance = Random(cast.seed)
        self._jitter = [timedelta(seconds=chance.randrange(90) * bool(step.after)) for step in file.steps]
        self._since = clock()  # when the last step was completed
        self._taken: set[tuple[str, str]] = set()  # train and verb
        self._papers: set[tuple[str, str]] = set()
        self._record, self._order = cast.first_record, cast.first_order + 20
        self._cue = self._next_cue()

    @property
    def score(self) -> int:
        return score(len(self.done), len(self.file.steps), len(self.mistakes))

    @property
    def cue(self) -> Cue | None:
        return self._cue

    @property
    def waiting(self) -> bool:
        """Nothing is asked of the officer yet."""
        return self._cue is not None and self.clock() < self._cue.due

    @property
    def _index(self) -> int | None:
        """In an exam nobody waits for a step that the officer should think of alone."""
        steps = enumerate(self.file.steps)
        return next((i for i, step in steps if i not in self.done and (self.hints or not step.unprompted)), None)

    def calls(self, case: Case) -> list[Call]:
        return [self._cue.call] if self._cue and self._cue.call and not self.waiting else []

    def guidance(self, case: Case) -> Guidance:
        if self._cue is None:
            return Guidance(msg("drill.over", score=self.score))
        if self.waiting:
            return Guidance(msg("drill.waiting"))
        if not self.hints:
            return Guidance(msg("drill.your-turn", trains=self.workings()), self._cue.train)
        key = "drill.prompt-decline" if self._cue.line == DECLINE else "drill.prompt"
        return Guidance(msg(key, line=msg("command.line", line=self._cue.line)), self._cue.train)

    def workings(self) -> list[Words]:
        """Each train with where it comes from and goes to, as the plan would tell."""

        def end(role: str | None) -> Words:
            return self.cast.sections[role].name if role else self.desk.station.name

        trains = self.file.trains.items()
        return [msg("drill.working", train=self.cast.trains[n], origin=end(t.origin), to=end(t.to)) for n, t in trains]

    def move_on(self) -> None:
        if self._cue:
            self.clock.change(to=self._cue.due)

    # What is called for

    def _next_cue(self) -> Cue | None:
        case = self.desk.view()
        for role, number in self.cast.trains.items():
            if (train := case.state.find(number)) and train.track:
                self.cast.known[f"{role}.track"] = str(train.track)
        while (index := self._index) is not None:
            step = self.file.steps[index]
            if not step.train or not self._has_got_there(case, step):
                return self._cue_of(case, index)
            if step.paper and (self.cast.trains[step.train], step.paper) not in self._papers:
                what = msg("drill.without-paper", train=self.cast.trains[step.train], paper=msg(f"slip.{step.paper}"))
                self.mistakes.append(
                    Mistake(case.at, None, what, self._cite(step.article), msg(f"slip.{step.paper}"), timedelta())
                )
            self._complete(index)
        self.end()
        return None

    def _has_got_there(self, case: Case, step: Step) -> bool:
        number = self.cast.trains[step.train or ""]
        known = any(train == number for train, _ in self._taken)
        return (number, step.until) in self._taken or (known and not case.state.find(number))

    def _cue_of(self, case: Case, index: int) -> Cue:
        step, cast = self.file.steps[index], self.cast
        running = cast.sections[step.after_running].running_minutes if step.after_running else 0
        due = self._since + timedelta(minutes=step.after + running) + self._jitter[index]
        if step.train:
            cue = self._train_cue(case, step, due)
            return replace(cue, due=max(cue.due, due))
        line = cast.fill(step.do or step.decline or "", due)
        command = parse(line, case.station)
        train = getattr(command, "train", None) or ""
        cue = Cue(line, due, train if case.state.find(train) or step.decline else "")
        if step.says:
            cue = replace(cue, caller=self._caller(step.caller), says=worded(cast.speak(step.says, due)))
        elif isinstance(command, c.Accept):
            cue = offered_by(case, train, case.station.section(command.origin), due)
        return replace(cue, line=DECLINE) if step.decline else cue

    def _caller(self, name: str | None) -> Words:
        if name in self.cast.sections:
            return self.cast.sections[name].name
        if name in self.cast.trains:
            return msg("caller.driver", train=self.cast.trains[name])
        return msg(f"caller.{name or 'panel'}")

    def _train_cue(self, case: Case, step: Step, due: datetime) -> Cue:
        name = step.train or ""
        role, number, sections = self.file.trains[name], self.cast.trains[name], self.cast.sections
        extras = {verb: self.cast.fill(text, case.at) for verb, text in step.extras.items()}
        to = sections[role.to] if role.to and (number, "return") not in self._taken else None
        if train := case.state.find(number):
            return cue_for(case, train, Script(to.to if to else None, self._record, self._order, extras, to is None))
        if role.origin:
            origin, call = sections[role.origin], self.cast.booked.get(name)
            booked = call.at - timedelta(minutes=origin.running_minutes + 1) if call else due
            return offered_by(case, number, origin, max(due, booked), extras.get("accept", ""))
        tracks = free_tracks(case) or list(case.station.tracks)
        track = min(tracks, key=lambda t: (bool(to and to.direction not in t.exit_signals), not t.passenger, t.main))
        says = msg("call.made-up", train=number, track=track.label)
        return Cue(f"place {number} track={track.number}", due, number, msg("caller.yard"), says)

    # What the officer does

    def notice(self, outcome: Outcome) -> None:
        command = outcome.command
        if self._cue is None or command is None or outcome.error or outcome.why:
            return
        if outcome.refusals:
            refusal = outcome.refusals[0]
            self._blame(write(command), refusal.text, refusal.article)
            return
        before = self._cue
        self._mark(command, outcome)
        self._remember(command, outcome)
        self._advance(before)

    def decline(self) -> bool:
        """The officer says no to the call. True if that was right."""
        index, cue = self._index, self._cue
        if index is None or cue is None or self.waiting or not cue.call:
            return False
        if cue.line != DECLINE:
            self._blame(DECLINE, msg("drill.declined-wrongly"), self._cite("350"))
            return False
        self._complete(index)
        self._advance(cue)
        return True

    def end(self) -> None:
        if self.ended:
            return
        self.ended = self.clock()
        self._count_delay()
        reached = self._index
        for index, step in enumerate(self.file.steps[:reached]):
            if index not in self.done:
                right = msg("command.line", line=self.cast.fill(step.do or "", self.ended))
                self.mistakes.append(
                    Mistake(self.ended, None, msg("drill.left-out"), self._cite(step.article), right, timedelta())
                )
                self.done.add(index)
        self._cue = None
        self.clock.change(paused=True)

    def _advance(self, before: Cue) -> None:
        after = self._next_cue()
        if after and after.line != before.line:
            self._count_delay()
        self._cue = after

    def _count_delay(self) -> None:
        """From the mistake, or from when the right step fell due if that was later, until now."""
        now, last = self.clock(), self.mistakes[-1] if self.mistakes else None
        if last and last.delay is None:
            last.delay = max(now - max(last.at, self._cue.due if self._cue else now), timedelta())

    def _cite(self, article: str | None) -> str | None:
        return self.desk.station.rulebook.cite(article)

    def _blame(self, entered: str, what: Msg, article: str | None) -> None:
        assert self._cue
        self._count_delay()
        line = self._cue.line
        right = msg("drill.to-decline") if line == DECLINE else msg("command.line", line=line)
        right = msg("drill.wait-then", step=right) if self.waiting else right
        self.mistakes.append(Mistake(self.clock(), entered, what, article, right))

    def _complete(self, index: int) -> None:
        self.done.add(index)
        self._since = self.clock()

    def _mark(self, command: Command, outcome: Outcome) -> None:
        assert self._cue
        index, differing = self._step_for(command)
        current = self.file.steps[self._index or 0]
        called_for = CalledFor(
            cued=None if self.waiting else differences(self._parsed(self._cue.line), command),
            cue_is_scripted=not current.train,
            step=None if index is None else self.file.steps[index],
            step_differs=bool(differing),
            step_is_due=index == self._index and not self.waiting,
            record=self._record,
            destination=self._destination(getattr(command, "train", None)),
        )
        if fault := fault_in(outcome, called_for, self.desk.station.rulebook):
            self._blame(write(command), *fault)
        if index is not None:
            self._settle(self.file.steps[index], command, outcome)
            self._complete(index) if index == self._index else self.done.add(index)

    def _parsed(self, line: str) -> Command:
        try:
            return parse(line, self.desk.station)
        except DeskError:
            return Command()

    def _step_for(self, command: Command) -> tuple[int | None, set[str]]:
        for index, step in enumerate(self.file.steps):
            if step.do and index not in self.done:
                differing = differences(self._parsed(self.cast.fill(step.do, self.clock())), command)
                if differing is not None and differing <= NUMBERS:
                    return index, differing
        return None, set()

    def _destination(self, number: str | None) -> str | None:
        role = next((self.file.trains[name] for name, cast in self.cast.trains.items() if cast == number), None)
        return self.cast.sections[role.to].to if role and role.to else None

    def _settle(self, step: Step, command: Command, outcome: Outcome) -> None:
        """Later steps go by the numbers that the officer has really written."""
        if isinstance(command, ReportFault | WorksRequest):
            self.cast.known["entry"] = str(outcome.book_entry)
        if isinstance(command, ReceiveOrder):
            self.cast.known[(step.do or "").split()[1].strip("{}")] = command.order.number
        if isinstance(command, ReportFault) and command.who:
            told, _ = self._step_for(self._parsed(f"told {outcome.book_entry} who=x"))
            self.done |= set() if told is None else {told}

    def _remember(self, command: Command, outcome: Outcome) -> None:
        verb = verb_of(command).name
        if isinstance(command, c.TrainCommand) and not isinstance(command, c.TrainFacts | Formation):
            self._taken |= {(command.train, each) for each in (verb, *_ALSO_DONE.get(verb, ()))}
            self._papers |= {(command.train, slip.kind) for slip in outcome.slips}
        self._record += any(isinstance(event, e.RecordNoted) and not event.ours for event in outcome.events)
        self._order += isinstance(command, ReceiveOrder)
