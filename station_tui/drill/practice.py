"""The demo: a throwaway desk at 青溪, a guided first train and block failure, then trains for as long as wanted."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

from msgspec import Struct

from station_tui.desk import Desk, Outcome
from station_tui.drill.neighbours import reports
from station_tui.messages import Msg, msg
from station_tui.phrases import phrase
from station_tui.rules.case import Case
from station_tui.rules.next_step import next_verb
from station_tui.settings.resources import SHIPPED
from station_tui.settings.station_file import Setup
from station_tui.sync.call import Call
from station_tui.working import events as e

PRACTICE_STATION = SHIPPED / "config/stations/qingxi.toml"
ORDINARY, BY_TICKET = "K305", "41001"
# Minutes ago, and what was done.
_OPENING = (
    (6, "duty 值班甲"),
    (5, f"place {BY_TICKET} track=3"),
    (4, "accept 21002 from=XP"),
    (3, "coming 21002"),
    (1, "route-in 21002 track=2"),
)
# The first number, where from, and where to.
_TRAFFIC = ((21003, "DL", "XP"), (41002, "NW", "DL"), (21004, "XP", "DL"), (41003, "DL", "NW"))


class Guidance(Struct, frozen=True):
    text: Msg
    about: str | None = None  # the train or call to pick


class Practice:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self._destinations = {ORDINARY: "XP", BY_TICKET: "NW", "21002": "DL"}
        self._finished: set[str] = set()
        self._failure_entered = self._order_entered = self._exported = False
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
                    self._failure_entered |= equipment.kind == "block"
                case e.OrderReceived(order):
                    self._order_entered |= order.kind == "telephone-block" and "NW" in order.places
                case e.RecordNoted(ours=False):
                    self._their_record += 1
                case e.Accepted() if event.train == self._next_train()[0]:
                    self._destinations[event.train] = self._next_train()[2]
                    self._offered += 1

    def notice_export(self) -> None:
        self._exported = True

    def _next_train(self) -> tuple[str, str, str]:
        first, origin, destination = _TRAFFIC[self._offered % len(_TRAFFIC)]
        return str(first + 4 * (self._offered // len(_TRAFFIC))), origin, destination

    def _new_call(self, case: Case) -> Call | None:
        def offer(number: str, origin: str) -> Call:
            section = case.station.section(origin)
            says = phrase("announce" if section.block == "automatic" else "ask-block", case.at, train=number)
            return Call(section.name, says, f"accept {number} from={origin}", number)

        if ORDINARY not in self._finished:
            return None if case.state.find(ORDINARY) else offer(ORDINARY, "DL")
        if not self._failure_entered and not self._order_entered:
            return Call(msg("guide.panel"), msg("guide.panel-says"), "fault block section=NW who=电务甲")
        if not self._order_entered:
            line = "order 1201 telephone-block section=NW by=调度甲"
            return Call(msg("guide.dispatcher"), msg("guide.dispatcher-says"), line)
        if BY_TICKET in self._finished and len(case.state.trains) < 3 and not case.state.phones_down:
            return offer(*self._next_train()[:2])
        return None

    def calls(self, case: Case) -> list[Call]:
        # The ticket train waits for its lesson.
        held_back = None if self._order_entered else BY_TICKET
        heard = [call for call in reports(case, self._destinations, self._their_record) if call.train != held_back]
        return heard + list(filter(None, [self._new_call(case)]))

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
        return Guidance(msg("guide.free" if self._exported else "guide.export"))

    def keep_papers(self) -> Path | None:
        """The practice journal is thrown away, but its PDFs are worth a look."""
        folder = self.desk.folder
        made = [file for place in (folder.slips, folder.exports) if place.is_dir() for file in place.iterdir()]
        if not made:
            return None
        kept = Path(tempfile.mkdtemp(prefix="station-tui-practice-"))
        for file in made:
            shutil.copy(file, kept)
        return kept


@contextmanager
def practice_desk(setup: Setup) -> Iterator[Practice]:
    with (
        tempfile.TemporaryDirectory(prefix="station-tui-demo-", ignore_cleanup_errors=True) as folder,
        Desk(setup, Path(folder)) as desk,
    ):
        yield Practice(desk)
