"""The demo: a throwaway desk at 青溪, a guided first train and block failure, then trains for as long as wanted."""

from datetime import timedelta

from station_tui.desk import Desk
from station_tui.drill.neighbours import Script, cue_for, offered_by
from station_tui.drill.practice import TRAINEE, Guidance, Practice
from station_tui.outcome import Outcome
from station_tui.railway.messages import msg
from station_tui.railway.terms import FaultKind, OrderKind
from station_tui.rules.case import Case
from station_tui.rules.next_step import next_verb
from station_tui.settings.resources import SHIPPED
from station_tui.sync.call import Call
from station_tui.working import events as e

PRACTICE_STATION = SHIPPED / "config/stations/qingxi.toml"
ORDINARY, BY_TICKET = "K305", "41001"
# Minutes ago, and what was done.
_OPENING = (
    (6, f"duty {TRAINEE}"),
    (5, f"place {BY_TICKET} track=3"),
    (4, "accept 21002 from=XP"),
    (3, "coming 21002"),
    (1, "route-in 21002 track=2"),
)
# The first number, where from, and where to.
_TRAFFIC = ((21003, "DL", "XP"), (41002, "NW", "DL"), (21004, "XP", "DL"), (41003, "DL", "NW"))


# The demo runs faster than the railway.
_REPORT_AFTER = timedelta(seconds=2)


class Demo(Practice):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._destinations = {ORDINARY: "XP", BY_TICKET: "NW", "21002": "DL"}
        self._finished: set[str] = set()
        self._failure_entered = self._order_entered = False
        self._their_record = 27
        self._offered = 0
        now = desk.clock()
        for minutes, line in _OPENING:
            desk.submit(f"{now - timedelta(minutes=minutes):%Y-%m-%d %H:%M} {line}")

    def notice(self, outcome: Outcome) -> None:
        for event in outcome.events:
            match event:
                case e.ReachedNeighbour() | e.Released() | e.TurnedBack():
                    self._finished.add(event.train)
                case e.FaultReported(_, equipment):
                    self._failure_entered |= equipment.kind == FaultKind.BLOCK
                case e.OrderReceived(order):
                    self._order_entered |= order.kind == OrderKind.TELEPHONE_BLOCK and "NW" in order.places
                case e.RecordNoted(ours=False):
                    self._their_record += 1
                case e.Accepted() if event.train == self._next_train()[0]:
                    self._destinations[event.train] = self._next_train()[2]
                    self._offered += 1

    def _next_train(self) -> tuple[str, str, str]:
        first, origin, destination = _TRAFFIC[self._offered % len(_TRAFFIC)]
        return str(first + 4 * (self._offered // len(_TRAFFIC))), origin, destination

    def _new_call(self, case: Case) -> Call | None:
        def offer(number: str, origin: str) -> Call | None:
            return offered_by(case, number, case.station.section(origin), case.at).call

        if ORDINARY not in self._finished:
            return None if case.state.find(ORDINARY) else offer(ORDINARY, "DL")
        if not self._failure_entered and not self._order_entered:
            return Call(msg("caller.panel"), msg("guide.panel-says"), "fault block section=NW who=电务甲")
        if not self._order_entered:
            line = "order 1201 telephone-block section=NW by=调度甲"
            return Call(msg("caller.dispatcher"), msg("guide.dispatcher-says"), line)
        if BY_TICKET in self._finished and len(case.state.trains) < 3 and not case.state.phones_down:
            return offer(*self._next_train()[:2])
        return None

    def calls(self, case: Case) -> list[Call]:
        # The ticket train waits for its lesson.
        held_back = None if self._order_entered else BY_TICKET
        calls = []
        for train in case.state.trains.values():
            verb = next_verb(case, train)
            if verb in ("offer", "coming", "reached") and train.number != held_back and not case.state.phones_down:
                cue = cue_for(
                    case, train, Script(self._destinations.get(train.number), self._their_record), _REPORT_AFTER
                )
                calls += [cue.call] if cue.due <= case.at else []
        return [call for call in (*calls, self._new_call(case)) if call]

    def guidance(self, case: Case) -> Guidance:
        state = case.state
        if ORDINARY not in self._finished:
            train = state.find(ORDINARY)
            return Guidance(msg(f"guide.{next_verb(case, train) if train else 'accept'}", train=ORDINARY), ORDINARY)
        if not self._order_entered:
            return Guidance(msg("guide.order" if self._failure_entered else "guide.fault"), "")
        if BY_TICKET not in self._finished and (train := state.find(BY_TICKET)):
            verb = next_verb(case, train)
            key = f"ticket-{verb}" if verb in ("offer", "reached") else verb
            return Guidance(msg(f"guide.{key}", train=BY_TICKET), BY_TICKET)
        return Guidance(msg("guide.free" if self.exported else "guide.export"))
