"""Comparing the two ends of one section. What the other end may simply not have published yet is never a finding."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime, timedelta

from msgspec import Struct

from station_tui.railway.messages import Argument, Msg, msg
from station_tui.railway.terms import WITHOUT_PHONES, Method
from station_tui.sync.passages import Cited, Passage, SectionAccount

# Two clocks, and two officers each writing to the minute.
SLACK = timedelta(minutes=2)
ORDER_SLACK = timedelta(minutes=10)
SAME_RUN = timedelta(hours=6)
SAME_CALL = timedelta(hours=1)


class End(Struct):
    code: str
    account: SectionAccount
    until: datetime

    def has_written_past(self, moment: datetime) -> bool:
        return self.until > moment


class Finding(Struct):
    kind: str
    text: Msg
    train: str | None = None
    at: datetime | None = None
    entries: dict[str, list[Cited]] = {}  # by station


class Trip(Struct):
    """One train over the section, with whichever of the two accounts there are."""

    sender: End
    receiver: End
    sent: Passage | None
    taken: Passage | None

    @property
    def known(self) -> list[Passage]:
        return [passage for passage in (self.sent, self.taken) if passage]

    @property
    def left(self) -> datetime | None:
        return next((passage.left for passage in self.known if passage.left), None)

    @property
    def held_from(self) -> datetime:
        """Without telephones nothing is agreed, so only the run itself counts."""
        first = self.known[0]
        return (self.left or self.held_until) if first.method in WITHOUT_PHONES else first.agreed

    @property
    def held_until(self) -> datetime:
        """Its end if anyone has one; else for as long as the station that would record the end has written."""
        ends = [passage.arrived or passage.ended for passage in self.known if passage.left or not self.left]
        ends += [self.taken.arrived] if self.taken else []
        witness = self.receiver if self.left or not self.sent else self.sender
        return min(filter(None, ends), default=max(witness.until, self.left or self.known[0].agreed) + 2 * SLACK)

    def finding(self, kind: str, other: "Trip | None" = None, **args: Argument) -> Finding:
        entries: dict[str, list[Cited]] = {self.sender.code: [], self.receiver.code: []}
        for trip in filter(None, (self, other)):
            for end, passage in ((trip.sender, trip.sent), (trip.receiver, trip.taken)):
                entries[end.code] = sorted(entries[end.code] + (passage.entries if passage else []))
        train = self.known[0].train
        text = msg(f"audit.{kind}", train=train, sender=self.sender.code, receiver=self.receiver.code, **args)
        return Finding(kind, text, train, self.known[0].agreed, entries)


def trips(sender: End, receiver: End) -> Iterator[Trip]:
    """Each train that one end sent is paired with the other end's nearest acceptance of that number."""
    taken: dict[str, list[Passage]] = {}
    for passage in sorted((p for p in receiver.account.passages if not p.outbound), key=lambda p: p.agreed):
        taken.setdefault(passage.train.partition("/")[0], []).append(passage)
    # Those that ran choose first, so that a cancelled offer cannot take their acceptance.
    for sent in sorted((p for p in sender.account.passages if p.outbound), key=lambda p: p.left is None):
        same = taken.get(sent.train.partition("/")[0], [])
        start = bisect_left(same, sent.agreed - SAME_RUN, key=lambda p: p.agreed)
        near = [i for i in range(start, min(start + 20, len(same))) if same[i].agreed <= sent.agreed + SAME_RUN]
        best = min(near, key=lambda i: _distance(sent, same[i]), default=None)
        yield Trip(sender, receiver, sent, None if best is None else same.pop(best))
    yield from (Trip(sender, receiver, None, passage) for same in taken.values() for passage in same)


def _distance(sent: Passage, taken: Passage) -> tuple[bool, timedelta]:
    return _was_cancelled(sent) != _was_cancelled(taken), abs(sent.agreed - taken.agreed)


def _was_cancelled(passage: Passage) -> bool:
    return bool(passage.ended and not passage.left)


def compare(one: End, other: End) -> list[Finding]:
    all_trips = [*trips(one, other), *trips(other, one)]
    findings = [finding for trip in all_trips for finding in _disagreements(trip)]
    findings += _two_on_one_line(all_trips)
    if not any(finding.kind == "method" for finding in findings):
        findings += [*_lone_telephone_block(one, other), *_lone_telephone_block(other, one)]
    findings += [*_unknown_records(one, other), *_unknown_records(other, one)]
    return sorted(findings, key=lambda finding: finding.at or one.until)


