"""Filling in the papers of a departure."""

from collections.abc import Iterator

from station_tui.commands.trains import Issue
from station_tui.railway.places import side_of
from station_tui.railway.terms import FaultKind, FirstBlock, Flag, OrderSource, SlipKind
from station_tui.rules.authorities import limit_for_next
from station_tui.rules.case import Case
from station_tui.rules.equipment import failed
from station_tui.rules.lines import shared_line, trains_gone
from station_tui.rules.movements import Outbound
from station_tui.rules.numbering import Pad
from station_tui.rules.papers import AUTHORITY_ORDERS, RED_SLIPS, Due, needs_first_block
from station_tui.rules.wording import bare_name, order_summary, side_name
from station_tui.working.events import AnyEvent
from station_tui.working.state import Sent
from station_tui.working.things import Order, Right

Content = tuple[dict[str, str], tuple[str, ...]]


def fill_in(case: Case, run: Outbound, dues: list[Due], issue: Issue) -> Iterator[AnyEvent]:
    pad, train = Pad(case), run.train
    track = case.station.track(train.track or 0)
    common = {"train": train.number, "to": run.section.name}
    for due in dues:
        right = None
        if due.order:
            fields, chosen = order_content(case, due.order, train.number)
        elif due.kind in (SlipKind.PATH_TICKET, SlipKind.PATH_TICKET_COPY):
            fields, chosen = _ticket(case, run, copy=due.kind == SlipKind.PATH_TICKET_COPY)
        elif due.kind in RED_SLIPS:
            right = _next_right(case, run, issue)
            fields, chosen = _red(case, run, right, with_permit=due.kind == SlipKind.RED_PERMIT)
        else:
            signals = failed(case.state, FaultKind.ROUTE_SIGNAL, run.section, run.leg.line, track.number)
            names = "、".join(signal.text for signal in signals if signal.text and len(signal.text) <= 12)
            fields, chosen = {"track": track.label} | ({"signal": names} if names else {}), tuple(map(str, due.reasons))
        key = due.order.key if due.order else None
        yield from pad.issue(
            due.kind, common | fields, chosen, visit=train.visit, order=key, right=right, by_radio=issue.radio
        )
        if needs_first_block([due]) and issue.first_block != FirstBlock.CLEAR:
            yield from pad.issue(SlipKind.WRITTEN_NOTICE, common, visit=train.visit, by_radio=issue.radio)


def _ticket(case: Case, run: Outbound, copy: bool) -> Content:
    train, leg = run.train, run.leg
    back = train.facts.returns_as if train.has(Flag.RETURNS) and "/" not in train.number else None
    fields = {"record": str(leg.record), "train": f"{train.number}/{back}" if back else train.number}
    if side_of(leg.line) and shared_line(case.state, run.section):
        fields["line"] = side_name(leg.line).removesuffix("线")
    elif run.section.line_name:
        fields["line"] = run.section.line_name.removesuffix("线")
    stamps = {"copy": copy, "wrong": leg.wrong, "line": "line" in fields}
    return fields, tuple(stamp for stamp, is_due in stamps.items() if is_due)


def _next_right(case: Case, run: Outbound, issue: Issue) -> Right | None:
    if not issue.next or shared_line(case.state, run.section) != run.leg.line:
        return None
    leaves = issue.next.leaves.around(case.at) if issue.next.leaves else None
    return Right(ours=issue.next.train is not None, train=issue.next.train, leaves=leaves)


def _train_before(case: Case, run: Outbound) -> Sent | None:
    """The last that went on: one that set back is no longer ahead."""
    sent = case.state.line(run.line).last_sent
    if sent and not sent.came_back:
        return sent
    for train in trains_gone(case.state, run.line)[-1:]:
        assert train.departed
        return Sent(train.number, train.visit, train.departed)
    return None


def _red(case: Case, run: Outbound, right: Right | None, with_permit: bool) -> Content:
    fields: dict[str, str] = {}
    chosen = []
    if with_permit:
        chosen.append("permit")
        if sent := _train_before(case, run):
            fields |= {"previous": sent.train, "previous_time": f"{sent.at:%H:%M}"}
            chosen += ["previous", "reached" if sent.reached else "not-reached"]
    if right and right.train and right.leaves:
        chosen += ["notice", "ours"]
        fields |= {"this_time": f"{case.at:%H:%M}"}
        fields |= {"next": right.train, "next_time": f"{right.leaves:%H:%M}"}
    elif right:
        chosen += ["notice", "theirs"]
        fields["awaited"] = run.train.number
    return fields, tuple(chosen)


def order_content(case: Case, order: Order, train: str) -> Content:
    kmh = limit_for_next(case.state.orders[order.key])
    summary = order_summary(case.station, order, kmh)
    # The dispatcher's own words stand alone, unless they leave out the limit that this driver must keep.
    adds_limit = kmh and (order.steps or str(kmh) not in (order.text or ""))
    text = "\n".join(part for part in (order.text, summary if adds_limit or not order.text else None) if part)
    fields = {
        "number": order.number,
        "by": order.by,
        "text": text,
        "addressees": order.addressees or f"{bare_name(case.station.name)}站、{train}次司机",
        "date": f"{order.issued:%Y-%m-%d}",
        "issued_time": f"{order.issued:%H:%M}",
    }
    marks = ("authority",) if order.allowance in AUTHORITY_ORDERS else ()
    return fields, ("own" if order.source == OrderSource.OFFICER else "dispatcher", *marks)
