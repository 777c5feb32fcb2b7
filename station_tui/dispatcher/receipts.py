"""Finding the stations' receipts in the mirrors of their journals."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from station_tui.dispatcher.acts import Heard
from station_tui.dispatcher.state import LineState, SentOrder
from station_tui.journal.chain import days_in
from station_tui.store.folder import DataFolder
from station_tui.sync.keys import pinned_keys
from station_tui.sync.mirror import Tail, mirror_of
from station_tui.sync.passages import decoded
from station_tui.sync.post import answer_in
from station_tui.working.events import LetterArrived


def _is_awaited(order: SentOrder, code: str) -> bool:
    """A station that had it by telephone may still sign at its desk."""
    return code not in order.excused and (code not in order.heard or order.heard[code].answer == "arrived")


class Receipts:
    """Only the stations that owe an answer are looked at, from the day on which the oldest such letter was sent."""

    def __init__(self, data: DataFolder) -> None:
        self._data = data
        self._tails: dict[tuple[str, str], Tail] = {}
        self._found: dict[tuple[str, str], Heard] = {}

    def new(self, state: LineState) -> list[Heard]:
        """They are given again until the journal has them."""
        owed: dict[str, date] = {}
        for order in state.orders.values():
            for code in (code for code in order.to if _is_awaited(order, code)):
                owed[code] = min(owed.get(code, date.max), order.letter.issued.date())
        self._tails = {key: tail for key, tail in self._tails.items() if key[0] in owed}
        for code, since in owed.items():
            with suppress(OSError):  # the view of the line reports it
                self._found |= {(heard.letter, code): heard for heard in self._read(code, since)}
        self._found = {
            (letter, code): heard
            for (letter, code), heard in self._found.items()
            if (sent := state.orders.get(letter))
            and code in sent.to
            and (code not in sent.heard or (sent.heard[code].answer == "arrived" != heard.answer))
        }
        return list(self._found.values())

    def _read(self, code: str, since: date) -> Iterator[Heard]:
        for key in pinned_keys(self._data, code)[-1:]:
            if (code, key) not in self._tails:
                mirror = mirror_of(self._data, code, key)
                # A station whose clock is behind, or that writes up late, files its answer under an earlier day.
                earlier = [day for day in days_in(mirror.journal) if day < since]
                self._tails[code, key] = Tail(mirror, earlier[-2:][0] if earlier else date.min)
            lines = (line for _, lines in self._tails[code, key].read() for line in lines if b'"letter":' in line)
            for entry in decoded(lines):
                for event in entry.events:
                    if isinstance(event, LetterArrived):
                        yield Heard(event.letter.id, code, "arrived", entry.at)
                    elif answer := answer_in(event):
                        letter, reason = answer
                        yield Heard(letter, code, "declined" if reason else "signed", entry.at, entry.officer, reason)
