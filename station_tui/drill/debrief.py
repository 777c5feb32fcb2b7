"""How a drill went, in words and as a PDF."""

from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path

from station_tui.drill.drill import DECLINE, Drill
from station_tui.drill.drill_file import worded
from station_tui.drill.marking import POINTS_A_MISTAKE, Mistake
from station_tui.journal.files import write_whole
from station_tui.printing.typesetter import typeset
from station_tui.railway.messages import DeskError, msg
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.station_file import Setup

COLUMNS = ("time", "entered", "what", "right", "delay")


def _minutes(span: timedelta | None) -> str:
    minutes, seconds = divmod(int((span or timedelta()).total_seconds()), 60)
    return f"{minutes}:{seconds:02d}"


def title(drill: Drill, words: Catalogue) -> str:
    return words("debrief.title", title=worded(drill.file.title))


def summary(drill: Drill, words: Catalogue) -> list[str]:
    mode, steps = msg("drill.learning" if drill.hints else "drill.exam"), len(drill.file.steps)
    delay = sum((mistake.delay or timedelta() for mistake in drill.mistakes), timedelta())
    return [
        words("debrief.score", score=drill.score, count=len(drill.mistakes), points=POINTS_A_MISTAKE),
        words("debrief.steps", done=len(drill.done), steps=steps, delay=_minutes(delay)),
        words("debrief.setting", station=drill.desk.station.name, mode=mode, seed=drill.cast.seed),
    ]


def cells(mistake: Mistake, words: Catalogue) -> dict[str, str]:
    entered = words("drill.to-decline") if mistake.entered == DECLINE else words.respell(mistake.entered or "-")
    what = words.cite(mistake.what, mistake.article)
    texts = (f"{mistake.at:%H:%M:%S}", entered, what, words.say(mistake.right), _minutes(mistake.delay))
    return dict(zip(COLUMNS, texts, strict=True))


def paragraphs(mistake: Mistake, words: Catalogue) -> list[str]:
    said = cells(mistake, words)
    rest = [words("cell.labelled", label=msg(f"debrief.{name}"), text=said[name]) for name in COLUMNS[2:]]
    return [f"{said['time']}  {said['entered']}", *(f"  {text}" for text in rest)]


def save(drill: Drill, words: Catalogue, path: Path) -> None:
    content = {
        "title": title(drill, words),
        "period": f"{drill.cast.start:%Y-%m-%d}",
        "size_mm": (297, 210),
        "font_pt": 10,
        "summary": summary(drill, words),
        "labels": [words(f"debrief.{name}") for name in COLUMNS],
        "rows": [list(cells(mistake, words).values()) for mistake in drill.mistakes],
        "faultless": words("debrief.none"),
    }
    write_sheet(drill.desk.setup, words, "debrief.typ", content, path)


def write_sheet(setup: Setup, words: Catalogue, template: str, content: Mapping[str, object], path: Path) -> None:
    """A PDF for the trainee and the instructor to sign."""
    signatures = [words(f"debrief.{who}") for who in ("trainee", "instructor")]
    shared = {"station": setup.station.name, "language": words.language, "signatures": signatures}
    pdf = typeset(setup.resources, template, {**shared, **content})[0]
    try:
        write_whole(path, pdf)
    except OSError as failure:
        raise DeskError("cannot-write", file=str(path), cause=failure.strerror or str(failure)) from None
