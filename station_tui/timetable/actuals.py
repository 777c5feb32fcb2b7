"""What really happened around one day, read from the journal."""

from datetime import datetime

from msgspec import Struct

from station_tui.railway.places import PlaceId
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import TrainClass
from station_tui.rules.amending import Past
from station_tui.working import events as e
from station_tui.working.state import State
from station_tui.working.things import Leg, Order


class Visit(Struct):
    train: str
    leaves_as: str | None = None
    train_class: TrainClass | None = None
    schedule: Schedule | None = None
    way_in: Leg | None = None
    way_out: Leg | None = None
    track: int | None = None
    placed: datetime | None = None
    left: datetime | None = None
    arrived: datetime | None = None
    departed: datetime | None = None
    reached: datetime | None = None
    ended: datetime | None = None  # released, or turned back in the section
    cause: str = ""

    @property
    def at(self) -> datetime | None:
        return self.arrived or self.departed


class Spell(Struct):
    """The time for which an order was in force at one place. An open end lies beyond what was read."""

    order: Order
    place: PlaceId
    start: datetime | None
    end: datetime | None = None


class Irregular(Struct):
    at: datetime
    command: str
    reason: str


class Actuals(Struct):
    visits: dict[int, Visit] = {}
    spells: list[Spell] = []
    irregular: list[Irregular] = []
    plan: dict[str, Schedule] = {}
    orders: dict[int, Order] = {}
    classes: dict[str, TrainClass | None] = {}


def read_actuals(before: State, pasts: list[Past]) -> Actuals:
    actuals = Actuals(plan=dict(before.plan))
    actuals.orders = {key: held.order for key, held in before.orders.items()}
    actuals.classes = {number: facts.train_class for number, facts in before.expected.items()}
    actuals.spells = [Spell(held.order, place, None) for held in before.orders.values() for place in held.active]
    for visit, train in before.trains.items():
        standing = train.last_step if train.standing else None
        actuals.visits[visit] = Visit(
            train.inbound_number, train.number, train.facts.train_class, train.schedule, train.inbound, train.outbound,
            train.track, placed=standing, left=train.approaching, departed=train.departed,
        )  # fmt: skip
    read_on(actuals, pasts)
    return actuals


def read_on(actuals: Actuals, pasts: list[Past]) -> None:
    orders, classes = actuals.orders, actuals.classes
    for version in filter(None, (past.version for past in pasts)):
        if version.irregular:
            actuals.irregular.append(Irregular(version.at, version.command, version.irregular.reason))
        for event in version.events:
            match event:
                case e.TrainEvent():
                    new = Visit(event.train, train_class=classes.get(event.train))
                    _follow(actuals, actuals.visits.setdefault(event.visit, new), event, version.at)
                case e.FactsNoted(number, facts, noted):
                    classes[number] = facts.train_class
                    actuals.visits.get(noted or 0, Visit("")).train_class = facts.train_class
                case e.PlanChanged(schedule):
                    actuals.plan[schedule.key] = schedule
                case e.OrderReceived(order):
                    orders[order.key] = order
                case e.OrderApplied(key, place) if key in orders:
                    actuals.spells.append(Spell(orders[key], place, version.at))
                case e.OrderEnded(key, place):
                    for spell in actuals.spells:
                        if (spell.order.key, spell.place, spell.end) == (key, place, None):
                            spell.end = version.at


def _follow(actuals: Actuals, visit: Visit, event: e.TrainEvent, at: datetime) -> None:
    match event:
        case e.Scheduled():
            visit.schedule = event.schedule
        case e.Placed():
            visit.track, visit.placed = event.track, at
        case e.Accepted():
            visit.way_in = event.leg
        case e.Approaching():
            visit.left = at
        case e.Arrived():
            visit.track, visit.arrived = event.track, at
        case e.Offered():
            visit.way_out, visit.leaves_as = event.leg, event.train
        case e.Departed():
            visit.departed = at
        case e.ReachedNeighbour() if not event.inferred:
            visit.reached = at
        case e.Released():
            visit.ended = at
        case e.DelayExplained():
            visit.cause = event.reason
        case e.TurnedBack():
            visit.ended = at
            if event.new_visit and event.number:
                actuals.visits[event.new_visit] = Visit(
                    event.number, None, visit.train_class, way_in=event.leg, left=at
                )
