"""The product, as the two searches drive it."""

from datetime import datetime, timedelta

import msgspec

from proofs.world import CODES, SIDES, WAIT_MINUTES, Reply
from station_tui.commands.parser import parse
from station_tui.railway.time import BEIJING
from station_tui.rules.case import Case
from station_tui.rules.engine import decide
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import check_station, setup_for
from station_tui.working import events as e
from station_tui.working.fold import fold
from station_tui.working.state import State

MORNING = datetime(2026, 3, 2, 8, tzinfo=BEIJING)
WAIT = timedelta(minutes=WAIT_MINUTES)
_SEQS = ("visit", "key", "order", "closures")
# Within this model, no rule asks more of these than whether they are there.
_ONLY_PRESENCE = ("record", "basis", "approaching", "departed", "leaves", "routed", "since", "admitted")
_UNASKED = (
    "records",
    "serials",
    "last_record",
    "past_orders",
    "last_step",
    "issued",
    "fields",
    "serial",
    "seq",
    "place_in_line",
    "changed",
    "stood",
    "cleared",
    "received",
    "reopened",
    "came_to_rest",
)


def setup_of_end(layout, end):
    section = {"to": CODES[1 - end], "name": "甲乙"[1 - end], "direction": SIDES[end], "running_minutes": 10}
    section |= {
        "lines": layout.lines,
        "block": layout.block,
        "reversible": layout.lines == 2 and layout.block == "automatic",
    }
    tracks = [{"number": number, "length_m": 900} for number in (1, 2)]
    table = {"station": {"code": CODES[end], "name": "甲乙"[end]}, "sections": [section], "tracks": tracks}
    return setup_for(check_station(table, "proof"), Resources(), "proof")


def reply_to(events):
    return Reply(
        any(isinstance(event, e.RecordGiven) for event in events),
        frozenset(event.slip.kind for event in events if isinstance(event, e.SlipIssued)),
        next((event.entry for event in events if isinstance(event, e.FaultReported)), None),
    )


def is_at_rest(state):
    """Basic block, telephones, no fault, and nothing that holds the line."""
    legs = any(train.inbound or train.outbound for train in state.trains.values())
    changes = any(held.order.kind != "allow" for held in state.orders.values())
    return not (legs or changes or state.holds or state.faults or state.phones_down)


class Engine:
    """The desk's own parser, rules and fold, without the disk, so that a state can be returned to.

    States that differ only in entry, record and serial numbers, or in times long past, count as one.
    """

    def __init__(self, setup):
        self._setup, self._known, self._steps = setup, {}, {}
        self.states = []
        self._number(State(), 1, MORNING)

    def step(self, number, line):
        """The next state's number and the reply, or None if refused."""
        if (number, line) not in self._steps:
            self._steps[number, line] = self._work_out(*self.states[number], line)
        return self._steps[number, line]

    def _work_out(self, state, seq, now, line):
        if line == "wait":
            return self._number(state, seq, now + WAIT), None
        decision = decide(
            Case(self._setup.station, self._setup.numbers, state, now, seq), parse(line, self._setup.station)
        )
        assert not decision.failures, decision.failures
        if decision.refusals:
            return None
        for event in decision.events:
            assert not isinstance(event, e.RecordGiven) or event.number not in state.records_used(event.day)
            assert not isinstance(event, e.SerialUsed) or event.number > state.serials.get(event.series, 0)
        fold(after := state.copy(), decision.events, seq, now)
        return self._number(after, seq + 1, now), reply_to(decision.events)

    def _number(self, state, seq, now):
        key = msgspec.json.encode(_essence(None, _without_seqs(state), _names(state), now), order="sorted")
        if key not in self._known:
            self._known[key] = len(self.states)
            self.states.append((state, seq, now))
        return self._known[key]


def _names(state):
    """What each entry number stands for."""
    return {visit: train.number for visit, train in state.trains.items()} | {
        key: held.order.number for key, held in state.orders.items()
    }


def _without_seqs(state):
    plain = msgspec.to_builtins(state, builtin_types=[datetime])
    trains = plain.get("trains", {}).values()
    running = sorted(
        (train for train in state.trains.values() if train.departed or train.approaching),
        key=lambda train: train.place_in_line,
    )
    return plain | {
        "trains": {train["number"]: train for train in trains},
        "running": [train.number for train in running],
        "orders": list(plain.get("orders", {}).values()),
        "papers": sorted(
            plain.get("papers", {}).values(), key=lambda paper: (paper.get("visit", 0), paper["slip"]["kind"])
        ),
        "lines": {name: line for name, line in plain.get("lines", {}).items() if line},
    }


def _essence(name, value, names, now):
    if isinstance(value, dict):
        return {str(key): _essence(key, item, names, now) for key, item in value.items() if key not in _UNASKED}
    if name in _ONLY_PRESENCE:
        return bool(value)
    if isinstance(value, list | tuple):
        return [_essence(name, item, names, now) for item in value]
    if isinstance(value, datetime):
        return now - value >= WAIT
    return names.get(value) if name in _SEQS and isinstance(value, int) else value
