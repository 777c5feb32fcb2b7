"""Decides one command."""

from collections.abc import Iterator

from msgspec import Struct, field
from msgspec.structs import replace

from station_tui.commands.registry import Command, verb_of
from station_tui.commands.station import Duty
from station_tui.commands.trains import Remark, TrainCommand, TrainFacts
from station_tui.railway.messages import DeskError, msg
from station_tui.railway.time import to_minute
from station_tui.rules import gate
from station_tui.rules.actions import ACTIONS
from station_tui.rules.actions.common import not_honoured
from station_tui.rules.case import Case
from station_tui.rules.checks import RULES_ON
from station_tui.rules.findings import Advice, Caution, Impossible, Objection, Refusal, advise, caution, refuse
from station_tui.rules.gate.endings import ENDINGS
from station_tui.rules.gate.occupation import HOLDS
from station_tui.rules.movements import Movement
from station_tui.rules.registry import Findings
from station_tui.rules.settling import settle
from station_tui.working.entry import Irregularity
from station_tui.working.events import AnyEvent, DutyTaken, HoldLifted, RecordGiven
from station_tui.working.lateness import later_change


class Decision(Struct):
    events: list[AnyEvent] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    irregular: Irregularity | None = None
    failures: list[Exception] = field(default_factory=list)  # of the rules themselves, for the log

    def note(self, case: Case, finding: Objection | Advice) -> None:
        if isinstance(finding, Objection):
            if all(finding.text != other.text for other in self.refusals):
                self.refusals.append(finding.cited(case.station.rulebook))
        elif all(finding.text != other.text for other in self.cautions):
            self.cautions.append(finding.cited(case.station.rulebook))


def decide(case: Case, command: Command) -> Decision:
    """Changes nothing. The events are to be recorded only if there is no refusal."""
    decision = Decision()
    may_override = command.anyway is not None and verb_of(command).nature == "observation"
    try:
        _work_out(case, command, decision, may_override)
    except Impossible as stop:
        decision.note(case, stop.objection)
    except DeskError as error:  # of the car tables, or a car that they lack
        decision.refusals.append(Refusal(error.message, final=True))
    except Exception as failure:  # a broken rule must refuse: never let a train through, never take the desk down
        decision.failures.append(failure)
        decision.refusals.append(Refusal(msg("refusal.rule-failed"), final=True))
    if may_override and decision.refusals and not any(refusal.final for refusal in decision.refusals):
        articles = dict.fromkeys(refusal.article for refusal in decision.refusals if refusal.article)
        decision.irregular = Irregularity(command.anyway or "", tuple(articles))
        decision.cautions += [Caution(refusal.text, refusal.article) for refusal in decision.refusals]
        decision.refusals = []
    for event in decision.events:
        if isinstance(event, DutyTaken) and event.without_pin is not None:
            decision.irregular = Irregularity(event.without_pin)
    if decision.refusals:
        decision.events, decision.irregular, decision.cautions = [], None, []
    if command.anyway is not None and not may_override:
        decision.cautions.append(caution("no-override"))
    return decision


def _work_out(case: Case, command: Command, decision: Decision, may_override: bool) -> None:
    if case.state.officer is None and not isinstance(command, Duty):
        raise Impossible("no-one-on-duty")
    verb, rulebook = verb_of(command).name, case.station.rulebook
    if verb in rulebook.verbs_off:
        raise Impossible("not-in-rulebook", rulebook.verbs_off[verb], rulebook=msg(f"rulebook.{rulebook.name}"))
    _check_time(case, command)
    case, decision.events = settle(case, [])
    if on_paper := getattr(command, "paper_record", None):
        case = replace(case, kept_record=on_paper)
    own: list[AnyEvent] = []
    for step in _checked_steps(case, command):
        if isinstance(step, Objection | Advice):
            decision.note(case, step)
        elif decision.refusals and not may_override:
            return
        else:
            own.append(step)
    if may_override or not decision.refusals:
        if on_paper:
            _check_paper_record(case, on_paper, own, decision)
        decision.events += own + settle(case, own)[1]


def _check_paper_record(case: Case, number: int, events: list[AnyEvent], decision: Decision) -> None:
    """It has been spoken, so a number that is given twice is marked and not refused."""
    if not any(isinstance(event, RecordGiven) for event in events):
        raise not_honoured("paper-record", "cause.no-record-due")
    if case.state.has_given(number, case.at.date()):
        decision.note(case, advise("record-twice", 322, number=number))
        decision.irregular = Irregularity(
            f"paper-record={number}", tuple(filter(None, [case.station.rulebook.cite(322)]))
        )


def _checked_steps(case: Case, command: Command) -> Iterator[AnyEvent | Objection | Advice]:
    yield from _by_rules(case, command, command)
    for step in ACTIONS[type(command)](case, command):
        if isinstance(step, Movement):
            yield from gate.objections(case, step)
            yield from _by_rules(case, step, step.step)
        elif isinstance(step, Command):
            yield from _by_rules(case, step, step)
        elif isinstance(step, Objection | Advice):
            yield step
        else:
            if isinstance(step, HoldLifted) and type(command) not in ENDINGS[HOLDS[step.hold.kind]].by:
                raise ValueError(f"{verb_of(command).name} does not end {step.hold.kind}")
            if case.timed and (later := later_change(case.state, step, case.at)):
                yield refuse("before-a-later-entry", 229, last=f"{later:%Y-%m-%d %H:%M}")
            yield step


def _check_time(case: Case, command: Command) -> None:
    if isinstance(command, TrainCommand) and not isinstance(command, TrainFacts | Remark):
        train = case.state.find(command.train)
        if train and to_minute(case.at) < to_minute(train.last_step):
            raise Impossible("before-last-step", 229, train=train.label, last=f"{train.last_step:%Y-%m-%d %H:%M}")


def _by_rules(case: Case, subject: Command | Movement, step: Command) -> Findings:
    for rule in RULES_ON[case.station.rulebook.name].get(type(subject), ()):
        if not rule.steps or isinstance(step, rule.steps):
            for finding in rule.check(case, subject):
                yield replace(finding, article=finding.article or next(iter(rule.articles), None), rule=rule.name)
