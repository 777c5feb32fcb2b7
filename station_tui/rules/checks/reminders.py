"""Things that the desk cannot check, said at the moment when they matter."""

from station_tui.commands.station import Phones, Weather
from station_tui.commands.trains import Accept, Depart, Issue, Offer, Pass, Place, RouteOut
from station_tui.messages import word
from station_tui.railway.trains import direction_of
from station_tui.rules.case import Arrival, Case, Inbound, Outbound, Run
from station_tui.rules.equipment import exit_signal_trouble, failed
from station_tui.rules.findings import caution
from station_tui.rules.lines import WITHOUT_PHONES, allowance, has_entered
from station_tui.rules.registry import Findings, rule


@rule("230", on=(Outbound, Inbound), steps=(Offer, Accept), reminder=True)
def number_matches_direction(case: Case, run: Run) -> Findings:
    """Odd numbers run down and even ones up, with exceptions."""
    travel = run.section.travel(isinstance(run, Outbound))
    if direction_of(run.train.number) != travel and not run.section.depot:
        yield caution("parity", train=run.train.number, travel=word(travel))


@rule("234", on=(Accept, Place), reminder=True)
def class_is_known(case: Case, command: Accept | Place) -> Findings:
    """The rules for passenger trains can be applied only to a train whose class is known."""
    if not (case.state.facts_of(command.train).train_class or case.numbers.classify(command.train, case.at.date())):
        yield caution("unknown-class", train=command.train)


@rule("360 232", on=(Outbound, Inbound), steps=(Offer, Accept), reminder=True)
def special_loads_are_announced(case: Case, run: Run) -> Findings:
    """The next station is told of an overlength or out-of-gauge train, or an EMU with brakes cut out."""
    train = run.train
    marks = {"overlength": train.has("overlength"), "out-of-gauge": case.is_out_of_gauge(train)}
    for what in [what for what, applies in marks.items() if applies] + ["brakes-cut"] * train.has("brakes-cut"):
        if isinstance(run, Outbound):
            yield caution("tell-neighbour", what=word(what))
        elif what in marks and not allowance(case.state, what, train, None):
            yield caution("order-not-in-hand", "232", what=word(what), train=train.number)


@rule("365 315 338", on=Outbound, steps=(RouteOut,), reminder=True)
def signals_out_of_the_ordinary(case: Case, run: Outbound) -> Findings:
    """What to do beside the route when the exit signal or monitor has failed, or signals are hard to see."""
    state, train, line = case.state, run.train, run.leg.line
    track = case.station.track(train.track or 0)
    if train.inbound and exit_signal_trouble(state, run.section, line, track):
        yield caution("through-without-signal")
    if run.leg.method == "automatic" and failed(state, "monitor", run.section, line, track.number):
        yield caution("monitor-failed", "315")
    if run.leg.method == "automatic" and run.leg.wrong:
        yield caution("route-indicator", "315")
    if state.order_on("bad-weather"):
        yield caution("start-by-radio", "338")


@rule("323 381", on=Outbound, steps=(Issue,), reminder=True)
def papers_are_checked(case: Case, run: Outbound) -> Findings:
    """A ticket is read against the journal and sealed before it goes to the driver."""
    assert isinstance(run.step, Issue)
    if run.step.radio:
        yield caution("read-by-radio", "381")
    elif run.leg.method == "telephone":
        yield caution("seal-ticket")


@rule("375 324 232 380", on=(Outbound, Arrival), reminder=True)
def others_are_told(case: Case, run: Run) -> Findings:
    """Who must hear of a rescue train, and what a driver must hear when there are no telephones."""
    moving = isinstance(run, Arrival) or isinstance(run.step, Depart | Pass)
    if moving and run.leg.method == "closed":
        yield caution("tell-of-rescue")
    if isinstance(run.step, Offer) and case.state.phones_down and run.leg.method == "automatic":
        yield caution("talk-by-radio", "324")
    if isinstance(run.step, Offer) and case.state.order_on("single-line", run.leg.line):
        yield caution("tell-of-single-line", "232")
    for held in case.state.orders.values() if isinstance(run.step, RouteOut) else ():
        if held.order.kind == "close" and run.leg.line in held.waiting and run.train.answers_to(held.order.after or ""):
            yield caution("closure-behind", "380", order=held.order.number)


@rule("338", on=Weather, reminder=True)
def weather_is_reported(case: Case, command: Weather) -> Findings:
    """The dispatcher hears when signals cannot be seen at 200 m, and when the weather clears."""
    if command.sky != "clear":
        yield caution("bad-weather")
    elif case.state.order_on("bad-weather"):
        yield caution("weather-cleared")


@rule("324", on=Phones, reminder=True)
def trains_are_settled(case: Case, command: Phones) -> Findings:
    """When the telephones are back, each train sent without them is reported in before its line is used again."""
    if command.connection == "down":
        yield caution("phones-down")
        return
    for train in case.state.trains.values():
        leg = train.outbound
        if leg and has_entered(train, leg):
            yield caution("settle-train", train=train.number)
        elif leg and leg.method in WITHOUT_PHONES:
            yield caution("offer-again", train=train.number)
