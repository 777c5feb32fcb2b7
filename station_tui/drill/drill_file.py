"""A drill as its file describes it. docs/officer/drills.md explains the format."""

from pathlib import Path
from typing import Annotated

from msgspec import Meta, field

from station_tui.commands.registry import VERBS
from station_tui.railway.messages import DeskError, Msg, msg
from station_tui.railway.rulebooks import RulebookName
from station_tui.railway.station import Block, Clock, Minutes, Table
from station_tui.railway.terms import SlipKind
from station_tui.railway.trains import Direction, TrainClass
from station_tui.settings.resources import SHIPPED, Resources, read_toml
from station_tui.settings.station_file import convert

Wording = str | tuple[str, str]  # one text, or Chinese and English
CALLERS = ("dispatcher", "panel", "maintainer", "works", "yard")


class SectionRole(Table, frozen=True):
    lines: int | None = None
    blocks: tuple[Block, ...] = ()
    direction: Direction | None = None
    depot: bool = False
    opposite: str | None = None


class TrainRole(Table, frozen=True):
    origin: str | None = field(default=None, name="from")
    to: str | None = None
    kind: TrainClass | None = None
    booked: bool = False


class Step(Table, frozen=True):
    """One of `do`, `decline` and `train`."""

    do: str | None = None
    decline: str | None = None
    train: str | None = None
    caller: str | None = field(default=None, name="from")
    says: Wording | None = None
    after: Minutes = 0
    after_running: str | None = None
    article: str | None = None
    unprompted: bool = False
    until: str | None = None
    extras: dict[str, str] = field(default_factory=dict, name="with")
    paper: SlipKind | None = None


class DrillFile(Table, frozen=True):
    title: Wording
    brief: Wording
    steps: Annotated[tuple[Step, ...], Meta(min_length=1, max_length=200)]
    station: str = "qingxi"
    rulebooks: tuple[RulebookName, ...] = ("conventional", "metro")
    turns_back: bool = True  # at a terminus, its trains may leave the way that they came
    start: Clock = "08:00"
    before: Annotated[tuple[str, ...], Meta(max_length=200)] = ()
    sections: Annotated[dict[str, SectionRole], Meta(max_length=4)] = field(default_factory=dict)
    trains: Annotated[dict[str, TrainRole], Meta(max_length=50)] = field(default_factory=dict)


def worded(text: Wording) -> Msg:
    zh, en = (text, text) if isinstance(text, str) else text
    return msg("cell.either", zh=zh, en=en)


def drill_paths(resources: Resources) -> dict[str, Path]:
    """The shipped drills in teaching order, then the station's own. A name is the file's, less its number."""
    folders = [SHIPPED, *filter(None, [resources.overrides])]
    files = [file for folder in folders for file in sorted((folder / "config/drills").glob("*.toml"))]
    return {file.stem.lstrip("0123456789-") or file.stem: file for file in files}


def load_drill(path: Path) -> DrillFile:
    drill = convert(read_toml(path), DrillFile, str(path))

    def must_be(key: str, value: str | None, known: list[str]) -> None:
        if value is not None and value not in known:
            raise DeskError("setting", file=str(path), key=key, cause=msg("setting.choice", value=value, known=known))

    sections, trains = list(drill.sections), list(drill.trains)
    for name, section in drill.sections.items():
        must_be(f"sections.{name}.opposite", section.opposite, sections)
    for name, train in drill.trains.items():
        must_be(f"trains.{name}.from", train.origin, sections)
        must_be(f"trains.{name}.to", train.to, sections)
        if not (train.origin or train.to):
            raise DeskError("setting", file=str(path), key=f"trains.{name}.to", cause=msg("setting.missing"))
    for index, step in enumerate(drill.steps, 1):
        if sum(bool(kind) for kind in (step.do, step.decline, step.train)) != 1:
            raise DeskError("setting", file=str(path), key=f"steps[{index}]", cause=msg("setting.one-kind"))
        must_be(f"steps[{index}].train", step.train, trains)
        must_be(f"steps[{index}].from", step.caller, [*sections, *trains, *CALLERS])
        must_be(f"steps[{index}].after_running", step.after_running, sections)
        for verb in (step.until, *step.extras):
            must_be(f"steps[{index}]", verb, [n for n, v in VERBS.items() if v.group in ("receive", "dispatch")])
    return drill
