"""What the desk says under the train list: the question it is asking, or its last reply, with the phrase to say."""

from itertools import zip_longest

from msgspec import Struct, field
from msgspec.structs import replace
from rich.text import Text

from station_tui.catalogue import Catalogue
from station_tui.commands.registry import Command, verb_of
from station_tui.commands.trains import Issue, RouteIn, RouteThrough, TrainCommand
from station_tui.messages import Msg, msg
from station_tui.outcome import Outcome
from station_tui.outcome_text import Tone, describe
from station_tui.railway.places import place_name, track_name
from station_tui.rules.case import Case
from station_tui.rules.lines import pick_line
from station_tui.rules.papers import papers_missing
from station_tui.ui.big_number import big_number
from station_tui.ui.palette import Palette
from station_tui.ui.widgets import padded, wrap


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

    def texts(self, words: Catalogue) -> list[tuple[Tone, str]]:
        told = list(describe(self.outcome, words)) if self.outcome else []
        return told + [(tone, words.say(note)) for tone, note in self.notes]


def what_is_confirmed(case: Case, command: Command, words: Catalogue) -> Msg | None:
    """The facts on the ground that the officer vouches for by taking this step."""
    key = f"confirm.{verb_of(command).name}"
    if not words.has(key):
        return None
    if case.state.phones_down and words.has(f"{key}-unheard"):
        key += "-unheard"
    train = case.state.find(command.train) if isinstance(command, TrainCommand) else None
    code = next(filter(None, (getattr(command, name, None) for name in ("origin", "to", "section"))), None)
    leg = train and (train.outbound if verb_of(command).group == "dispatch" else train.inbound or train.outbound)
    line = leg.line if leg else None
    if code:
        line = pick_line(
            case.state, case.station.section(code), getattr(command, "line", None), not hasattr(command, "origin")
        )
    track = command.track if isinstance(command, RouteIn | RouteThrough) else train.track if train else None
    due = papers_missing(case, train, train.outbound) if isinstance(command, Issue) and train and train.outbound else []
    return msg(
        key,
        train=getattr(command, "train", ""),
        place=place_name(line) if line else "…",
        track=track_name(track) if track else "…",
        papers=[paper.name for paper in due] or ["…"],
    )


def reply_lines(
    texts: list[tuple[Tone, str]], phrase: str | None, record: int | None, palette: Palette, width: int
) -> list[Text]:
    figures = big_number(record) if record else []
    room = width - (len(figures[0]) + 3 if figures else 0)
    paragraphs = [Text(text, palette.tone(tone)) for tone, text in texts]
    paragraphs[1:1] = [Text(phrase, f"bold {palette.accent}")] if phrase else []
    lines = [line for paragraph in paragraphs for line in wrap(paragraph, room, indent=2)]
    if not figures:
        return lines
    return [
        Text().append_text(padded(line or Text(), room)).append(f"  {row or ''}", f"bold {palette.accent}")
        for line, row in zip_longest(lines, figures)
    ]
