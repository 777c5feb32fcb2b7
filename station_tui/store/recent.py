"""The latest entries, and the state at intervals among them, so that a correction need not replay the day."""

import msgspec

from station_tui.rules.amending import Past, take
from station_tui.working.entry import Amendment
from station_tui.working.state import State

_INTERVAL = 40


class Recent:
    def __init__(self, first: int, before: State) -> None:
        self.first = first
        self.pasts: list[Past] = []
        self._states = [msgspec.json.encode(before)]  # before every _INTERVAL-th entry, as far as they are known

    def add(self, past: Past, state_after: State | None = None) -> None:
        self.pasts.append(past)
        if state_after and len(self.pasts) == len(self._states) * _INTERVAL:
            self._states.append(msgspec.json.encode(state_after))

    def copy(self) -> "Recent":
        """For another thread."""
        other = Recent(self.first, State())
        other.pasts, other._states = list(self.pasts), list(self._states)
        return other

    def _index(self, seq: int) -> int:
        return next((index + 1 for index in reversed(range(len(self.pasts))) if self.pasts[index].entry.seq < seq), 0)

    def amend(self, amendment: Amendment) -> None:
        index = self._index(amendment.seq)
        self.pasts[index] = Past(self.pasts[index].entry, amendment.version)
        del self._states[index // _INTERVAL + 1 :]

    def since(self, seq: int) -> tuple[State, list[Past]]:
        """The state that an entry found, and that entry with all after it."""
        index = self._index(seq)
        known = min(index // _INTERVAL, len(self._states) - 1)
        state = State.decode(self._states[known])
        for done in range(known * _INTERVAL, index):
            take(state, self.pasts[done])
            if done + 1 == len(self._states) * _INTERVAL:
                self._states.append(msgspec.json.encode(state))
        return state, self.pasts[index:]
