"""Which papers a driver is due."""

from msgspec import Struct

from station_tui.messages import Msg, msg
from station_tui.railway.station import WHOLE_STATION, Section, track_place
from station_tui.rules.case import Case
from station_tui.rules.equipment import block_is_out, exit_signal_trouble, route_signal_trouble
from station_tui.rules.lines import WITHOUT_PHONES, allowance, method_of
from station_tui.rules.papers_high_speed import grounds, is_called_on, orders_lacking
from station_tui.working.state import State, Train
from station_tui.working.things import Leg, Order, SlipKind

_FOR_THE_LINE = ("telephone-block", "speed", "bad-weather", "special-method")
_NOT_FOR_DEPARTURES = ("works", "fault-reset", "direction-reset", "pass-home-signal", "shunt-out")
# The allowances that are themselves a driver's authority, with their articles.
AUTHORITY_ORDERS = {"closed-section": "374", "enter-section": "321", "pass-route-signal": "315"}


class Due(Struct, frozen=True):
    kind: SlipKind
    article: str
    reasons: tuple[str, ...] = ()
    order: Order | None = None

    @property
    def name(self) -> Msg:
        return msg("slip.order-numbered", number=self.order.number) if self.order else msg(f"slip.{self.kind}")


def holds_authority(state: State, train: Train, leg: Leg) -> bool:
    """Its block was agreed, and its ticket made or signal cleared, before the telephones failed (第325条)."""
    if leg.method in WITHOUT_PHONES or not train.route_out:
        return False
    if leg.method == "telephone":
        return any(slip.kind == "path-ticket" for slip in state.papers_of(train))
    return not train.route_out.after_failure


def papers_due(case: Case, train: Train, leg: Leg) -> list[Due]:
    """Everything that this departure calls for, whether or not it has been made yet."""
    section = case.station.section(leg.line)
    orders = [
        Due("order", AUTHORITY_ORDERS.get(order.allowance or "", "232"), order=order)
        for order in orders_for(case, train, leg)
    ]
    return _authorities(case, train, leg, section) + orders if case.station.rulebook.tickets_and_permits else orders


def papers_missing(case: Case, train: Train, leg: Leg) -> list[Due]:
    held = [(slip.kind, slip.order) for slip in case.state.papers_of(train)]
    held += [("order", key) for key in train.relayed]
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
        return [Due("red-permit", "324")]
    kept = _by_method(case, train, leg, section, leg.method)
    return [*kept, Due("red-notice", "325")] if method == "written" else kept


def _loses_signal(case: Case, train: Train, leg: Leg, section: Section) -> bool:
    if leg.method == "telephone" or any(slip.kind == "green-permit" for slip in case.state.papers_of(train)):
        return False
    track = case.station.track(train.track) if train.track else None
    trouble = exit_signal_trouble(case.state, section, leg.line, track) or train.has("head-past-signal")
    return bool(trouble) or block_is_out(case.state, section, leg.line)


def _by_method(case: Case, train: Train, leg: Leg, section: Section, method: str) -> list[Due]:
    state = case.state
    if method == "telephone":
        copies = [Due("path-ticket-copy", "321")] if train.has("banker-returns") else []
        return [Due("path-ticket", "321"), *copies]
    if method == "closed":
        return []
    reasons = route_signal_trouble(state, section, train, leg.line)
    if method != "automatic":
        return [Due("route-notice", "320", tuple(reasons))] if reasons else []
    track = case.station.track(train.track) if train.track else None
    if trouble := exit_signal_trouble(state, section, leg.line, track):
        reasons.append(f"exit-{trouble}")
    if train.has("head-past-signal"):
        reasons.append("exit-passed")
    return [Due("green-permit", "315", tuple(reasons))] if reasons else []


def needs_first_block(dues: list[Due]) -> bool:
    """Rows 1 to 3 of 第32表 rest on the first block section; rows 4 and 5 do not."""
    return any(due.kind == "green-permit" and any(r.startswith("exit-") for r in due.reasons) for due in dues)


def awaited_orders(case: Case, train: Train, leg: Leg) -> dict[str, str]:
    """Where orders take the place of tickets and permits: those still to be asked for, with their articles."""
    return {} if case.station.rulebook.tickets_and_permits else orders_lacking(case, train, leg)


def rests_on_first_block(case: Case, train: Train, leg: Leg) -> bool:
    """The same as `needs_first_block`, for an order."""
    by_order = not case.station.rulebook.tickets_and_permits and not is_called_on(train)
    return by_order and grounds(case, train, leg) == "first-block"


def orders_for(case: Case, train: Train, leg: Leg) -> list[Order]:
    state = case.state
    places = {leg.line, WHOLE_STATION, track_place(train.track or 0)}
    relied_on = [
        allowance(state, what, train, leg.line, train.track)
        for what, applies in allowances_needed(case, train, leg).items()
        if applies
    ]
    due = []
    for held in state.orders.values():
        order = held.order
        if order.source == "record" or order.spoken or order.allowance in _NOT_FOR_DEPARTURES:
            continue
        if order.train and (train.answers_to(order.train) or order.kind != "telephone-block"):
            applies = train.answers_to(order.train)
        elif order.kind == "telephone-block":
            applies = leg.line in held.active and leg.method != "closed"
        else:
            applies = order in relied_on or (order.kind in _FOR_THE_LINE and bool(places.intersection(held.active)))
        if applies:
            due.append(order)
    return due


def allowances_needed(case: Case, train: Train, leg: Leg) -> dict[str, bool]:
    """The rows of 第13表 (第232条) that a departure can fall under."""
    track = case.station.track(train.track) if train.track else None
    length = train.facts.length
    open_line = leg.method != "closed"
    semi = leg.method in ("semi-automatic", "automatic-station")
    return {
        "wrong-line": leg.wrong and open_line and not case.state.order_on("single-line", leg.line),
        "returns": open_line and train.has("returns"),
        "banker-returns": open_line and train.has("banker-returns"),
        "stops-in-section": open_line and train.has("stops-in-section"),
        "to-branch": open_line and train.has("to-branch"),
        "overlength": train.has("overlength") or bool(track and length and length > track.length_m),
        "out-of-gauge": case.is_out_of_gauge(train),
        "head-past-signal": semi and train.has("head-past-signal") and not train.has("on-circuit"),
        "non-receiving-track": bool(track and not track.receiving),
    }
