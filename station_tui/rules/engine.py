"""Decides one command."""

from msgspec import Struct, field
from msgspec.structs import replace

from station_tui.commands.registry import Command, verb_of
from station_tui.commands.station import Duty
from station_tui.commands.trains import Remark, TrainCommand, TrainFacts
from station_tui.messages import msg
from station_tui.railway.time import to_minute
from station_tui.rules import actions, checks  # noqa: F401  (they fill the registries)
from station_tui.rules.case import Case, Passage, Run
from station_tui.rules.findings import INHERIT, Caution, Finding, Impossible, Refusal, caution, renumbered
from station_tui.rules.registry import ACTIONS, RULES, RULES_ON
from station_tui.rules.settling import settle
from station_tui.working.entry import Irregularity
from station_tui.working.events import AnyEvent, DutyTaken

__all__ = ["RULES", "Decision", "decide"]


class Decision(Struct):
    events: list[AnyEvent] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    irregular: Irregularity | None = None
    failures: list[Exception] = field(default_factory=list)  # of the rules themselves, for the log

    def note(self, finding: Finding) -> None:
        if finding.article == INHERIT:
            finding = replace(finding, article=None)
        if isinstance(finding, Refusal) and all(finding.text != other.text for other in self.refusals):
            self.refusals.append(finding)
        if isinstance(finding, Caution) and all(finding.text != other.text for other in self.cautions):
            self.cautions.append(finding)


def decide(case: Case, command: Command) -> Decision:
    """Changes nothing. The events are to be recorded only if there is no refusal."""
    decision = Decision()
    may_override = command.anyway is not None and verb_of(command).nature == "observation"
    try:
        _work_out(case, command, decision, may_override)
    except Impossible as stop:
        decision.note(stop.refusal)
    except Exception as failure:  # a broken rule must refuse: never let a train through, never take the desk down
        decision.failures.append(failure)
        decision.note(Refusal(msg("refusal.rule-failed"), None, final=True))
    rulebook = case.station.rulebook
    decision.refusals, decision.cautions = (
        renumbered(decision.refusals, rulebook),
        renumbered(decision.cautions, rulebook),
    )
    if may_override and decision.refusals and not any(refusal.final for refusal in decision.refusals):
        articles = dict.fromkeys(refusal.article for refusal in decision.refusals if refusal.article)
        decision.irregular = Irregularity(command.anyway or "", tuple(articles))
        decision.cautions += [Caution(refusal.text, refusal.article) for refusal in decision.refusals]
        decision.refusals = []
    elif command.anyway is not None and not may_override:
        decision.note(caution("no-override"))
    for event in decision.events:
        if isinstance(event, DutyTaken) and event.without_pin is not None:
            decision.irregular = Irregularity(event.without_pin)
    if decision.refusals:
        decision.events, decision.irregular = [], None
        decision.cautions = [c for c in decision.cautions if c.text.key == "caution.no-override"]
    return decision


def _work_out(case: Case, command: Command, decision: Decision, may_override: bool) -> None:
    if case.state.officer is None and not isinstance(command, Duty):
        raise Impossible("no-one-on-duty")
    verb, rulebook = verb_of(command).name, case.station.rulebook
    if verb in rulebook.verbs_off:
        raise Impossible("not-in-rulebook", rulebook.verbs_off[verb], rulebook=msg(f"rulebook.{rulebook.name}"))
    _check_time(case, command)
    state, decision.events = settle(case.state, [], case.seq, case.at)
    case = replace(case, state=state)
    own: list[AnyEvent] = []
    _apply_rules(case, command, decision)
    for step in ACTIONS[type(command)](case, command):
        if isinstance(step, Run | Passage):
            _apply_rules(case, step, decision)
        elif isinstance(step, Refusal | Caution):
            decision.note(step)
        elif decision.refusals and not may_override:
            return
        else:
            own.append(step)
    if may_override or not decision.refusals:
        decision.events += own + settle(state, own, case.seq, case.at)[1]


def _check_time(case: Case, command: Command) -> None:
    if isinstance(command, TrainCommand) and not isinstance(command, TrainFacts | Remark):
        train = case.state.find(command.train)
        if train and to_minute(case.at) < to_minute(train.last_step):
            raise Impossible("before-last-step", train=train.label, last=f"{train.last_step:%Y-%m-%d %H:%M}")


def _apply_rules(case: Case, subject: Command | Run | Passage, decision: Decision) -> None:
    step = subject if isinstance(subject, Command) else subject.step
    rulebook = case.station.rulebook
    for rule in RULES_ON.get(type(subject), ()):
        if (rule.steps and not isinstance(step, rule.steps)) or not rule.is_in(rulebook):
            continue
        for finding in rule.check(case, subject):
            article = next(iter(rule.articles), None) if finding.article == INHERIT else finding.article
            decision.note(replace(finding, article=article, rule=rule.name))
