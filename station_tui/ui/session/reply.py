"""What the desk has answered."""

from collections import deque

from msgspec import Struct, field
from msgspec.structs import replace

from station_tui.guidance.outcome_text import Tone, describe
from station_tui.outcome import Outcome
from station_tui.railway.messages import Msg, msg
from station_tui.rules.findings import Finding
from station_tui.settings.catalogue import Catalogue


class Reply(Struct):
    """Kept as messages, so that it can be said again in the other language."""

    outcome: Outcome | None = None
    notes: list[tuple[Tone, Msg]] = field(default_factory=list)
    phrase: Msg | None = None

    def without_hints(self) -> "Reply":
        """For an exam: that it was refused, but not why."""
        outcome = self.outcome
        if outcome and (outcome.refusals or outcome.why):
            return Reply(notes=[("refused", msg("drill.refused" if outcome.refusals else "drill.no-hints"))])
        return replace(self, outcome=replace(outcome, cautions=[])) if outcome else self

    def findings(self) -> list[Finding]:
        """Refusals first."""
        if not (outcome := self.outcome):
            return []
        return [*outcome.refusals, *(outcome.why[1] if outcome.why else ()), *outcome.cautions]

    def texts(self, words: Catalogue) -> list[tuple[Tone, str]]:
        told = list(describe(self.outcome, words)) if self.outcome else []
        return told + [(tone, words.say(note)) for tone, note in self.notes]


Replies = deque[Reply]
