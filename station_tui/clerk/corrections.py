"""Working out a correction. It reads nothing that the desk changes, so it can be done ahead on another thread."""

from collections.abc import Callable

from msgspec import Struct

from station_tui.commands.station import Correct, Strike
from station_tui.rules.amending import amend
from station_tui.rules.case import Case
from station_tui.rules.engine import Decision
from station_tui.rules.findings import Impossible
from station_tui.store.history import History
from station_tui.store.recent import Recent
from station_tui.store.recorder import Recorder
from station_tui.working.entry import Amendment


class Verdict(Struct, frozen=True):
    command: Correct | Strike
    seq: int  # that the correction would get; after any other entry it must be worked out again
    decision: Decision
    amendment: Amendment | None = None
    recent: Recent | None = None


def weigh(recorder: Recorder, case: Case, command: Correct | Strike) -> Callable[[], Verdict]:
    at_hand, folder = recorder.recent(), recorder.folder

    def work() -> Verdict:
        try:
            if command.seq >= case.seq:
                raise Impossible("no-such-entry", seq=command.seq)
            recent = at_hand
            if command.seq < recent.first:
                history = History(folder)
                if command.seq < history.oldest_amendable():
                    raise Impossible("too-old-to-amend", seq=command.seq)
                recent = history.recent(command.seq)
            before, pasts = recent.since(command.seq)
            if not pasts or pasts[0].entry.seq != command.seq:
                raise Impossible("no-such-entry", seq=command.seq)
        except Impossible as stop:
            return Verdict(command, case.seq, Decision(refusals=[stop.objection.cited(case.station.rulebook)]))
        return Verdict(command, case.seq, *amend(case, command, before, pasts), recent)

    return work
