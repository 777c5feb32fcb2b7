"""Things that the desk cannot check, said at the moment when they matter."""

from station_tui.commands.station import Phones, Weather
from station_tui.commands.trains import Accept, Arrive, Depart, Issue, Offer, Pass, Place, RouteIn, RouteOut
from station_tui.railway.messages import msg, word
from station_tui.railway.places import OnTrack, place_name, track_name
from station_tui.railway.terms import WITHOUT_PHONES, Allowance, Connection, FaultKind, Flag, Method, OrderKind, Sky
from station_tui.railway.trains import direction_of
from station_tui.rules.authorities import allowance
from station_tui.rules.case import Case
from station_tui.rules.equipment import exit_signal_trouble, extent, failed
from station_tui.rules.findings import advise
from station_tui.rules.gate import protections_at
from station_tui.rules.gate.conditions import ByFault, Closure, DeadWires
from station_tui.rules.gate.station import Stabled, Standing, Tail
from station_tui.rules.movements import (
    Dispatch,
    Inbound,
    Movement,
    Outbound,
    Passage,
    Placing,
    Reception,
    Run,
    Shunting,
    Stabling,
    Working,
)
from station_tui.rules.papers import allowances_needed
from station_tui.rules.registry import Findings, reminder


@reminder(230, on=(Outbound, Inbound), steps=(Offer, Accept))
def number_matches_direction(case: Case, run: Run) -> Findings:
    """Odd numbers run down and even ones up, with exceptions."""
    travel = run.section.travel(isinstance(run, Outbound))
    if direction_of(run.train.number) != travel and not run.section.depot:
        yield advise("parity", train=run.train.number, travel=word(travel))


@reminder(234, on=(Accept, Place))
def class_is_known(case: Case, command: Accept | Place) -> Findings:
    """The rules for passenger trains can be applied only to a train whose class is known."""
    if not (case.state.facts_of(command.train).train_class or case.classify(command.train)):
        yield advise("unknown-class", train=command.train)


@reminder(360, 232, on=(Outbound, Inbound), steps=(Offer, Accept))
def special_loads_are_announced(case: Case, run: Run) -> Findings:
    """The next station is told of an overlength or out-of-gauge train, an engine with cars, or brakes cut out."""
    train = run.train
    special = (Allowance.OVERLENGTH, Allowance.OUT_OF_GAUGE, Allowance.ENGINE_WITH_CARS)
    for what in (what for what in allowances_needed(case, train, run.leg) if what in special):
        if isinstance(run, Outbound):
            yield advise("tell-neighbour", what=word(what))
        elif not allowance(case.state, what, train, None):
            yield advise("order-not-in-hand", 232, what=word(what), train=train.number)
    if isinstance(run, Outbound) and train.has(Flag.BRAKES_CUT):
        yield advise("tell-neighbour", what=word(Flag.BRAKES_CUT))


@reminder(365, 315, 338, on=Outbound, steps=(RouteOut,))
def signals_out_of_the_ordinary(case: Case, run: Outbound) -> Findings:
    """What to do beside the route when the exit signal or monitor has failed, or signals are hard to see."""
    state, train, line = case.state, run.train, run.leg.line
    track = case.station.track(train.track or 0)
    if train.inbound and exit_signal_trouble(state, run.section, line, track):
        yield advise("through-without-signal")
    if run.leg.method == Method.AUTOMATIC and failed(state, FaultKind.MONITOR, run.section, line, track.number):
        yield advise("monitor-failed", 315)
    if run.leg.method == Method.AUTOMATIC and run.leg.wrong:
        yield advise("route-indicator", 315)
    if state.order_on(OrderKind.BAD_WEATHER):
        yield advise("start-by-radio", 338)


@reminder(323, 381, on=Outbound, steps=(Issue,))
def papers_are_checked(case: Case, run: Outbound) -> Findings:
    """A ticket is read against the journal and sealed before it goes to the driver."""
    assert isinstance(run.step, Issue)
    if run.step.radio:
        yield advise("read-by-radio", 381)
    elif run.leg.method == Method.TELEPHONE:
        yield advise("seal-ticket")


