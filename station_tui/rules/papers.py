"""Which papers a driver is due."""

from msgspec import Struct

from station_tui.railway.articles import Article, Metro
from station_tui.railway.messages import Msg, msg
from station_tui.railway.places import WHOLE_STATION, track_place
from station_tui.railway.station import Section
from station_tui.railway.terms import (
    OF_THE_WAY,
    WITHOUT_PHONES,
    Allowance,
    Flag,
    Method,
    OrderKind,
    OrderSource,
    SlipKind,
)
from station_tui.railway.trains import TrainClass
from station_tui.rules.authorities import allowance, is_stale
from station_tui.rules.case import Case
from station_tui.rules.equipment import Trouble, block_is_out, exit_signal_trouble, route_signal_trouble
from station_tui.rules.lines import method_of
from station_tui.rules.train_control import grounds, is_called_on, on_board_control, orders_lacking
from station_tui.working.state import OrderInHand, State, Train
from station_tui.working.things import Leg, Order

_FOR_THE_WAY = (OrderKind.SPEED, OrderKind.BAD_WEATHER, OrderKind.SPECIAL_METHOD)
_NOT_FOR_DEPARTURES = (
    Allowance.WORKS, Allowance.FAULT_RESET, Allowance.DIRECTION_RESET, Allowance.PASS_HOME_SIGNAL, Allowance.SHUNT_OUT,
    Allowance.DETRAIN,
)  # fmt: skip
# The allowances that are themselves a driver's authority (行车凭证), with their articles.
AUTHORITY_ORDERS: dict[Allowance | None, Article] = {
    Allowance.CLOSED_SECTION: 374, Allowance.ENTER_SECTION: 321, Allowance.PASS_ROUTE_SIGNAL: 315,
}  # fmt: skip
AUTHORITY_SLIPS = (SlipKind.PATH_TICKET, SlipKind.GREEN_PERMIT, SlipKind.RED_PERMIT)
RED_SLIPS = (SlipKind.RED_PERMIT, SlipKind.RED_NOTICE)


class Due(Struct, frozen=True):
    kind: SlipKind
    article: Article
    reasons: tuple[Trouble, ...] = ()
    order: Order | None = None

    @property
    def name(self) -> Msg:
        return msg("slip.order-numbered", number=self.order.number) if self.order else msg(f"slip.{self.kind}")


def holds(state: State, train: Train, kind: SlipKind) -> bool:
    return any(slip.kind == kind for slip in state.papers_of(train))


def holds_authority(state: State, train: Train, leg: Leg) -> bool:
    """Its block was agreed, and its ticket made or signal cleared, before the telephones failed (第325条)."""
    if leg.method in WITHOUT_PHONES or not train.route_out:
        return False
    if leg.method == Method.TELEPHONE:
        return holds(state, train, SlipKind.PATH_TICKET)
    return not train.route_out.after_failure


def papers_due(case: Case, train: Train, leg: Leg) -> list[Due]:
    """Everything that this departure calls for, whether or not it has been made yet."""
    section = case.station.section(leg.line)
    orders = [Due(SlipKind.ORDER, _article(order), order=order) for order in orders_for(case, train, leg)]
    return _authorities(case, train, leg, section) + orders if case.station.rulebook.tickets_and_permits else orders


def _article(order: Order) -> Article:
    if order.unrecorded:
        return Metro(4, 2)
    return 380 if order.kind == OrderKind.CLOSE and order.after else AUTHORITY_ORDERS.get(order.allowance, 232)


def papers_missing(case: Case, train: Train, leg: Leg) -> list[Due]:
    held = [(slip.kind, slip.order) for slip in case.state.papers_of(train)]
    held += [(SlipKind.ORDER, key) for key in train.relayed]
    return [
        due
        for due in papers_due(case, train, leg)
        if (due.kind, due.order and due.order.key) not in held or not _reasons_covered(case.state, train, due)
    ]


def _reasons_covered(state: State, train: Train, due: Due) -> bool:
    """A permit for a failed route signal does not take a train past an exit signal that fails afterwards."""
    covered = {reason for slip in state.papers_of(train) if slip.kind == due.kind for reason in slip.chosen}
    return covered.issuperset(due.reasons)


def _authorities(case: Case, train: Train, leg: Leg, section: Section) -> list[Due]:
    state = case.state
    method = method_of(state, section, leg.line)
    if method not in WITHOUT_PHONES:
        return _by_method(case, train, leg, section, method)
    if not holds_authority(state, train, leg) or _loses_signal(case, train, leg, section):
        return [Due(SlipKind.RED_PERMIT, 324)]
    kept = _by_method(case, train, leg, section, leg.method)
    return [*kept, Due(SlipKind.RED_NOTICE, 325)] if method == Method.WRITTEN else kept


def _loses_signal(case: Case, train: Train, leg: Leg, section: Section) -> bool:
    if leg.method == Method.TELEPHONE:
        return False
    track = case.station.track(train.track) if train.track else None
    trouble = exit_signal_trouble(case.state, section, leg.line, track) or train.has(Flag.HEAD_PAST_SIGNAL)
    stuck = bool(trouble) and not holds(case.state, train, SlipKind.GREEN_PERMIT)
    return stuck or block_is_out(case.state, section, leg.line)


