"""Checklists for failures and emergencies. They are data: config/checklists.toml and config/emergencies.toml."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from station_tui.commands.dangers import Defect, Emergency
from station_tui.commands.equipment import ReportFault
from station_tui.commands.registry import verb_of
from station_tui.journal.files import read_whole, write_whole
from station_tui.outcome import Outcome
from station_tui.railway.messages import DeskError
from station_tui.railway.rulebooks import RULEBOOKS, Rulebook
from station_tui.railway.station import Section, Station
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import convert

_ONLY_WITH: dict[str, Callable[[Section], bool]] = {
    **dict.fromkeys(("exit-signal-automatic", "block-signal-failed"), lambda section: section.block == "automatic"),
    "exit-signal-other": lambda section: section.block != "automatic",
    **dict.fromkeys(("phones-double", "wrong-direction", "single-line-working"), lambda section: section.lines == 2),
}


class Item(Struct, frozen=True, forbid_unknown_fields=True):
    text: str
    article: str = ""
    # The verb, and the words or keys (| for either) that its command must have.
    # Without it the officer ticks the item.
    command: str | None = None
    paper: str | None = None  # the slip that the command must make


Situations = dict[str, tuple[Item, ...]]


def load_situations(resources: Resources, rulebook: Rulebook = RULEBOOKS["conventional"]) -> Situations:
    return _load(resources, rulebook, rulebook.checklists) | load_emergencies(resources, rulebook)


def load_emergencies(resources: Resources, rulebook: Rulebook) -> Situations:
    return _load(resources, rulebook, "config/emergencies.toml")


def _load(resources: Resources, rulebook: Rulebook, name: str) -> Situations:
    situations = convert(resources.table(name), Situations, str(resources.path(name)))
    return {
        situation: tuple(replace(item, article=rulebook.cite(item.article) or "") for item in items)
        for situation, items in situations.items()
    }


def can_arise(situation: str, station: Station) -> bool:
    needed = _ONLY_WITH.get(situation)
    return needed is None or any(map(needed, station.sections))


class Checklist(Struct):
    name: str
    items: tuple[Item, ...]
    done: set[int] = field(default_factory=set)
    # Taken from the first commands that tick an item, so that other trains and sections do not tick the rest.
    section: str | None = None
    train: str | None = None
    entry: int | None = None
    times: dict[int, datetime] = field(default_factory=dict)
    reported: set[int] = field(default_factory=set)  # the steps that are in the journal
    interrupted: "Checklist | None" = None  # it is taken up again after this one

    @property
    def is_emergency(self) -> bool:
        return bool(self.items) and "emergency" in (self.items[0].command or "").partition(" ")[0].split("|")

    @property
    def current(self) -> int | None:
        return next((index for index in range(len(self.items)) if index not in self.done), None)

    def toggle(self, index: int, at: datetime | None = None) -> None:
        self.done ^= {index}
        self.times.pop(index, None)
        if at and index in self.done:
            self.times[index] = at

    def unreported(self) -> Iterator[int]:
        """Steps are ticked as they are done, also before the emergency has been entered."""
        if self.is_emergency and self.entry:
            yield from sorted(self.times.keys() - self.reported, key=self.times.__getitem__)

    def notice(self, outcome: Outcome) -> bool:
        """True if it has ticked an item."""
        command, entry = outcome.command, outcome.entry
        if not command or not entry:
            return False
        section = next(filter(None, (getattr(command, name, None) for name in ("section", "to", "origin"))), None)
        train = getattr(command, "train", None)
        about = ((section, self.section), (train, self.train), (getattr(command, "entry", None), self.entry))
        if any(this and bound not in (None, this) for this, bound in about):
            return False
        words = {part for word in entry.command.split() for part in (word, word.partition("=")[0] + "=")}
        for index, item in enumerate(self.items):
            verbs, *wanted = (item.command or "-").split()
            fits = verb_of(command).name in verbs.split("|") and all(words & {*each.split("|")} for each in wanted)
            # A step that any train might take counts only for the train that this list is about.
            anyones = train and not (wanted or item.paper or section or self.train or index == self.current)
            if index in self.done or not fits or anyones or (self.is_emergency and index and not self.entry):
                continue
            if item.paper is None or any(slip.kind == item.paper for slip in outcome.slips):
                self.done.add(index)
                self.times[index], self.section = entry.at, self.section or section
                if isinstance(command, Emergency | Defect):
                    self.entry = outcome.book_entry
                if self.is_emergency:
                    self.reported.add(0)  # the report begins with it
                elif isinstance(command, ReportFault):
                    self.entry = outcome.book_entry
                    self.done |= {i for i, other in enumerate(self.items) if other.command == "told" and command.who}
                # After a mishap the next train is another one: the rescue, or the same under a new number.
                self.train = None if verb_of(command).name in ("stopped", "return", "arrive") else self.train or train
                return True
        return False


def keep(checklist: Checklist | None, path: Path) -> None:
    """For the next start. The ticks are no part of the journal, so losing them stops nothing."""
    with suppress(OSError):
        write_whole(path, msgspec.json.encode(checklist)) if checklist else path.unlink(missing_ok=True)


def kept(path: Path) -> Checklist | None:
    with suppress(OSError, DeskError, msgspec.MsgspecError):
        return msgspec.json.decode(read_whole(path), type=Checklist)
    return None
