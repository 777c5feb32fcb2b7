"""Filling in the papers of a departure."""

from collections.abc import Iterator

from station_tui.commands.trains import Issue
from station_tui.railway.station import side_of
from station_tui.rules.case import Case, Outbound
from station_tui.rules.equipment import failed
from station_tui.rules.lines import shared_line
from station_tui.rules.numbering import Pad
from station_tui.rules.papers import AUTHORITY_ORDERS, Due, needs_first_block
from station_tui.rules.wording import bare_name, order_summary, side_name
from station_tui.working.events import AnyEvent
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
        elif due.kind in ("path-ticket", "path-ticket-copy"):
            fields, chosen = _ticket(case, run, copy=due.kind == "path-ticket-copy")
        elif due.kind in ("red-permit", "red-notice"):
            right = _next_right(case, run, issue)
            fields, chosen = _red(case, run, right, with_permit=due.kind == "red-permit")
        else:
            signals = failed(case.state, "route-signal", run.section, run.leg.line, track.number)
            names = "、".join(signal.text for signal in signals if signal.text and len(signal.text) <= 12)
            fields, chosen = {"track": track.label} | ({"signal": names} if names else {}), due.reasons
        key = due.order.key if due.order else None
        yield from pad.issue(
            due.kind, common | fields, chosen, visit=train.visit, order=key, right=right, by_radio=issue.radio
        )
        if needs_first_block([due]) and issue.first_block != "clear":
            yield from pad.issue("written-notice", common, visit=train.visit, by_radio=issue.radio)


def _ticket(case: Case, run: Outbound, copy: bool) -> Content:
    train, leg = run.train, run.leg
    back = train.facts.returns_as if train.has("returns") and "/" not in train.number else None
    fields = {"record": str(leg.record), "train": f"{train.number}/{back}" if back else train.number}
    chosen = ["copy"] * copy + ["wrong"] * leg.wrong
    if side_of(leg.line) and shared_line(case.state, run.section):
        fields["line"] = side_name(leg.line).removesuffix("线")
    elif run.section.line_name:
        fields["line"] = run.section.line_name.removesuffix("线")
    return fields, tuple(chosen + ["line"] * ("line" in fields))


def _next_right(case: Case, run: Outbound, issue: Issue) -> Right | None:
    if not issue.next or shared_line(case.state, run.section) != run.leg.line:
        return None
    leaves = issue.next.leaves.around(case.at) if issue.next.leaves else None
    return Right(ours=issue.next.train is not None, train=issue.next.train, leaves=leaves)


def _red(case: Case, run: Outbound, right: Right | None, with_permit: bool) -> Content:
    fields: dict[str, str] = {}
    chosen = []
    if with_permit:
        chosen.append("permit")
        if sent := case.state.line(run.leg.line).last_sent:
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
    passed = case.state.orders[order.key].trains
    kmh = order.steps[passed] if passed < len(order.steps) else order.kmh
    summary = order_summary(case.station, order, kmh)
    # The dispatcher's own words stand alone, unless they leave out the limit that this driver must keep.
    adds_limit = order.kind == "speed" and (order.steps or str(kmh) not in (order.text or ""))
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
    return fields, ("own" if order.source == "officer" else "dispatcher", *marks)
