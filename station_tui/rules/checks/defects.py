"""A train on which something wrong has been seen (第360, 370-371条)."""

from station_tui.commands.dangers import Defect
from station_tui.railway.messages import word
from station_tui.railway.terms import DangerKind
from station_tui.rules.case import Case
from station_tui.rules.dangers import REACH, is_about
from station_tui.rules.findings import advise, refuse
from station_tui.rules.movements import Outbound
from station_tui.rules.registry import Findings, reminder, rule


@rule(360, 370, 371, 339, 387, 407, on=Outbound)
def defect_is_dealt_with(case: Case, run: Outbound) -> Findings:
    """It goes no further until the all-clear. A dark tail lamp holds only a passenger train under automatic block."""
    for entry, danger in case.state.dangers.items():
        if not is_about(danger, run.train):
            continue
        by_signals = case.is_passenger(run.train) and run.section.block == "automatic"
        if danger.kind != DangerKind.TAIL_LAMP or by_signals:
            article = REACH[danger.kind].article
            yield refuse("defective", article, train=run.train.number, what=word(danger.kind), entry=entry)
        elif run.is_asking:
            yield advise("tell-neighbour", 360, what=word(danger.kind))


@reminder(360, 370, 371, on=Defect)
def defect_is_passed_on(case: Case, command: Defect) -> Findings:
    """Who must hear of it, which depends on whether the train can still be stopped here."""
    train = case.train(command.train)
    if command.defect == DangerKind.TAIL_LAMP:
        yield advise("tell-the-attendant" if case.is_passenger(train) else "tell-of-the-lamp")
    else:
        key = "stop-it-ahead" if train.departed else "stop-it-here"
        yield advise(key, REACH[command.defect].article, train=train.number)
