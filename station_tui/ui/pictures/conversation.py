"""What the desk says above the command bar: the question it is asking, or its last reply, with the phrase to say."""

from itertools import zip_longest

from rich.text import Text

from station_tui.commands.registry import Command, verb_of
from station_tui.commands.trains import Issue, RouteIn, RouteThrough, TrainCommand
from station_tui.guidance.outcome_text import Tone
from station_tui.railway.messages import Msg, msg
from station_tui.railway.places import place_name, track_name
from station_tui.rules.case import Case
from station_tui.rules.lines import pick_line
from station_tui.rules.papers import papers_missing
from station_tui.settings.catalogue import Catalogue
from station_tui.ui.kit.palette import Palette
from station_tui.ui.kit.text import padded, wrap
from station_tui.ui.pictures.big_number import big_number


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
    texts: list[tuple[Tone, str]], phrase: str | None, record: int | None, palette: Palette, width: int, in_ascii: bool
) -> list[Text]:
    figures = big_number(record, in_ascii) if record else []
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