@reminder(375, 324, 374, 380, on=(Outbound, Inbound, Reception))
def others_are_told(case: Case, move: Run | Reception) -> Findings:
    """Who must hear of a rescue train, and what a driver must hear without telephones or ahead of a closure."""
    state, step, leg = case.state, move.step, move.leg
    if leg.method == Method.CLOSED and isinstance(step, Depart | Pass | Arrive):
        yield advise("tell-of-rescue")
    if leg.method == Method.CLOSED and isinstance(step, Offer | Accept):
        others = (train for train, other in state.trains_on(leg.line) if other.method == Method.CLOSED)
        yield from (advise("second-rescue", 374, train=train.number) for train in others)
    if isinstance(step, Offer) and state.phones_down and leg.method == Method.AUTOMATIC:
        yield advise("talk-by-radio", 324)
    for held in state.orders.values() if isinstance(step, RouteOut) else ():
        if held.order.kind == OrderKind.CLOSE and leg.line in held.waiting and held.awaits(move.train):
            yield advise("closure-behind", 380, order=held.order.number)


@reminder(403, on=(Outbound, Inbound, Reception, Dispatch), steps=(Offer, Accept, RouteIn, RouteOut))
def restrictions_are_shown(case: Case, move: Run | Passage) -> Findings:
    """The conditions that a maintainer has entered for a place are shown to each train that uses it."""
    for entry, fault in case.state.faults.items():
        item = fault.equipment
        places = [OnTrack(item.track)] if item.track else extent(case.station, item)
        if fault.restriction and any(place in places for place in move.places):
            yield advise("restriction", entry=entry, text=fault.restriction)


@reminder(232, 351, 358, 379, on=(Outbound, Inbound, Reception, Dispatch, Shunting, Placing, Stabling, Working))
def lifted_but_worth_saying(case: Case, move: Movement) -> Findings:
    """The gate let it pass dead wires, an overhanging tail, a closed track or something that stands there."""
    if isinstance(move, Run | Passage) and not move.is_asking:
        return
    for protection in (each for place in move.places for each in protections_at(case, place)):
        match protection:
            case DeadWires(place) if isinstance(move, Run | Reception):
                yield advise("power-off", place=place_name(place), train=move.train.number)
            case Tail(_, train) if isinstance(move, Passage | Shunting) and train is not move.who:
                yield advise("tail-fouls", 358, train=train.number)
            case Closure() | ByFault() if isinstance(move, Placing | Stabling):
                yield advise("placed-on-closed", 379, track=move.track.label)
            case Standing(_, track, train) if isinstance(move, Placing | Working):
                yield advise(
                    "track-held", 351, track=track_name(track), holder=msg("holder.standing", train=train.number)
                )
            case Stabled(_, track) if isinstance(move, Placing | Working):
                yield advise("track-held", 351, track=track_name(track), holder=msg("holder.vehicles", track=track))


@reminder(338, on=Weather)
def weather_is_reported(case: Case, command: Weather) -> Findings:
    """The dispatcher hears when signals cannot be seen at 200 m, and when the weather clears."""
    if command.sky != Sky.CLEAR:
        yield advise("bad-weather")
    elif case.state.order_on(OrderKind.BAD_WEATHER):
        yield advise("weather-cleared")


@reminder(324, on=Phones)
def trains_are_settled(case: Case, command: Phones) -> Findings:
    """When the telephones are back, each train sent without them is reported in before its line is used again."""
    if command.connection == Connection.DOWN:
        yield advise("phones-down")
        return
    for train in case.state.trains.values():
        leg = train.outbound
        if train.departed:
            yield advise("settle-train", train=train.number)
        elif leg and leg.method in WITHOUT_PHONES:
            yield advise("offer-again", train=train.number)
