"""Holding what a dispatcher sent against what the stations signed for or typed."""

from collections.abc import Iterator

from msgspec import Struct

from station_tui.commands.vocabulary import KEYS
from station_tui.journal.chain import Tip
from station_tui.railway.messages import Argument, msg, word
from station_tui.railway.station import Station
from station_tui.rules.letters import differences, is_a_copy, terms_at
from station_tui.sync.branch import Branch
from station_tui.sync.compare import Finding
from station_tui.sync.passages import Cited, OrderBook
from station_tui.sync.post import Phoned, Sent, posted_in
from station_tui.working.letters import Letter


class Addressee(Struct):
    station: Station | None
    book: OrderBook


def audit_orders(dispatcher: Branch, stations: dict[str, Addressee]) -> Iterator[Finding]:
    posted = [each for _, lines in dispatcher.read(Tip()) for each in posted_in(lines)]
    phoned = {(act.letter, act.station) for _, act in posted if isinstance(act, Phoned)}
    orders = [(seq, act, act.letter.terms) for seq, act in posted if isinstance(act, Sent) and act.letter.terms]
    revocations = {terms.revokes: sent.letter.id for _, sent, terms in orders if terms.revokes}
    for seq, sent, terms in orders:
        letter = sent.letter
        for code in sent.to:
            at = stations.get(code) or Addressee(None, OrderBook())
            cited = {dispatcher.station: [(seq, letter.issued, letter.text)], code: list[Cited]()}
            copies = [each for each in at.book.typed.get(letter.number.lstrip("0"), ()) if is_a_copy(each[0], letter)]
            nearest = min(copies, key=lambda each: abs(each[0].issued - letter.issued), default=None)
            here = terms_at(code, terms)
            if nearest and at.station:
                found = [(differences(at.station, copy, here), entry) for copy, entry in copies]
                if all(fields for fields, _ in found):
                    names = [
                        word(KEYS[each].word if each in KEYS else each) for each in found[copies.index(nearest)][0]
                    ]
                    yield _finding("order-differs", letter, code, cited | {code: [nearest[1]]}, names=names)
            reason, entry = at.book.answers.get(letter.id, (None, None))
            has_it = nearest or (letter.id, code) in phoned or (entry and reason is None)
            # A revocation is an order too, and is found itself if it was not signed.
            if has_it or letter.id in revocations:
                continue
            if entry and reason:
                yield _finding("order-declined", letter, code, cited | {code: [entry]}, reason=reason)
            else:
                yield _finding("order-unsigned", letter, code, cited)


def _finding(kind: str, letter: Letter, code: str, cited: dict[str, list[Cited]], **args: Argument) -> Finding:
    text = msg(f"audit.{kind}", number=letter.number, time=letter.issued, station=code, **args)
    return Finding(kind, text, letter.terms.train if letter.terms else None, letter.issued, cited)