def _disagreements(trip: Trip) -> Iterator[Finding]:
    sent, taken = trip.sent, trip.taken
    if sent and sent.left and sent.method not in (*WITHOUT_PHONES, Method.CLOSED):
        never = not taken and trip.receiver.has_written_past(sent.left + SLACK / 2)
        if never or (taken and (taken.unagreed or _was_cancelled(taken) or taken.agreed > sent.left + SLACK)):
            yield trip.finding("not-accepted", time=sent.left)
    moved = (taken.arrived or taken.left) if taken else None
    if moved and not (sent and sent.left) and trip.sender.has_written_past(moved + ORDER_SLACK):
        yield trip.finding("never-sent")
    if not sent or not taken:
        return
    for purpose in sorted(sent.records.keys() & taken.records.keys()):
        if sent.records[purpose] != taken.records[purpose]:
            what = msg(f"cell.record-{purpose}")
            yield trip.finding("record", what=what, sent=sent.records[purpose], taken=taken.records[purpose])
    if sent.method != taken.method and not {sent.method, taken.method}.intersection(WITHOUT_PHONES):
        yield trip.finding("method", sent=msg(f"method.{sent.method}"), taken=msg(f"method.{taken.method}"))
    if sent.side != taken.side:
        yield trip.finding("line")
    if sent.left and taken.arrived and taken.arrived < sent.left - SLACK / 2:
        yield trip.finding("arrived-before-leaving", left=sent.left, arrived=taken.arrived)
    elif sent.left and taken.left and taken.left < sent.left - SLACK:
        yield trip.finding("reported-before-leaving", left=sent.left, heard=taken.left)
    if sent.arrived and taken.arrived and sent.arrived < taken.arrived - SLACK:
        yield trip.finding("reported-before-arriving", arrived=taken.arrived, heard=sent.arrived)


def _two_on_one_line(all_trips: list[Trip]) -> Iterator[Finding]:
    holding: list[tuple[datetime, Trip]] = []
    for trip in sorted((t for t in all_trips if t.known[0].method != Method.CLOSED), key=lambda trip: trip.held_from):
        start, first = trip.held_from, trip.known[0]
        holding = [(until, earlier) for until, earlier in holding if until > start + SLACK / 2]
        for _, earlier in holding:
            spaced = {first.method, earlier.known[0].method} <= {Method.AUTOMATIC, *WITHOUT_PHONES} and not first.wrong
            # One train under two numbers is a mistake of its own, and is found as that.
            one_train = earlier.sender is trip.sender and (bool(earlier.sent), bool(earlier.taken)) == (
                not trip.sent, not trip.taken,
            )  # fmt: skip
            if (
                earlier.known[0].side == first.side
                and not one_train
                and (earlier.sender is not trip.sender or not spaced)
            ):
                yield trip.finding("two-trains", earlier, other_train=earlier.known[0].train, time=start)
                break
        # Trains that follow each other lawfully need only the last of them remembered.
        holding = [*holding[-20:], (trip.held_until, trip)]


def _lone_telephone_block(one: End, other: End) -> Iterator[Finding]:
    for spell in one.account.spells:
        start, end = spell.cited[1], min(spell.end or one.until, other.until)
        shared = any(
            theirs.side == spell.side and theirs.cited[1] <= end and (theirs.end or end) >= start
            for theirs in other.account.spells
        )
        if not shared and end > start + ORDER_SLACK:
            text = msg("audit.lone-method", station=one.code, other=other.code, time=start)
            yield Finding("method", text, None, start, {one.code: [spell.cited], other.code: []})


def _unknown_records(one: End, other: End) -> Iterator[Finding]:
    for heard in (record for record in one.account.loose if not record.ours):
        at = heard.cited[1]
        given = [
            r for r in other.account.loose if r.ours and r.purpose == heard.purpose and abs(r.cited[1] - at) < SAME_CALL
        ]
        if all(record.number != heard.number for record in given) and other.has_written_past(at + ORDER_SLACK):
            what = msg(f"cell.record-{heard.purpose}")
            text = msg("audit.unknown-record", station=one.code, other=other.code, what=what, number=heard.number)
            yield Finding("record", text, None, at, {one.code: [heard.cited], other.code: [r.cited for r in given]})
