"""All telephones down (第324-330条)."""

from station_tui.commands.trains import Depart, Issue, Offer, Pass
from station_tui.railway.messages import msg, word
from station_tui.railway.places import OnLine
from station_tui.railway.terms import Flag, Method, OrderKind
from station_tui.railway.time import to_minute
from station_tui.rules.authorities import is_rescue, is_sent_for
from station_tui.rules.case import Case
from station_tui.rules.findings import advise, refuse
from station_tui.rules.lines import following_interval, method_of, right_to_send, shared_line, trains_gone
from station_tui.rules.movements import Inbound, Outbound, Reception, Run
from station_tui.rules.papers import RED_SLIPS, papers_missing
from station_tui.rules.registry import Findings, reminder, rule

_FORBIDDEN = (Flag.STOPS_IN_SECTION, Flag.TO_BRANCH, Flag.RETURNS, Flag.BANKER_RETURNS)


@rule(328, on=Outbound)
def forbidden_trains(case: Case, run: Outbound) -> Findings:
    """Trains that stop, branch off or turn back in the section stay here, save a rescue; so do those with no radio."""
    if not case.state.phones_down:
        return
    flags = [flag for flag in _FORBIDDEN if run.train.has(flag)]
    if run.leg.method == Method.CLOSED:
        flags = [] if _goes_to_the_rescue(case, run) else flags or [Flag.STOPS_IN_SECTION]
    if run.train.has(Flag.RADIO_FAILED):
        flags.append(Flag.RADIO_FAILED)
    yield from (refuse("forbidden-without-phones", train=run.train.number, what=word(flag)) for flag in flags)


def _goes_to_the_rescue(case: Case, run: Outbound) -> bool:
    place = OnLine(run.line)
    casualties = [hold.since for hold in case.state.holds_on(run.line) if hold.since]
    return is_rescue(case, run.train, place) or any(is_sent_for(case, run.train, place, since) for since in casualties)


@rule(324, on=Reception)
def stops_to_be_told(case: Case, move: Reception) -> Findings:
    """With all telephones down, a train whose radio has failed stops at the station."""
    if case.state.phones_down and move.train.has(Flag.RADIO_FAILED) and move.runs_through:
        yield refuse("must-stop-to-talk", train=move.train.number)


@rule(325, on=(Outbound, Inbound))
def sends_the_train_announced(case: Case, run: Run) -> Findings:
    """On a single line the station that has kept the right to send sends the train that it announced."""
    right = right_to_send(case.state, run.section, run.line)
    if method_of(case.state, run.section, run.line) != Method.WRITTEN or not right.ours:
        return
    if isinstance(run, Inbound):
        if run.is_asking:
            yield advise("right-is-ours", to=run.section.to)
    elif right.train and not run.train.has_been(right.train):
        yield refuse("other-train-announced", train=right.train, to=run.section.to)
    elif right.leaves and case.sure < right.leaves and isinstance(run.step, Depart | Pass):
        yield advise("earlier-than-announced", time=right.leaves)


@rule(325, 327, on=Outbound, steps=(Issue,))
def notice_names_the_next_train(case: Case, run: Outbound) -> Findings:
    """On a single line every red permit says who sends next; if we do, at a time when a train may follow."""
    assert isinstance(run.step, Issue)
    following = run.step.next
    red = any(due.kind in RED_SLIPS for due in papers_missing(case, run.train, run.leg))
    if not red or shared_line(case.state, run.section) != run.line:
        if following:
            yield refuse("key-not-honoured", name=word("next"), why=msg("cause.no-notice"))
    elif following is None or (following.train and run.train.answers_to(following.train)):
        yield refuse("needs-next", train=run.train.number)
    elif following.leaves:
        earliest = to_minute(case.at) + following_interval(run.section)
        if following.leaves.around(case.at) < earliest:
            yield refuse("announced-too-soon", 327, time=earliest)


@rule(326, on=(Outbound, Inbound))
def right_direction_only(case: Case, run: Run) -> Findings:
    """With all telephones down a double line is worked in the right direction only."""
    two_way = run.leg.wrong and (shared_line(case.state, run.section) or case.state.order_on(OrderKind.CLOSE, run.line))
    if case.state.phones_down and run.leg.wrong and not two_way:
        yield refuse("right-direction-only", train=run.train.number)


@reminder(326, on=Outbound, steps=(Offer,))
def train_ahead_is_unreported(case: Case, run: Outbound) -> Findings:
    """The officer hears when the first train by time interval follows one that left with telephones."""
    if method_of(case.state, run.section, run.line) == Method.INTERVAL:
        for ahead in trains_gone(case.state, run.line)[-1:]:
            if not ahead.left_without_phones:
                yield advise("previous-unreported", train=ahead.number)
