"""Makes entries and puts them on disk: those of commands, and those that the desk writes by itself."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from msgspec.structs import replace

from station_tui.clock.keeper import Timekeeper
from station_tui.clock.repair import repairs
from station_tui.journal.files import disk_cause
from station_tui.outcome import Outcome
from station_tui.railway.messages import DeskError
from station_tui.railway.station import Station
from station_tui.rules.findings import caution
from station_tui.store.history import History
from station_tui.store.layouts import as_recorded
from station_tui.store.recorder import Recorder
from station_tui.working.clock import Doubt, Doubted
from station_tui.working.entry import Entry
from station_tui.working.events import AnyEvent, ClockSettled


class Scribe:
    def __init__(self, recorder: Recorder, station: Station, time: Timekeeper) -> None:
        self._recorder, self._code, self._time = recorder, station.station.code, time
        self._layout = None if recorder.ledger.layouts.latest == station.public else as_recorded(station)
        self.skips: list[AnyEvent] = []  # numbers given elsewhere, to be recorded before the next command

    def entry(self, now: datetime, command: str, events: Sequence[AnyEvent] = ()) -> Entry:
        ledger = self._recorder.ledger
        return Entry(
            ledger.tip.seq + 1, self._code, now, now, ledger.state.officer or "", command, tuple(events),
            without_pin=ledger.state.without_pin, accepts=tuple(self._recorder.to_accept),
            doubted=self._time.mark(), layout=self._layout,
        )  # fmt: skip

    def append(self, entry: Entry, outcome: Outcome | None = None) -> None:
        try:
            self._recorder.write(entry)
        except OSError as failure:
            raise DeskError("not-recorded", cause=disk_cause(failure)) from None
        self._layout = None
        if outcome:
            outcome.entry = entry
        self._recorder.take(entry)

    def skip_numbers(self, now: datetime) -> None:
        if self.skips:
            self.append(self.entry(now, "skip-numbers", self.skips))
            self.skips = []

    def settle_the_clock(
        self, outcome: Outcome, true: datetime, error: timedelta | None, told: str | None = None
    ) -> None:
        """The doubt ends with the last entry, so that a crash among the repairs leaves it standing."""
        recorder, shown = self._recorder, self._time.shown
        history = History(recorder.folder)
        recent = history.recent(0)
        oldest = history.oldest_amendable()
        mended = list(repairs([past for past in recent.pasts if past.entry.seq >= oldest], true, error))
        recorder.remember(recent)
        doubted = Doubted(Doubt.JUMPED, recorder.ledger.clock.trusted or true, round((true - shown).total_seconds()))
        try:
            for amendment in reversed(mended):
                assert amendment.version
                line = f"correct {amendment.seq} time={amendment.version.at:%Y-%m-%dT%H:%M} reason={amendment.reason}"
                self.append(replace(self.entry(true, line), amends=amendment, doubted=doubted))
        finally:
            if mended:
                recorder.refold()
        entry = replace(self.entry(true, told or "clock", [ClockSettled(shown)]), doubted=None)
        self.append(entry, outcome if told else None)
        self._time.settle(true, by_the_officer=told is not None)
        outcome.cautions.append(caution("clock-settled", None, time=f"{true:%Y-%m-%d %H:%M}", count=len(mended)))
