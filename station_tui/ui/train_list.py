"""The live trains with their next steps, and any practice calls that are waiting."""

from typing import TYPE_CHECKING

from msgspec import Struct
from rich.text import Text

from station_tui.books.rows import Row
from station_tui.catalogue import Catalogue
from station_tui.commands.completion import verb_in
from station_tui.messages import Words, msg
from station_tui.railway.places import station_name, track_name
from station_tui.railway.time import to_minute
from station_tui.railway.timetable import Schedule
from station_tui.railway.trains import PASSENGER_CLASSES, Direction
from station_tui.rules.alarms import minutes_overdue
from station_tui.rules.case import Case
from station_tui.rules.next_step import next_verb, progress
from station_tui.rules.plan import minutes_late, still_due
from station_tui.ui.diagram import Diagram
from station_tui.ui.palette import Palette
from station_tui.ui.widgets import table
from station_tui.working.state import Train

if TYPE_CHECKING:
    from station_tui.sync.call import Call

_COLUMNS = ("train", "from", "to", "track", "plan", "agreed", "left", "arrived", "departed", "next")
_BLANK = Text()
_FROM_THE_JOURNAL = {
    "from": "in_from", "to": "out_to", "agreed": "in_agreed", "left": "in_left", "arrived": "in_actual",
    "departed": "out_actual",
}  # fmt: skip


class Item(Struct, frozen=True):
    name: str  # by which the cursor follows it
    train: Train | None = None
    call: "Call | None" = None
    schedule: Schedule | None = None


def list_items(case: Case, calls: "list[Call]", direction: Direction | None = None) -> list[Item]:
    """The filter hides only trains that are still to come: one in working is never out of sight."""
    by_train = {call.train: call for call in calls}
    items = [Item(t.number, t, by_train.pop(t.number, None), t.schedule) for t in case.state.trains.values()]
    items += [Item(name, call=call) for name, call in by_train.items()]
    due = [each for each in still_due(case) if direction in (None, each.travel(case.station))]
    return items + [Item(each.key, schedule=each) for each in due if each.train not in by_train]


def resting_place(case: Case, items: list[Item]) -> int:
    """The first train in working, else the next one due."""
    return next(
        (
            i
            for i, item in enumerate(items)
            if item.train or not item.schedule or item.schedule.at >= to_minute(case.at)
        ),
        0,
    )


def list_lines(
    case: Case,
    items: list[Item],
    chosen: int,
    rows: dict[str, Row],
    words: Catalogue,
    palette: Palette,
    width: int,
    hints: bool,
    reach: int,
) -> list[Text]:
    """A train still to come that is more than `reach` rows from the chosen one is off screen, and left blank."""
    diagram = Diagram(case, words, palette)
    columns = [name for name in _COLUMNS if name != "plan" or any(item.schedule for item in items)]
    cells = [{name: Text(" " * (name == "train") + words(f"list.{name}"), palette.dim) for name in columns}]
    in_sight = {i: item for i, item in enumerate(items) if item.train or abs(i - chosen) <= reach}
    for index, item in in_sight.items():
        row = _planned_cells(case, item.schedule, item.train, words, palette) if item.schedule else {}
        if train := item.train:
            actual = _train_cells(case, train, rows.get(f"journal {train.visit}"), words, palette)
            row |= {name: cell for name, cell in actual.items() if cell}
            row["train"] = Text(train.label, diagram.colour(train))
        elif item.call:
            verb = verb_in(item.call.line)
            step = Text(
                words("list.calling", step=msg(f"verb.{verb.name}") if verb else "?"), f"bold {palette.caution}"
            )
            row = {"train": Text(item.name or "-"), "from": Text(words.say(item.call.caller)), "next": step}
        row["train"] = Text(">" if index == chosen else " ").append_text(row["train"])
        cells.append(row)
    if not hints:
        columns.remove("next")
    if width < 100 and "plan" in columns:
        columns.remove("agreed")
    keep = max(row[name].cell_len for row in cells for name in ("train", "plan") if name in row)
    heading, *lines = table([[row.get(name, _BLANK) for name in columns] for row in cells], width, keep=max(keep, 8))
    drawn = dict(zip(in_sight, lines, strict=True))
    listed = [drawn.get(index, _BLANK) for index in range(len(items))]
    return [heading, *(listed or [Text(" " + words("list.empty"), palette.dim)])]


def _planned_cells(
    case: Case, plan: Schedule, train: Train | None, words: Catalogue, palette: Palette
) -> dict[str, Text]:
    """What the plan says, dimmed until something is recorded in its place."""
    stop = "passes" if plan.passes else "starts" if not plan.arrives else "ends" if not plan.departs else "stops"
    times = Text(words(f"list.{stop}", time=plan.at, until=plan.until))
    if late := minutes_late(case, plan, train):
        times.append(f" {late:+d}", f"bold {palette.caution}")
    passenger = case.numbers.classify(plan.train, case.at.date()) in PASSENGER_CLASSES
    planned: dict[str, Words] = {
        "from": station_name(plan.origin) if plan.origin else plan.origin_name,
        "to": station_name(plan.to) if plan.to else plan.to_name,
        "track": track_name(plan.track) if plan.track else "",
        "next": msg("verb.accept" if plan.arrives else "verb.place"),
    }
    cells = {name: Text(words.say(text), palette.dim) for name, text in planned.items()}
    return cells | {"train": Text(plan.train, palette.danger if passenger else palette.freight), "plan": times}


def _train_cells(case: Case, train: Train, row: Row | None, words: Catalogue, palette: Palette) -> dict[str, Text]:
    def written(column: str) -> str:
        marks = [mark for mark in row.cells.get(column, ()) if not mark.struck] if row else []
        return words.say(marks[-1].text) if marks else ""

    texts = {name: written(column) for name, column in _FROM_THE_JOURNAL.items()}
    texts["agreed"] = texts["agreed"] or written("out_agreed")
    texts["track"] = case.station.track(train.track).label if train.track else ""
    step = Text(words(f"verb.{next_verb(case, train)}"), palette.accent)
    if late := minutes_overdue(case, train):
        step.append(f" {words('list.overdue', minutes=late)}", palette.alarm)
    return {name: Text(text) for name, text in texts.items()} | {"next": step}


def progress_line(case: Case, train: Train, words: Catalogue, palette: Palette) -> Text:
    line, upcoming = Text(f" {train.label} ", "bold"), next_verb(case, train)
    for verb, done in progress(case, train):
        name = words(f"verb.{verb}")
        if done:
            line.append(f" {words('list.done', step=name)}", f"not bold {palette.good}")
        elif verb == upcoming:
            line.append(f" [{name}]", palette.accent)
        else:
            line.append(f" {name}", f"not bold {palette.dim}")
    return line
