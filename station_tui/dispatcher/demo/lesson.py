"""Leading the dispatcher through a delay, a stage plan, and a closure with its receipts."""

from datetime import timedelta

from msgspec import Struct

from station_tui.dispatcher.demo.practice import PracticeLine
from station_tui.dispatcher.line import verbs as v
from station_tui.dispatcher.state import SentOrder
from station_tui.outcome import Outcome
from station_tui.railway.messages import Msg, msg
from station_tui.railway.terms import OrderKind
from station_tui.railway.time import to_minute

TRAIN, _REPAIR = "K303", timedelta(minutes=25)
_WORKS = timedelta(minutes=20)
_READING, _WAITING, _AFTERWARDS = 1, 60, 10  # the clock's speeds


class Step(Struct, frozen=True):
    text: Msg
    line: str | None = None  # None: the stations are to act. Empty: the desk is


class Lesson:
    def __init__(self, practice: PracticeLine) -> None:
        self._desk, self.clock = practice.desk, practice.clock
        self._mended = practice.stations.broken_until[TRAIN, "LW"] = to_minute(self.clock()) + _REPAIR
        self._knows_of_the_delay = self.is_over = False
        self.clock.change(speed=_READING, paused=False)

    def notice(self, outcome: Outcome) -> None:
        self._knows_of_the_delay |= isinstance(outcome.command, v.ExpectDelay)

    def step(self, is_planning: bool = False) -> Step:
        """It follows from the desk, whatever else the dispatcher does. The clock hurries only while others act."""
        step = None if self.is_over else self._next()
        if is_planning and step and step.line in ("replan", "issue-plan"):
            step = Step(msg("guide.line-planning"), "")
        self.is_over = step is None
        speed = _AFTERWARDS if step is None else _WAITING if step.line is None else _READING
        if speed != self.clock.speed:
            self.clock.change(speed=speed)
        return step or Step(msg("guide.line-free"))

    def _latest(self, kind: OrderKind | None) -> SentOrder | None:
        """Of that kind; without one, a stage plan."""
        orders = (order for order in reversed(self._desk.state.orders.values()) if not order.revoked_by)
        return next((o for o in orders if (o.letter.terms.kind if o.letter.terms else None) == kind), None)

    def _next(self) -> Step | None:
        desk, now = self._desk, self.clock()
        if not desk.line.at("LW").state.find(TRAIN) and not self._knows_of_the_delay and now < self._mended:
            return Step(msg("guide.line-opening"), "")
        if not self._knows_of_the_delay:
            return Step(
                msg("guide.line-late", time=self._mended), f"late {TRAIN} until={self._mended:%H:%M} reason=机车故障"
            )
        plan, closure, opening = (self._latest(kind) for kind in (None, OrderKind.CLOSE, OrderKind.OPEN))
        if not plan:
            return self._to_issue("guide.line-issue")
        if not closure:
            start = to_minute(now) + timedelta(minutes=15 - now.minute % 5)
            line = f"send close section=SL-YT start={start:%H:%M} until={start + _WORKS:%H:%M} reason=线路维修"
            return self._receipts(plan) or Step(msg("guide.line-close"), line)
        if not opening and plan.seq < closure.seq:
            return self._receipts(closure) or self._to_issue("guide.line-issue-again")
        if not opening:
            ends = closure.letter.terms and closure.letter.terms.until
            if ends and now < ends:
                return self._receipts(plan) or Step(msg("guide.line-watch", time=ends))
            return Step(msg("guide.line-open"), "send open section=SL-YT")
        return self._receipts(opening)

    def _to_issue(self, key: str) -> Step:
        survey = self._desk.survey
        if survey.draft and survey.is_current(survey.draft, self._desk.state, self.clock()):
            return Step(msg(key), "issue-plan")
        return Step(msg("guide.line-replan"), "replan")

    def _receipts(self, order: SentOrder) -> Step | None:
        number, line = order.letter.number, self._desk.line
        if any(line.at(code).station for code in order.waiting):
            return Step(msg("guide.line-signing", number=number))
        if order.waiting and order.letter.terms:
            code = order.waiting[0]
            text = msg("guide.line-phone", number=number, station=self._desk.station.names[code])
            return Step(text, f"phoned {number} station={code} by=值班丁")
        return None