def _by_method(case: Case, train: Train, leg: Leg, section: Section, method: Method) -> list[Due]:
    state = case.state
    if method == Method.TELEPHONE:
        copies = [Due(SlipKind.PATH_TICKET_COPY, 321)] if train.has(Flag.BANKER_RETURNS) else []
        return [Due(SlipKind.PATH_TICKET, 321), *copies]
    if method == Method.CLOSED:
        return []
    reasons = route_signal_trouble(state, section, train, leg.line)
    if method != Method.AUTOMATIC:
        return [Due(SlipKind.ROUTE_NOTICE, 320, tuple(reasons))] if reasons else []
    track = case.station.track(train.track) if train.track else None
    if trouble := exit_signal_trouble(state, section, leg.line, track):
        reasons.append(trouble)
    if train.has(Flag.HEAD_PAST_SIGNAL):
        reasons.append(Trouble.EXIT_PASSED)
    return [Due(SlipKind.GREEN_PERMIT, 315, tuple(reasons))] if reasons else []


def needs_first_block(dues: list[Due]) -> bool:
    """Rows 1 to 3 of 第32表 rest on the first block section; rows 4 and 5 do not."""
    at_the_exit = {Trouble.EXIT_NONE, Trouble.EXIT_FAILED, Trouble.EXIT_PASSED}
    return any(at_the_exit.intersection(due.reasons) for due in dues)


def awaited_orders(case: Case, train: Train, leg: Leg) -> dict[Allowance, Article]:
    """Where orders take the place of tickets and permits: those still to be asked for."""
    return {} if case.station.rulebook.tickets_and_permits else orders_lacking(case, train, leg)


def rests_on_first_block(case: Case, train: Train, leg: Leg) -> bool:
    """The same as `needs_first_block`, for an order."""
    by_order = not case.station.rulebook.tickets_and_permits and not is_called_on(train)
    return by_order and grounds(case, train, leg) == "first-block"


def orders_for(case: Case, train: Train, leg: Leg) -> list[Order]:
    if not case.state.orders:
        return []
    relied_on = [
        allowance(case.state, what, train, leg.line, train.track) for what in allowances_needed(case, train, leg)
    ]
    return [
        held.order
        for held in case.state.orders.values()
        if _goes_to_a_driver(held.order) and (held in relied_on or _concerns_the_driver(case, held, train, leg))
    ]


def _goes_to_a_driver(order: Order) -> bool:
    by_word = order.spoken and not order.unrecorded
    return order.source != OrderSource.RECORD and not by_word and order.allowance not in _NOT_FOR_DEPARTURES


def _concerns_the_driver(case: Case, held: OrderInHand, train: Train, leg: Leg) -> bool:
    kind = held.order.kind
    if held.names(train):
        return not is_stale(held, train)
    if kind in (OrderKind.TELEPHONE_BLOCK, OrderKind.SINGLE_LINE):
        return leg.line in held.active and leg.method != Method.CLOSED
    if kind == OrderKind.CLOSE:
        return leg.line in held.waiting and held.awaits(train)
    # High-speed 第357条: only a driver who goes by the lineside signals is held up by not seeing them.
    if kind == OrderKind.BAD_WEATHER and case.station.rulebook.train_control and on_board_control(case, train):
        return False
    places = {leg.line, WHOLE_STATION, track_place(train.track or 0)}
    return (
        (kind in _FOR_THE_WAY or held.order.subject in OF_THE_WAY)
        and held.is_for(train)
        and not places.isdisjoint(held.active)
    )


def allowances_needed(case: Case, train: Train, leg: Leg) -> list[Allowance]:
    """The rows of 第13表 (第232条) that this departure falls under."""
    track = case.station.track(train.track) if train.track else None
    length, section = train.facts.needs_m, case.station.section(leg.line)
    open_line = leg.method != Method.CLOSED
    semi = leg.method in (Method.SEMI_AUTOMATIC, Method.AUTOMATIC_STATION)
    due_toward = train.schedule and (train.schedule.diverted_from or train.schedule.to)
    rows = {
        Allowance.WRONG_LINE: open_line and leg.wrong and not case.state.order_on(OrderKind.SINGLE_LINE, leg.line),
        Allowance.DIVERSION: open_line and due_toward and due_toward != section.to,
        Allowance.RETURNS: open_line and train.has(Flag.RETURNS),
        Allowance.BANKER_RETURNS: open_line and train.has(Flag.BANKER_RETURNS),
        Allowance.STOPS_IN_SECTION: open_line and train.has(Flag.STOPS_IN_SECTION),
        Allowance.TO_BRANCH: open_line and train.has(Flag.TO_BRANCH),
        Allowance.OVERLENGTH: train.has(Flag.OVERLENGTH) or (track and length and length > track.length_m),
        Allowance.OUT_OF_GAUGE: case.is_out_of_gauge(train),
        Allowance.ENGINE_WITH_CARS: train.facts.cars and case.class_of(train) == TrainClass.LIGHT_ENGINE,
        Allowance.HEAD_PAST_SIGNAL: semi and train.has(Flag.HEAD_PAST_SIGNAL) and not train.has(Flag.ON_CIRCUIT),
        Allowance.NON_RECEIVING_TRACK: track and not track.receiving,
    }
    return [what for what, applies in rows.items() if applies]
