"""All telephones down (第324-330条)."""

from datetime import datetime, timedelta

from station_tui.commands.station import SendNotice
from station_tui.commands.trains import Accept, Depart, Issue, Offer, Pass
from station_tui.messages import word
from station_tui.railway.station import Section, place_name
from station_tui.railway.time import exact
from station_tui.rules.actions.sections import written_line
from station_tui.rules.case import Case, Inbound, Outbound, Reception, Run
from station_tui.rules.findings import caution, refuse
from station_tui.rules.lines import WITHOUT_PHONES, describe_train, method_of, right_to_send, shared_line
from station_tui.rules.papers import papers_missing
from station_tui.rules.registry import Findings, rule
from station_tui.working.state import State

_FORBIDDEN = ("stops-in-section", "to-branch", "returns", "banker-returns", "radio-failed")


def interval_minutes(section: Section) -> int:
    return max(section.running_minutes + 3, 13)


def interval_ends(state: State, section: Section, line: str) -> datetime | None:
    """When the next train may follow, if the time interval governs this line."""
    sent = state.line(line).last_sent
    if not sent or method_of(state, section, line) not in WITHOUT_PHONES:
        return None
    one_came_since = state.line(line).last_out_of_section not in (None, sent.train)
    if one_came_since or (sent.reached and sent.method not in WITHOUT_PHONES):
        return None
    return sent.at + timedelta(minutes=interval_minutes(section))


@rule("328", on=Outbound)
def forbidden_trains(case: Case, run: Outbound) -> Findings:
    """Trains that stop, branch off or turn back in the section stay here, as do those without a radio."""
    if not case.state.phones_down:
        return
    rescue = case.class_of(run.train) == "rescue" or (run.leg.method == "closed" and not _is_works(case, run))
    flags = [flag for flag in _FORBIDDEN if run.train.has(flag) and (flag == "radio-failed" or not rescue)]
    if not flags and run.leg.method == "closed" and not rescue:
        flags = ["stops-in-section"]
    for flag in flags:
        yield refuse("forbidden-without-phones", train=run.train.number, what=word(flag))


def _is_works(case: Case, run: Run) -> bool:
    return case.class_of(run.train) == "works"


@rule("324", on=Reception)
def stops_to_be_told(case: Case, move: Reception) -> Findings:
    """With all telephones down, a train whose radio has failed stops at the station."""
    if (
        case.state.phones_down
        and move.train.has("radio-failed")
        and (move.route.through or isinstance(move.step, Pass))
    ):
        yield refuse("must-stop-to-talk", train=move.train.number)


@rule("325", on=(Outbound, Inbound))
def right_to_send_next(case: Case, run: Run) -> Findings:
    """On a single line only the station that holds the right sends, and it sends the train that it announced."""
    if method_of(case.state, run.section, run.leg.line) != "written":
        return
    right = right_to_send(case.state, run.section, run.leg.line)
    if isinstance(run, Inbound):
        if right.ours and isinstance(run.step, Accept):
            yield caution("right-is-ours", to=run.section.to)
    elif right.after:
        yield refuse("right-after", train=right.after)
    elif not right.ours:
        yield refuse("no-right", station=run.section.name, to=run.section.to)
    elif right.train and not run.train.answers_to(right.train):
        yield refuse("other-train-announced", train=right.train, to=run.section.to)
    elif right.leaves and case.at < right.leaves and isinstance(run.step, Depart | Pass):
        yield caution("earlier-than-announced", time=right.leaves)


@rule("325; 327", on=Outbound, steps=(Issue,))
def notice_names_the_next_train(case: Case, run: Outbound) -> Findings:
    """On a single line every red permit says who sends next."""
    assert isinstance(run.step, Issue)
    red = any(due.kind.startswith("red-") for due in papers_missing(case, run.train, run.leg))
    if not red or shared_line(case.state, run.section) != run.leg.line:
        return
    following = run.step.next
    if following is None or (following.train and run.train.answers_to(following.train)):
        yield refuse("needs-next", train=run.train.number)
    elif following.leaves:
        earliest = case.at + timedelta(minutes=interval_minutes(run.section))
        if following.leaves.around(case.at) < earliest.replace(second=0):
            yield caution("announced-too-soon", "327", time=earliest)


@rule("325", on=SendNotice)
def notice_alone(case: Case, command: SendNotice) -> Findings:
    """A station can give away only a right that it holds, and not while its own train waits to go."""
    line = written_line(case, command.to)
    section = case.station.section(line)
    if not right_to_send(case.state, section, line).ours:
        yield refuse("no-right", station=section.name, to=section.to)
    for train, leg in case.state.trains_on(line):
        if leg is train.outbound and not train.departed:
            yield refuse("line-held", place=place_name(line), holder=describe_train(train, leg))


@rule("326", on=(Outbound, Inbound))
def right_direction_only(case: Case, run: Run) -> Findings:
    """With all telephones down a double line is worked in the right direction only."""
    state, leg = case.state, run.leg
    two_way = shared_line(state, run.section) == leg.line or state.order_on("close", leg.line)
    if state.phones_down and leg.wrong and not two_way:
        yield refuse("right-direction-only", train=run.train.number)


@rule("326 325", on=Outbound)
def first_train_finds_the_section_clear(case: Case, run: Outbound) -> Findings:
    """Before the first train without telephones, find out that the last one sent with them has arrived."""
    method = method_of(case.state, run.section, run.leg.line)
    sent = case.state.line(run.leg.line).last_sent
    if method not in WITHOUT_PHONES or not sent or sent.method in WITHOUT_PHONES:
        return
    ahead = case.state.trains.get(sent.visit)
    if not ahead or not ahead.departed:
        return
    if ahead.has("returns") or method == "written" or run.section.block != "automatic":
        yield refuse("first-train-unsure", "326" if method == "interval" else "325", train=sent.train)
    elif isinstance(run.step, Offer):
        yield caution("previous-unreported", train=sent.train)


@rule("327", on=Outbound, steps=(Issue, Depart, Pass))
def following_interval(case: Case, run: Outbound) -> Findings:
    """With all telephones down, trains follow at the running time plus 3 minutes, 13 at least."""
    ends = interval_ends(case.state, run.section, run.leg.line)
    if ends and case.at < ends:
        yield refuse("interval", minutes=interval_minutes(run.section), time=exact(ends))
