"""What came of one line."""

from datetime import datetime

from msgspec import Struct, field

from station_tui.commands.registry import Command
from station_tui.railway.messages import Msg
from station_tui.rules.findings import Caution, Refusal
from station_tui.rules.next_step import Step
from station_tui.working import events as e
from station_tui.working.entry import Entry
from station_tui.working.things import Slip

_WITH_ENTRY = (
    e.FaultReported, e.FaultNoted, e.Inspected, e.CounterRead, e.LoanChanged, e.IncidentReported,
    e.WorksRequested, e.WorksStarted, e.WorksExtended, e.WorksEnded, e.ControlChanged, e.MeasureTaken,
    e.DangerEnded, e.ShuntPlanned, e.ShuntEnded,
)  # fmt: skip


class Outcome(Struct):
    command: Command | None = None
    at: datetime | None = None
    entry: Entry | None = None
    refusals: list[Refusal] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    error: Msg | None = None
    why: tuple[Step, list[Refusal]] | None = None
    # At the dispatcher's desk:
    order: str | None = None  # the number that was given
    notes: list[Msg] = field(default_factory=list)
    to_print: tuple[e.SlipPrinted, ...] = ()

    @property
    def ok(self) -> bool:
        return not self.refusals and self.error is None

    @property
    def events(self) -> tuple[e.AnyEvent, ...]:
        return self.entry.events + self.to_print if self.entry else ()

    @property
    def record(self) -> int | None:
        return next((event.number for event in self.events if isinstance(event, e.RecordGiven)), None)

    @property
    def book_entry(self) -> int | None:
        return next((event.entry for event in self.events if isinstance(event, _WITH_ENTRY)), None)

    @property
    def slips(self) -> list[Slip]:
        return [event.slip for event in self.events if isinstance(event, e.SlipIssued)]
